//! Fourier transforms of strain, in 1/Hz.

use crate::window::combine;
use chirpwave_math::{Complex, Error, ErrorCode, Result, fft};

/// The longest transform: 4096 s at 4096 Hz.
const MOST_SAMPLES: usize = 1 << 24;
/// The longest transform whose length has a large prime factor, and so needs far more memory.
const MOST_AWKWARD_SAMPLES: usize = 1 << 22;

fn is_smooth(mut length: usize) -> bool {
    for prime in [2, 3, 5, 7] {
        while length > 1 && length.is_multiple_of(prime) {
            length /= prime;
        }
    }
    length <= 1
}

/// Refuses a transform that would not fit in memory.
pub fn check_length(length: usize) -> Result<()> {
    let most = if is_smooth(length) { MOST_SAMPLES } else { MOST_AWKWARD_SAMPLES };
    if length <= most {
        return Ok(());
    }
    let problem = format!("A Fourier transform of {length} samples is past the limit of {most}.");
    let error = Error::new(ErrorCode::LimitExceeded, problem, "Use a shorter stretch of data.");
    Err(error.with_value(length as f64))
}

/// The one-sided transform of `samples` times `window`, times the step.
pub fn forward(mut samples: Vec<f64>, window: &[f64], delta_t: f64) -> Vec<Complex> {
    combine(&mut samples, window, |sample, weight| sample * weight * delta_t);
    fft::real_forward(samples)
}

/// The `length` samples whose [`forward`] transform, with no window, is `bins`.
pub fn inverse(bins: impl IntoIterator<Item = Complex>, length: usize, delta_t: f64) -> Vec<f64> {
    let delta_f = 1.0 / (length as f64 * delta_t);
    fft::real_inverse(bins.into_iter().map(|bin| bin.scale(delta_f)), length)
}

/// The median of one or more values, which it reorders.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    let is_odd = values.len() % 2 == 1;
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    if is_odd { middle } else { 0.5 * (middle + below.iter().copied().fold(f64::MIN, f64::max)) }
}
