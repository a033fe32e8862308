//! Numerical foundations that know nothing of gravitational waves.
//!
//! A formula is written once over [`Real`]. [`f64`] gives one value, [`Lanes`] gives [`LANES`] at
//! a time in SIMD registers, and [`Dual`] over either gives derivatives too.

mod bessel;
mod chebyshev;
mod complex;
mod dual;
mod elliptic;
mod error;
pub mod fft;
mod gauss;
mod inversion;
mod lanes;
mod linear;
mod nodes;
mod planck;
mod random;
mod real;
mod root;
mod rotation;
pub mod runge_kutta;
mod spline;

pub use bessel::scaled_bessel_i0;
pub use chebyshev::Chebyshev;
pub use complex::Complex;
pub use dual::Dual;
pub use elliptic::{elliptic_f, jacobi_sn};
pub use error::{Error, ErrorCode, Result, Shown};
pub use gauss::Panel;
pub use inversion::invert_increasing;
pub use lanes::{LANES, Lanes, padded};
pub use linear::solve;
pub use nodes::Interpolant;
pub use planck::planck_step;
pub use random::Random;
pub use real::{Real, horner, polynomial};
pub use root::{Tolerance, find_root};
pub use rotation::Rotation;
pub use spline::CubicSpline;

/// The speed of light, in m/s: the one constant that both sources and detectors need.
pub const LIGHT_SPEED: f64 = 299_792_458.0;
