//! Where in time to look for a faint signal, which no detector places alone.
//!
//! Given the sky, a time is drawn in proportion to a power of the product of the detectors' likelihoods.

use crate::Prior;
use crate::extrinsic::times::Heights;
use chirpwave_math::{LANES, Lanes, Real, padded};

/// Below 1, so that the tails are heavier than the likelihood's.
const POWER: f64 = 0.8;
const PRIOR_SHARE: f64 = 0.05;

pub struct JointTimes<'a> {
    prior: &'a Prior,
    start: f64,
    step: f64,
    /// Each detector's factor for the cells between its samples, and then zeros.
    factors: Vec<f64>,
    per_detector: usize,
    /// For the cells of `t_c`, under the last sky.
    products: Vec<Lanes>,
}

impl<'a> JointTimes<'a> {
    pub fn new(prior: &'a Prior, &Heights { ref values, samples, start, step }: &Heights) -> Self {
        let cells = padded(((prior.max - prior.min) / step) as usize + 1);
        let (per_detector, mut factors) = (samples + cells, Vec::new());
        for heights in values.chunks(samples) {
            let (highest, end) =
                (heights.iter().copied().fold(0.0, Real::max), factors.len() + per_detector);
            let at_samples = Lanes::map(heights, |height| {
                ((height - highest) * POWER).max(Lanes::constant(-60.0)).exp()
            });
            factors.extend(at_samples.windows(2).map(|ends| Real::max(ends[0], ends[1])));
            factors.resize(end, 0.0);
        }
        Self {
            prior,
            start,
            step,
            factors,
            per_detector,
            products: vec![Lanes::default(); cells / LANES],
        }
    }

    /// As [`crate::extrinsic::times::Times::draw`].
    pub fn draw(&mut self, uniform: f64, delays: &[f64]) -> (f64, f64) {
        let (earliest, last) = (self.prior.min, self.per_detector - self.products.len() * LANES);
        self.products.fill(Lanes::constant(1.0));
        for (factors, delay) in self.factors.chunks(self.per_detector).zip(delays) {
            let first = (((earliest + delay - self.start) / self.step + 0.5) as usize).min(last);
            self.products
                .iter_mut()
                .zip(Lanes::over(&factors[first..]))
                .for_each(|(product, factor)| *product *= factor);
        }
        let columns = self.products.iter().fold(Lanes::default(), |sum, &product| sum + product);
        let total = columns.sum();
        let time = if uniform < PRIOR_SHARE {
            self.prior.quantile(uniform / PRIOR_SHARE)
        } else {
            let mut rest = (uniform - PRIOR_SHARE) / (1.0 - PRIOR_SHARE) * total;
            let mut is_within = |share: f64| {
                let is_found = rest < share;
                rest -= if is_found { 0.0 } else { share };
                is_found
            };
            let Some(lane) = columns.to_array().into_iter().position(&mut is_within) else {
                return (earliest, 0.0);
            };
            let Some(group) =
                self.products.iter().position(|products| is_within(products.lane(lane)))
            else {
                return (earliest, 0.0);
            };
            earliest
                + ((group * LANES + lane) as f64 + rest / self.products[group].lane(lane))
                    * self.step
        };
        let cell = (((time - earliest) / self.step) as usize).min(self.products.len() * LANES - 1);
        let guided = self.products[cell / LANES].lane(cell % LANES) / (total * self.step);
        let prior = self.prior.density(time);
        (time, prior / (PRIOR_SHARE * prior + (1.0 - PRIOR_SHARE) * guided))
    }
}
