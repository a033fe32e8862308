//! Relative binning for the templates near a loud signal.
//!
//! The bins are even, so that a matched filter's series can still be had by a Fourier transform.
//! Each template gets the widest bins that its own distance from the reference allows, or none.

use crate::matched_filter::MatchedFilter;
use crate::network::{Network, Responses, Workspace};
use crate::relative_binning::Reference;
use chirpwave_math::Real;
use chirpwave_signal::zoom::Precision;
use chirpwave_waveforms::{Mode, Strain};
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

pub struct BinnedFilters {
    /// Frequencies, and when the reference passes them at the loudest detector.
    probes: [(f64, f64); PROBES.len()],
    /// The most turns by which a phase may part from the reference's across a bin.
    turns: f64,
    filters: Vec<MatchedFilter>,
}

/// The frequencies of [`PROBES`].
fn probe_frequencies(network: &Network, reference: &Reference) -> [f64; PROBES.len()] {
    let mut power = reference.signal_power();
    (1..power.len()).for_each(|bin| power[bin] += power[bin - 1]);
    let total = power[power.len() - 1];
    PROBES.map(|share| network.frequencies()[power.partition_point(|&below| below < share * total)])
}

impl BinnedFilters {
    /// None unless the signal, which `full` has just filtered, stands far above all other times.
    pub fn new(
        full: &MatchedFilter,
        mode: &Mode<f64>,
        responses: &Responses,
        work: &mut Workspace,
    ) -> Option<Self> {
        let (network, detectors) = (&*full.network, 0..responses.times.len());
        let h_h =
            |at: usize| full.inner_products(at, responses.weights(at), responses.times[at]).h_h;
        let loudest = detectors.clone().max_by(|&a, &b| h_h(a).total_cmp(&h_h(b)))?;
        let (total, arrival) = (full.total(responses, 0.0), responses.times[loudest]);
        let rival = |detector: usize| {
            let (series, h_h) = full.components(detector).next()?;
            let is_away = |&index: &usize| {
                detector != loudest || (full.time_of(index) - arrival).abs() > 0.5 * WINDOW
            };
            let powers =
                full.window().filter(is_away).map(|index| series.samples[index].norm_sqr());
            Some(0.5 * powers.fold(0.0, f64::max) / h_h)
        };
        let lead =
            0.5 * total.d_h.norm_sqr() / total.h_h - detectors.filter_map(rival).sum::<f64>();
        if lead.is_nan() || lead < MARGIN {
            return None;
        }
        let reference = Reference::new(network, Strain::Mode(mode), responses, work).ok()?;
        let site = &network.detectors[loudest].site;
        let reach =
            network.detectors.iter().map(|other| other.site.light_time(site)).fold(0.0, f64::max);
        let filter = |width: f64| {
            let stride = (width / network.even_band().spacing).round() as usize;
            let binned = (stride >= 2 && network.grid.len() > 16 * stride)
                .then(|| reference.decimate(stride))?;
            Some(MatchedFilter::about(
                Rc::new(binned.ok()?),
                1,
                arrival,
                WINDOW + reach,
                Precision::FINE,
            ))
        };
        // A cubic's relative error is at most 3/128 of the fourth power of the radians across a bin.
        let radians = (TOLERANCE * 128.0 / 3.0 / total.h_h).powf(0.25);
        Some(Self {
            probes: probe_frequencies(network, &reference)
                .map(|frequency| (frequency, arrival + mode.time_at(frequency))),
            turns: radians / TAU,
            filters: WIDTHS.into_iter().filter_map(filter).collect(),
        })
    }

    /// The filter for a template, moved to where that template matches the reference.
    pub fn filter_for(&mut self, mode: &Mode<f64>) -> Option<&mut MatchedFilter> {
        let arrivals = self.probes.map(|(frequency, passage)| passage - mode.time_at(frequency));
        let spread =
            arrivals.iter().map(|time| (time - arrivals[MIDDLE]).abs()).fold(0.0, Real::max);
        let widest = self.turns / (spread + 0.25 * WINDOW);
        let filter =
            self.filters.iter_mut().find(|filter| filter.network.even_band().spacing <= widest)?;
        filter.middle = arrivals[MIDDLE];
        Some(filter)
    }
}
