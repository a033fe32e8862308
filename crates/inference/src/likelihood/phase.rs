//! The integral over the orbital phase, for a signal with several orders m.
//!
//! The likelihood is smooth and periodic, so the trapezoidal rule converges faster than any power of
//! its step. A coarse scan shows how sharp the peaks can be, and where no fine steps are needed.

use chirpwave_math::Random;
use std::f64::consts::TAU;

const COARSE_STEPS: usize = 32;
/// The curvature of ln L is below this times its range: that of a wave of order 4, with a factor of 2 to spare.
const CURVATURE: f64 = 32.0;
/// Fine steps are this many widths of the sharpest peak, for a relative error below 2e-4.
const STEP_IN_WIDTHS: f64 = 1.5;
/// A coarse step is left out if ln L stays this far below its greatest value there.
const NEGLIGIBLE: f64 = 18.0;

/// The phases that matter, with their shares of the integral.
pub struct PhaseIntegral {
    pub nodes: Vec<(f64, f64)>,
    /// The logarithm of the mean likelihood.
    pub value: f64,
}

impl PhaseIntegral {
    /// The steps begin at `offset` of a coarse one.
    pub fn new(offset: f64, log_likelihood: &mut dyn FnMut(f64) -> f64) -> Self {
        let step = TAU / COARSE_STEPS as f64;
        let phase_at = |place: f64| ((place + offset) * step).rem_euclid(TAU);
        let coarse: [f64; COARSE_STEPS] =
            std::array::from_fn(|index| log_likelihood(phase_at(index as f64)));
        let highest = coarse.into_iter().fold(f64::NEG_INFINITY, f64::max);
        let curvature = CURVATURE * (highest - coarse.into_iter().fold(highest, f64::min));
        if !curvature.is_finite() {
            return Self { nodes: vec![(0.0, 1.0)], value: highest };
        }
        let parts = (step * curvature.sqrt() / STEP_IN_WIDTHS).ceil().clamp(1.0, 1e5);
        let floor = highest - NEGLIGIBLE - curvature * step * step / 8.0;
        let mut nodes = Vec::new();
        for (index, &start) in coarse.iter().enumerate() {
            if start.max(coarse[(index + 1) % COARSE_STEPS]) > floor {
                nodes.push((phase_at(index as f64), start));
                let inner =
                    (1..parts as usize).map(|part| phase_at(index as f64 + part as f64 / parts));
                nodes.extend(inner.map(|phase| (phase, log_likelihood(phase))));
            }
        }
        let highest = nodes.iter().map(|node| node.1).fold(highest, f64::max);
        let sum: f64 = nodes.iter().map(|node| (node.1 - highest).exp()).sum();
        nodes.iter_mut().for_each(|node| node.1 = (node.1 - highest).exp() / sum);
        nodes.retain(|node| node.1 > 1e-12);
        Self { nodes, value: highest + (sum / (parts * COARSE_STEPS as f64)).ln() }
    }

    /// With a uniform `offset`, this is a draw from the posterior.
    pub fn draw(&self, random: &mut Random) -> f64 {
        self.nodes[random.weighted(self.nodes.iter().map(|node| node.1))].0
    }
}
