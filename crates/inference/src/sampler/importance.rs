//! The later steps of a sampler: importance sampling, refinement of its proposal, and Markov chains
//! with bridge sampling as the last resort.

use super::draws::Draws;
use super::weights::{self, Estimate, resample};
use super::{GOOD_EFFICIENCY, Sampler, Stage};
use chirpwave_math::Random;

const MOST_REFINEMENTS: u32 = 4;
/// Resampling makes copies, so this many samples are returned for each effective one that is wanted.
const SAMPLES_PER_ESS: f64 = 1.3;
/// Before that resampling, the draws need about this many times the wanted effective sample size.
pub const DRAWN_ESS_PER_ESS: f64 = 2.0;
/// Truncating the weights may take this share of the evidence away, over the root of the goal. That is three times
/// the error of a median.
const TRUNCATED_SHARE: f64 = 1.5;
const SMALLEST_BATCH: f64 = 400.0;
const LARGEST_BATCH: f64 = 6000.0;

impl Sampler {
    /// Goes on after it was done, towards a goal that is greater by a factor.
    pub fn raise_goal(&mut self, factor: f64) {
        self.settings.goal *= factor;
        if self.uses_chains() {
            self.start_walk(&mut self.random(2));
        } else {
            self.stage = Stage::Draw;
        }
    }

    /// As a multiple of the mean: the root of about as many draws as the goal takes.
    pub(super) fn greatest_weight(&self) -> Option<f64> {
        (self.truncates && self.stage == Stage::Draw)
            .then(|| (20.0 * self.settings.goal.max(500.0)).sqrt())
    }

    fn truncated_share(&self) -> f64 {
        if self.truncates { self.draws.truncated_share() } else { 0.0 }
    }

    pub(super) fn uses_chains(&self) -> bool {
        self.refinements > MOST_REFINEMENTS
    }

    pub(super) fn sample_count(&self) -> usize {
        (SAMPLES_PER_ESS * self.settings.goal).ceil() as usize
    }

    /// The calls that the draws still need, by their efficiency so far.
    fn remaining_calls(&self) -> f64 {
        DRAWN_ESS_PER_ESS * self.settings.goal / self.draws.efficiency() - self.draws.calls
    }

    pub(super) fn batch_size(&self) -> usize {
        match self.stage {
            Stage::Bridge => 4 * self.chains.points.count(),
            Stage::Draw if self.draws.calls > 0.0 => {
                (0.7 * self.remaining_calls()).clamp(SMALLEST_BATCH, LARGEST_BATCH) as usize
            }
            Stage::Draw => 2 * self.chains.points.count(),
            _ => self.settings.population,
        }
    }

    pub(super) fn start_draws(&mut self, stage: Stage) {
        (self.stage, self.draws) =
            (stage, Draws::new(self.proposal.dimension(), self.settings.width));
    }

    pub(super) fn after_draws(&mut self, random: &mut Random) {
        let truncated = self.truncated_share();
        let widened =
            |evidence: Estimate| Estimate { error: evidence.error.hypot(truncated), ..evidence };
        self.evidence = self.draws.evidence().map(widened).or(self.evidence);
        let is_faithful = truncated <= TRUNCATED_SHARE / self.settings.goal.max(1000.0).sqrt();
        let count = self.sample_count();
        if self.draws.kept.count() > 20 * count.max(2000) {
            self.draws.thin(10 * count.max(2000), random);
        }
        // The weights of a few draws can be even by chance, so even a small goal needs 200.
        let is_enough = self.draws.resampled_ess(count) >= 1.02 * self.settings.goal;
        if is_enough && is_faithful && self.draws.effective_sample_size() >= 200.0 {
            self.stage = Stage::Done;
        } else if self.should_refine() || (is_enough && !is_faithful) {
            self.refinements += 1;
            if self.uses_chains() { self.start_walk(random) } else { self.refine(random) }
        }
    }

    /// Whether the draws still to come cost far more than the next refinement, or the walk, would.
    fn should_refine(&self) -> bool {
        let count = self.chains.points.count() as f64;
        let is_last = self.refinements == MOST_REFINEMENTS;
        let chains = 2.0 * if is_last { count.max(2.0 * self.settings.goal) } else { count };
        self.draws.efficiency() < GOOD_EFFICIENCY
            && self.remaining_calls() > 3.0 * chains * (self.mixing_moves + 2) as f64
    }

    pub(super) fn chain_ess(&self) -> f64 {
        self.chains.effective_sample_size(self.chains.autocorrelation(&self.settings.periodic))
    }

    /// Doubles the population with the weighted draws, which may have found what the chains missed.
    fn refine(&mut self, random: &mut Random) {
        let count = 2 * self.chains.points.count();
        let (of_chains, of_draws) = (self.chain_ess(), self.draws.effective_sample_size());
        let share = (of_draws / (of_chains + of_draws)).max(0.2);
        let mut points =
            self.draws.kept.pick(&self.draws.resample((share * count as f64) as usize, random));
        let share = points.count() as f64 / count as f64;
        let even = vec![1.0; self.chains.points.count()];
        for index in resample(&even, count - points.count(), random) {
            points.push(&self.chains.points, index);
        }
        let variance = (1.0 - share).powi(2) / of_chains + share.powi(2) / of_draws.max(1.0);
        self.chains.restart(points, 1.0 / variance);
        self.refit(random);
        self.stage = Stage::Temper;
    }

    fn start_walk(&mut self, random: &mut Random) {
        let count = self.chains.points.count();
        let wanted = count.max(2 * self.settings.goal as usize);
        self.chains.resample(&vec![1.0; count], wanted, self.chain_ess(), random);
        self.stage = Stage::Walk;
    }

    /// The proposal was fitted to the chains, so they must decorrelate before bridge sampling.
    pub(super) fn after_walk(&mut self) {
        let autocorrelation = self.chains.autocorrelation(&self.settings.periodic);
        let is_decorrelated = autocorrelation < 0.3 || self.chains.moves >= 2 * self.most_moves();
        let is_enough =
            self.chains.effective_sample_size(autocorrelation) >= 1.02 * self.settings.goal;
        if (is_decorrelated && is_enough) || self.chains.moves >= 10 * self.most_moves() {
            self.start_draws(Stage::Bridge);
        }
    }

    pub(super) fn after_bridge(&mut self) {
        let posterior = self.chains.points.log_weights(&self.proposal);
        if self.draws.kept.count() > 0 {
            let Draws { log_weights, tried, .. } = &self.draws;
            self.evidence =
                Some(weights::bridge(log_weights, *tried, &posterior, self.chain_ess()));
        }
        self.stage = Stage::Done;
    }
}
