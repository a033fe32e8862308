//! Where in time to look, given the detectors' matched filters.
//!
//! A time is drawn from the prior, or as an arrival at one detector, in proportion to a power of
//! the likelihood that this detector would have alone.

use crate::Prior;
use crate::matched_filter::MatchedFilter;
use chirpwave_math::{Lanes, Real};

/// Below 1, so that the tails are heavier than the likelihood's.
const POWER: f64 = 0.85;
/// The prior's share, where half the squared SNR is below and above [`LOUD`].
const PRIOR_SHARES: [f64; 2] = [0.35, 0.06];
const LOUD: f64 = 25.0;
const SPIKE_SHARE: f64 = 0.8;

/// Half the squared SNR of one detector after another, at even times of arrival.
#[derive(Default)]
pub struct Heights {
    pub values: Vec<f64>,
    /// For each detector.
    pub samples: usize,
    pub start: f64,
    pub step: f64,
}

/// Each detector's times of arrival, in cells between the samples of its filter.
struct Cells {
    start: f64,
    step: f64,
    per_detector: usize,
    /// The running sum of the cells' shares, from 0, detector after detector.
    below: Vec<f64>,
}

/// A peak that is much narrower than a cell, as a logistic distribution of one detector's arrival.
#[derive(Clone, Copy)]
struct Spike {
    detector: usize,
    centre: f64,
    scale: f64,
}

/// The time of the peak near a sample of a detector, if more is known of it than a parabola tells.
type Summit<'a> = &'a dyn Fn(usize, usize) -> Option<f64>;

pub struct Times<'a> {
    prior: &'a Prior,
    cells: Cells,
    spike: Option<Spike>,
    /// Of the prior, the spike and the cells.
    shares: [f64; 3],
}

impl Cells {
    fn new(&Heights { values: ref heights, samples, start, step }: &Heights, highest: f64) -> Self {
        let floor = Lanes::constant(-60.0);
        let weights = Lanes::map(heights, |height| ((height - highest) * POWER).max(floor).exp());
        let (mut below, mut total) = (vec![0.0], 0.0);
        below.extend(weights.chunks(samples).flat_map(|samples| samples.windows(2)).map(|ends| {
            total += Real::max(ends[0], ends[1]);
            total
        }));
        below.iter_mut().for_each(|sum| *sum *= 1.0 / total);
        Self { start, step, per_detector: samples - 1, below }
    }

    fn quantile(&self, share: f64, delays: &[f64]) -> f64 {
        let cell =
            self.below.partition_point(|&sum| sum <= share).clamp(1, self.below.len() - 1) - 1;
        let within = (share - self.below[cell]) / (self.below[cell + 1] - self.below[cell]);
        let arrival = self.start + ((cell % self.per_detector) as f64 + within) * self.step;
        arrival - delays[cell / self.per_detector]
    }

    fn density(&self, time: f64, delays: &[f64]) -> f64 {
        let share_at = |(detector, delay): (usize, &f64)| {
            let place = (time + delay - self.start) / self.step;
            if !(0.0..self.per_detector as f64).contains(&place) {
                return 0.0;
            }
            let cell = detector * self.per_detector + place as usize;
            self.below[cell + 1] - self.below[cell]
        };
        delays.iter().enumerate().map(share_at).sum::<f64>() / self.step
    }
}

impl Spike {
    /// About the highest of the `heights`, unless the cells resolve that peak.
    fn new(given: &Heights, highest: f64, summit: Summit) -> Option<Self> {
        let (heights, samples) = (&given.values, given.samples);
        let top = heights.iter().position(|&height| height == highest)?;
        let (detector, index) = (top / samples, top % samples);
        let curvature = (1..samples - 1)
            .contains(&index)
            .then(|| 2.0 * highest - heights[top - 1] - heights[top + 1])
            .filter(|&curvature| curvature > 3.0)?;
        let place = index as f64 + 0.5 * (heights[top + 1] - heights[top - 1]) / curvature;
        let centre = summit(detector, index).unwrap_or(given.start + place * given.step);
        Some(Self { detector, centre, scale: 0.7 * given.step / curvature.sqrt() })
    }

    fn quantile(&self, share: f64, delays: &[f64]) -> f64 {
        self.centre + self.scale * (share / (1.0 - share)).ln() - delays[self.detector]
    }

    fn density(&self, time: f64, delays: &[f64]) -> f64 {
        let fall = (-(time + delays[self.detector] - self.centre).abs() / self.scale).exp();
        fall / (self.scale * (1.0 + fall).square())
    }
}

impl<'a> Times<'a> {
    pub fn new(prior: &'a Prior, filter: &MatchedFilter) -> Self {
        let (window, mut heights) = (filter.window(), Vec::new());
        for detector in 0..filter.network.detectors.len() {
            let h_h: f64 = filter.components(detector).map(|(_, h_h)| h_h).sum();
            let (scale, first) = (if h_h > 0.0 { 0.5 / h_h } else { 0.0 }, heights.len());
            heights.resize(first + window.clone().count(), 0.0);
            for (series, _) in filter.components(detector) {
                let pairs = heights[first..].iter_mut().zip(&series.samples[window.clone()]);
                pairs.for_each(|(height, sample)| *height += sample.norm_sqr() * scale);
            }
        }
        let (start, samples) = (filter.time_of(*window.start()), window.clone().count());
        let summit = |detector: usize, index: usize| {
            let (series, _) = filter.components(detector).max_by(|a, b| a.1.total_cmp(&b.1))?;
            Some(filter.middle + series.summit(window.start() + index).0)
        };
        Self::of_heights(
            prior,
            &Heights { values: heights, samples, start, step: filter.step() },
            &summit,
        )
    }

    pub fn of_heights(prior: &'a Prior, heights: &Heights, summit: Summit) -> Self {
        let highest = heights.values.iter().copied().fold(0.0, Real::max);
        let spike = Spike::new(heights, highest, summit);
        let (of_prior, of_spike) =
            (PRIOR_SHARES[usize::from(highest > LOUD)], spike.map_or(0.0, |_| SPIKE_SHARE));
        let shares = [of_prior, of_spike * (1.0 - of_prior), (1.0 - of_spike) * (1.0 - of_prior)];
        Self { prior, cells: Cells::new(heights, highest), spike, shares }
    }

    /// The `t_c` of a uniform number, for a sky with these `delays` from the Earth's centre to each detector. With it
    /// comes the prior's density there over this proposal's.
    pub fn draw(&self, uniform: f64, delays: &[f64]) -> (f64, f64) {
        let [of_prior, of_spike, of_cells] = self.shares;
        let time = match (uniform - of_prior, self.spike) {
            (..0.0, _) => self.prior.quantile(uniform / of_prior),
            (rest, Some(spike)) if rest < of_spike => spike.quantile(rest / of_spike, delays),
            (rest, _) => self.cells.quantile((rest - of_spike) / of_cells, delays),
        };
        let prior = self.prior.density(time);
        let spiked = self.spike.map_or(0.0, |spike| spike.density(time, delays));
        let guided = of_spike * spiked + of_cells * self.cells.density(time, delays);
        (time, prior / (of_prior * prior + guided))
    }
}
