//! The likelihood of a binary, integrated over where it is, how it is turned, and when it merges.
//!
//! One waveform gives each detector's matched filter at all times, after which a view costs almost
//! nothing (Roulet et al. 2024, arXiv:2404.02435). Views and times are drawn from the proposals of
//! [`Views`] and [`Times`], and phase and distance are integrated as a likelihood does. The
//! weighted mean is an unbiased estimate, and one view, chosen by weight, goes with it.

mod focus;
mod times;
mod views;

pub use views::Views;

use crate::filter::Filter;
use crate::likelihood::Reduction;
use crate::network::{Arrival, Network, Overlap, Signal, View, Workspace};
use crate::{Marginals, Prior, Source, Space};
use chirpwave_math::{Complex, LANES, Lanes, Random, Real, Result};
use chirpwave_signal::zoom::Precision;
use chirpwave_waveforms::Parameter::{Distance, Phase, Time};
use chirpwave_waveforms::{Fault, Mode, Row, gather};
use focus::Focus;
use std::f64::consts::PI;
use std::rc::Rc;
use times::Times;

/// What [`Extrinsic::integrate`] gives, before the chosen view's coordinates.
pub const FIELDS: [&str; 6] =
    ["logIntegral", "logLikelihood", "effectiveViews", "t_c", "d_L", "phase_c"];
/// A view whose ln L cannot come within this of another's is left out.
const NEGLIGIBLE: f64 = 10.0;

pub struct Extrinsic {
    pub space: Space,
    pub views: Views,
    /// The prior of `t_c`, or its fixed value.
    time: std::result::Result<Prior, f64>,
    reduction: Reduction,
    /// For a mode; or for h+, and for hx.
    filters: Vec<Filter>,
    focus: Option<Focus>,
    mode: Mode<f64>,
    work: Box<Workspace>,
}

/// A view at one time.
struct Trial {
    index: usize,
    time: f64,
    sums: Overlap,
    /// The prior's density over the proposal's.
    log_weight: f64,
}

/// A signal's matched filters.
struct Filtered<'a> {
    filters: &'a [Filter],
    /// Each station's (h+|hx), if there are two filters.
    mixed: Vec<f64>,
}

impl Filtered<'_> {
    /// None outside the filters' window.
    fn sums(&self, arrivals: &[Arrival], time: f64) -> Option<Overlap> {
        let of_station = |(station, arrival): (usize, &Arrival)| {
            let part = |index: usize| self.filters[index].overlap(station, time + arrival.time);
            let Some(mixed) = self.mixed.get(station) else {
                return part(0).scaled(arrival.response);
            };
            let [plus, cross] = arrival.pattern;
            let parts = [(0, plus), (1, cross)]
                .map(|(index, own)| part(index).scaled(Complex::new(own, 0.0)));
            let sum = Overlap::total(parts.into_iter());
            Overlap { norm: sum.norm + 2.0 * plus * cross * mixed, ..sum }
        };
        let is_covered = arrivals.iter().all(|own| self.filters[0].covers(time + own.time));
        is_covered.then(|| Overlap::total(arrivals.iter().enumerate().map(of_station)))
    }
}

impl Extrinsic {
    /// `space` has the sky, `psi`, and for a mode `iota`; `timing` has `t_c`. `parts` is 1 for a
    /// mode, and 2 for polarisations.
    pub fn new(
        network: Rc<Network>,
        space: Space,
        timing: &Space,
        marginals: &Marginals,
        parts: usize,
    ) -> Result<Self> {
        let range = timing.times_within(&network)?;
        Ok(Self {
            views: Views::blind(&space, 0),
            space,
            time: timing.prior_of(Time).copied().ok_or(range[0]),
            reduction: Reduction::new(marginals)?,
            filters: (0..parts)
                .map(|_| Filter::new(network.clone(), range, Precision::FINE))
                .collect(),
            focus: None,
            mode: Mode::default(),
            work: Workspace::new(),
        })
    }

    /// Bins the data about a whole source, if that is a loud mode. Returns whether it is.
    pub fn focus(&mut self, source: Source, row: &Row) -> bool {
        self.focus = None;
        let Source::Model(model, layout) = source else { return false };
        if model.write_row(layout, row, &mut self.mode).is_ok() {
            let full = &mut self.filters[0];
            full.run(Signal::Mode(&self.mode), [0.0; 2], &mut self.work);
            self.focus = Focus::new(full, &self.mode, &full.network.arrivals(row), &mut self.work);
        }
        self.focus.is_some()
    }

    /// [`FIELDS`], then the chosen view's coordinates. `d_L` must be 1 and `phase_c` 0 where they
    /// are integrated.
    pub fn integrate(
        &mut self,
        source: Source,
        row: &Row,
        random: &mut Random,
    ) -> std::result::Result<Vec<f64>, Fault> {
        let mut mixed = Vec::new();
        let filters: &[Filter] = match source {
            Source::Model(model, layout) => {
                model.write_row(layout, row, &mut self.mode)?;
                let binned = self.focus.as_mut().and_then(|own| own.filter_for(&self.mode));
                let filter = binned.unwrap_or(&mut self.filters[0]);
                filter.run(Signal::Mode(&self.mode), [0.0; 2], &mut self.work);
                std::slice::from_ref(filter)
            }
            Source::Polarizations(rows) => {
                mixed = Filter::run_both(&mut self.filters, rows, &mut self.work);
                &self.filters
            }
        };
        let lookout = Lookout {
            space: &self.space,
            views: &self.views,
            time: &self.time,
            filtered: Filtered { filters, mixed },
        };
        let (points, trials) = lookout.trials(row, random);
        let dimension = self.space.axes.len();
        let mut values = vec![0.0; FIELDS.len() + dimension];
        let Some((chosen, log_sum, effective)) = choose(&self.reduction, &trials, random) else {
            values[0] = f64::NEG_INFINITY;
            return Ok(values);
        };
        let [distance, phase] = self.reduction.draw(chosen.sums.filtered, chosen.sums.norm, random);
        let factor =
            Complex::from_turns(phase.unwrap_or(0.0) / PI).scale(1.0 / distance.unwrap_or(1.0));
        let (whole, count) = (chosen.sums.scaled(factor), self.views.count as f64);
        values[..FIELDS.len()].copy_from_slice(&[
            log_sum - count.ln(),
            whole.filtered.re - 0.5 * whole.norm,
            effective,
            chosen.time,
            distance.unwrap_or(row[Distance]),
            phase.unwrap_or(row[Phase]),
        ]);
        values[FIELDS.len()..].copy_from_slice(&points[chosen.index * dimension..][..dimension]);
        Ok(values)
    }
}

/// What draws the trials of one signal.
struct Lookout<'a> {
    space: &'a Space,
    views: &'a Views,
    time: &'a std::result::Result<Prior, f64>,
    filtered: Filtered<'a>,
}

impl Lookout<'_> {
    /// The views' coordinates, and those trials that have any weight. Sidereal time is the trigger's.
    fn trials(&self, row: &Row, random: &mut Random) -> (Vec<f64>, Vec<Trial>) {
        let (mut points, mut rows) = (Vec::new(), Vec::with_capacity(self.views.count));
        let mut point = vec![0.0; self.space.axes.len()];
        for _ in 0..self.views.count {
            if self.views.proposal.draw(random, &mut point) {
                points.extend(&point);
                rows.extend(self.space.row(&point));
            }
        }
        let densities = self.views.proposal.log_densities(&points, rows.len());
        let times = self.time.as_ref().map(|prior| Times::new(prior, self.filtered.filters));
        let network = &self.filtered.filters[0].network;
        let (mut trials, mut arrivals) = (Vec::with_capacity(rows.len()), Vec::new());
        for (first, group) in (0..).step_by(LANES).zip(rows.chunks(LANES)) {
            let view = View::new(&network.clock, |name| match name {
                Time => Lanes::default(),
                Distance | Phase => Lanes::constant(row[name]),
                _ => gather(group, name),
            });
            let wide: Vec<_> = network.stations.iter().map(|own| view.arrival(&own.site)).collect();
            for (lane, index) in (first..first + group.len()).enumerate() {
                arrivals.clear();
                arrivals.extend(wide.iter().map(|own| own.map(|lanes| lanes.lane(lane))));
                let stratum = (index as f64 + random.uniform()) / rows.len() as f64;
                let (time, weight) = times
                    .as_ref()
                    .map_or_else(|&&fixed| (fixed, 1.0), |own| own.draw(stratum, &arrivals));
                if let Some(sums) =
                    (weight > 0.0).then(|| self.filtered.sums(&arrivals, time)).flatten()
                {
                    trials.push(Trial {
                        index,
                        time,
                        sums,
                        log_weight: weight.ln() - densities[index],
                    });
                }
            }
        }
        (points, trials)
    }
}

/// One trial by its weight, the logarithm of the sum of the weights, and their effective number.
fn choose<'a>(
    reduction: &Reduction,
    trials: &'a [Trial],
    random: &mut Random,
) -> Option<(&'a Trial, f64, f64)> {
    let statistic = |own: &Trial| reduction.statistic(own.sums.filtered);
    let bound = |own: &Trial| {
        own.log_weight
            + 0.5 * statistic(own).max(0.0).square() / own.sums.norm.max(f64::MIN_POSITIVE)
    };
    let exact =
        |own: &Trial| own.log_weight + reduction.log_likelihood(statistic(own), own.sums.norm);
    let bounds: Vec<f64> = trials.iter().map(bound).collect();
    let best = (0..trials.len()).max_by(|&a, &b| bounds[a].total_cmp(&bounds[b]))?;
    let first = exact(&trials[best]);
    let log_weight = |(index, own)| match bounds[index] {
        _ if index == best => first,
        bound if bound > first - NEGLIGIBLE => exact(own).max(f64::NEG_INFINITY),
        _ => f64::NEG_INFINITY,
    };
    let logs: Vec<f64> = trials.iter().enumerate().map(log_weight).collect();
    let (weights, greatest) = crate::sampler::relative(&logs);
    let sum = Some(weights.iter().sum::<f64>()).filter(|&sum| sum > 0.0)?;
    let chosen = &trials[random.weighted(weights.iter().copied())];
    Some((chosen, greatest + sum.ln(), crate::sampler::effective_size(&weights)))
}
