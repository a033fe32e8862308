//! A sampler of any posterior on the unit cube, whose prior is uniform.
//!
//! 1. Sequential Monte Carlo tempers a population of [`Chains`] from a reference, which is the
//!    prior with any hints, to the posterior. It serves only to fit a [`Mixture`].
//!    Chains that stalled on the way are heated again and cooled once more.
//! 2. Independent [`Draws`] of that mixture, weighted, give the samples and the evidence. So their
//!    errors are those of plain importance sampling, whatever the first step did. If the weights
//!    are too uneven, the population doubles and the mixture is fitted again.
//! 3. If no mixture will do, the chains run on until they are the samples themselves, and bridge
//!    sampling gives the evidence.
//!
//! The caller evaluates the target, between [`Sampler::ask`] and [`Sampler::tell`]. Its L may be
//! an unbiased estimate (Andrieu and Roberts 2009, arXiv:0903.5480). Random numbers depend on the
//! seed and the round alone, so a stored sampler goes on as it would have.

mod chains;
mod cooling;
mod draws;
mod finishing;
mod fit;
mod mixture;
mod outcome;
mod points;
mod umbrella;
mod weights;

pub use fit::Cloud;
pub use mixture::{Component, Mixture};
pub use outcome::{Correction, Outcome};
pub use points::Points;
pub use weights::Estimate;
pub(crate) use weights::{effective_size, relative};

use chains::{Chains, Move, Tempered};
use chirpwave_math::Random;
use cooling::Cooling;
use draws::Draws;
use serde::{Deserialize, Serialize};
use tsify::Tsify;
use umbrella::Umbrella;

/// The share that hints have of the reference.
const HINT_SHARE: f64 = 0.6;
/// A proposal that is this efficient is used as it is.
const GOOD_EFFICIENCY: f64 = 0.3;

#[derive(Clone, Deserialize, Serialize, Tsify)]
pub struct SamplerSettings {
    pub periodic: Vec<bool>,
    /// How many values the target gives for a point.
    pub width: usize,
    pub population: usize,
    /// The effective samples wanted.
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
    Walk,
    Bridge,
    Done,
}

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
    cooling: Cooling,
    refinements: u32,
    /// How many moves the chains last needed at the posterior.
    mixing_moves: usize,
    chains: Chains,
    draws: Draws,
    evidence: Option<Estimate>,
    /// Whether the proposal is new, which is when a target may change how it estimates L.
    pub is_fresh: bool,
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
            cooling: Cooling::default(),
            refinements: 0,
            mixing_moves: 0,
            chains: Chains::new(draws.kept.clone()),
            draws,
            evidence: None,
            is_fresh: false,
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
        (self.round, self.calls, self.is_fresh) =
            (self.round + 1, self.calls + batch.count() as f64, false);
        if matches!(self.stage, Stage::Temper | Stage::Walk) {
            let target = Tempered {
                reference: &self.reference,
                beta: self.beta,
                umbrella: self.umbrella.as_ref(),
            };
            self.chains.settle(&moves, &batch, &self.proposal, &target, random);
        } else {
            self.draws.add(&batch, tried, &self.proposal);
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
