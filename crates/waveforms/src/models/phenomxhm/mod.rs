//! IMRPhenomXHM: García-Quirós et al. 2020 (arXiv:2001.10914), in its release 122022.
//!
//! The (2,2) mode is IMRPhenomXAS. The others are those of the binary with the heavier body first,
//! so `phase_c` is the heavier body's, and swapping the two changes nothing.

mod amplitude;
mod fits;
mod interpolation;
mod mixed;
mod phase;

use super::phenomxas::{CUTOFF, PhenomXAS, Ringing, phasing};
use crate::mode::Curve;
use crate::physics::fit::SumPoint;
use crate::physics::remnant::{Remnant, Ringdown};
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, Lm, ModeSet, Spins, Validity};
use chirpwave_math::Real;
use fits::{TABLES, Table};
use serde::Deserialize;
use std::f64::consts::PI;
use std::mem::{swap, take};
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomXHM {
    /// The frequency of the (2,2) mode at which `phase_c` is the orbital phase, in Hz.
    pub f_ref: f64,
    pub modes: ModeSet,
}

impl FrequencyDomainModel for IMRPhenomXHM {
    const INFO: Info = Info {
        name: "IMRPhenomXHM",
        spins: Spins::Aligned,
        tides: false,
        modes: ModeSet::of(&[[2, 2], [2, 1], [3, 3], [3, 2], [4, 4]]),
        max_mass_ratio: 1000.0,
        validity: Validity { mass_ratio: 20.0, spin: 0.99, lambda: 0.0 },
    };

    fn modes(&self) -> ModeSet {
        self.modes
    }

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        write_modes(binary, &Remnant::new(binary), self.f_ref, self.modes, out);
    }
}

/// Adds the modes to `out`, in their order. A precessing model passes [`Remnant::with_spin`].
#[inline(never)]
pub(crate) fn write_modes<T: Real>(
    binary: &Binary<T>,
    remnant: &Remnant<T>,
    f_ref: f64,
    modes: ModeSet,
    out: &mut Harmonics<T>,
) {
    let dominant = PhenomXAS::new(binary, remnant);
    if modes == ModeSet::DOMINANT {
        return dominant.write(phasing(binary), f_ref, out.add(Lm::DOMINANT));
    }
    // The others are built on the (2,2) mode, whether or not it is chosen.
    let (mut mode, index) = (take(&mut out.spare), out.modes().len());
    mode.clear();
    let ringing = dominant.write_with_ringing(phasing(binary), f_ref, &mut mode);
    if modes.has(Lm::DOMINANT) {
        out.add(Lm::DOMINANT);
    }
    Shared::new(&dominant, remnant, &mode.phase).write(&ringing, modes, out);
    if modes.has(Lm::DOMINANT) {
        swap(&mut out.modes_mut()[index].1, &mut mode);
    }
    out.spare = mode;
}

const ODD_QUADRUPOLE: Lm = Lm { l: 2, m: 1 };
const MIXED: Lm = Lm { l: 3, m: 2 };

/// What every higher mode of one binary is built from. Frequencies are Mf.
struct Shared<'a, T> {
    dominant: &'a PhenomXAS<'a, T>,
    /// Of the (2,2) mode.
    phase: &'a Curve<T>,
    remnant: &'a Remnant<T>,
    point: SumPoint<T>,
    /// Turns a fitted amplitude into a mode's.
    amplitude_unit: T,
    /// The derivative of a mode's phase is this less the fitted one.
    delay: T,
    /// The phase's first node, over the frequency at the orbit of least energy.
    first_node: T,
    /// The coefficients of -1 / f and of the arctangent in the fitted phase of a ringdown.
    ringdown_phase: [T; 2],
}

impl<'a, T: Real> Shared<'a, T> {
    #[inline(never)]
    fn new(dominant: &'a PhenomXAS<T>, remnant: &'a Remnant<T>, phase: &'a Curve<T>) -> Self {
        let (point, inverse_eta) =
            (SumPoint::new(dominant.binary), dominant.binary.masses.eta.recip());
        let [inverse, resonance] =
            fits::common::RINGDOWN_PHASE.each_ref().map(|fit| fit.at(&point));
        Self {
            dominant,
            phase,
            remnant,
            point,
            amplitude_unit: (inverse_eta * (1.5 * Real::cbrt(PI))).sqrt(),
            delay: dominant.fitted_delay(),
            first_node: (inverse_eta * 0.25 - 1.0) * 0.001 + 1.0,
            ringdown_phase: [inverse, resonance * inverse_eta],
        }
    }

    #[inline(never)]
    fn write(&self, ringing: &Ringing<T>, modes: ModeSet, out: &mut Harmonics<T>) {
        for table in TABLES.into_iter().filter(|table| modes.has(table.lm)) {
            let [frequency, damping] = table.quasinormal.map(|fit| self.remnant.frequency(fit));
            let higher = Higher { shared: self, table, ringdown: Ringdown { frequency, damping } };
            let mode = if table.lm == MIXED {
                let (mode, parts) = out.add_mixed(MIXED, higher.mixing_start());
                higher.write_mixed(ringing, mode, parts);
                mode
            } else {
                let mode = out.add(table.lm);
                higher.write_amplitude(&mut mode.amplitude);
                higher.write_phase(&mut mode.phase);
                mode
            };
            mode.cutoff = Some(T::constant(CUTOFF));
            // A weak mode's polynomials can dip below zero between their nodes.
            mode.is_clipped = true;
        }
    }
}

/// One higher mode of one binary.
struct Higher<'a, T> {
    shared: &'a Shared<'a, T>,
    table: &'static Table,
    ringdown: Ringdown<T>,
}

impl<T: Real> Higher<'_, T> {
    /// Its frequency over the (2,2) mode's, at any moment of the inspiral.
    fn stretch(&self) -> f64 {
        f64::from(self.table.lm.m) / 2.0
    }

    fn minimum_energy_frequency(&self) -> T {
        self.shared.dominant.minimum_energy_frequency * self.stretch()
    }
}
