//! How loud the best fit to noise alone can be.

use super::Search;

/// The share of searches in Gaussian noise that should exceed the threshold.
const FALSE_ALARMS: f64 = 0.005;
/// Independent times of arrival per second: about the bandwidth of a ground detector's filter.
const TIMES_PER_SECOND: f64 = 200.0;

impl Search {
    /// The ln L that a search with this many templates exceeds in noise at most once in 100 times.
    ///
    /// The tail of the greatest of N trials in k dimensions is N x^(k/2 - 1) exp(-x). The exponent
    /// for each number of detectors is set by fits to noise; test/peers/false-alarms.js checks it.
    pub fn noise_threshold(&self, templates: usize) -> f64 {
        let [earliest, latest] = self.limits.time;
        let trials = templates as f64 * (1.0 + TIMES_PER_SECOND * (latest - earliest));
        let exponent = [1.6, 3.1, 4.3][self.network.detectors.len().min(3) - 1];
        let base = (trials / FALSE_ALARMS).ln();
        (0..8).fold(base, |threshold, _| base + exponent * threshold.ln())
    }
}
