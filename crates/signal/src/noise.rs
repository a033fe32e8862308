//! A design noise curve, and Gaussian noise with a given spectrum.

use crate::interpolation::Curve;
use crate::spectrum;
use chirpwave_math::{Complex, Lanes, Random, Real, Result, polynomial};

/// The PSD, in 1/Hz, of Advanced LIGO at zero detuning and high power: the fit of Ajith,
/// arXiv:1107.1267, eq. 4.7.
pub fn advanced_ligo(frequencies: &[f64]) -> Vec<f64> {
    Lanes::map(frequencies, |frequency| {
        let x = frequency / 245.4;
        let three_quarters = (x * x.sqrt()).sqrt();
        let shot = polynomial(three_quarters, &[17.7622, -6.5080, 2.7951, 0.2935]);
        (x.pow(4).recip() * 0.0152 + shot) * 1e-48
    })
}

/// `length` samples of stationary Gaussian noise, with no power outside the table of `psd`.
pub fn simulate(psd: &Curve, length: usize, delta_t: f64, mut random: Random) -> Result<Vec<f64>> {
    let duration = length as f64 * delta_t;
    let mut bins = Vec::with_capacity(length / 2 + 1);
    for bin in 0..=length / 2 {
        // Random numbers are drawn for every bin, so that a seed gives the same noise whatever the table's extent.
        let draw = Complex::new(random.normal(), random.normal());
        // A real bin has all its variance in one part.
        let share = if bin == 0 || 2 * bin == length { 0.5 } else { 0.25 };
        let power = psd.power_or_zero(bin as f64 / duration)?;
        bins.push(draw.scale((share * duration * power).sqrt()));
    }
    Ok(spectrum::inverse(bins, length, delta_t))
}
