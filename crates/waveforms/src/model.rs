//! The list of frequency-domain models.

use crate::{Binary, Fault, Layout, Mode, ParameterSet, Planar, Row};
use chirpwave_math::{Dual, Real, Result};
use serde::Deserialize;

/// The most parameters that a binary has: two masses, two spins and two tides.
pub const INTRINSIC: usize = 6;

/// What a model needs and where it holds.
#[derive(Debug)]
pub struct Traits {
    pub name: &'static str,
    pub tides: bool,
    /// The greatest ratio of the heavier mass to the lighter that it evaluates.
    pub max_imbalance: f64,
    pub calibration: Calibration,
}

/// The greatest values up to which a model's authors checked it.
#[derive(Debug)]
pub struct Calibration {
    pub imbalance: f64,
    pub spin: f64,
    pub lambda: f64,
}

/// Each entry names a module with a constant `TRAITS` and a function `build`.
macro_rules! approximants {
    ($($name:ident: $module:ident,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "the published names")]
        #[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
        pub enum Approximant { $($name),* }

        impl Model {
            pub fn traits(&self) -> &'static Traits {
                match self.name { $(Approximant::$name => &crate::$module::TRAITS),* }
            }

            fn build<T: Real>(&self, binary: &Binary<T>, mode: &mut Mode<T>) {
                match self.name { $(Approximant::$name => crate::$module::build(self, binary, mode)),* }
            }
        }
    };
}

approximants! {
    IMRPhenomD: phenomd,
    IMRPhenomXAS: phenomxas,
    IMRPhenomD_NRTidalv2: nrtidal,
    TaylorF2: taylorf2,
}

/// An approximant with its settings.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct Model {
    pub name: Approximant,
    /// Where `phase_c` is the orbital phase, in Hz.
    pub f_ref: f64,
    #[serde(default)]
    pub no_taper: bool,
}

impl Model {
    pub fn layout(&self, given: ParameterSet, needed: ParameterSet) -> Result<Layout> {
        Layout::new(self.traits(), given, needed)
    }

    /// Replaces the contents of `mode` with this binary's, or with several binaries' in lanes.
    pub fn write<T: Real>(&self, binary: &Binary<T>, mode: &mut Mode<T>) {
        mode.clear();
        self.build(binary, mode);
        mode.scale_to(binary);
    }

    /// Checks a row and writes its mode.
    pub fn write_row(
        &self,
        layout: &Layout,
        row: &Row,
        mode: &mut Mode<f64>,
    ) -> std::result::Result<(), Fault> {
        layout.check(row)?;
        self.write(&layout.binary(|name| row[name]), mode);
        self.check(mode)
    }

    /// Checks a row and gives its mode with derivatives. Those past the layout's own are zero.
    pub fn differentiate(&self, layout: &Layout, row: &Row) -> Result<Mode<Dual<f64, INTRINSIC>>> {
        layout.check(row)?;
        let mut mode = Mode::default();
        self.write(&layout.dual_binary(row)?, &mut mode);
        self.check(&mode)?;
        Ok(mode)
    }

    /// Refuses a mode that the fits have made infinite or undefined.
    pub fn check<T: Planar>(&self, mode: &Mode<T>) -> std::result::Result<(), Fault> {
        if mode.is_finite() { Ok(()) } else { Err(Fault::Unphysical { model: self.traits().name }) }
    }
}

impl Calibration {
    /// A sentence for each way in which a binary lies outside it.
    pub fn excesses(&self, model: &str, binary: &Binary<f64>) -> Vec<String> {
        let largest = |pair: [f64; 2]| pair[0].abs().max(pair[1].abs());
        let checks = [
            ("mass ratio", binary.masses.imbalance(), self.imbalance),
            ("spin", largest(binary.spins), self.spin),
            ("tidal deformability", largest(binary.lambdas), self.lambda),
        ];
        let beyond = checks.into_iter().filter(|&(_, value, limit)| value > limit * (1.0 + 1e-9));
        let sentence = |(what, value, limit)| {
            format!(
                "A {what} of {value:.3} is outside {model}'s calibrated range, which ends at {limit}."
            )
        };
        beyond.map(sentence).collect()
    }
}
