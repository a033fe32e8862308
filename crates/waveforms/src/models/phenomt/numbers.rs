//! What lets one formula serve the building of a source, SIMD samples and their derivatives.

use chirpwave_math::{Complex, Dual, Lanes, Real, horner};
use std::f64::consts::PI;

/// The type of a source's coefficients: one number, perhaps with a derivative.
pub trait Scalar: Real<Mask = bool> {
    fn value(self) -> f64;
}

impl Scalar for f64 {
    fn value(self) -> f64 {
        self
    }
}

impl Scalar for Dual<f64, 1> {
    fn value(self) -> f64 {
        self.value
    }
}

/// The type of samples that are made with coefficients of the type `C`.
pub trait Sample<C>: Real {
    fn of(coefficient: C) -> Self;
}

impl<T: Real> Sample<T> for T {
    #[inline(always)]
    fn of(coefficient: T) -> T {
        coefficient
    }
}

impl Sample<f64> for Lanes {
    #[inline(always)]
    fn of(coefficient: f64) -> Lanes {
        Lanes::constant(coefficient)
    }
}

impl Sample<Dual<f64, 1>> for Dual<Lanes, 1> {
    #[inline(always)]
    fn of(coefficient: Dual<f64, 1>) -> Self {
        let Dual { value, tangent: [slope] } = coefficient;
        Dual { value: Lanes::constant(value), tangent: [Lanes::constant(slope)] }
    }
}

/// A polynomial. It and `exp` stay out of line, which keeps the wasm small.
#[inline(never)]
pub fn series<C: Copy, V: Sample<C>>(coefficients: &[C], x: &V) -> V {
    horner(coefficients, *x, V::of)
}

/// x times the derivative of a polynomial.
#[inline(never)]
pub fn log_slope<C: Real, V: Sample<C>>(coefficients: &[C], x: &V) -> V {
    let terms = coefficients.iter().enumerate().rev();
    terms.fold(V::constant(0.0), |sum, (power, &c)| sum * *x + V::of(c * power as f64))
}

#[inline(never)]
pub fn exp<V: Real>(x: &V) -> V {
    x.exp()
}

/// In radians, from -pi to pi, of a number that is not zero.
pub fn argument<V: Real>(z: Complex<V>) -> V {
    let zero = V::constant(0.0);
    let folded = (z.im / (z.abs() + z.re.abs())).atan() * 2.0;
    let half_turn = V::select(z.im.less_than(zero), V::constant(-PI), V::constant(PI));
    V::select(z.re.less_than(zero), half_turn - folded, folded)
}

/// `before` where t < edge, else `after`. A side that no lane needs is not evaluated.
#[inline(always)]
pub fn piecewise<V: Real, const N: usize>(
    t: &V,
    edge: V,
    before: impl FnOnce() -> [V; N],
    after: impl FnOnce() -> [V; N],
) -> [V; N] {
    let (zero, one) = (V::constant(0.0), V::constant(1.0));
    let is_before = t.less_than(edge);
    let mut values = if V::any(is_before) { before() } else { [zero; N] };
    if V::any(zero.less_than(V::select(is_before, zero, one))) {
        for (value, late) in values.iter_mut().zip(after()) {
            *value = V::select(is_before, *value, late);
        }
    }
    values
}
