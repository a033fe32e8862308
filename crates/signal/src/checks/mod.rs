//! Measurements of how well data follow a model of stationary Gaussian noise.
//!
//! [`Spectrogram`] gives the noise's level by band and by time, in medians that a signal or a glitch
//! barely moves. [`PowerSeries`] gives the whitened power in short steps, and [`find_transients`]
//! the bursts in it that the approach of a merger cannot explain. Times are seconds from the first
//! sample.

mod power;
mod spectrogram;
mod transients;

pub use power::PowerSeries;
pub use spectrogram::{Level, Spectrogram};
pub use transients::{Transient, TransientSearch, find_transients};

use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// A range of times or of frequencies.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize, Tsify)]
pub struct Span {
    pub start: f64,
    pub end: f64,
}

impl Span {
    fn about(centre: f64, reach: f64) -> Self {
        Self { start: centre - reach, end: centre + reach }
    }

    fn contains(&self, value: f64) -> bool {
        self.start <= value && value <= self.end
    }

    fn overlaps_any(&self, others: &[Self]) -> bool {
        others.iter().any(|other| self.start < other.end && other.start < self.end)
    }
}
