//! Fast stand-ins for smooth functions that are costly or cannot run in lanes.

use crate::Real;
use std::f64::consts::PI;

/// The polynomial that meets a function at the Chebyshev nodes of an interval.
#[derive(Clone, Debug)]
pub struct Chebyshev {
    centre: f64,
    inverse_half_width: f64,
    coefficients: Vec<f64>,
}

impl Chebyshev {
    /// The function is never called at the ends.
    pub fn fit(function: impl Fn(f64) -> f64, [low, high]: [f64; 2], terms: usize) -> Self {
        let (centre, half_width) = (0.5 * (low + high), 0.5 * (high - low));
        let angles: Vec<f64> = (0..terms).map(|k| PI * (k as f64 + 0.5) / terms as f64).collect();
        let values: Vec<f64> =
            angles.iter().map(|a| function(centre + half_width * a.cos())).collect();
        let coefficient = |order: usize| {
            let sum: f64 =
                angles.iter().zip(&values).map(|(a, v)| v * (order as f64 * a).cos()).sum();
            sum * if order == 0 { 1.0 } else { 2.0 } / terms as f64
        };
        let coefficients = (0..terms).map(coefficient).collect();
        Self { centre, inverse_half_width: 1.0 / half_width, coefficients }
    }

    /// The coefficients of the powers of x, for a fit on [-1, 1] whose terms fall off fast.
    pub fn monomials(&self) -> Vec<f64> {
        let mut sum = vec![0.0; self.coefficients.len()];
        let (mut before, mut basis) = (sum.clone(), sum.clone());
        (basis[0], before[1]) = (1.0, 1.0);
        for coefficient in &self.coefficients {
            sum.iter_mut().zip(&basis).for_each(|(total, term)| *total += coefficient * term);
            let raised = std::iter::once(&0.0).chain(&basis);
            let next = raised.zip(&before).map(|(raised, before)| 2.0 * raised - before).collect();
            before = std::mem::replace(&mut basis, next);
        }
        sum
    }

    /// By Clenshaw's recurrence.
    #[inline]
    pub fn at<T: Real>(&self, x: T) -> T {
        let x = (x - self.centre) * self.inverse_half_width;
        let twice = x + x;
        let (mut next, mut after) = (T::constant(0.0), T::constant(0.0));
        for &coefficient in self.coefficients[1..].iter().rev() {
            (next, after) = (next * twice - (after - coefficient), next);
        }
        next * x - (after - self.coefficients[0])
    }
}
