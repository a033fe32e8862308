//! A waveform in steps that can each be called and plotted: the post-Newtonian inspiral and the
//! merger of Huerta et al. (arXiv:1609.05933), as Buskirk and Babiuc Hamilton (arXiv:1810.06160)
//! set them out. Lengths and times are in units of the total mass, and frequencies are the orbit's
//! angular ones, unless a unit is named.
//!
//! The steps take their constants and rules from a [`Recipe`]: [`STANDARD`], or [`RIRORIRO`].

mod columns;
mod compat;
mod hybrid;
mod inspiral;
pub mod merger;
mod rate;
mod recipe;
pub mod stitch;

pub use compat::RIRORIRO;
pub use hybrid::{Hybrid, PostNewtonian};
pub use inspiral::{Track, amplitude, end_x, polarizations};
pub use rate::Rate;
pub use recipe::{Recipe, STANDARD};

use crate::{Info, ModeSet, Spins, Validity};

/// For reading masses of any ratio.
pub const MASSES_ALONE: Info = Info {
    name: "getMAndEta",
    spins: Spins::None,
    tides: false,
    modes: ModeSet::DOMINANT,
    max_mass_ratio: 1e9,
    validity: Validity { mass_ratio: f64::INFINITY, spin: 0.0, lambda: 0.0 },
};

/// The most samples that a step makes or takes.
pub const MOST_SAMPLES: usize = 1 << 23;
