//! The first step of a sampler: tempering the chains, and fitting the proposal to them.

use super::umbrella::{self, Umbrella};
use super::weights::{bearable_power, relative};
use super::{Cloud, GOOD_EFFICIENCY, Mixture, Sampler, Stage};
use chirpwave_math::Random;
use serde::{Deserialize, Serialize};

/// The share that the reference has of a proposal, and the first proposal at the posterior of later ones.
const SHARES: [f64; 2] = [0.05, 0.12];
/// Chains move until their memory is below this.
const MEMORY: f64 = 0.55;
/// Each step of heating multiplies beta by this, until this share of the chains has left the peak.
const HEATING: [f64; 2] = [0.7, 0.15];

/// A narrow peak is found late, when it is too cold to explore, and the chains then stall on
/// whichever part of it they met first. Once there, they stay in it at far higher temperatures.
#[derive(Default, Deserialize, Serialize)]
pub struct Cooling {
    /// Beta, and the median ln L before the moves, where the chains first failed to mix in this pass.
    stall: Option<[f64; 2]>,
    /// The median ln L after the last step of the temperature.
    level: f64,
    /// While heating: the ln L below which a chain has left the peak, and the least beta.
    heating: Option<[f64; 2]>,
    is_second_pass: bool,
}

impl Cooling {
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
        self.shelter(&gains.iter().map(|gain| gain * power).collect::<Vec<f64>>(), worth, random);
    }

    /// Resamples the chains by these weights, under a new umbrella and with a new proposal.
    fn shelter(&mut self, log_weights: &[f64], worth: f64, random: &mut Random) {
        let (umbrella, mut logs) = self.survey(log_weights, random);
        let boosts = Umbrella::log_boosts_of(Some(&umbrella), &self.chains.points);
        logs.iter_mut().zip(boosts).for_each(|(own, boost)| *own += boost);
        self.propose_from(umbrella.mixture(umbrella::POWER), None);
        self.chains.resample(&relative(&logs).0, self.settings.population, worth, random);
        (self.stage, self.umbrella) = (Stage::Temper, Some(umbrella));
        self.cooling.level = self.quantile(0.5);
    }

    /// A step back. No weights could bridge it, so the moves alone spread the chains.
    fn heat(&mut self, worth: f64, random: &mut Random) {
        self.beta *= HEATING[0];
        self.shelter(&vec![0.0; self.chains.points.count()], worth, random);
    }

    /// Of ln L over the chains.
    fn quantile(&self, share: f64) -> f64 {
        let points = &self.chains.points;
        let mut values: Vec<f64> =
            (0..points.count()).map(|own| points.log_likelihood(own)).collect();
        *values.select_nth_unstable_by((share * points.count() as f64) as usize, f64::total_cmp).1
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
        let share = SHARES[usize::from(earlier.is_some())];
        (self.proposal, self.is_fresh) = (fitted.with_tails().blend(safeguard, share), true);
    }

    /// Fits the proposal to the chains at the posterior. The first such fit knows the small modes
    /// best, and stays a part of all that follow.
    pub(super) fn refit(&mut self, random: &mut Random) {
        let count = self.chains.points.count();
        let (umbrella, logs) = self.survey(&vec![0.0; count], random);
        let first = self.first_proposal.take();
        self.propose_from(umbrella.mixture(0.7), first.as_ref());
        self.first_proposal = first.or_else(|| Some(self.proposal.clone()));
        if self.umbrella.take().is_some() {
            self.chains.resample(&relative(&logs).0, count, self.chain_worth(), random);
        }
    }

    pub(super) fn most_moves(&self) -> usize {
        6 + 4 * self.proposal.dimension()
    }

    pub(super) fn after_move(&mut self, random: &mut Random) {
        let (memory, moves) = (self.chains.memory(&self.settings.periodic), self.chains.moves);
        let worth = self.chains.worth(memory);
        let is_mixed = memory < MEMORY || worth > 0.4 * self.chains.points.count() as f64;
        // Chains forget their place within a mode long before they find another.
        let is_patient = self.cooling.has_stalled() && self.refinements == 0;
        if moves < if is_patient { self.most_moves() / 2 } else { 2 }
            || !is_mixed && moves < self.most_moves()
        {
            return;
        }
        if let Some([departed, hottest]) = self.cooling.heating {
            if self.quantile(HEATING[1]) > departed && self.beta > hottest {
                return self.heat(worth, random);
            }
            self.cooling = Cooling { is_second_pass: true, ..Cooling::default() };
        } else if !is_mixed && self.refinements == 0 {
            self.cooling.stall.get_or_insert([self.beta, self.cooling.level]);
        }
        if self.beta < 1.0 {
            return self.cool(worth, random);
        }
        if let (Some([beta, level]), false) = (self.cooling.stall, self.cooling.is_second_pass) {
            self.cooling.heating = Some([0.5 * (level + self.quantile(0.5)), 0.1 * beta]);
            self.settings.population *= 2;
            return self.heat(worth, random);
        }
        self.mixing_moves = moves;
        self.refit(random);
        self.start_draws(Stage::Draw);
    }
}
