//! Independent draws of one proposal, with their importance weights.

use super::weights::{Estimate, relative, resample};
use super::{Mixture, Points};
use chirpwave_math::{Random, Real};
use serde::{Deserialize, Serialize};

#[derive(Clone, Deserialize, Serialize)]
pub struct Draws {
    /// Those whose weight is not zero, or an unbiased choice of them.
    pub kept: Points,
    pub log_weights: Vec<f64>,
    /// How many were drawn, and how many of those lay in the cube and so cost a call.
    pub tried: f64,
    pub calls: f64,
    /// The logarithm of the largest weight, which is the unit of the two sums.
    greatest: f64,
    sum: f64,
    sum_of_squares: f64,
}

impl Draws {
    pub fn new(dimension: usize, width: usize) -> Self {
        let kept = Points::new(dimension, width);
        Self {
            kept,
            log_weights: Vec::new(),
            tried: 0.0,
            calls: 0.0,
            greatest: f64::MIN,
            sum: 0.0,
            sum_of_squares: 0.0,
        }
    }

    /// No weight counts for more than `most` times the mean, except in the evidence (Ionides 2008, J. Comput.
    /// Graph. Stat. 17, 295). [`Draws::truncated_share`] says how much that has taken away.
    pub fn add(&mut self, batch: &Points, tried: usize, proposal: &Mixture, most: Option<f64>) {
        self.tried += tried as f64;
        self.calls += batch.count() as f64;
        let log_weights = batch.log_weights(proposal);
        let ceiling = most.map_or(f64::INFINITY, |most| {
            let (weights, unit) =
                relative(&[&log_weights[..], &[self.greatest + self.sum.ln()]].concat());
            unit + (most * weights.iter().sum::<f64>() / self.calls).ln()
        });
        for (index, &log) in log_weights.iter().enumerate().filter(|(_, log)| log.is_finite()) {
            if log > self.greatest {
                let scale = (self.greatest - log).exp();
                self.sum *= scale;
                self.sum_of_squares *= scale.square();
                self.greatest = log;
            }
            self.sum += (log - self.greatest).exp();
            self.sum_of_squares += (log.min(ceiling) - self.greatest).exp().square();
            self.kept.push(batch, index);
            self.log_weights.push(log.min(ceiling));
        }
    }

    /// Keeps about `most` at most, without bias: a draw of small weight survives with a probability
    /// in proportion to that weight, which is then raised to make up for those that were dropped.
    pub fn thin(&mut self, most: usize, random: &mut Random) {
        let (weights, greatest) = relative(&self.log_weights);
        let least = greatest + (weights.iter().sum::<f64>() / most as f64).ln();
        let survives = |&index: &usize| random.uniform().ln() < self.log_weights[index] - least;
        let survivors: Vec<usize> = (0..weights.len()).filter(survives).collect();
        self.kept = self.kept.pick(&survivors);
        self.log_weights =
            survivors.iter().map(|&index| self.log_weights[index].max(least)).collect();
    }

    pub fn effective_sample_size(&self) -> f64 {
        if self.sum_of_squares > 0.0 { self.sum.square() / self.sum_of_squares } else { 0.0 }
    }

    /// The effective sample size for each call of the target.
    pub fn efficiency(&self) -> f64 {
        self.effective_sample_size() / self.calls.max(1.0)
    }

    /// The share of the evidence that lay above the ceiling on the weights.
    pub fn truncated_share(&self) -> f64 {
        let kept: f64 = self.log_weights.iter().map(|log| (log - self.greatest).exp()).sum();
        (1.0 - kept / self.sum).max(0.0)
    }

    /// The largest weight, as a share of their sum.
    pub fn largest_weight(&self) -> f64 {
        1.0 / self.sum.max(1.0)
    }

    pub fn evidence(&self) -> Option<Estimate> {
        let log_sum = self.sum.ln() + self.greatest;
        (self.sum > 0.0)
            .then(|| Estimate::of_mean(log_sum, self.effective_sample_size(), self.tried))
    }

    /// The mean effective sample size after [`Draws::resample`], in which copies of a draw count as one.
    pub fn resampled_ess(&self, count: usize) -> f64 {
        let weights = relative(&self.log_weights).0;
        let scale = count as f64 / weights.iter().sum::<f64>();
        let mean_square = |copies: f64| copies.square() + copies.fract() * (1.0 - copies.fract());
        let squares: f64 = weights.iter().map(|weight| mean_square(weight * scale)).sum();
        if squares > 0.0 { (count as f64).square() / squares } else { 0.0 }
    }

    pub fn resample(&self, count: usize, random: &mut Random) -> Vec<usize> {
        resample(&relative(&self.log_weights).0, count, random)
    }
}
