//! A sampler of any posterior on the unit cube, whose prior is uniform.
//!
//! 1. Sequential Monte Carlo tempers a population of [`Chains`] from a reference, which is the
//!    prior with any hints, to the posterior. It serves only to fit a [`Mixture`].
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
mod draws;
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
pub(crate) use weights::{effective_size, relative};

use chains::{Chains, Move, Tempered};
use chirpwave_math::Random;
use draws::Draws;
use serde::{Deserialize, Serialize};
use umbrella::Umbrella;
use weights::{Estimate, bearable_power, resample};

/// The share that hints have of the reference, the reference of a proposal, and the first proposal
/// at the posterior of later ones.
const SHARES: [f64; 3] = [0.6, 0.05, 0.12];
/// A reference that is this efficient is used as it is.
const GOOD_EFFICIENCY: f64 = 0.3;
/// Chains move until their memory is below this.
const MEMORY: f64 = 0.55;
const MOST_REFINEMENTS: u32 = 4;
/// Samples, and effective draws, that each effective sample takes.
const SURPLUS: [f64; 2] = [1.3, 2.0];
const BATCHES: [f64; 2] = [400.0, 6000.0];

#[derive(Clone, Deserialize, Serialize)]
pub struct Settings {
    pub periodic: Vec<bool>,
    /// How many values the target gives for a point.
    pub width: usize,
    pub population: usize,
    /// The effective samples wanted.
    pub goal: f64,
    pub seed: u64,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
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
    settings: Settings,
    reference: Mixture,
    proposal: Mixture,
    first_proposal: Option<Mixture>,
    umbrella: Option<Umbrella>,
    pub stage: Stage,
    pub round: u64,
    pub calls: f64,
    pub beta: f64,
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
    pub fn new(settings: Settings, hints: Vec<Component>) -> Self {
        let mut reference = Mixture::uniform(&settings.periodic);
        if !hints.is_empty() {
            reference =
                reference.blend(&Mixture::of(&settings.periodic, hints).with_tails(), SHARES[0]);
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

    /// Goes on after it was done, towards a goal that is greater by a factor.
    pub fn raise_goal(&mut self, factor: f64) {
        self.settings.goal *= factor;
        if self.is_walked() {
            self.start_walk(&mut self.random(2));
        } else {
            self.stage = Stage::Draw;
        }
    }

    fn is_walked(&self) -> bool {
        self.refinements > MOST_REFINEMENTS
    }

    fn sample_count(&self) -> usize {
        (SURPLUS[0] * self.settings.goal).ceil() as usize
    }

    /// The calls that the draws still need, by their efficiency so far.
    fn remaining_calls(&self) -> f64 {
        SURPLUS[1] * self.settings.goal / self.draws.efficiency() - self.draws.calls
    }

    fn batch_size(&self) -> usize {
        match self.stage {
            Stage::Bridge => 4 * self.chains.points.count(),
            Stage::Draw if self.draws.calls > 0.0 => {
                (0.7 * self.remaining_calls()).clamp(BATCHES[0], BATCHES[1]) as usize
            }
            Stage::Draw => 2 * self.chains.points.count(),
            _ => self.settings.population,
        }
    }

    fn after_start(&mut self, random: &mut Random) {
        let (found, population) = (self.draws.kept.count(), self.settings.population);
        if found < population && self.draws.calls < 300.0 * population as f64 {
            return;
        }
        if found == 0 {
            self.stage = Stage::Done;
        } else if self.draws.efficiency() >= GOOD_EFFICIENCY {
            let chosen = self.draws.resample(population, random);
            self.chains.restart(self.draws.kept.pick(&chosen), self.draws.effective_size());
            (self.stage, self.beta) = (Stage::Draw, 1.0);
            self.after_draws(random);
        } else {
            self.chains.restart(self.draws.kept.clone(), found as f64);
            self.cool(found as f64, random);
        }
    }

    /// Takes the next step of the temperature, with chains that are worth `worth` draws.
    fn cool(&mut self, worth: f64, random: &mut Random) {
        let gains = self.chains.points.log_weights(&self.reference);
        let power = bearable_power(&gains, 1.0 - self.beta);
        self.beta = if power == 1.0 - self.beta { 1.0 } else { self.beta + power };
        let (umbrella, mut logs) =
            self.survey(&gains.iter().map(|gain| gain * power).collect::<Vec<f64>>(), random);
        let boosts = Umbrella::log_boosts_of(Some(&umbrella), &self.chains.points);
        logs.iter_mut().zip(boosts).for_each(|(own, boost)| *own += boost);
        self.propose_from(umbrella.mixture(umbrella::POWER), None);
        self.chains.resample(&relative(&logs).0, self.settings.population, worth, random);
        (self.stage, self.umbrella) = (Stage::Temper, Some(umbrella));
    }

    /// A new umbrella for the chains under these weights, and the weights without the old one.
    fn survey(&self, log_weights: &[f64], random: &mut Random) -> (Umbrella, Vec<f64>) {
        let points = &self.chains.points;
        let cloud =
            Cloud::new(&self.settings.periodic, &points.coordinates, &relative(log_weights).0);
        let boosts = Umbrella::log_boosts_of(self.umbrella.as_ref(), points);
        let plain: Vec<f64> =
            log_weights.iter().zip(boosts).map(|(own, boost)| own - boost).collect();
        (
            Umbrella::new(
                cloud.fit(usize::MAX, random),
                self.umbrella.as_ref(),
                points,
                &relative(&plain).0,
            ),
            plain,
        )
    }

    fn propose_from(&mut self, fitted: Mixture, earlier: Option<&Mixture>) {
        let safeguard = earlier.unwrap_or(&self.reference);
        let share = SHARES[1 + usize::from(earlier.is_some())];
        (self.proposal, self.is_fresh) = (fitted.with_tails().blend(safeguard, share), true);
    }

    /// Fits the proposal to the chains at the posterior. The first such fit knows the small modes
    /// best, and stays a part of all that follow.
    fn refit(&mut self, random: &mut Random) {
        let count = self.chains.points.count();
        let (umbrella, logs) = self.survey(&vec![0.0; count], random);
        let first = self.first_proposal.take();
        self.propose_from(umbrella.mixture(0.7), first.as_ref());
        self.first_proposal = first.or_else(|| Some(self.proposal.clone()));
        if self.umbrella.take().is_some() {
            self.chains.resample(&relative(&logs).0, count, self.chain_worth(), random);
        }
    }

    fn most_moves(&self) -> usize {
        6 + 4 * self.proposal.dimension()
    }

    fn after_move(&mut self, random: &mut Random) {
        let (memory, moves) = (self.chains.memory(&self.settings.periodic), self.chains.moves);
        let worth = self.chains.worth(memory);
        let is_mixed = memory < MEMORY || worth > 0.4 * self.chains.points.count() as f64;
        if moves < 2 || !is_mixed && moves < self.most_moves() {
            return;
        }
        if self.beta < 1.0 {
            return self.cool(worth, random);
        }
        self.mixing_moves = moves;
        self.refit(random);
        self.start_draws(Stage::Draw);
    }

    fn start_draws(&mut self, stage: Stage) {
        (self.stage, self.draws) =
            (stage, Draws::new(self.proposal.dimension(), self.settings.width));
    }

    fn after_draws(&mut self, random: &mut Random) {
        self.evidence = self.draws.evidence().or(self.evidence);
        let count = self.sample_count();
        if self.draws.kept.count() > 20 * count.max(2000) {
            self.draws.thin(10 * count.max(2000), random);
        }
        // A few draws can look even by luck, so a small goal is not trusted early.
        let is_enough = self.draws.worth(count) >= 1.02 * self.settings.goal;
        let refinement = 2 * self.chains.points.count() * (self.mixing_moves + 2);
        if is_enough && self.draws.effective_size() >= 200.0 {
            self.stage = Stage::Done;
        } else if self.remaining_calls() > 3.0 * refinement as f64 {
            self.refinements += 1;
            if self.is_walked() { self.start_walk(random) } else { self.refine(random) }
        }
    }

    fn chain_worth(&self) -> f64 {
        self.chains.worth(self.chains.memory(&self.settings.periodic))
    }

    /// Doubles the population with the weighted draws, which may have found what the chains missed.
    fn refine(&mut self, random: &mut Random) {
        let (count, worths) =
            (2 * self.chains.points.count(), [self.chain_worth(), self.draws.effective_size()]);
        let share = (worths[1] / (worths[0] + worths[1])).max(0.2);
        let mut points =
            self.draws.kept.pick(&self.draws.resample((share * count as f64) as usize, random));
        let share = points.count() as f64 / count as f64;
        let even = vec![1.0; self.chains.points.count()];
        for index in resample(&even, count - points.count(), random) {
            points.push(&self.chains.points, index);
        }
        let variance = (1.0 - share).powi(2) / worths[0] + share.powi(2) / worths[1].max(1.0);
        self.chains.restart(points, 1.0 / variance);
        self.refit(random);
        self.stage = Stage::Temper;
    }

    fn start_walk(&mut self, random: &mut Random) {
        let count = self.chains.points.count();
        let wanted = count.max(2 * self.settings.goal as usize);
        self.chains.resample(&vec![1.0; count], wanted, self.chain_worth(), random);
        self.stage = Stage::Walk;
    }

    /// The proposal was fitted to the chains, so they must forget where they were before the bridge.
    fn after_walk(&mut self) {
        let memory = self.chains.memory(&self.settings.periodic);
        let is_forgotten = memory < 0.3 || self.chains.moves >= 2 * self.most_moves();
        let is_enough = self.chains.worth(memory) >= 1.02 * self.settings.goal;
        if (is_forgotten && is_enough) || self.chains.moves >= 10 * self.most_moves() {
            self.start_draws(Stage::Bridge);
        }
    }

    fn after_bridge(&mut self) {
        let settled = self.chains.points.log_weights(&self.proposal);
        if self.draws.kept.count() > 0 {
            let Draws { log_weights, tried, .. } = &self.draws;
            self.evidence =
                Some(weights::bridge(log_weights, *tried, &settled, self.chain_worth()));
        }
        self.stage = Stage::Done;
    }
}

#[cfg(test)]
mod tests;
