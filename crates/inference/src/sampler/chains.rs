//! A population of Markov chains that all take one Metropolis-Hastings move at a time.
//!
//! A move is a leap, drawn from the proposal wherever the chain is, or a step in the shape of one
//! of the proposal's components there. Leaps cross between modes, and steps work where the
//! proposal fits badly.

use super::umbrella::Umbrella;
use super::weights::{effective_copies, resample};
use super::{Mixture, Points};
use chirpwave_math::{Complex, LANES, Random, Real};
use serde::{Deserialize, Serialize};

/// The share of steps that should be accepted.
const ACCEPTANCE: f64 = 0.25;
/// A chain is stranded where the target exceeds the proposal by this much, in the logarithm.
const STRANDED: f64 = 1.5;
const LEAP: usize = 0;
const FINE_STEP: usize = 2;

#[derive(Clone, Deserialize, Serialize)]
pub struct Chains {
    pub points: Points,
    /// Where they were when they were last resampled, and how many independent draws that was worth.
    origins: Points,
    worth_then: f64,
    pub moves: usize,
    step_size: f64,
    leap_share: f64,
}

/// One chain's trial.
pub struct Move {
    chain: usize,
    /// An index of [`Chains::chances`].
    kind: usize,
    /// The component that shaped a step.
    component: usize,
    median: f64,
    /// The chain's side of the Metropolis-Hastings ratio.
    log_flow: f64,
}

/// The density q^(1 - beta) L^beta that the chains keep, where q is `reference`, times any boost.
pub struct Tempered<'a> {
    pub reference: &'a Mixture,
    pub beta: f64,
    pub umbrella: Option<&'a Umbrella>,
}

impl Tempered<'_> {
    /// Its logarithm.
    fn at(&self, points: &Points) -> Vec<f64> {
        let mut logs = Umbrella::log_boosts_of(self.umbrella, points);
        if self.beta < 1.0 {
            let densities = self.reference.log_densities(&points.coordinates, points.count());
            logs.iter_mut()
                .zip(densities)
                .for_each(|(own, density)| *own += density * (1.0 - self.beta));
        }
        logs.iter_mut()
            .enumerate()
            .for_each(|(index, own)| *own += points.log_likelihood(index) * self.beta);
        logs
    }
}

impl Chains {
    pub fn new(points: Points) -> Self {
        let step_size = 2.0 / (points.dimension as f64 + 1.0).sqrt();
        let worth_then = points.count() as f64;
        Self { origins: points.clone(), points, worth_then, moves: 0, step_size, leap_share: 0.8 }
    }

    /// Starts again from points that are worth `worth` independent draws.
    pub fn restart(&mut self, points: Points, worth: f64) {
        self.worth_then = worth.min(points.count() as f64);
        (self.origins, self.points, self.moves) = (points.clone(), points, 0);
    }

    /// Starts again from `count` of the chains, which are now worth `worth` draws, by their weights.
    pub fn resample(&mut self, weights: &[f64], count: usize, worth: f64, random: &mut Random) {
        let chosen = resample(weights, count, random);
        let share = effective_copies(chosen.iter().copied()) / weights.len() as f64;
        self.restart(self.points.pick(&chosen), worth * share);
    }

    /// The chances of a leap, a step and a fine step, where the target's density over the proposal's
    /// has this logarithm relative to the median chain's. Where that is high, the proposal has
    /// missed something: leaps would fail, and its shapes are wrong.
    fn chances(&self, excess: f64) -> [f64; 3] {
        let known = (STRANDED - excess).exp().clamp(1e-3, 1.0);
        let [leap, step] = [self.leap_share, 0.85 * (1.0 - self.leap_share)].map(|own| own * known);
        [leap, step, 1.0 - leap - step]
    }

    /// Appends the trial points that lie in the cube to `trials`, and returns their moves.
    pub fn propose(
        &self,
        proposal: &Mixture,
        target: &Tempered,
        random: &mut Random,
        trials: &mut Vec<f64>,
    ) -> Vec<Move> {
        let (count, mut moves) = (self.points.count(), Vec::new());
        let mut trial = vec![0.0; self.points.dimension];
        let logs = target.at(&self.points);
        let mut ratios = proposal.log_densities(&self.points.coordinates, count);
        ratios.iter_mut().zip(&logs).for_each(|(own, log)| *own = log - *own);
        let median = *ratios.select_nth_unstable_by(count / 2, f64::total_cmp).1;
        proposal.survey(&self.points.coordinates, count, &mut |first, _, densities, shares| {
            for (lane, chain) in (first..count.min(first + LANES)).enumerate() {
                let chances = self.chances(logs[chain] - densities.lane(lane) - median);
                let kind = random.weighted(chances.into_iter());
                let mut own = Move {
                    chain,
                    kind,
                    component: 0,
                    median,
                    log_flow: logs[chain] + chances[kind].ln(),
                };
                let is_inside = if kind == LEAP {
                    own.log_flow -= densities.lane(lane);
                    proposal.draw(random, &mut trial)
                } else {
                    own.component = random.weighted(shares.iter().map(|share| share.lane(lane)));
                    own.log_flow += shares[own.component].lane(lane).ln();
                    let fine =
                        if kind == FINE_STEP { 7.0 * random.uniform().square() } else { 0.0 };
                    let size = self.step_size * (0.4 * random.normal() - fine).exp();
                    proposal.components[own.component].deviate(random, &mut trial);
                    let moved = trial.iter_mut().zip(self.points.point(chain));
                    moved.for_each(|(offset, from)| *offset = from + *offset * size);
                    proposal.wrap(&mut trial)
                };
                if is_inside {
                    trials.extend(&trial);
                    moves.push(own);
                }
            }
        });
        moves
    }

    /// Accepts or rejects each trial, and tunes the next moves.
    pub fn settle(
        &mut self,
        moves: &[Move],
        trials: &Points,
        proposal: &Mixture,
        target: &Tempered,
        random: &mut Random,
    ) {
        let logs = target.at(trials);
        let mut tallies = [[0.5, 2.0]; 3];
        proposal.survey(&trials.coordinates, moves.len(), &mut |first, _, densities, shares| {
            for (lane, own) in moves[first..].iter().take(LANES).enumerate() {
                let (log, density) = (logs[first + lane], densities.lane(lane));
                let chance = self.chances(log - density - own.median)[own.kind];
                let choice =
                    if own.kind == LEAP { -density } else { shares[own.component].lane(lane).ln() };
                tallies[own.kind][1] += 1.0;
                if random.uniform().ln() < log + chance.ln() + choice - own.log_flow {
                    self.points.replace(own.chain, trials, first + lane);
                    tallies[own.kind][0] += 1.0;
                }
            }
        });
        let [leaping, stepping, _] = tallies.map(|[accepted, tried]| accepted / tried);
        self.step_size = (self.step_size * (stepping - ACCEPTANCE).exp()).clamp(1e-4, 1.5);
        let of_steps = 0.25 / (self.points.dimension as f64 + 1.0);
        self.leap_share = (leaping / (leaping + of_steps)).clamp(0.15, 0.9);
        self.moves += 1;
    }

    /// The greatest correlation, of ln L or of a coordinate, between the chains and their origins.
    pub fn memory(&self, periodic: &[bool]) -> f64 {
        let of = |feature: &dyn Fn(&Points, usize) -> f64| {
            let centred = |points: &Points| {
                let values: Vec<f64> =
                    (0..points.count()).map(|own| feature(points, own)).collect();
                let mean = values.iter().sum::<f64>() / values.len() as f64;
                values.into_iter().map(|value| value - mean).collect::<Vec<f64>>()
            };
            let (then, now) = (centred(&self.origins), centred(&self.points));
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            dot(&then, &now) / (dot(&then, &then) * dot(&now, &now)).sqrt()
        };
        let along = |axis: usize| {
            let turn = |points: &Points, own| Complex::from_turns(points.point(own)[axis]);
            if periodic[axis] {
                of(&|points, own| turn(points, own).re).max(of(&|points, own| turn(points, own).im))
            } else {
                of(&|points, own| points.point(own)[axis])
            }
        };
        // A constant ln L has no correlation, and a constant coordinate is a collapse.
        let coordinates =
            (0..periodic.len()).map(along).map(|own| if own.is_nan() { 1.0 } else { own });
        coordinates.fold(of(&Points::log_likelihood).max(0.0), f64::max).min(1.0)
    }

    /// How many independent draws the chains are worth, with that memory of their origins.
    pub fn worth(&self, memory: f64) -> f64 {
        let kept = memory.square();
        1.0 / (kept / self.worth_then + (1.0 - kept) / self.points.count() as f64)
    }
}
