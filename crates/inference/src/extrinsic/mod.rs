//! The likelihood of a binary, integrated over where it is, how it is turned, and when it merges.
//!
//! One waveform gives each detector's matched filters at all times, after which a draw of the
//! extrinsic parameters costs almost nothing (Roulet et al. 2024, arXiv:2404.02435). Skies and
//! orientations are drawn from a [`Proposal`], times from [`Times`], and phase and distance are
//! integrated as a likelihood does. The weighted mean is an unbiased estimate, and one draw, chosen
//! by weight, goes with it.

mod binned;
mod modes;
mod proposal;
mod times;

pub use modes::ModeIntegral;
pub use proposal::{Demand, Proposal};

use crate::likelihood::Marginalisation;
use crate::matched_filter::MatchedFilter;
use crate::network::{InnerProducts, Responses, Workspace};
use crate::{Likelihood, Marginals, Prior, Space};
use binned::BinnedFilters;
use chirpwave_math::{Complex, LANES, Lanes, Random, Real, Result};
use chirpwave_signal::zoom::Precision;
use chirpwave_waveforms::Parameter::{Distance, Phase, Time};
use chirpwave_waveforms::{Component, Row, Strain, Waveform, gather};
use std::f64::consts::PI;
use times::Times;

/// What [`Extrinsic::integrate`] gives, before the chosen draw's coordinates. Checkpoints hold them.
pub const FIELDS: [&str; 6] =
    ["logIntegral", "logLikelihood", "effectiveViews", "t_c", "d_L", "phase_c"];
/// A draw whose ln L cannot come within this of another's is left out.
const NEGLIGIBLE: f64 = 10.0;

pub struct Extrinsic {
    pub draws: Draws,
    marginalisation: Marginalisation,
    filter: MatchedFilter,
    binned: Option<BinnedFilters>,
    work: Box<Workspace>,
}

/// Where the extrinsic parameters are drawn from.
pub struct Draws {
    pub space: Space,
    pub proposal: Proposal,
    /// The prior of `t_c`, or its fixed value.
    time: std::result::Result<Prior, f64>,
}

/// A sky and an orientation at one time.
struct Trial {
    index: usize,
    time: f64,
    products: InnerProducts,
    /// The prior's density over the proposal's.
    log_weight: f64,
}

impl Extrinsic {
    /// For the waveform and the network of a likelihood. `space` has the sky, `psi`, and `iota` if the
    /// components do not depend on it; `timing` has `t_c`.
    pub fn new(
        likelihood: &Likelihood,
        space: Space,
        timing: &Space,
        marginals: &Marginals,
    ) -> Result<Self> {
        let (network, components) =
            (likelihood.network.clone(), likelihood.waveform.components().len());
        let range = timing.times_within(&network)?;
        Ok(Self {
            draws: Draws::new(space, timing),
            marginalisation: Marginalisation::new(marginals)?,
            filter: MatchedFilter::new(network, components, range, Precision::FINE),
            binned: None,
            work: Workspace::new(),
        })
    }

    /// Bins the data about the loaded source, whose whole row this is, if that is a loud single mode.
    /// Returns whether it is. Without a source it drops any bins.
    pub fn bin_about(&mut self, waveform: Option<&Waveform>, row: &Row) -> bool {
        self.binned = waveform.and_then(|waveform| {
            let Strain::Mode(mode) = waveform.strain() else { return None };
            self.filter.run(waveform.strain(), &mut self.work);
            let responses =
                Responses::new(&self.filter.network, waveform.components(), |name| row[name]);
            BinnedFilters::new(&self.filter, mode, &responses, &mut self.work)
        });
        self.binned.is_some()
    }

    /// For the loaded source: [`FIELDS`], then the chosen draw's coordinates. In its row `d_L` must be
    /// 1 and `phase_c` 0 where they are integrated.
    pub fn integrate(&mut self, waveform: &Waveform, row: &Row, random: &mut Random) -> Vec<f64> {
        let binned = match (waveform.strain(), &mut self.binned) {
            (Strain::Mode(mode), Some(binned)) => binned.filter_for(mode),
            _ => None,
        };
        let filter = binned.unwrap_or(&mut self.filter);
        filter.run(waveform.strain(), &mut self.work);
        let (points, trials) = self.draws.trials(filter, waveform.components(), row, random);
        let dimension = self.draws.space.axes.len();
        let mut values = vec![0.0; FIELDS.len() + dimension];
        let Some((chosen, log_sum, effective)) = choose(&self.marginalisation, &trials, random)
        else {
            values[0] = f64::NEG_INFINITY;
            return values;
        };
        let [distance, phase] = self.marginalisation.draw(chosen.products, random);
        let factor =
            Complex::from_turns(phase.unwrap_or(0.0) / PI).scale(1.0 / distance.unwrap_or(1.0));
        let whole = chosen.products.scaled(factor);
        values[..FIELDS.len()].copy_from_slice(&[
            log_sum - (self.draws.proposal.count as f64).ln(),
            whole.d_h.re - 0.5 * whole.h_h,
            effective,
            chosen.time,
            distance.unwrap_or(row[Distance]),
            phase.unwrap_or(row[Phase]),
        ]);
        values[FIELDS.len()..].copy_from_slice(&points[chosen.index * dimension..][..dimension]);
        values
    }
}

impl Draws {
    fn new(space: Space, timing: &Space) -> Self {
        let time = timing.prior_of(Time).copied().ok_or(timing.range(Time)[0]);
        Self { proposal: Proposal::from_prior(&space, 0), space, time }
    }

    /// The coordinates of the draws that lie in the cube, their rows, and the logarithm of the proposal's density.
    fn views(&self, random: &mut Random) -> (Vec<f64>, Vec<Row>, Vec<f64>) {
        let (mut points, mut rows) = (Vec::new(), Vec::with_capacity(self.proposal.count));
        let mut point = vec![0.0; self.space.axes.len()];
        for _ in 0..self.proposal.count {
            if self.proposal.mixture.draw(random, &mut point) {
                points.extend(&point);
                rows.extend(self.space.row(&point));
            }
        }
        let densities = self.proposal.mixture.log_densities(&points, rows.len());
        (points, rows, densities)
    }

    /// The draws' coordinates, and those trials that have any weight. Sidereal time is the trigger's.
    fn trials(
        &self,
        filter: &MatchedFilter,
        components: &[Component],
        row: &Row,
        random: &mut Random,
    ) -> (Vec<f64>, Vec<Trial>) {
        let (points, rows, densities) = self.views(random);
        let times = self.time.as_ref().map(|prior| Times::new(prior, filter));
        let mut trials = Vec::with_capacity(rows.len());
        let (mut wide, mut responses) = (Responses::default(), Responses::default());
        for (first, group) in (0..).step_by(LANES).zip(rows.chunks(LANES)) {
            wide.write(&filter.network, components, |name| match name {
                Time => Lanes::default(),
                Distance | Phase => Lanes::constant(row[name]),
                _ => gather(group, name),
            });
            for (lane, index) in (first..first + group.len()).enumerate() {
                wide.convert_into(&mut responses, |lanes| lanes.lane(lane));
                let stratum = (index as f64 + random.uniform()) / rows.len() as f64;
                let (time, weight) = match &times {
                    Ok(times) => times.draw(stratum, &responses.times),
                    Err(fixed) => (**fixed, 1.0),
                };
                if weight > 0.0 && responses.times.iter().all(|delay| filter.covers(time + delay)) {
                    let (products, log_weight) =
                        (filter.total(&responses, time), weight.ln() - densities[index]);
                    trials.push(Trial { index, time, products, log_weight });
                }
            }
        }
        (points, trials)
    }
}

/// One trial by its weight, the logarithm of the sum of the weights, and their effective number.
fn choose<'a>(
    marginalisation: &Marginalisation,
    trials: &'a [Trial],
    random: &mut Random,
) -> Option<(&'a Trial, f64, f64)> {
    let statistic = |trial: &Trial| marginalisation.statistic(trial.products.d_h);
    let bound = |trial: &Trial| {
        trial.log_weight
            + 0.5 * statistic(trial).max(0.0).square() / trial.products.h_h.max(f64::MIN_POSITIVE)
    };
    let exact =
        |trial: &Trial| trial.log_weight + marginalisation.log_likelihood_of(trial.products);
    let bounds: Vec<f64> = trials.iter().map(bound).collect();
    let best = (0..trials.len()).max_by(|&a, &b| bounds[a].total_cmp(&bounds[b]))?;
    let first = exact(&trials[best]);
    let log_weight = |(index, trial)| match bounds[index] {
        _ if index == best => first,
        bound if bound > first - NEGLIGIBLE => exact(trial).max(f64::NEG_INFINITY),
        _ => f64::NEG_INFINITY,
    };
    let logs: Vec<f64> = trials.iter().enumerate().map(log_weight).collect();
    let (weights, greatest) = crate::sampler::relative(&logs);
    let sum = Some(weights.iter().sum::<f64>()).filter(|&sum| sum > 0.0)?;
    let chosen = &trials[random.weighted(weights.iter().copied())];
    Some((chosen, greatest + sum.ln(), crate::sampler::effective_sample_size(&weights)))
}
