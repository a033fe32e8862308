//! From a frequency-domain signal to a detector, and to the time domain.

use crate::spectrum::inverse;
use chirpwave_math::{Complex, LANES, Lanes, padded, planck_step};

/// The real and imaginary parts of a sum of spectra, each with a real factor, moved `delay` seconds later.
pub fn delayed_sum(parts: &[([&[f64]; 2], f64)], frequencies: &[f64], delay: f64) -> [Vec<f64>; 2] {
    let [mut re, mut im] = [(); 2].map(|()| vec![0.0; padded(frequencies.len())]);
    for start in (0..frequencies.len()).step_by(LANES) {
        let term = |&([re, im], factor): &([&[f64]; 2], f64)| {
            Complex::new(
                Lanes::load_or_zero(re, start) * factor,
                Lanes::load_or_zero(im, start) * factor,
            )
        };
        let sum = parts.iter().map(term).fold(Complex::zero(), |sum, term| sum + term);
        (sum * Complex::from_turns(Lanes::load_or_zero(frequencies, start) * -delay))
            .store(&mut re, &mut im, start);
    }
    [re, im].map(|mut part| {
        part.truncate(frequencies.len());
        part
    })
}

/// The series whose spectrum, from 0 Hz up, is the given one under a taper: it rises from `band[0]`
/// to `band[1]` and falls from `band[2]` to `band[3]`, in Hz.
pub fn tapered_series(
    [re, im]: [&[f64]; 2],
    length: usize,
    delta_t: f64,
    band: [f64; 4],
) -> Vec<f64> {
    let frequencies: Vec<f64> =
        (0..re.len()).map(|bin| bin as f64 / (length as f64 * delta_t)).collect();
    let taper = Lanes::map(&frequencies, |f| {
        let step = |from: f64, to: f64| planck_step((f - from) / (to - from));
        step(band[0], band[1]) * step(band[3], band[2])
    });
    let bins =
        re.iter().zip(im).zip(taper).map(|((&re, &im), weight)| Complex::new(re, im).scale(weight));
    inverse(bins, length, delta_t)
}
