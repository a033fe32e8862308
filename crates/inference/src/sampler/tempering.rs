//! The first step of a sampler: tempering the chains, and fitting the proposal to them.

use super::umbrella::{self, Umbrella};
use super::weights::{next_beta_step, relative};
use super::{Cloud, GOOD_EFFICIENCY, Mixture, Sampler, Stage};
use chirpwave_math::Random;
use serde::{Deserialize, Serialize};

/// The weight of the reference in a proposal. It keeps the proposal's tails heavy.
const REFERENCE_SHARE: f64 = 0.05;
/// The weight that the first proposal fitted at beta = 1 keeps in each later one.
const FIRST_PROPOSAL_SHARE: f64 = 0.12;
/// The chains have mixed once their autocorrelation since the last resampling is below this.
const MIXED_AUTOCORRELATION: f64 = 0.55;
/// Each step of reheating multiplies beta by this.
const REHEATING_FACTOR: f64 = 0.7;
/// Reheating ends once this share of the chains has left the peak.
const ESCAPED_SHARE: f64 = 0.15;

/// A narrow peak is often found only at a beta too high for the chains to explore it, and they
/// stall on the part that they met first. They stay in the peak at a far lower beta, so the sampler
/// reheats them until they begin to leave it, and tempers them a second time.
#[derive(Default, Deserialize, Serialize)]
pub struct Tempering {
    /// Where the chains first failed to mix in this pass.
    stall: Option<Level>,
    /// The median ln L after the last change of beta.
    median: f64,
    reheating: Option<Reheating>,
    is_second_pass: bool,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
struct Level {
    beta: f64,
    /// Of ln L, before the chains moved at this beta.
    median: f64,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
struct Reheating {
    /// A chain whose ln L is below this has left the peak.
    escape_level: f64,
    least_beta: f64,
}

impl Tempering {
    pub fn has_stalled(&self) -> bool {
        self.stall.is_some() || self.is_second_pass
    }
}

impl Sampler {
    pub(super) fn after_start(&mut self, random: &mut Random) {
        let (found, population) = (self.draws.kept.count(), self.settings.population);
        if found < population && self.draws.calls < 300.0 * population as f64 {
            return;
        }
        if found == 0 {
            self.stage = Stage::Done;
        } else if self.draws.efficiency() >= GOOD_EFFICIENCY {
            let chosen = self.draws.resample(population, random);
            self.chains.restart(self.draws.kept.pick(&chosen), self.draws.effective_sample_size());
            (self.stage, self.beta) = (Stage::Draw, 1.0);
            self.after_draws(random);
        } else {
            self.chains.restart(self.draws.kept.clone(), found as f64);
            self.raise_beta(found as f64, random);
        }
    }

    /// Raises beta by one step. `ess` is the effective sample size of the chains.
    fn raise_beta(&mut self, ess: f64, random: &mut Random) {
        let gains = self.chains.points.log_weights(&self.reference);
        let step = next_beta_step(&gains, 1.0 - self.beta);
        self.beta = if step == 1.0 - self.beta { 1.0 } else { self.beta + step };
        self.resample_chains(
            &gains.iter().map(|gain| gain * step).collect::<Vec<f64>>(),
            ess,
            random,
        );
    }

    /// Resamples the chains by these weights, under a new umbrella and with a new proposal.
    fn resample_chains(&mut self, log_weights: &[f64], ess: f64, random: &mut Random) {
        let (umbrella, mut logs) = self.next_umbrella(log_weights, random);
        let boosts = Umbrella::log_boosts_of(Some(&umbrella), &self.chains.points);
        logs.iter_mut().zip(boosts).for_each(|(log, boost)| *log += boost);
        self.propose_from(umbrella.mixture(umbrella::POWER), None);
        self.chains.resample(&relative(&logs).0, self.settings.population, ess, random);
        (self.stage, self.umbrella) = (Stage::Temper, Some(umbrella));
        self.tempering.median = self.quantile(0.5);
    }

    /// Lowers beta by one step. Importance weights for a broader target would be too uneven, so the
    /// chains keep equal weights and their moves alone spread them.
    fn lower_beta(&mut self, ess: f64, random: &mut Random) {
        self.beta *= REHEATING_FACTOR;
        self.resample_chains(&vec![0.0; self.chains.points.count()], ess, random);
    }

    /// The ln L below which this share of the chains lies.
    fn quantile(&self, share: f64) -> f64 {
        let points = &self.chains.points;
        let mut values: Vec<f64> =
            (0..points.count()).map(|index| points.log_likelihood(index)).collect();
        *values.select_nth_unstable_by((share * points.count() as f64) as usize, f64::total_cmp).1
    }

    /// A new umbrella for the chains under these weights, and the weights without the old one.
    fn next_umbrella(&self, log_weights: &[f64], random: &mut Random) -> (Umbrella, Vec<f64>) {
        let points = &self.chains.points;
        let cloud =
            Cloud::new(&self.settings.periodic, &points.coordinates, &relative(log_weights).0);
        let boosts = Umbrella::log_boosts_of(self.umbrella.as_ref(), points);
        let plain: Vec<f64> =
            log_weights.iter().zip(boosts).map(|(log, boost)| log - boost).collect();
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
        let share = if earlier.is_some() { FIRST_PROPOSAL_SHARE } else { REFERENCE_SHARE };
        self.proposal = fitted.with_tails().blend(safeguard, share);
        self.is_proposal_new = true;
    }

    /// Fits the proposal to the chains at the posterior. The first such fit covers the small
    /// modes best, so it stays a part of every later one.
    pub(super) fn refit(&mut self, random: &mut Random) {
        let count = self.chains.points.count();
        let (umbrella, logs) = self.next_umbrella(&vec![0.0; count], random);
        let first = self.first_proposal.take();
        self.propose_from(umbrella.mixture(0.7), first.as_ref());
        self.first_proposal = first.or_else(|| Some(self.proposal.clone()));
        if self.umbrella.take().is_some() {
            self.chains.resample(&relative(&logs).0, count, self.chain_ess(), random);
        }
    }

    pub(super) fn most_moves(&self) -> usize {
        6 + 4 * self.proposal.dimension()
    }

    pub(super) fn after_move(&mut self, random: &mut Random) {
        let (autocorrelation, moves) =
            (self.chains.autocorrelation(&self.settings.periodic), self.chains.moves);
        let ess = self.chains.effective_sample_size(autocorrelation);
        let is_mixed = autocorrelation < MIXED_AUTOCORRELATION
            || ess > 0.4 * self.chains.points.count() as f64;
        // Chains decorrelate within a mode long before they find another, so after a stall they move longer.
        let is_after_stall = self.tempering.has_stalled() && self.refinements == 0;
        let least_moves = if is_after_stall { self.most_moves() / 2 } else { 2 };
        if moves < least_moves || !is_mixed && moves < self.most_moves() {
            return;
        }
        if let Some(Reheating { escape_level, least_beta }) = self.tempering.reheating {
            if self.quantile(ESCAPED_SHARE) > escape_level && self.beta > least_beta {
                return self.lower_beta(ess, random);
            }
            self.tempering = Tempering { is_second_pass: true, ..Tempering::default() };
        } else if !is_mixed && self.refinements == 0 {
            self.tempering
                .stall
                .get_or_insert(Level { beta: self.beta, median: self.tempering.median });
        }
        if self.beta < 1.0 {
            return self.raise_beta(ess, random);
        }
        if let (Some(Level { beta, median }), false) =
            (self.tempering.stall, self.tempering.is_second_pass)
        {
            let escape_level = 0.5 * (median + self.quantile(0.5));
            self.tempering.reheating = Some(Reheating { escape_level, least_beta: 0.1 * beta });
            self.settings.population *= 2;
            return self.lower_beta(ess, random);
        }
        self.mixing_moves = moves;
        self.refit(random);
        self.start_draws(Stage::Draw);
    }
}
