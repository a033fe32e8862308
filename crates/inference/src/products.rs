//! Noise-weighted inner products of plain frequency series.

use chirpwave_math::{Complex, LANES, Lanes};
use chirpwave_signal::zoom::{EvenBand, Precision, Series, Zoom};

/// The real and imaginary parts of a frequency series.
pub type Spectrum<'a> = [&'a [f64]; 2];

fn terms<'a>(
    a: Spectrum<'a>,
    b: Spectrum<'a>,
    weights: &'a [f64],
) -> impl Iterator<Item = (usize, Complex<Lanes>)> + 'a {
    (0..weights.len()).step_by(LANES).map(move |start| {
        let [a, b] = [a, b].map(|[re, im]| {
            Complex::new(Lanes::load_or_zero(re, start), Lanes::load_or_zero(im, start))
        });
        (start, b.scale(Lanes::load_or_zero(weights, start)).mul_conj(a))
    })
}

/// The sum of conj(a) b times each bin's weight, 4 df / S.
pub fn inner_product(a: Spectrum, b: Spectrum, weights: &[f64]) -> Complex {
    terms(a, b, weights).fold(Complex::zero(), |sum, (_, term)| sum + term).sum()
}

/// The greatest modulus of [`inner_product`] over all shifts of one series in time, on an even grid.
pub fn greatest_product(a: Spectrum, b: Spectrum, weights: &[f64]) -> f64 {
    /// At four samples a cycle of the band, a peak's nearest sample is within this of it.
    const SAMPLING_LOSS: f64 = 0.92;
    const MOST_PEAKS: usize = 64;
    // With a spacing of 1, time is in units of the period.
    let mut zoom = Zoom::new(
        EvenBand { first: 0.0, spacing: 1.0, count: weights.len() },
        0.5,
        Precision::FINE,
    );
    let [re, im] = zoom.cleared_input();
    terms(a, b, weights).for_each(|(start, term)| term.store(re, im, start));
    let mut series = Series::default();
    zoom.transform(&mut series);
    let height = |index: usize| series.samples[index].abs();
    let period = series.index_of(-0.5)..=series.index_of(0.5) + 1;
    let mut peaks: Vec<usize> =
        period.filter(|&i| height(i) >= height(i - 1) && height(i) >= height(i + 1)).collect();
    peaks.sort_by(|&i, &j| height(j).total_cmp(&height(i)));
    let contenders = peaks
        .iter()
        .take(MOST_PEAKS)
        .take_while(|&&i| height(i) >= SAMPLING_LOSS * height(peaks[0]));
    let best = contenders.map(|&index| series.summit(index)).max_by(|a, b| a.1.total_cmp(&b.1));
    let time = best.map_or(0.0, |(time, _)| time);
    let shifted = terms(a, b, weights)
        .map(|(start, term)| term * Complex::from_turns((Lanes::ramp() + start as f64) * time));
    shifted.fold(Complex::zero(), |sum, term| sum + term).sum().abs()
}

/// Makes `shapes` orthonormal under the mean with `weights`, by modified Gram-Schmidt. One that the
/// earlier ones already span comes back as zeros.
pub(crate) fn orthonormalise(
    shapes: impl Iterator<Item = Vec<f64>>,
    weights: &[f64],
) -> Vec<Vec<f64>> {
    let total: f64 = weights.iter().sum();
    let mean = |a: &[f64], b: &[f64]| {
        a.iter().zip(b).zip(weights).map(|((a, b), w)| a * b * w).sum::<f64>() / total
    };
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for mut shape in shapes {
        let before = mean(&shape, &shape);
        for earlier in &basis {
            let overlap = mean(&shape, earlier);
            shape.iter_mut().zip(earlier).for_each(|(own, other)| *own -= overlap * other);
        }
        let after = mean(&shape, &shape);
        let scale = if after > 1e-16 * before { after.sqrt().recip() } else { 0.0 };
        shape.iter_mut().for_each(|own| *own *= scale);
        basis.push(shape);
    }
    basis
}
