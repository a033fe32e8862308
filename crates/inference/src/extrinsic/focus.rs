//! Relative binning for the templates near a loud signal.
//!
//! The bins are even, so that a matched filter's series can still be had by a Fourier transform.
//! Each template gets the widest bins that its own distance from the reference allows, or none.

use crate::filter::Filter;
use crate::network::{Arrival, Network, Overlap, Reference, Signal, Workspace};
use chirpwave_math::Real;
use chirpwave_signal::zoom::Precision;
use chirpwave_waveforms::Mode;
use std::f64::consts::TAU;
use std::rc::Rc;

/// The widths of the bins, in Hz.
const WIDTHS: [f64; 4] = [2.0, 0.5, 0.125, 1.0 / 32.0];
/// The error allowed in ln L.
const TOLERANCE: f64 = 0.03;
/// Templates are compared at the frequencies below which these shares of the power lie.
const PROBES: [f64; 5] = [0.002, 0.05, 0.4, 0.9, 0.995];
const MIDDLE: usize = 2;
/// The series reach this many seconds from the arrival at the loudest detector, and the light time.
const WINDOW: f64 = 0.012;
/// ln L at any time over half of that window away must be lower by this much.
const MARGIN: f64 = 18.0;

pub struct Focus {
    /// Frequencies, and when the reference passes them at the loudest detector.
    probes: [(f64, f64); PROBES.len()],
    /// The most turns by which a phase may part from the reference's across a bin.
    turns: f64,
    filters: Vec<Filter>,
}

/// The frequencies of [`PROBES`].
fn probe_frequencies(network: &Network, reference: &Reference) -> [f64; PROBES.len()] {
    let mut power = reference.signal_power();
    (1..power.len()).for_each(|bin| power[bin] += power[bin - 1]);
    let total = power[power.len() - 1];
    PROBES.map(|share| network.frequencies()[power.partition_point(|&own| own < share * total)])
}

impl Focus {
    /// None unless the signal, which `full` has just filtered, stands far above all other times.
    pub fn new(
        full: &Filter,
        mode: &Mode<f64>,
        arrivals: &[Arrival],
        work: &mut Workspace,
    ) -> Option<Self> {
        let (network, stations) = (&*full.network, 0..arrivals.len());
        let sums =
            |own: usize| full.overlap(own, arrivals[own].time).scaled(arrivals[own].response);
        let loudest = stations.clone().max_by(|&a, &b| sums(a).norm.total_cmp(&sums(b).norm))?;
        let (total, arrival) = (Overlap::total(stations.clone().map(sums)), arrivals[loudest].time);
        let rival = |station: usize| {
            let series = &full.series[station];
            let is_away = |&index: &usize| {
                station != loudest
                    || (full.middle + series.time_of(index) - arrival).abs() > 0.5 * WINDOW
            };
            let powers =
                full.window().filter(is_away).map(|index| series.samples[index].norm_sqr());
            0.5 * powers.fold(0.0, f64::max) / full.norms[station]
        };
        let lead = 0.5 * total.filtered.norm_sqr() / total.norm - stations.map(rival).sum::<f64>();
        if lead.is_nan() || lead < MARGIN {
            return None;
        }
        let reference = Reference::new(network, Signal::Mode(mode), arrivals, work).ok()?;
        let site = &network.stations[loudest].site;
        let reach =
            network.stations.iter().map(|own| own.site.light_time(site)).fold(0.0, f64::max);
        let filter = |width: f64| {
            let stride = (width / network.even_band().spacing).round() as usize;
            let binned = (stride >= 2 && network.grid.len() > 16 * stride)
                .then(|| reference.decimate(stride))?;
            Some(Filter::about(Rc::new(binned.ok()?), arrival, WINDOW + reach, Precision::FINE))
        };
        // A cubic's relative error is at most 3/128 of the fourth power of the radians across a bin.
        let radians = (TOLERANCE * 128.0 / 3.0 / total.norm).powf(0.25);
        Some(Self {
            probes: probe_frequencies(network, &reference)
                .map(|own| (own, arrival + mode.time_at(own))),
            turns: radians / TAU,
            filters: WIDTHS.into_iter().filter_map(filter).collect(),
        })
    }

    /// The filter for a template, moved to where that template matches the reference.
    pub fn filter_for(&mut self, mode: &Mode<f64>) -> Option<&mut Filter> {
        let arrivals = self.probes.map(|(frequency, passage)| passage - mode.time_at(frequency));
        let spread = arrivals.iter().map(|own| (own - arrivals[MIDDLE]).abs()).fold(0.0, Real::max);
        let widest = self.turns / (spread + 0.25 * WINDOW);
        let filter =
            self.filters.iter_mut().find(|own| own.network.even_band().spacing <= widest)?;
        filter.middle = arrivals[MIDDLE];
        Some(filter)
    }
}
