//! IMRPhenomTHM (arXiv:2004.08302, 2012.11923): black holes with aligned spins, in the time domain.
//!
//! A [`PhenomTHM`] holds everything about one binary: the `Chirp`, which is the phase of the (2,2)
//! mode, and a `Multipole` for each mode. Each has an inspiral, a merger and a ringdown. Inside,
//! times are in units of the total mass, with the peak of the (2,2) mode at 0, and a mode is its
//! amplitude times exp(-i phase). A `PhenomTHM` of dual numbers gives derivatives.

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
pub use source::{PhenomTHM, Slope};
pub use summary::{Describer, peak, quasinormal};

use crate::physics::quasinormal::{self as kerr, Quasinormal};
use crate::waveform::spectrum::{Band, Signal};
use crate::{Info, Layout, Lm, ModeSet, ParameterSet, Row, Spins, TimeDomainModel, Validity};
use chirpwave_math::{Result, Tolerance};
use fits::ModeFits;
use post_newtonian::AmplitudeTable;
use serde::Deserialize;
use tsify::Tsify;

/// Where the inspiral of every amplitude ends, and that of the higher modes' phases.
const INSPIRAL_END: f64 = -150.0;
/// Where the merger of the same is fitted.
const MERGER_POINT: f64 = -25.0;
/// Where grids end. The ringdown has died away long before.
const END: f64 = 500.0;

/// One of the modes that the model has.
pub struct ModeTable {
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
        pub static MODE_TABLES: [ModeTable; MODES] = [$(ModeTable {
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

impl ModeTable {
    fn is_dominant(&self) -> bool {
        self.m == 2
    }

    fn lm(&self) -> Lm {
        Lm { l: self.l, m: self.m }
    }
}

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomTHM {
    pub modes: ModeSet,
    pub include_negative_modes: bool,
    /// Where the phase of the (2,2) mode is zero, in Hz. If it is 0, then at `t_ref`, in seconds.
    #[serde(default)]
    pub f_ref: f64,
    #[serde(default)]
    pub t_ref: f64,
    /// For the time of a frequency. `atol` is in units of the total mass.
    pub atol: f64,
    pub rtol: f64,
}

impl TimeDomainModel for IMRPhenomTHM {
    const INFO: Info = Info {
        name: "IMRPhenomTHM",
        spins: Spins::Aligned,
        tides: false,
        modes: ModeSet::of(&[[2, 2], [2, 1], [3, 3], [4, 4], [5, 5]]),
        max_mass_ratio: 200.0,
        validity: Validity { mass_ratio: 20.0, spin: 0.99, lambda: 0.0 },
    };

    fn modes(&self) -> ModeSet {
        self.modes
    }

    fn signal(&self, layout: &Layout, row: &Row, _: &Band) -> Result<Box<dyn Signal>> {
        Ok(Box::new(PhenomTHM::new(self, layout, row)?))
    }
}

pub const INFO: &Info = &IMRPhenomTHM::INFO;

impl IMRPhenomTHM {
    pub fn layout(given: ParameterSet, needed: ParameterSet) -> Result<Layout> {
        Layout::new(INFO, given, needed)
    }

    fn harmonics(&self) -> impl Iterator<Item = &'static ModeTable> {
        MODE_TABLES.iter().filter(|table| self.modes.has(table.lm()))
    }

    fn tolerance(&self) -> Tolerance {
        Tolerance { absolute: self.atol, relative: self.rtol }
    }
}
