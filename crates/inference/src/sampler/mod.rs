//! A sampler of any posterior on the unit cube, whose prior is uniform.
//!
//! 1. Sequential Monte Carlo tempers a population of [`Chains`] from a reference, which is the
//!    prior with any hints, to the posterior. It serves only to fit a [`Mixture`]. If the chains
//!    failed to mix on the way, beta is lowered and the tempering is repeated once.
//! 2. Importance sampling: independent [`Draws`] of that mixture, weighted, give the samples and the
//!    evidence. So their errors do not depend on what the first step did. If the weights
//!    are too uneven, the population doubles and the mixture is fitted again.
//! 3. If no mixture is efficient enough, the Markov chains run on and become the samples, and
//!    bridge sampling gives the evidence.
//!
//! The caller evaluates the target, between [`Sampler::ask`] and [`Sampler::tell`]. Its L may be
//! an unbiased estimate (Andrieu and Roberts 2009, arXiv:0903.5480). Random numbers depend on the
//! seed and the round alone, so a stored sampler goes on as it would have.

mod chains;
mod draws;
mod fit;
mod importance;
mod mixture;
mod outcome;
mod points;
mod tempering;
mod umbrella;
mod weights;

pub use fit::Cloud;
pub use mixture::{Component, Mixture};
pub use outcome::{Outcome, Reweighted};
pub use points::Points;
pub use weights::Estimate;
pub(crate) use weights::{effective_sample_size, relative};

use chains::{Chains, Move, Tempered};
use chirpwave_math::Random;
use draws::Draws;
use serde::{Deserialize, Serialize};
use tempering::Tempering;
use tsify::Tsify;
use umbrella::Umbrella;

/// The weight of the hints in the reference distribution. The prior has the rest.
const HINT_SHARE: f64 = 0.6;
/// A proposal that gives this many effective samples for each call is not refined.
const GOOD_EFFICIENCY: f64 = 0.3;

#[derive(Clone, Deserialize, Serialize, Tsify)]
pub struct SamplerSettings {
    pub periodic: Vec<bool>,
    /// How many values the target gives for a point.
    pub width: usize,
    pub population: usize,
    /// The effective sample size that is wanted.
    pub goal: f64,
    #[tsify(type = "bigint")]
    pub seed: u64,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Stage {
    Start,
    Temper,
    Draw,
    /// The Markov chains run on at the posterior, to become the samples.
    Walk,
    Bridge,
    Done,
}

/// Checkpoints store the fields of this and of its parts by position, so their order must not change.
#[derive(Deserialize, Serialize)]
pub struct Sampler {
    settings: SamplerSettings,
    reference: Mixture,
    proposal: Mixture,
    first_proposal: Option<Mixture>,
    umbrella: Option<Umbrella>,
    pub stage: Stage,
    pub round: u64,
    pub calls: f64,
    pub beta: f64,
    tempering: Tempering,
    refinements: u32,
    /// How many moves the chains last needed at the posterior.
    mixing_moves: usize,
    chains: Chains,
    draws: Draws,
    evidence: Option<Estimate>,
    /// Whether the proposal is new, which is when a target may change how it estimates L.
    pub is_proposal_new: bool,
    /// Whether the rare, very heavy draws of a posterior with many thin arms are cut down. It is not stored.
    #[serde(skip)]
    pub truncates: bool,
    #[serde(skip)]
    asked: Asked,
}

#[derive(Default)]
struct Asked {
    coordinates: Vec<f64>,
    tried: usize,
    moves: Vec<Move>,
}

impl Sampler {
    /// Hints are places where modes may be that draws of the prior would miss.
    pub fn new(settings: SamplerSettings, hints: Vec<Component>) -> Self {
        let mut reference = Mixture::uniform(&settings.periodic);
        if !hints.is_empty() {
            reference =
                reference.blend(&Mixture::of(&settings.periodic, hints).with_tails(), HINT_SHARE);
        }
        let draws = Draws::new(settings.periodic.len(), settings.width);
        Self {
            settings,
            proposal: reference.clone(),
            reference,
            first_proposal: None,
            umbrella: None,
            stage: Stage::Start,
            round: 0,
            calls: 0.0,
            beta: 0.0,
            tempering: Tempering::default(),
            refinements: 0,
            mixing_moves: 0,
            chains: Chains::new(draws.kept.clone()),
            draws,
            evidence: None,
            is_proposal_new: false,
            truncates: false,
            asked: Asked::default(),
        }
    }

    fn random(&self, purpose: u64) -> Random {
        Random::new(self.settings.seed, (1 << 60) + 4 * self.round + purpose)
    }

    /// The points to evaluate next, end to end, and their number.
    pub fn ask(&mut self) -> (&[f64], usize) {
        let (mut random, mut asked) = (self.random(0), Asked::default());
        let mut count = 0;
        if matches!(self.stage, Stage::Temper | Stage::Walk) {
            let target = Tempered {
                reference: &self.reference,
                beta: self.beta,
                umbrella: self.umbrella.as_ref(),
            };
            asked.moves =
                self.chains.propose(&self.proposal, &target, &mut random, &mut asked.coordinates);
            count = asked.moves.len();
        } else {
            let (wanted, mut point) = (self.batch_size(), vec![0.0; self.proposal.dimension()]);
            while count < wanted {
                asked.tried += 1;
                if self.proposal.draw(&mut random, &mut point) {
                    asked.coordinates.extend(&point);
                    count += 1;
                }
            }
        }
        self.asked = asked;
        (&self.asked.coordinates, count)
    }

    /// Takes the values of the points that were asked for.
    pub fn tell(&mut self, values: Vec<f64>) {
        let Asked { coordinates, tried, moves } = std::mem::take(&mut self.asked);
        let batch = Points {
            coordinates,
            values,
            ..Points::new(self.proposal.dimension(), self.settings.width)
        };
        let random = &mut self.random(1);
        self.round += 1;
        self.calls += batch.count() as f64;
        self.is_proposal_new = false;
        if matches!(self.stage, Stage::Temper | Stage::Walk) {
            let target = Tempered {
                reference: &self.reference,
                beta: self.beta,
                umbrella: self.umbrella.as_ref(),
            };
            self.chains.accept(&moves, &batch, &self.proposal, &target, random);
        } else {
            self.draws.add(&batch, tried, &self.proposal, self.greatest_weight());
        }
        match self.stage {
            Stage::Start => self.after_start(random),
            Stage::Temper => self.after_move(random),
            Stage::Draw => self.after_draws(random),
            Stage::Walk => self.after_walk(),
            Stage::Bridge | Stage::Done => self.after_bridge(),
        }
    }
}

#[cfg(test)]
mod tests;
