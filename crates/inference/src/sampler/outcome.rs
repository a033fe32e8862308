//! What a sampler has found, and its correction where the target was an approximation.

use super::finishing::SURPLUS;
use super::weights::{Estimate, effective_copies, effective_size, relative, resample};
use super::{Points, Sampler, Stage};
use chirpwave_math::Random;

/// Equally weighted samples, in random order.
pub struct Outcome {
    pub samples: Points,
    /// Copies of one draw have one origin.
    origins: Vec<usize>,
    pub effective_samples: f64,
    /// None before the posterior is reached, or if L was zero wherever it was tried.
    pub evidence: Option<Estimate>,
    /// Whether the samples are Markov chains, because no proposal was efficient enough.
    pub is_walked: bool,
    /// Whether the chains mixed at every temperature.
    pub is_mixed: bool,
    pub efficiency: f64,
    pub heaviest: f64,
    pub refinements: u32,
    random: Random,
}

/// An outcome under the exact likelihood.
pub struct Correction {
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
            Stage::Draw => {
                (self.draws.effective_size() / (SURPLUS[1] * self.settings.goal)).min(1.0)
            }
            Stage::Walk => (self.chain_worth() / self.settings.goal).min(1.0),
            Stage::Bridge | Stage::Done => 1.0,
        }
    }

    /// It may be asked at any time, and changes nothing.
    pub fn outcome(&self) -> Outcome {
        let mut random = self.random(3);
        let is_drawn = matches!(self.stage, Stage::Draw | Stage::Done)
            && !self.is_walked()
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
                effective_copies(origins.iter().copied()).min(self.draws.effective_size())
            } else {
                self.chain_worth()
            },
            origins,
            evidence: self.evidence,
            is_walked: !is_drawn,
            is_mixed: !self.cooling.has_stalled(),
            efficiency: self.draws.efficiency(),
            heaviest: self.draws.heaviest(),
            refinements: self.refinements,
            random,
        }
    }
}

impl Outcome {
    /// `log_ratios` are the exact ln L less the target's, at each sample.
    pub fn corrected(&self, log_ratios: &[f64]) -> Correction {
        let (weights, greatest) = relative(log_ratios);
        let (count, mut random) = (weights.len() as f64, self.random.clone());
        let chosen = shuffled(resample(&weights, weights.len(), &mut random), &mut random);
        let copies = effective_copies(chosen.iter().map(|&index| self.origins[index]));
        let before = effective_copies(self.origins.iter().copied());
        let effective = effective_size(&weights);
        let mean = Estimate::of_mean(weights.iter().sum::<f64>().ln() + greatest, effective, count);
        Correction {
            chosen,
            effective_samples: self.effective_samples * (copies / before).min(1.0),
            efficiency: effective / count,
            gain: Estimate { error: mean.error * (count / self.effective_samples).sqrt(), ..mean },
        }
    }
}
