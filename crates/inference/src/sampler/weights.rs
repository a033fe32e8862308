//! Importance weights: their effective sample size, and resampling by them.

use chirpwave_math::{Lanes, Random, Real};

/// The weights divided by the largest, and the logarithm of the largest.
pub fn relative(log_weights: &[f64]) -> (Vec<f64>, f64) {
    let greatest = log_weights.iter().copied().fold(f64::MIN, f64::max);
    (Lanes::map(log_weights, |log| (log - greatest).exp()), greatest)
}

/// Kish's effective sample size (ESS).
pub fn effective_sample_size(weights: &[f64]) -> f64 {
    let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
    if squares > 0.0 { weights.iter().sum::<f64>().square() / squares } else { 0.0 }
}

/// The effective sample size after a resampling that chose these indices.
pub fn ess_of_copies(indices: impl Iterator<Item = usize>) -> f64 {
    let mut counts = Vec::new();
    for index in indices {
        counts.resize(counts.len().max(index + 1), 0.0);
        counts[index] += 1.0;
    }
    effective_sample_size(&counts)
}

/// Systematic resampling: `count` ascending indices, each as often as its share of the weight,
/// rounded up or down.
pub fn resample(weights: &[f64], count: usize, random: &mut Random) -> Vec<usize> {
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let last = weights.iter().rposition(|&weight| weight > 0.0).unwrap_or(0);
    let (start, mut index, mut below) = (random.uniform(), 0, 0.0);
    let next = |step: usize| {
        while index < last && below + weights[index] <= (start + step as f64) * spacing {
            below += weights[index];
            index += 1;
        }
        index
    };
    (0..if spacing > 0.0 { count } else { 0 }).map(next).collect()
}

/// The step to the next beta: the greatest, up to `most`, for which the weights exp(step `gains`)
/// have an effective sample size of half their number.
pub fn next_beta_step(gains: &[f64], most: f64) -> f64 {
    let keeps_half = |step: f64| {
        let scaled: Vec<f64> = gains.iter().map(|gain| gain * step).collect();
        effective_sample_size(&relative(&scaled).0) >= 0.5 * gains.len() as f64
    };
    if keeps_half(most) {
        return most;
    }
    let [mut low, mut high] = [-100.0, most.ln()];
    for _ in 0..16 {
        let middle = 0.5 * (low + high);
        *if keeps_half(middle.exp()) { &mut low } else { &mut high } = middle;
    }
    low.exp()
}

/// A logarithm and its standard error.
#[derive(Clone, Copy, Debug, serde::Deserialize, serde::Serialize, tsify::Tsify)]
pub struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Estimate {
    /// The logarithm of the mean of `count` weights, from that of their sum and their ESS.
    pub fn of_mean(log_sum: f64, effective: f64, count: f64) -> Self {
        Self { value: log_sum - count.ln(), error: (1.0 / effective - 1.0 / count).max(0.0).sqrt() }
    }
}

/// The evidence by optimal bridge sampling (Meng and Wong 1996), whose variance is finite however
/// light the proposal's tails are. `proposed` and `posterior` are ln(L / q) at `tried` draws of the
/// proposal, less those outside the cube, and at samples of the posterior whose effective sample
/// size is `ess`.
pub fn bridge(proposed: &[f64], tried: f64, posterior: &[f64], ess: f64) -> Estimate {
    let count = posterior.len() as f64;
    let mut estimate =
        Estimate { value: posterior.iter().sum::<f64>() / count, error: f64::INFINITY };
    for _ in 0..200 {
        let odds = estimate.value + (tried / ess).ln();
        // The chance that a point came from the other set.
        let crossings = |logs: &[f64], sign: f64| {
            Lanes::map(logs, |log| {
                (((log - odds) * sign).min(Lanes::constant(300.0)).exp() + 1.0).recip()
            })
        };
        let (up, down) = (crossings(proposed, -1.0), crossings(posterior, 1.0));
        let variance = (1.0 / effective_sample_size(&up) - 1.0 / tried)
            + (count / effective_sample_size(&down) - 1.0) / ess;
        let ratio = up.iter().sum::<f64>() / (down.iter().sum::<f64>() * ess / count);
        estimate =
            Estimate { value: estimate.value + 0.5 * ratio.ln(), error: variance.abs().sqrt() };
    }
    estimate
}
