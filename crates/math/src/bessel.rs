//! The modified Bessel function I_0.

use crate::{Chebyshev, Real, horner, polynomial};
use std::f64::consts::TAU;
use std::sync::LazyLock;

/// (x - KNEE) / (x + KNEE) maps all positive numbers to [-1, 1].
const KNEE: f64 = 5.0;

/// The first terms of the asymptotic series, which are enough from 40 on.
const ASYMPTOTIC: [f64; 6] =
    [1.0, 1.0 / 8.0, 9.0 / 128.0, 75.0 / 1024.0, 3675.0 / 32768.0, 59535.0 / 262144.0];

static FIT: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let flattened = |t: f64| {
        let x = KNEE * (1.0 + t) / (1.0 - t);
        by_series(x) * (x + KNEE).sqrt()
    };
    Chebyshev::fit(flattened, [-1.0, 1.0], 26).monomials()
});

/// exp(-x) I_0(x) for x >= 0, to 1e-9, relative.
#[inline(always)]
pub fn scaled_bessel_i0<T: Real>(x: T) -> T {
    if !T::any(x.less_than(T::constant(40.0))) {
        let inverse = x.recip();
        return polynomial(inverse, &ASYMPTOTIC) * (inverse / TAU).sqrt();
    }
    let inverse = (x + KNEE).recip();
    horner(&FIT, (x - KNEE) * inverse, T::constant) * inverse.sqrt()
}

/// The power series, or the asymptotic one where that has converged (DLMF 10.25.2, 10.40.1).
fn by_series(x: f64) -> f64 {
    let sum = |terms: u32, ratio: &dyn Fn(f64) -> f64| {
        (1..terms).rev().fold(1.0, |rest, k| 1.0 + ratio(f64::from(k)) * rest)
    };
    if x < 30.0 {
        sum(80, &|k| (0.5 * x / k).powi(2)) * (-x).exp()
    } else {
        sum(20, &|k| (2.0 * k - 1.0).powi(2) / (8.0 * k * x)) / (TAU * x).sqrt()
    }
}
