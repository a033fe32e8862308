//! A population of Markov chains that all take one Metropolis-Hastings move at a time.
//!
//! A move is an independence proposal, drawn from the mixture wherever the chain is, or a
//! random-walk step with the covariance of a nearby component of it. The first kind crosses between
//! modes, and the second works where the mixture fits badly.

use super::umbrella::Umbrella;
use super::weights::{ess_of_copies, resample};
use super::{Mixture, Points};
use chirpwave_math::{Complex, LANES, Random, Real};
use serde::{Deserialize, Serialize};

/// The acceptance rate that the size of random-walk steps is tuned to.
const ACCEPTANCE: f64 = 0.25;
/// Where ln(target / proposal) exceeds its median by more than this, a chain takes mostly fine steps.
const GREATEST_EXCESS: f64 = 1.5;
/// Two of the indices of [`Chains::chances`].
const INDEPENDENT: usize = 0;
const FINE_STEP: usize = 2;

#[derive(Clone, Deserialize, Serialize)]
pub struct Chains {
    pub points: Points,
    /// Where they were when they were last resampled, and their effective sample size then.
    origins: Points,
    origins_ess: f64,
    pub moves: usize,
    step_size: f64,
    independent_share: f64,
}

/// One chain's trial.
pub struct Move {
    chain: usize,
    /// An index of [`Chains::chances`].
    kind: usize,
    /// The component whose covariance a random-walk step has.
    component: usize,
    /// Of ln(target / proposal) over the chains.
    median: f64,
    /// The logarithm of the denominator of the Metropolis-Hastings ratio.
    log_denominator: f64,
}

/// The density q^(1 - beta) L^beta that the chains sample, where q is `reference`, times the bias
/// of any umbrella.
pub struct Tempered<'a> {
    pub reference: &'a Mixture,
    pub beta: f64,
    pub umbrella: Option<&'a Umbrella>,
}

impl Tempered<'_> {
    fn log_densities(&self, points: &Points) -> Vec<f64> {
        let mut logs = Umbrella::log_boosts_of(self.umbrella, points);
        if self.beta < 1.0 {
            let densities = self.reference.log_densities(&points.coordinates, points.count());
            logs.iter_mut()
                .zip(densities)
                .for_each(|(log, density)| *log += density * (1.0 - self.beta));
        }
        logs.iter_mut()
            .enumerate()
            .for_each(|(index, log)| *log += points.log_likelihood(index) * self.beta);
        logs
    }
}

impl Chains {
    pub fn new(points: Points) -> Self {
        let step_size = 2.0 / (points.dimension as f64 + 1.0).sqrt();
        let origins_ess = points.count() as f64;
        Self {
            origins: points.clone(),
            points,
            origins_ess,
            moves: 0,
            step_size,
            independent_share: 0.8,
        }
    }

    /// Starts again from points with an effective sample size of `ess`.
    pub fn restart(&mut self, points: Points, ess: f64) {
        self.origins_ess = ess.min(points.count() as f64);
        (self.origins, self.points, self.moves) = (points.clone(), points, 0);
    }

    /// Starts again from `count` of the chains, drawn by weight. `ess` is their effective sample
    /// size before that.
    pub fn resample(&mut self, weights: &[f64], count: usize, ess: f64, random: &mut Random) {
        let chosen = resample(weights, count, random);
        let share = ess_of_copies(chosen.iter().copied()) / weights.len() as f64;
        self.restart(self.points.pick(&chosen), ess * share);
    }

    /// The probabilities of an independence proposal, a random-walk step and a fine step. `excess` is
    /// ln(target / proposal) less its median over the chains. Where that is high the mixture has
    /// missed a feature, so its draws would be rejected and its covariances are too wide.
    fn chances(&self, excess: f64) -> [f64; 3] {
        let coverage = (GREATEST_EXCESS - excess).exp().clamp(1e-3, 1.0);
        let [independent, step] = [self.independent_share, 0.85 * (1.0 - self.independent_share)]
            .map(|chance| chance * coverage);
        [independent, step, 1.0 - independent - step]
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
        let logs = target.log_densities(&self.points);
        let mut ratios = proposal.log_densities(&self.points.coordinates, count);
        ratios.iter_mut().zip(&logs).for_each(|(ratio, log)| *ratio = log - *ratio);
        let median = *ratios.select_nth_unstable_by(count / 2, f64::total_cmp).1;
        proposal.for_each_group(
            &self.points.coordinates,
            count,
            &mut |first, _, densities, shares| {
                for (lane, chain) in (first..count.min(first + LANES)).enumerate() {
                    let chances = self.chances(logs[chain] - densities.lane(lane) - median);
                    let kind = random.weighted(chances.into_iter());
                    let mut attempt = Move {
                        chain,
                        kind,
                        component: 0,
                        median,
                        log_denominator: logs[chain] + chances[kind].ln(),
                    };
                    let is_inside = if kind == INDEPENDENT {
                        attempt.log_denominator -= densities.lane(lane);
                        proposal.draw(random, &mut trial)
                    } else {
                        attempt.component =
                            random.weighted(shares.iter().map(|share| share.lane(lane)));
                        attempt.log_denominator += shares[attempt.component].lane(lane).ln();
                        let fine =
                            if kind == FINE_STEP { 7.0 * random.uniform().square() } else { 0.0 };
                        let size = self.step_size * (0.4 * random.normal() - fine).exp();
                        proposal.components[attempt.component].deviate(random, &mut trial);
                        let moved = trial.iter_mut().zip(self.points.point(chain));
                        moved.for_each(|(offset, from)| *offset = from + *offset * size);
                        proposal.wrap(&mut trial)
                    };
                    if is_inside {
                        trials.extend(&trial);
                        moves.push(attempt);
                    }
                }
            },
        );
        moves
    }

    /// Accepts or rejects each trial, and tunes the next moves.
    pub fn accept(
        &mut self,
        moves: &[Move],
        trials: &Points,
        proposal: &Mixture,
        target: &Tempered,
        random: &mut Random,
    ) {
        let logs = target.log_densities(trials);
        let mut tallies = [[0.5, 2.0]; 3];
        proposal.for_each_group(
            &trials.coordinates,
            moves.len(),
            &mut |first, _, densities, shares| {
                for (lane, attempt) in moves[first..].iter().take(LANES).enumerate() {
                    let (log, density) = (logs[first + lane], densities.lane(lane));
                    let chance = self.chances(log - density - attempt.median)[attempt.kind];
                    let choice = if attempt.kind == INDEPENDENT {
                        -density
                    } else {
                        shares[attempt.component].lane(lane).ln()
                    };
                    tallies[attempt.kind][1] += 1.0;
                    if random.uniform().ln() < log + chance.ln() + choice - attempt.log_denominator
                    {
                        self.points.replace(attempt.chain, trials, first + lane);
                        tallies[attempt.kind][0] += 1.0;
                    }
                }
            },
        );
        let [independent_rate, step_rate, _] = tallies.map(|[accepted, tried]| accepted / tried);
        self.step_size = (self.step_size * (step_rate - ACCEPTANCE).exp()).clamp(1e-4, 1.5);
        let of_steps = 0.25 / (self.points.dimension as f64 + 1.0);
        self.independent_share =
            (independent_rate / (independent_rate + of_steps)).clamp(0.15, 0.9);
        self.moves += 1;
    }

    /// The greatest autocorrelation, of ln L or of a coordinate, between the chains and their origins.
    pub fn autocorrelation(&self, periodic: &[bool]) -> f64 {
        let of = |feature: &dyn Fn(&Points, usize) -> f64| {
            let centred = |points: &Points| {
                let values: Vec<f64> =
                    (0..points.count()).map(|index| feature(points, index)).collect();
                let mean = values.iter().sum::<f64>() / values.len() as f64;
                values.into_iter().map(|value| value - mean).collect::<Vec<f64>>()
            };
            let (then, now) = (centred(&self.origins), centred(&self.points));
            let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
            dot(&then, &now) / (dot(&then, &then) * dot(&now, &now)).sqrt()
        };
        let along = |axis: usize| {
            let turn = |points: &Points, index| Complex::from_turns(points.point(index)[axis]);
            if periodic[axis] {
                of(&|points, index| turn(points, index).re)
                    .max(of(&|points, index| turn(points, index).im))
            } else {
                of(&|points, index| points.point(index)[axis])
            }
        };
        // A constant ln L has no correlation, and a constant coordinate means that the chains collapsed.
        let coordinates =
            (0..periodic.len()).map(along).map(|value| if value.is_nan() { 1.0 } else { value });
        coordinates.fold(of(&Points::log_likelihood).max(0.0), f64::max).min(1.0)
    }

    /// The effective sample size of the chains, given their autocorrelation with their origins.
    pub fn effective_sample_size(&self, autocorrelation: f64) -> f64 {
        let kept = autocorrelation.square();
        1.0 / (kept / self.origins_ess + (1.0 - kept) / self.points.count() as f64)
    }
}
