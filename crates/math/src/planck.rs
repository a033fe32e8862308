//! The smooth step that tapers are made of.

use crate::Real;

/// The Planck step (arXiv:1003.2939): 0 up to x = 0, 1 from x = 1, and smooth to all orders between.
#[inline(always)]
pub fn planck_step<T: Real>(x: T) -> T {
    // Within this of either end the step is 0 or 1 to 1e-200, and its exponential is still finite.
    const MARGIN: f64 = 2e-3;
    let inside = x.max(T::constant(MARGIN)).min(T::constant(1.0 - MARGIN));
    let exponent = (inside * -2.0 + 1.0) / (inside - inside.square());
    T::select(x.less_than(T::constant(MARGIN)), T::constant(0.0), (exponent.exp() + 1.0).recip())
}
