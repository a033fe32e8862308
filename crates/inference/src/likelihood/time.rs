//! The integral of the likelihood over the time of coalescence.
//!
//! A loud signal's likelihood is far narrower than a sample, so a sum over samples will not do. The
//! matched filter itself is smooth, though: it is interpolated between its samples, and panels of
//! quadrature are halved until each resolves the likelihood. Panels that cannot matter are dropped.

use super::distance::draw_in_panel;
use super::marginalisation::{Marginalisation, Profile};
use crate::network::{Adjoint, Groups, InnerProducts, Network, PhaseSeries, Responses, Workspace};
use chirpwave_math::{Complex, Error, ErrorCode, LANES, Lanes, Panel, Random, Real, Result};
use chirpwave_signal::zoom::{Precision, Series, Zoom};
use chirpwave_waveforms::Strain;
use std::f64::consts::TAU;

/// ln L may vary by this much over a panel's nodes.
const RESOLVED: f64 = 4.0;
/// A panel is dropped if it stays this far below the greatest ln L.
const NEGLIGIBLE: f64 = 16.0;
/// Between samples the filter's modulus exceeds theirs by less than this share of its greatest.
const OVERSHOOT: f64 = 0.08;
/// No panel is halved below this, in seconds.
const NARROWEST: f64 = 1e-13;

/// A panel with ln L at its nodes. Times are counted from the middle of the range.
struct Accepted {
    panel: Panel,
    log_likelihood: Lanes,
}

pub struct TimeIntegral {
    middle: f64,
    half_width: f64,
    zoom: Zoom,
    series: Series,
    /// Where the phase is integrated numerically: each group's order, and its matched filter.
    groups: Vec<(usize, Zoom, Series)>,
    h_h: f64,
    profile: Profile,
    /// The panels to examine, with a bound on the statistic in each.
    pending: Vec<(Panel, f64)>,
    accepted: Vec<Accepted>,
    greatest: f64,
}

impl TimeIntegral {
    pub fn new(network: &Network, [earliest, latest]: [f64; 2]) -> Result<Self> {
        if network.check_time(earliest).and(network.check_time(latest)).is_err() {
            let [first, last] = network.span;
            return Err(Error::new(
                ErrorCode::OutOfRange,
                format!("tcRange, from {earliest} to {latest} s, reaches outside the data."),
                format!("Give seconds after the trigger time, from {first:.3} to {last:.3}."),
            ));
        }
        let half_width = 0.5 * (latest - earliest);
        Ok(Self {
            middle: earliest + half_width,
            half_width,
            zoom: Zoom::new(network.even_band(), half_width, Precision::FINE),
            series: Series::default(),
            groups: Vec::new(),
            h_h: 0.0,
            profile: Profile::default(),
            pending: Vec::new(),
            accepted: Vec::new(),
            greatest: 0.0,
        })
    }

    /// The logarithm of the mean likelihood. `responses` are those of `t_c` = 0, and are moved.
    pub fn integrate(
        &mut self,
        network: &Network,
        marginalisation: &Marginalisation,
        strain: Strain,
        responses: &mut Responses,
        work: &mut Workspace,
    ) -> f64 {
        responses.delay(self.middle);
        self.h_h =
            network.coherent_spectrum(strain, responses, work, &mut self.zoom.cleared_input());
        self.zoom.transform(&mut self.series);
        self.integrate_series(marginalisation)
    }

    /// Filters the data with each group of components, for [`Self::integrate_at`]. `responses` are as above.
    pub fn filter_groups(
        &mut self,
        network: &Network,
        strain: Strain,
        groups: &Groups,
        responses: &mut Responses,
        work: &mut Workspace,
    ) -> PhaseSeries {
        responses.delay(self.middle);
        let new = || {
            (0, Zoom::new(network.even_band(), self.half_width, Precision::FINE), Series::default())
        };
        self.groups.resize_with(groups.orders.len(), new);
        let mut spectra: Vec<_> =
            self.groups.iter_mut().map(|(_, zoom, _)| zoom.cleared_input()).collect();
        let series = network.phase_series(strain, groups, responses, work, &mut spectra);
        for ((order, zoom, series), &given) in self.groups.iter_mut().zip(&groups.orders) {
            *order = given;
            zoom.transform(series);
        }
        self.series.clone_from(&self.groups[0].2);
        series
    }

    /// The logarithm of the mean likelihood at one orbital phase, at which (h|h) is `h_h`.
    pub fn integrate_at(&mut self, marginalisation: &Marginalisation, phase: f64, h_h: f64) -> f64 {
        self.series.samples.fill(Complex::zero());
        for (order, _, series) in &self.groups {
            let turn = Complex::from_turns(*order as f64 * phase / -TAU);
            self.series
                .samples
                .iter_mut()
                .zip(&series.samples)
                .for_each(|(sum, &sample)| *sum += sample * turn);
        }
        self.h_h = h_h;
        self.integrate_series(marginalisation)
    }

    fn integrate_series(&mut self, marginalisation: &Marginalisation) -> f64 {
        self.profile.reset(self.h_h);
        self.lay_panels(marginalisation);
        self.accepted.clear();
        self.greatest = f64::NEG_INFINITY;
        let mut floor = f64::NEG_INFINITY;
        while let Some((panel, bound)) = self.pending.pop() {
            if bound >= floor
                && !self.examine(marginalisation, panel)
                && self.is_negligible(marginalisation, bound)
            {
                floor = bound;
            }
        }
        let sum = self
            .accepted
            .iter()
            .fold(Lanes::default(), |sum, accepted| sum + self.masses(accepted));
        self.greatest + (sum.sum() / (2.0 * self.half_width)).ln()
    }

    /// Fills `pending` with panels a few samples wide, the most promising last.
    fn lay_panels(&mut self, marginalisation: &Marginalisation) {
        // Without the phase marginalised, the statistic swings with the carrier.
        let samples = if marginalisation.phase { 4.0 } else { 2.0 };
        let whole = Panel::between(-self.half_width, self.half_width);
        let series = &self.series;
        let highest = |panel: Panel| {
            let covering =
                &series.samples[series.index_of(panel.low)..=series.index_of(panel.high) + 1];
            covering.iter().map(|sample| sample.norm_sqr()).fold(0.0, <f64 as Real>::max).sqrt()
        };
        self.pending.clear();
        let parts = (2.0 * self.half_width / (samples * series.step)).ceil() as usize;
        self.pending.extend(whole.split(parts.max(1)).map(|panel| (panel, highest(panel))));
        self.pending.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
        let margin = OVERSHOOT * self.pending.last().map_or(0.0, |&(_, highest)| highest);
        self.pending.iter_mut().for_each(|(_, bound)| *bound += margin);
    }

    fn d_h(&self, marginalisation: &Marginalisation, panel: Panel, times: Lanes) -> Complex<Lanes> {
        let near = 0.5 * (panel.low + panel.high);
        if marginalisation.phase {
            self.series.envelope(times, near)
        } else {
            self.series.at(times, near)
        }
    }

    /// Accepts a panel or queues its halves, and returns true; or drops it.
    fn examine(&mut self, marginalisation: &Marginalisation, panel: Panel) -> bool {
        let statistic = marginalisation.statistic(self.d_h(marginalisation, panel, panel.nodes()));
        let (least, most) = statistic.extremes();
        let bound = most + 0.25 * (most - least);
        let log_likelihood = self.profile.at(marginalisation, statistic);
        let (lowest, highest) = log_likelihood.extremes();
        self.greatest = self.greatest.max(highest);
        // What lies far down needs less care.
        let depth = self.greatest - highest;
        if depth > NEGLIGIBLE && self.is_negligible(marginalisation, bound) {
            return false;
        }
        let is_resolved = highest - lowest <= RESOLVED + 0.5 * depth.min(NEGLIGIBLE);
        if is_resolved || panel.high - panel.low < NARROWEST || !(highest - lowest).is_finite() {
            self.accepted.push(Accepted { panel, log_likelihood });
        } else {
            let first = self.pending.len();
            self.pending.extend(panel.split(2).map(|half| (half, bound)));
            if statistic.to_array()[..LANES / 2].contains(&most) {
                self.pending.swap(first, first + 1);
            }
        }
        true
    }

    fn is_negligible(&mut self, marginalisation: &Marginalisation, statistic: f64) -> bool {
        self.profile.at(marginalisation, Lanes::constant(statistic)).lane(0)
            < self.greatest - NEGLIGIBLE
    }

    fn masses(&self, accepted: &Accepted) -> Lanes {
        (accepted.log_likelihood - self.greatest).exp() * accepted.panel.weights()
    }

    /// After [`Self::integrate`]: `t_c` from its posterior, with the inner products there.
    pub fn draw(
        &mut self,
        marginalisation: &Marginalisation,
        random: &mut Random,
    ) -> (f64, InnerProducts) {
        let panel = self.accepted
            [random.weighted(self.accepted.iter().map(|accepted| self.masses(accepted).sum()))]
        .panel;
        let profile = std::cell::RefCell::new(std::mem::take(&mut self.profile));
        let density = |times| {
            let statistic = marginalisation.statistic(self.d_h(marginalisation, panel, times));
            (profile.borrow_mut().at(marginalisation, statistic) - self.greatest).exp()
        };
        let time = draw_in_panel(panel, density, random);
        self.profile = profile.into_inner();
        (self.middle + time, InnerProducts { d_h: self.series.at(time, time), h_h: self.h_h })
    }

    /// After [`Self::integrate`]: the posterior mean of the adjoint at each time.
    pub fn adjoint(&self, network: &Network, marginalisation: &Marginalisation) -> Adjoint {
        let total: f64 = self.accepted.iter().map(|accepted| self.masses(accepted).sum()).sum();
        let mut kernel = [(); 2].map(|()| vec![0.0; network.grid.frequencies().len()]);
        let mut of_h_h = 0.0;
        for accepted in &self.accepted {
            let nodes = accepted
                .panel
                .nodes()
                .to_array()
                .into_iter()
                .zip((self.masses(accepted) / total).to_array());
            for (time, share) in nodes.filter(|&(_, share)| share > 1e-12) {
                let d_h = self.series.at(time, time);
                let [by_x, by_h_h] =
                    marginalisation.differentiate(marginalisation.statistic(d_h), self.h_h).tangent;
                let weight = Complex::constant(marginalisation.direction(d_h).scale(share * by_x));
                let [re, im] = &mut kernel;
                for (bin, frequency) in
                    (0..).step_by(LANES).zip(Lanes::over(network.grid.frequencies()))
                {
                    (Complex::load(re, im, bin) + Complex::from_turns(frequency * time) * weight)
                        .store(re, im, bin);
                }
                of_h_h += share * by_h_h;
            }
        }
        Adjoint { d_h: Complex::new(1.0, 0.0), h_h: of_h_h, kernel: Some(kernel) }
    }
}
