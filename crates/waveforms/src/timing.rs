//! How long a signal lasts and how high it reaches, which needs no grid.

use crate::models::phenomd::IMRPhenomD;
use crate::{Binary, Fault, Harmonics, Layout, Model, Row};

/// No mode of a time-domain model rings above this M f.
const HIGHEST_RINGING: f64 = 0.5;
/// Any model of the whole signal times an inspiral to about 1%, so this one serves the time-domain models.
const CLOCK: Model = Model::IMRPhenomD(IMRPhenomD { f_ref: 20.0 });

/// One binary under one model. Frequencies are in Hz and times in seconds.
pub struct Timing {
    model: Model,
    binary: Binary<f64>,
    harmonics: Harmonics<f64>,
}

impl Timing {
    pub fn new(model: Model, layout: &Layout, row: &Row) -> Result<Self, Fault> {
        let mut harmonics = Harmonics::default();
        let clock = if model.is_frequency_domain() { &model } else { &CLOCK };
        clock.write_row(layout, row, &mut harmonics)?;
        Ok(Self { model, binary: layout.binary(|name| row[name]), harmonics })
    }

    /// The frequency above which the strain is zero. It is infinite for a model without a cutoff.
    pub fn last_frequency(&self) -> f64 {
        if !self.model.is_frequency_domain() {
            return HIGHEST_RINGING / self.binary.mass_seconds();
        }
        self.harmonics.modes().iter().map(|(_, mode)| mode.last_frequency()).fold(0.0, f64::max)
    }

    /// [`Self::last_frequency`], or for a model without a cutoff, that of the last stable orbit.
    pub fn end_frequency(&self) -> f64 {
        let last = self.last_frequency();
        if last.is_finite() { last } else { self.binary.last_stable_frequency() }
    }

    /// When the (2,2) mode passes a frequency: negative before the model's origin of time.
    pub fn time_at(&self, frequency: f64) -> f64 {
        let (lm, mode) = &self.harmonics.modes()[0];
        mode.time_at(frequency * f64::from(lm.m) / 2.0)
    }

    /// The least and the greatest m of the modes that do not vanish. At any moment of the inspiral,
    /// a mode has m / 2 times the frequency of the (2,2) mode.
    pub fn orders(&self) -> [i32; 2] {
        let Binary { masses, spins, .. } = &self.binary;
        let are_identical = masses.delta == 0.0 && spins[0] == spins[1];
        let (all, even) = (self.model.modes(), self.model.modes().of_even_order());
        if are_identical && !even.is_empty() { even.orders() } else { all.orders() }
    }

    /// A sentence for each way in which the binary lies outside the model's range of validity.
    pub fn excesses(&self) -> Vec<String> {
        self.model.info().excesses(&self.binary)
    }
}
