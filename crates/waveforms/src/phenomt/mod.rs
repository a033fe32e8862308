//! IMRPhenomTHM (arXiv:2004.08302, 2012.11923): black holes with aligned spins, in the time domain.
//!
//! A [`Source`] holds everything about one binary: the `Chirp`, which is the phase of the (2,2)
//! mode, and a `Multipole` for each mode. Each has an inspiral, a merger and a ringdown. Inside,
//! times are in units of the total mass, with the peak of the (2,2) mode at 0, and a mode is its
//! amplitude times exp(-i phase). A `Source` of dual numbers gives derivatives.

mod amplitude;
mod chirp;
mod fits;
mod grid;
mod interpolation;
mod multipole;
mod numbers;
mod phase;
mod post_newtonian;
mod ringdown;
mod sampling;
mod soundness;
mod source;
mod summary;
mod upsampling;

pub use grid::{Extent, TimeGrid};
pub use sampling::ModeOutput;
pub use source::{Slope, Source};
pub use summary::{Describer, peak, quasinormal};

use crate::{Calibration, Layout, ParameterSet, Traits};
use chirpwave_math::{Result, Tolerance};
use fits::ModeFits;
use fits::quasinormal::{self as kerr, Quasinormal};
use post_newtonian::AmplitudeTable;
use serde::Deserialize;

pub const TRAITS: Traits = Traits {
    name: "IMRPhenomTHM",
    tides: false,
    max_imbalance: 200.0,
    calibration: Calibration { imbalance: 20.0, spin: 0.99, lambda: 0.0 },
};

/// Where the inspiral of every amplitude ends, and that of the higher modes' phases.
const INSPIRAL_END: f64 = -150.0;
/// Where the merger of the same is fitted.
const MERGER_POINT: f64 = -25.0;
/// Where grids end. The ringdown has died away long before.
const END: f64 = 500.0;

/// One of the modes that the model has.
pub struct Harmonic {
    pub l: i32,
    pub m: i32,
    /// The argument of its leading post-Newtonian term, in quarter turns.
    quarter_turns: f64,
    series: &'static AmplitudeTable,
    fits: &'static ModeFits,
    ringing: &'static Quasinormal,
}

macro_rules! harmonics {
    ($(($l:literal, $m:literal) $turns:literal $fits:ident $name:ident;)*) => {
        pub static HARMONICS: [Harmonic; MODES] = [$(Harmonic {
            l: $l,
            m: $m,
            quarter_turns: $turns,
            series: &post_newtonian::$name,
            fits: &fits::$fits::FITS,
            ringing: &kerr::$name,
        }),*];
    };
}

const MODES: usize = 5;
harmonics! {
    (2, 2) 0.0 mode_22 MODE_22;
    (2, 1) 1.0 mode_21 MODE_21;
    (3, 3) -1.0 mode_33 MODE_33;
    (4, 4) 2.0 mode_44 MODE_44;
    (5, 5) 1.0 mode_55 MODE_55;
}

impl Harmonic {
    fn is_dominant(&self) -> bool {
        self.m == 2
    }

    /// (-1)^l: the mode of opposite m is this times the conjugate.
    fn parity(&self) -> f64 {
        if self.l % 2 == 0 { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    /// Bit i stands for `HARMONICS[i]`.
    pub modes: u32,
    pub include_negative_modes: bool,
    /// Where the phase of the (2,2) mode is zero, in Hz. If it is 0, then at `t_ref`, in seconds.
    pub f_ref: f64,
    pub t_ref: f64,
    /// For the time of a frequency. `atol` is in units of the total mass.
    pub atol: f64,
    pub rtol: f64,
}

impl Settings {
    pub fn layout(given: ParameterSet, needed: ParameterSet) -> Result<Layout> {
        Layout::new(&TRAITS, given, needed)
    }

    fn harmonics(&self) -> impl Iterator<Item = &'static Harmonic> {
        let chosen = HARMONICS.iter().enumerate().filter(|(bit, _)| self.modes >> bit & 1 == 1);
        chosen.map(|(_, harmonic)| harmonic)
    }

    fn tolerance(&self) -> Tolerance {
        Tolerance { absolute: self.atol, relative: self.rtol }
    }
}
