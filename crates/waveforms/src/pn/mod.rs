//! A waveform in steps that can each be called and plotted: the post-Newtonian inspiral and the
//! merger of Huerta et al. (arXiv:1609.05933), as Buskirk and Babiuc Hamilton (arXiv:1810.06160)
//! set them out. Lengths and times are in units of the total mass, and frequencies are the orbit's
//! angular ones, unless a unit is named.
//!
//! The steps take their constants and rules from a [`Recipe`]: [`STANDARD`], or [`RIRORIRO`].

mod columns;
mod compat;
mod inspiral;
pub mod merger;
mod rate;
mod recipe;
pub mod stitch;
mod waveform;

pub use compat::RIRORIRO;
pub use inspiral::{Track, amplitude, end_x, polarizations};
pub use rate::Rate;
pub use recipe::{Recipe, STANDARD};
pub use waveform::{Waveform, WaveformSettings};

use crate::{Calibration, Traits};

/// For reading masses of any ratio.
pub const MASSES_ALONE: Traits = Traits {
    name: "getMAndEta",
    tides: false,
    max_imbalance: 1e9,
    calibration: Calibration { imbalance: f64::INFINITY, spin: 0.0, lambda: 0.0 },
};

/// The most samples that a step makes or takes.
pub const MOST_SAMPLES: usize = 1 << 23;
