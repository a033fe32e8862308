//! Fourier transforms of strain, in 1/Hz, and Welch's estimate of its power spectral density.

use crate::window::combine;
use chirpwave_math::{Complex, Error, ErrorCode, Lanes, Result, fft};

/// The longest transform: 4096 s at 4096 Hz.
const MOST_SAMPLES: usize = 1 << 24;
/// The longest transform whose length has a large prime factor, and so needs far more memory.
const MOST_AWKWARD_SAMPLES: usize = 1 << 22;
/// The most periodogram values that a median is taken over.
const MOST_KEPT_POWERS: usize = 1 << 27;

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

pub(crate) fn mean(values: &[f64]) -> f64 {
    let groups = Lanes::over(values).fold(Lanes::default(), |sum, group| sum + group);
    let rest: f64 = values.as_chunks::<{ chirpwave_math::LANES }>().1.iter().sum();
    (groups.sum() + rest) / values.len() as f64
}

/// The median of one or more values, which it reorders.
pub(crate) fn median(values: &mut [f64]) -> f64 {
    let is_odd = values.len() % 2 == 1;
    let (below, &mut middle, _) = values.select_nth_unstable_by(values.len() / 2, f64::total_cmp);
    if is_odd { middle } else { 0.5 * (middle + below.iter().copied().fold(f64::MIN, f64::max)) }
}

/// The median of `count` exponential variates over their mean (Allen et al., gr-qc/0509116, B12).
fn median_bias(count: usize) -> f64 {
    let odd = count - usize::from(count.is_multiple_of(2));
    (1..=odd).map(|k| if k % 2 == 1 { 1.0 } else { -1.0 } / k as f64).sum()
}

/// Welch's average of periodograms. Segments come one at a time, so long data is never copied whole.
pub struct Welch {
    window: Vec<f64>,
    by_median: bool,
    /// Every periodogram, one after the other, for the median; their sum for the mean.
    powers: Vec<f64>,
    count: usize,
}

impl Welch {
    /// For `segments` segments, each as long as `window`.
    pub fn new(window: Vec<f64>, segments: usize, by_median: bool) -> Result<Self> {
        let kept = (window.len() / 2 + 1).saturating_mul(if by_median { segments } else { 1 });
        if kept > MOST_KEPT_POWERS {
            return Err(Error::new(
                ErrorCode::LimitExceeded,
                format!("A median over {segments} segments of this length does not fit in memory."),
                "Use less overlap, less data, or the mean.",
            ));
        }
        Ok(Self { window, by_median, powers: Vec::with_capacity(kept), count: 0 })
    }

    /// Takes in one segment, less its mean.
    pub fn add(&mut self, mut segment: Vec<f64>) {
        let offset = mean(&segment);
        combine(&mut segment, &self.window, |sample, weight| (sample - offset) * weight);
        let periodogram = fft::real_forward(segment).into_iter().map(Complex::norm_sqr);
        if self.by_median || self.count == 0 {
            self.powers.extend(periodogram);
        } else {
            self.powers.iter_mut().zip(periodogram).for_each(|(sum, power)| *sum += power);
        }
        self.count += 1;
    }

    /// The one-sided density, in 1/Hz, after one or more segments.
    pub fn density(&self, delta_t: f64) -> Vec<f64> {
        let length = self.window.len();
        let bins = length / 2 + 1;
        let divisor = if self.by_median { median_bias(self.count) } else { self.count as f64 };
        let scale = delta_t / (divisor * self.window.iter().map(|w| w * w).sum::<f64>());
        let mut column = Vec::new();
        let at = |bin: usize| {
            column.clear();
            column.extend(self.powers[bin..].iter().step_by(bins));
            let sides = if bin == 0 || 2 * bin == length { 1.0 } else { 2.0 };
            median(&mut column) * sides * scale
        };
        (0..bins).map(at).collect()
    }
}
