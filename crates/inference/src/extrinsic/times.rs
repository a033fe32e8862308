//! Where in time to look, given the detectors' matched filters.
//!
//! A time is drawn from the prior, or as an arrival at one detector, in proportion to a power of
//! the likelihood that this detector would have alone.

use crate::Prior;
use crate::filter::Filter;
use crate::network::Arrival;
use chirpwave_math::{Lanes, Real};

/// Below 1, so that the tails are heavier than the likelihood's.
const POWER: f64 = 0.85;
/// The prior's share, where half the squared SNR is below and above [`LOUD`].
const PRIOR_SHARES: [f64; 2] = [0.35, 0.06];
const LOUD: f64 = 25.0;

/// Each detector's times of arrival, in cells between the samples of its filter.
pub struct Times<'a> {
    prior: &'a Prior,
    start: f64,
    step: f64,
    cells: usize,
    /// The running sum of the cells' weights, from 0, detector after detector.
    below: Vec<f64>,
    prior_share: f64,
}

impl<'a> Times<'a> {
    /// The filters are of one signal's parts.
    pub fn new(prior: &'a Prior, filters: &[Filter]) -> Self {
        let (filter, window) = (&filters[0], filters[0].window());
        let cells = window.end() - window.start();
        let mut heights = Vec::with_capacity(cells * filter.norms.len());
        for station in 0..filter.norms.len() {
            let norm: f64 = filters.iter().map(|own| own.norms[station]).sum();
            let scale = if norm > 0.0 { 0.5 / norm } else { 0.0 };
            let power = |index: usize| {
                filters.iter().map(|own| own.series[station].samples[index].norm_sqr()).sum::<f64>()
            };
            let mut last = power(*window.start());
            heights.extend(window.clone().skip(1).map(|index| {
                let earlier = std::mem::replace(&mut last, power(index));
                Real::max(earlier, last) * scale
            }));
        }
        let highest = heights.iter().copied().fold(0.0, Real::max);
        let weights =
            Lanes::map(&heights, |own| ((own - highest) * POWER).max(Lanes::constant(-60.0)).exp());
        let mut total = 0.0;
        let sums = weights.iter().map(|weight| {
            total += weight;
            total
        });
        Self {
            prior,
            start: filter.middle + filter.series[0].time_of(*window.start()),
            step: filter.series[0].step,
            cells,
            below: std::iter::once(0.0).chain(sums).collect(),
            prior_share: PRIOR_SHARES[usize::from(highest > LOUD)],
        }
    }

    /// The `t_c` of a uniform number, for a view whose `arrivals` are those of `t_c` = 0. With it
    /// comes the prior's density there over this proposal's.
    pub fn draw(&self, uniform: f64, arrivals: &[Arrival]) -> (f64, f64) {
        let total = self.below[self.below.len() - 1];
        let time = if uniform < self.prior_share {
            self.prior.quantile(uniform / self.prior_share)
        } else {
            let target = (uniform - self.prior_share) / (1.0 - self.prior_share) * total;
            let cell =
                self.below.partition_point(|&own| own <= target).clamp(1, self.below.len() - 1) - 1;
            let within = (target - self.below[cell]) / (self.below[cell + 1] - self.below[cell]);
            let arrival = self.start + ((cell % self.cells) as f64 + within) * self.step;
            arrival - arrivals[cell / self.cells].time
        };
        let weight_at = |(station, arrival): (usize, &Arrival)| {
            let place = (time + arrival.time - self.start) / self.step;
            let cell = station * self.cells + place as usize;
            let is_inside = (0.0..self.cells as f64).contains(&place);
            if is_inside { self.below[cell + 1] - self.below[cell] } else { 0.0 }
        };
        let guided = arrivals.iter().enumerate().map(weight_at).sum::<f64>() / (total * self.step);
        let prior = self.prior.density(time);
        (time, prior / (self.prior_share * prior + (1.0 - self.prior_share) * guided))
    }
}
