//! Numerical foundations that know nothing of gravitational waves.
//!
//! A formula is written once over [`Real`]. [`f64`] gives one value, [`Lanes`] gives [`LANES`] at
//! a time in SIMD registers, and [`Dual`] over either gives derivatives too.

mod complex;
mod dual;
mod error;
pub mod fft;
mod lanes;
mod linear;
mod random;
mod real;
mod spline;

pub use complex::Complex;
pub use dual::Dual;
pub use error::{Error, ErrorCode, Result, Shown};
pub use lanes::{LANES, Lanes, padded};
pub use linear::solve;
pub use random::Random;
pub use real::{Real, horner, polynomial};
pub use spline::CubicSpline;
