//! The generic implicit rotating source (gIRS) model of the merger and the ringdown, with the fits
//! of arXiv:1810.06160 as riroriro has them. Its samples lie 1 M apart, from -100 M to 100 M.

use super::columns::{running_sum, tabulate};
use chirpwave_math::{Real, polynomial};

pub fn times() -> Vec<f64> {
    (-100..=100).map(f64::from).collect()
}

/// The fitted final spin, and the angular frequency at which a hole of that spin rings.
pub fn quasinormal(eta: f64) -> [f64; 2] {
    let spin =
        polynomial(eta, &[0.0, 12f64.sqrt(), -390.0 / 79.0, 2379.0 / 287.0, -4621.0 / 276.0]);
    [spin, 1.0 - 0.63 * Real::powf(1.0 - spin, 0.3)]
}

/// alpha, b, C and kappa.
pub fn coefficients(eta: f64, spin: f64) -> [f64; 4] {
    let quality = 2.0 / Real::powf(1.0 - spin, 0.45);
    [
        (16313.0 / 562.0 + 21345.0 / 124.0 * eta) / quality.square(),
        16014.0 / 979.0 - 29132.0 / 1343.0 * eta.square(),
        206.0 / 903.0 + 180.0 / 1141.0 * eta.sqrt() + 424.0 / 1205.0 * eta.square() / eta.ln(),
        713.0 / 1056.0 - 23.0 / 193.0 * eta,
    ]
}

/// How far the frequency is short of its limit, as a share of that; then the orbit's frequency.
pub fn frequency(ringing: f64, b: f64, c: f64, kappa: f64) -> Vec<f64> {
    let scale = 0.5 * c * Real::powf(1.0 + kappa.recip(), 1.0 + kappa);
    let shortfall = |t: f64| scale * (1.0 - Real::powf(1.0 + (-2.0 * t / b).exp() / kappa, -kappa));
    let shortfalls: Vec<f64> = times().into_iter().map(shortfall).collect();
    tabulate(&[&shortfalls], 2, &|&[shortfall, ..]| {
        [shortfall, (-shortfall + 1.0) * (0.5 * ringing)]
    })
}

/// Central differences of two or more samples, and one-sided ones at the ends.
pub fn differences(values: &[f64]) -> Vec<f64> {
    let difference = |index: usize| {
        let (before, after) = (index.saturating_sub(1), (index + 1).min(values.len() - 1));
        (values[after] - values[before]) / (after - before) as f64
    };
    (0..values.len()).map(difference).collect()
}

/// The orbital phase, from 0.
pub fn phase(omega: &[f64]) -> Vec<f64> {
    running_sum(omega.len(), |index| 0.5 * (omega[index] + omega[index + 1]))
}

/// The shape of the amplitude, from the frequency, its shortfall and the slope of that.
pub fn amplitude(alpha: f64, columns: [&[f64]; 3]) -> Vec<f64> {
    tabulate(&columns, 1, &|&[omega, shortfall, slope]| {
        let square = shortfall.square();
        [(slope.abs() / ((square - square.square()) * alpha + 1.0)).sqrt() / (omega * 2.0); 2]
    })
}
