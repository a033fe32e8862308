//! Readying a time series for a Fourier transform.

use chirpwave_math::{Complex, LANES, Lanes, fft, planck_step};

/// Tapers the first `rise` and the last `fall` samples, so that those at the ends are zero.
pub fn taper_ends(values: &mut [f64], rise: usize, fall: usize) {
    let length = values.len();
    for (width, from_end) in [(rise, false), (fall, true)] {
        for start in (0..width.min(length)).step_by(LANES) {
            let steps = planck_step((Lanes::ramp() + start as f64) / width as f64);
            for (index, step) in (start..length).zip(steps.to_array()) {
                values[if from_end { length - 1 - index } else { index }] *= step;
            }
        }
    }
}

/// The continuous transform of samples that lie `step` apart from the time `start`: the real parts
/// from 0 Hz to the Nyquist frequency, then the imaginary parts.
pub fn fourier_transform(samples: Vec<f64>, start: f64, step: f64) -> Vec<f64> {
    let turns_per_bin = -start / (step * samples.len() as f64);
    let bins = fft::real_forward(samples);
    let mut parts = vec![0.0; 2 * bins.len()];
    for (index, bin) in bins.iter().enumerate() {
        let shifted = (*bin * Complex::from_turns(turns_per_bin * index as f64)).scale(step);
        (parts[index], parts[bins.len() + index]) = (shifted.re, shifted.im);
    }
    parts
}

/// Multiplies h+ + i hx by exp(2 i angle). The compiler puts the loop on SIMD lanes.
pub fn rotate(plus: &mut [f64], cross: &mut [f64], angle: f64) {
    let (sin, cos) = (2.0 * angle).sin_cos();
    for (plus, cross) in plus.iter_mut().zip(cross) {
        (*plus, *cross) = (*plus * cos - *cross * sin, *plus * sin + *cross * cos);
    }
}
