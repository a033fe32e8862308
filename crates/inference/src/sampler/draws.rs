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
    /// How many were drawn, and how many of those were not lost and so cost a call.
    pub tried: f64,
    pub calls: f64,
    /// The greatest logarithm of a weight, and the sums of all weights and their squares over it.
    greatest: f64,
    sums: [f64; 2],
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
            sums: [0.0; 2],
        }
    }

    pub fn add(&mut self, batch: &Points, tried: usize, proposal: &Mixture) {
        self.tried += tried as f64;
        self.calls += batch.count() as f64;
        let log_weights = batch.log_weights(proposal);
        for (index, &own) in log_weights.iter().enumerate().filter(|own| own.1.is_finite()) {
            if own > self.greatest {
                let scale = (self.greatest - own).exp();
                self.sums = [self.sums[0] * scale, self.sums[1] * scale.square()];
                self.greatest = own;
            }
            let weight = (own - self.greatest).exp();
            self.sums = [self.sums[0] + weight, self.sums[1] + weight.square()];
            self.kept.push(batch, index);
            self.log_weights.push(own);
        }
    }

    /// Keeps `most` at most: light draws survive by chance, and take over the weight of the rest.
    pub fn thin(&mut self, most: usize, random: &mut Random) {
        let (weights, greatest) = relative(&self.log_weights);
        let least = greatest + (weights.iter().sum::<f64>() / most as f64).ln();
        let survives = |&index: &usize| random.uniform().ln() < self.log_weights[index] - least;
        let survivors: Vec<usize> = (0..weights.len()).filter(survives).collect();
        self.kept = self.kept.pick(&survivors);
        self.log_weights =
            survivors.iter().map(|&index| self.log_weights[index].max(least)).collect();
    }

    pub fn effective_size(&self) -> f64 {
        if self.sums[1] > 0.0 { self.sums[0].square() / self.sums[1] } else { 0.0 }
    }

    /// Effective draws for each call.
    pub fn efficiency(&self) -> f64 {
        self.effective_size() / self.calls.max(1.0)
    }

    /// The share of all weight that the heaviest draw has.
    pub fn heaviest(&self) -> f64 {
        1.0 / self.sums[0].max(1.0)
    }

    pub fn evidence(&self) -> Option<Estimate> {
        let log_sum = self.sums[0].ln() + self.greatest;
        (self.sums[0] > 0.0).then(|| Estimate::of_mean(log_sum, self.effective_size(), self.tried))
    }

    /// The effective size that [`Draws::resample`] gives on average, with its copies counted.
    pub fn worth(&self, count: usize) -> f64 {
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
