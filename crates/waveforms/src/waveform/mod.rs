//! A waveform of any kind, as its components.

mod component;
mod derivatives;
mod harmonics;
mod mixing;
mod mode_set;
mod rotations;
mod sampled;
pub mod spectrum;
mod twisted;

pub use component::{Component, Projection, inclination_factors};
pub use derivatives::{Differentiated, SampledDerivatives, VARIABLES_A_PASS};
pub use harmonics::Harmonics;
pub use mode_set::{Lm, ModeSet};
pub use sampled::{ComplexBlock, SampledHarmonics, SampledStrain, Strain};

use crate::{Fault, Grid, Layout, Model, ParameterSet, Row, gather};
use chirpwave_math::{LANES, Lanes};
use serde::Deserialize;
use spectrum::Spectrum;
use tsify::Tsify;

/// How a signal is sampled, where the frequencies alone do not say. All are in Hz.
#[derive(Clone, Copy, Debug, Default, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Sampling {
    /// For a time-domain model: every frequency is a whole multiple of this.
    pub delta_f: f64,
    /// For a time-domain model: the strain is left zero below this.
    pub f_min: f64,
    /// If it is above 0, each mode fades in just before the (2,2) mode passes this frequency. So all
    /// modes begin at one time, although those of greater m have a higher frequency then.
    #[serde(default)]
    pub onset: f64,
}

/// The components of one source at a time, on one grid.
pub struct Waveform {
    /// None for a user's model, whose h+ and hx are given to [`Waveform::set_polarizations`].
    pub model: Option<Model>,
    components: Vec<Component>,
    form: Form,
}

#[expect(
    clippy::large_enum_variant,
    reason = "there is one for each plan, and its modes are read at every call"
)]
enum Form {
    Harmonics {
        single: Harmonics<f64>,
        lanes: Box<Harmonics<Lanes>>,
    },
    Transformed(Spectrum),
    /// Laid out as [`Strain::Polarizations`].
    Given(Vec<f64>),
}

impl Waveform {
    pub fn new(model: Option<Model>, grid: &Grid, sampling: Sampling) -> Self {
        let form = match model {
            None => Form::Given(vec![0.0; 4 * (grid.len() + LANES)]),
            Some(model) if model.is_frequency_domain() => {
                Form::Harmonics { single: Harmonics::default(), lanes: Box::default() }
            }
            Some(model) => Form::Transformed(Spectrum::new(grid, sampling, model.modes())),
        };
        let components = model.map_or_else(|| Component::polarizations(None), |m| m.components());
        Self { model, components, form }
    }

    pub fn components(&self) -> &[Component] {
        &self.components
    }

    /// The source that was loaded last.
    pub fn strain(&self) -> Strain<'_> {
        match &self.form {
            Form::Harmonics { single, .. } => single.strain(),
            Form::Transformed(spectrum) => Strain::Polarizations(spectrum.rows()),
            Form::Given(rows) => Strain::Polarizations(rows),
        }
    }

    /// The modes of that source, under a frequency-domain model.
    pub fn harmonics(&self) -> Option<&Harmonics<f64>> {
        if let Form::Harmonics { single, .. } = &self.form { Some(single) } else { None }
    }

    /// Loads a source whose modes have been computed with their derivatives.
    pub fn load_values(&mut self, source: &Differentiated) {
        if let Form::Harmonics { single, .. } = &mut self.form {
            source.passes[0].convert_into(single, |number| number.value);
        }
    }

    /// Takes a user's h+ and hx, laid out as [`Strain::Polarizations`].
    pub fn set_polarizations(&mut self, polarizations: &[f64]) {
        if let Form::Given(rows) = &mut self.form {
            rows.copy_from_slice(polarizations);
        }
    }

    /// Checks a row and computes its components. `given` are the filled slots, and `needed` those
    /// that the caller reads besides the binary's.
    pub fn load(
        &mut self,
        given: ParameterSet,
        needed: ParameterSet,
        row: &Row,
    ) -> Result<(), Fault> {
        let Some(model) = &self.model else {
            // A user's function has had the binary and the observer, under any names that it likes.
            let needed = needed.intersection(ParameterSet::SKY_AND_TIME);
            needed.require(given, "a likelihood")?;
            return needed.check_domains(row);
        };
        let layout = model.layout(given, needed)?;
        match &mut self.form {
            Form::Harmonics { single, .. } => model.write_row(&layout, row, single),
            Form::Transformed(spectrum) => {
                layout.check(row)?;
                Ok(spectrum.write(model, &layout, row)?)
            }
            Form::Given(_) => Ok(()),
        }
    }

    /// Whether [`Self::load_lanes`] can be used.
    pub fn has_lanes(&self) -> bool {
        matches!(self.form, Form::Harmonics { .. })
    }

    /// Computes the coefficients of up to [`LANES`] rows at once. They must have passed [`Layout::check`].
    pub fn load_lanes(&mut self, layout: &Layout, rows: &[Row]) {
        if let (Some(model), Form::Harmonics { lanes, .. }) = (&self.model, &mut self.form) {
            model.write(&layout.binary(|name| gather(rows, name)), lanes);
        }
    }

    /// Makes one of those rows the loaded source. False if the fits gave it no waveform.
    pub fn select_lane(&mut self, lane: usize) -> bool {
        let Form::Harmonics { single, lanes } = &mut self.form else { return false };
        lanes.convert_into(single, |numbers| numbers.lane(lane));
        single.is_finite()
    }
}
