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
const SPIKE_SHARE: f64 = 0.8;

/// Each detector's times of arrival, in cells between the samples of its filter.
struct Cells {
    start: f64,
    step: f64,
    per_station: usize,
    /// The running sum of the cells' shares, from 0, detector after detector.
    below: Vec<f64>,
}

/// A peak that is much narrower than a cell, as a logistic distribution of one detector's arrival.
#[derive(Clone, Copy)]
struct Spike {
    station: usize,
    centre: f64,
    scale: f64,
}

pub struct Times<'a> {
    prior: &'a Prior,
    cells: Cells,
    spike: Option<Spike>,
    /// Of the prior, the spike and the cells.
    shares: [f64; 3],
}

impl Cells {
    /// `heights` are half the squared SNR at the samples of a filter's window, by detector.
    fn new(filter: &Filter, heights: &[f64], highest: f64) -> Self {
        let samples = heights.len() / filter.norms.len();
        let floor = Lanes::constant(-60.0);
        let weights = Lanes::map(heights, |own| ((own - highest) * POWER).max(floor).exp());
        let (mut below, mut total) = (vec![0.0], 0.0);
        below.extend(weights.chunks(samples).flat_map(|own| own.windows(2)).map(|ends| {
            total += Real::max(ends[0], ends[1]);
            total
        }));
        below.iter_mut().for_each(|own| *own *= 1.0 / total);
        let series = &filter.series[0];
        let start = filter.middle + series.time_of(*filter.window().start());
        Self { start, step: series.step, per_station: samples - 1, below }
    }

    fn quantile(&self, share: f64, arrivals: &[Arrival]) -> f64 {
        let cell =
            self.below.partition_point(|&own| own <= share).clamp(1, self.below.len() - 1) - 1;
        let within = (share - self.below[cell]) / (self.below[cell + 1] - self.below[cell]);
        let arrival = self.start + ((cell % self.per_station) as f64 + within) * self.step;
        arrival - arrivals[cell / self.per_station].time
    }

    fn density(&self, time: f64, arrivals: &[Arrival]) -> f64 {
        let share_at = |(station, arrival): (usize, &Arrival)| {
            let place = (time + arrival.time - self.start) / self.step;
            if !(0.0..self.per_station as f64).contains(&place) {
                return 0.0;
            }
            let cell = station * self.per_station + place as usize;
            self.below[cell + 1] - self.below[cell]
        };
        arrivals.iter().enumerate().map(share_at).sum::<f64>() / self.step
    }
}

impl Spike {
    /// About the highest of the `heights`, unless the cells resolve that peak.
    fn new(filters: &[Filter], heights: &[f64], highest: f64) -> Option<Self> {
        let samples = heights.len() / filters[0].norms.len();
        let top = heights.iter().position(|&own| own == highest)?;
        let (station, index) = (top / samples, top % samples);
        let curvature = (1..samples - 1)
            .contains(&index)
            .then(|| 2.0 * highest - heights[top - 1] - heights[top + 1])
            .filter(|&curvature| curvature > 3.0)?;
        let filter = filters.iter().max_by(|a, b| a.norms[station].total_cmp(&b.norms[station]))?;
        let series = &filter.series[station];
        let centre = filter.middle + series.summit(filter.window().start() + index).0;
        Some(Self { station, centre, scale: 0.7 * series.step / curvature.sqrt() })
    }

    fn quantile(&self, share: f64, arrivals: &[Arrival]) -> f64 {
        self.centre + self.scale * (share / (1.0 - share)).ln() - arrivals[self.station].time
    }

    fn density(&self, time: f64, arrivals: &[Arrival]) -> f64 {
        let fall = (-(time + arrivals[self.station].time - self.centre).abs() / self.scale).exp();
        fall / (self.scale * (1.0 + fall).square())
    }
}

impl<'a> Times<'a> {
    /// The filters are of one signal's parts.
    pub fn new(prior: &'a Prior, filters: &[Filter]) -> Self {
        let (window, mut heights) = (filters[0].window(), Vec::new());
        for station in 0..filters[0].norms.len() {
            let norm: f64 = filters.iter().map(|own| own.norms[station]).sum();
            let (scale, first) = (if norm > 0.0 { 0.5 / norm } else { 0.0 }, heights.len());
            heights.resize(first + window.clone().count(), 0.0);
            for filter in filters {
                let pairs = heights[first..]
                    .iter_mut()
                    .zip(&filter.series[station].samples[window.clone()]);
                pairs.for_each(|(height, sample)| *height += sample.norm_sqr() * scale);
            }
        }
        let highest = heights.iter().copied().fold(0.0, Real::max);
        let spike = Spike::new(filters, &heights, highest);
        let (of_prior, of_spike) =
            (PRIOR_SHARES[usize::from(highest > LOUD)], spike.map_or(0.0, |_| SPIKE_SHARE));
        let shares = [of_prior, of_spike * (1.0 - of_prior), (1.0 - of_spike) * (1.0 - of_prior)];
        Self { prior, cells: Cells::new(&filters[0], &heights, highest), spike, shares }
    }

    /// The `t_c` of a uniform number, for a view whose `arrivals` are those of `t_c` = 0. With it
    /// comes the prior's density there over this proposal's.
    pub fn draw(&self, uniform: f64, arrivals: &[Arrival]) -> (f64, f64) {
        let [of_prior, of_spike, of_cells] = self.shares;
        let time = match (uniform - of_prior, self.spike) {
            (..0.0, _) => self.prior.quantile(uniform / of_prior),
            (rest, Some(spike)) if rest < of_spike => spike.quantile(rest / of_spike, arrivals),
            (rest, _) => self.cells.quantile((rest - of_spike) / of_cells, arrivals),
        };
        let prior = self.prior.density(time);
        let spiked = self.spike.map_or(0.0, |own| own.density(time, arrivals));
        let guided = of_spike * spiked + of_cells * self.cells.density(time, arrivals);
        (time, prior / (of_prior * prior + guided))
    }
}
