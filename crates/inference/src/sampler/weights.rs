//! Importance weights: their effective number, and resampling by them.

use chirpwave_math::{Lanes, Random, Real};

/// The weights over the greatest, and its logarithm.
pub fn relative(log_weights: &[f64]) -> (Vec<f64>, f64) {
    let greatest = log_weights.iter().copied().fold(f64::MIN, f64::max);
    (Lanes::map(log_weights, |own| (own - greatest).exp()), greatest)
}

/// Kish's effective number of samples.
pub fn effective_size(weights: &[f64]) -> f64 {
    let squares: f64 = weights.iter().map(|own| own * own).sum();
    if squares > 0.0 { weights.iter().sum::<f64>().square() / squares } else { 0.0 }
}

/// The effective number among the indices of a resampling.
pub fn effective_copies(indices: impl Iterator<Item = usize>) -> f64 {
    let mut counts = Vec::new();
    for index in indices {
        counts.resize(counts.len().max(index + 1), 0.0);
        counts[index] += 1.0;
    }
    effective_size(&counts)
}

/// `count` ascending indices. Each comes as often as its weight asks, rounded up or down.
pub fn resample(weights: &[f64], count: usize, random: &mut Random) -> Vec<usize> {
    let spacing = weights.iter().sum::<f64>() / count as f64;
    let last = weights.iter().rposition(|&own| own > 0.0).unwrap_or(0);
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

/// The greatest power up to `most` of exp(`gains`) that leaves half of the samples effective.
pub fn bearable_power(gains: &[f64], most: f64) -> f64 {
    let is_bearable = |power: f64| {
        let scaled: Vec<f64> = gains.iter().map(|gain| gain * power).collect();
        effective_size(&relative(&scaled).0) >= 0.5 * gains.len() as f64
    };
    if is_bearable(most) {
        return most;
    }
    let [mut low, mut high] = [-100.0, most.ln()];
    for _ in 0..16 {
        let middle = 0.5 * (low + high);
        *if is_bearable(middle.exp()) { &mut low } else { &mut high } = middle;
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
    /// Of the mean of `count` numbers, from the logarithm of their sum and their effective size.
    pub fn of_mean(log_sum: f64, effective: f64, count: f64) -> Self {
        Self { value: log_sum - count.ln(), error: (1.0 / effective - 1.0 / count).max(0.0).sqrt() }
    }
}

/// The evidence by optimal bridge sampling (Meng and Wong 1996), whose variance is finite however
/// light the proposal's tails are. `proposed` and `settled` are ln(L / q) at `tried` draws of the
/// proposal, less the lost ones, and at samples of the posterior that are worth `worth` draws.
pub fn bridge(proposed: &[f64], tried: f64, settled: &[f64], worth: f64) -> Estimate {
    let count = settled.len() as f64;
    let mut estimate =
        Estimate { value: settled.iter().sum::<f64>() / count, error: f64::INFINITY };
    for _ in 0..200 {
        let odds = estimate.value + (tried / worth).ln();
        // The chance that a point came from the other set.
        let strays = |logs: &[f64], sign: f64| {
            Lanes::map(logs, |own| {
                (((own - odds) * sign).min(Lanes::constant(300.0)).exp() + 1.0).recip()
            })
        };
        let (up, down) = (strays(proposed, -1.0), strays(settled, 1.0));
        let variance = (1.0 / effective_size(&up) - 1.0 / tried)
            + (count / effective_size(&down) - 1.0) / worth;
        let ratio = up.iter().sum::<f64>() / (down.iter().sum::<f64>() * worth / count);
        estimate =
            Estimate { value: estimate.value + 0.5 * ratio.ln(), error: variance.abs().sqrt() };
    }
    estimate
}
