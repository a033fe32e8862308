//! Maximising any function of a few numbers. Nothing here knows of gravitational waves.
//!
//! The caller asks for points and tells their values, so it may evaluate them wherever it likes.

mod cma;

use chirpwave_math::Random;
use cma::Cma;
use serde::Deserialize;
use tsify::Tsify;

/// How many sizes of step the first round tries along each axis: 1/4, 1/16, and so on.
const TRIAL_STEPS: usize = 10;
/// An axis starts with the longest of those steps that lowers the value by no more than this.
const FIRST_LOSS: f64 = 2.0;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
pub struct Effort {
    /// Points per generation: at least 4.
    pub population: usize,
    pub generations: usize,
    /// It stops once the values of recent generations differ by less than this.
    pub tolerance: f64,
}

/// A maximisation from one point by CMA-ES. Coordinates should be scaled to a range of about 1.
pub struct Optimiser {
    /// The coordinates that vary. The others keep the start's values.
    axes: Vec<usize>,
    effort: Effort,
    random: Random,
    cma: Option<Cma>,
    asked: Vec<f64>,
    pub best: Vec<f64>,
    pub best_value: f64,
}

impl Optimiser {
    /// With a `spread`, it looks that widely about the start. Without, its first round measures how
    /// sharp the function is along each axis.
    pub fn new(
        start: &[f64],
        axes: &[usize],
        spread: Option<f64>,
        effort: Effort,
        random: Random,
    ) -> Self {
        let mut optimiser = Self {
            axes: axes.to_vec(),
            effort,
            random,
            cma: None,
            asked: Vec::new(),
            best: start.to_vec(),
            best_value: f64::NEG_INFINITY,
        };
        if let (Some(spread), false) = (spread, axes.is_empty()) {
            optimiser.begin(&vec![spread; axes.len()]);
        }
        optimiser
    }

    fn begin(&mut self, steps: &[f64]) {
        let mean = self.axes.iter().map(|&axis| self.best[axis]).collect();
        self.cma = Some(Cma::new(mean, steps, self.effort.population));
    }

    pub fn is_done(&self) -> bool {
        match &self.cma {
            Some(cma) => {
                cma.generation >= self.effort.generations
                    || cma.has_converged(self.effort.tolerance)
            }
            None => !self.asked.is_empty(),
        }
    }

    /// The next points, end to end.
    pub fn ask(&mut self) -> &[f64] {
        self.asked.clear();
        let mut push = |changes: &mut dyn Iterator<Item = (usize, f64)>| {
            let first = self.asked.len();
            self.asked.extend_from_slice(&self.best);
            changes.for_each(|(axis, value)| self.asked[first + axis] = value);
        };
        if let Some(cma) = &mut self.cma {
            for point in cma.sample(&mut self.random).chunks_exact(self.axes.len()) {
                push(&mut self.axes.iter().copied().zip(point.iter().copied()));
            }
        } else {
            push(&mut std::iter::empty());
            for &axis in &self.axes {
                for step in (0..TRIAL_STEPS).map(trial_step).flat_map(|step| [step, -step]) {
                    push(&mut std::iter::once((axis, self.best[axis] + step)));
                }
            }
        }
        &self.asked
    }

    /// The values of the points last asked for. Minus infinity marks a point outside the domain.
    pub fn tell(&mut self, values: &[f64]) {
        for (point, &value) in self.asked.chunks_exact(self.best.len()).zip(values) {
            if value > self.best_value {
                self.best.copy_from_slice(point);
                self.best_value = value;
            }
        }
        if let Some(cma) = &mut self.cma {
            return cma.update(values);
        }
        let longest = |trials: &[f64]| {
            let is_steep = |pair: &[f64]| {
                let worst = pair.iter().copied().filter(|value| value.is_finite()).reduce(f64::min);
                worst.is_none_or(|worst| worst < values[0] - FIRST_LOSS)
            };
            trial_step(trials.chunks_exact(2).rposition(is_steep).map_or(0, |steep| steep + 1))
        };
        let steps: Vec<f64> = values[1..].chunks_exact(2 * TRIAL_STEPS).map(longest).collect();
        if !steps.is_empty() {
            self.begin(&steps);
        }
    }

    /// Runs until it has converged. `evaluate` appends the values of the points that it is given.
    pub fn run(mut self, evaluate: &mut dyn FnMut(&[f64], &mut Vec<f64>)) -> Self {
        let mut values = Vec::new();
        while !self.is_done() {
            values.clear();
            evaluate(self.ask(), &mut values);
            self.tell(&values);
        }
        self
    }
}

fn trial_step(index: usize) -> f64 {
    0.25_f64.powi(index as i32 + 1)
}
