//! A change of sampling frequency by a ratio of whole numbers, with a polyphase filter.

use crate::filter::reflected;
use crate::window::tabulate;
use chirpwave_math::{LANES, Lanes, Real, padded};
use std::f64::consts::PI;

/// Strain is 100 dB louder at low frequencies than in the band, so images must fall by more:
/// these give 135 dB, and a pass band to 0.86 of the lower Nyquist frequency.
const KAISER_BETA: f64 = 14.0;
const ZERO_CROSSINGS: usize = 32;

/// The modified Bessel function I0, by its series, of 2 sqrt(`quarter_square`) up to the beta above.
fn bessel_i0(quarter_square: Lanes) -> Lanes {
    (1..36).rev().fold(Lanes::constant(1.0), |sum, k| sum * quarter_square / f64::from(k * k) + 1.0)
}

/// A sinc with a zero every `spacing` taps under a Kaiser window, with unit sum.
fn low_pass(spacing: usize) -> Vec<f64> {
    let half = ZERO_CROSSINGS * spacing;
    let mut taps = tabulate(2 * half + 1, |n| {
        let x = (n - half as f64) / spacing as f64;
        let inside = -(x / ZERO_CROSSINGS as f64).square() + 1.0;
        let sinc = (x * 0.5).sin_cos_turns().0 / (x * PI);
        let sinc =
            Lanes::select(x.abs().less_than(Lanes::constant(1e-12)), Lanes::constant(1.0), sinc);
        sinc * bessel_i0(inside * (0.25 * KAISER_BETA * KAISER_BETA))
    });
    let sum: f64 = taps.iter().sum();
    taps.iter_mut().for_each(|tap| *tap /= sum);
    taps
}

/// One or more `samples` at `up / down` times their rate, from the same first instant.
pub fn resample(samples: &[f64], up: usize, down: usize) -> Vec<f64> {
    let taps = low_pass(up.max(down));
    let half = taps.len() / 2;
    // Branch p has every `up`th tap from the pth, in the order of the samples that it meets.
    let width = padded(taps.len().div_ceil(up));
    let tap = |index: usize| taps.get(index / width + (width - 1 - index % width) * up);
    let branches: Vec<f64> =
        (0..up * width).map(|i| tap(i).map_or(0.0, |t| t * up as f64)).collect();
    let extended = reflected(samples, width + LANES);
    let (up, down) = (up as u64, down as u64);
    let output = |index: u64| {
        let position = index * down + half as u64;
        let (newest, phase) = ((position / up) as usize, (position % up) as usize);
        let window = &extended[newest + LANES + 1..][..width];
        let products = Lanes::over(window).zip(Lanes::over(&branches[phase * width..][..width]));
        products.fold(Lanes::default(), |sum, (sample, tap)| sum + sample * tap).sum()
    };
    (0..(samples.len() as u64 * up).div_ceil(down)).map(output).collect()
}
