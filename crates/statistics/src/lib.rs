//! What can be said of equally weighted samples, whichever sampler drew them.
//!
//! [`quantile`] summarises them, [`Histogram`] and [`SkyDensity`] estimate their density, and
//! [`calibration`] tests many posteriors against the truths that they should cover.

pub mod calibration;
mod histogram;
mod quantile;
mod sky;

pub use histogram::Histogram;
pub use quantile::{quantile, unwrapped};
pub use sky::SkyDensity;
