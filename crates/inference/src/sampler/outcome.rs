//! What a sampler has found, and its reweighting where the target was an approximation.

use super::importance::DRAWN_ESS_PER_ESS;
use super::weights::{Estimate, effective_sample_size, ess_of_copies, relative, resample};
use super::{Points, Sampler, Stage};
use chirpwave_math::Random;

/// Equally weighted samples, in random order.
pub struct Outcome {
    pub samples: Points,
    /// The index of the draw that each sample is a copy of.
    origins: Vec<usize>,
    pub effective_samples: f64,
    /// None before the posterior is reached, or if L was zero wherever it was tried.
    pub evidence: Option<Estimate>,
    /// Whether the samples are Markov chains, because no proposal was efficient enough.
    pub uses_chains: bool,
    /// Whether the chains mixed at every temperature.
    pub is_mixed: bool,
    pub efficiency: f64,
    pub largest_weight: f64,
    pub refinements: u32,
    random: Random,
}

/// An outcome reweighted to the exact likelihood.
pub struct Reweighted {
    /// Indices of the samples.
    pub chosen: Vec<usize>,
    pub effective_samples: f64,
    pub efficiency: f64,
    /// What the evidence gains.
    pub gain: Estimate,
}

fn shuffled(mut indices: Vec<usize>, random: &mut Random) -> Vec<usize> {
    (1..indices.len()).rev().for_each(|last| indices.swap(last, random.index(last + 1)));
    indices
}

impl Sampler {
    /// The chains, which at the start of a stage are equally weighted.
    pub fn population(&self) -> &Points {
        &self.chains.points
    }

    /// How far the stage has come, from 0 to 1.
    pub fn progress(&self) -> f64 {
        match self.stage {
            Stage::Start | Stage::Temper => self.beta.cbrt(),
            Stage::Draw => (self.draws.effective_sample_size()
                / (DRAWN_ESS_PER_ESS * self.settings.goal))
                .min(1.0),
            Stage::Walk => (self.chain_ess() / self.settings.goal).min(1.0),
            Stage::Bridge | Stage::Done => 1.0,
        }
    }

    /// The samples so far. It may be called at any stage, and does not change the run.
    pub fn outcome(&self) -> Outcome {
        let mut random = self.random(3);
        let is_drawn = matches!(self.stage, Stage::Draw | Stage::Done)
            && !self.uses_chains()
            && self.draws.kept.count() > 0;
        let (source, chosen) = if is_drawn {
            (&self.draws.kept, self.draws.resample(self.sample_count(), &mut random))
        } else {
            (&self.chains.points, (0..self.chains.points.count()).collect())
        };
        let origins = shuffled(chosen, &mut random);
        Outcome {
            samples: source.pick(&origins),
            effective_samples: if is_drawn {
                ess_of_copies(origins.iter().copied()).min(self.draws.effective_sample_size())
            } else {
                self.chain_ess()
            },
            origins,
            evidence: self.evidence,
            uses_chains: !is_drawn,
            is_mixed: !self.tempering.has_stalled(),
            efficiency: self.draws.efficiency(),
            largest_weight: self.draws.largest_weight(),
            refinements: self.refinements,
            random,
        }
    }
}

impl Outcome {
    /// `log_ratios` are the exact ln L less the target's, at each sample.
    pub fn reweighted(&self, log_ratios: &[f64]) -> Reweighted {
        let (weights, greatest) = relative(log_ratios);
        let (count, mut random) = (weights.len() as f64, self.random.clone());
        let chosen = shuffled(resample(&weights, weights.len(), &mut random), &mut random);
        let copies = ess_of_copies(chosen.iter().map(|&index| self.origins[index]));
        let before = ess_of_copies(self.origins.iter().copied());
        let effective = effective_sample_size(&weights);
        let mean = Estimate::of_mean(weights.iter().sum::<f64>().ln() + greatest, effective, count);
        Reweighted {
            chosen,
            effective_samples: self.effective_samples * (copies / before).min(1.0),
            efficiency: effective / count,
            gain: Estimate { error: mean.error * (count / self.effective_samples).sqrt(), ..mean },
        }
    }
}
