//! The extrinsic integral for a model with higher modes or precession.
//!
//! The line of sight belongs to the source here, but for its mirror image. The phase only turns each order m,
//! so the inner products are trigonometric polynomials in it. Every view is first weighed by Laplace's method.
//! A few are then chosen by those weights and integrated without bias, which corrects the sum.

mod binned;
mod circular;
mod filters;
mod full;
mod joint_times;
mod phase;
mod views;
mod windows;

use super::times::Times;
use super::{Draws, FIELDS};
use crate::network::Network;
use crate::sampler::{effective_sample_size, relative};
use crate::{Likelihood, Marginals, Space};
use chirpwave_math::{Error, ErrorCode, LANES, Random, Real, Result};
use chirpwave_waveforms::Parameter::Distance;
use chirpwave_waveforms::{Layout, Model, ParameterSet, Row, Sampling, Waveform};
use circular::Circular;
use filters::{FilterSet, Filters};
use joint_times::JointTimes;
use phase::PhaseAndDistance;
use std::rc::Rc;
use views::{TimeProposal, Trials, Views};

/// How many views of a source are integrated without bias.
const CHOSEN: usize = 3;

pub struct ModeIntegral {
    pub draws: Draws,
    /// The prior of the sources, in which `phase_c` is 0, and `d_L` is 1 if it is integrated.
    sources: Space,
    /// Whether each source stands for its mirror image too.
    is_symmetric: bool,
    network: Rc<Network>,
    model: Model,
    layout: Layout,
    waveform: Waveform,
    circular: Circular,
    integral: PhaseAndDistance,
    /// The range of `t_c`.
    times: [f64; 2],
    filters: FilterSet,
    trials: Vec<Trials>,
}

/// For the source that the filters have run.
fn time_proposal<'a>(
    draws: &'a Draws,
    filters: &mut dyn Filters,
    circular: &Circular,
) -> TimeProposal<'a> {
    let guides = filters.guides();
    match draws.time {
        Err(fixed) => Box::new(move |_, _| (fixed, 1.0)),
        Ok(ref prior) if guides.len() > 1 => {
            let mut times = JointTimes::new(prior, &filters.heights(circular, guides));
            Box::new(move |uniform, delays| times.draw(uniform, delays))
        }
        Ok(ref prior) => {
            let times = Times::of_heights(prior, &filters.heights(circular, guides), &|_, _| None);
            Box::new(move |uniform, delays| times.draw(uniform, delays))
        }
    }
}

impl ModeIntegral {
    /// For the built-in frequency-domain model and the network of a likelihood. `space` has the sky and `psi`,
    /// and `timing` has `t_c`.
    pub fn new(
        likelihood: &Likelihood,
        [sources, space, timing]: [&Space; 3],
        marginals: &Marginals,
        is_symmetric: bool,
    ) -> Result<Self> {
        let network = likelihood.network.clone();
        let circular = Circular::new(likelihood.waveform.components());
        let (Some(model), Some(circular)) = (likelihood.waveform.model, circular) else {
            let problem = "This model's modes cannot be integrated one by one.";
            return Err(Error::new(
                ErrorCode::UnsupportedPhysics,
                problem,
                "Include the (2,2) mode.",
            ));
        };
        let times = timing.times_within(&network)?;
        Ok(Self {
            draws: Draws::new(space.clone(), timing),
            layout: model.layout(sources.given, ParameterSet::OBSERVER)?,
            sources: sources.clone(),
            waveform: Waveform::new(Some(model), &network.grid, Sampling::default()),
            integral: PhaseAndDistance::new(marginals)?,
            filters: FilterSet::new(network.clone(), model, times, 0.0, 0.0),
            times,
            trials: Vec::new(),
            is_symmetric,
            network,
            model,
            circular,
        })
    }

    /// How many values a source has: [`FIELDS`], the chosen view's coordinates, and 1 if it is the mirror image.
    pub fn width(&self) -> usize {
        FIELDS.len() + self.draws.space.axes.len() + 1
    }

    /// Allows bins that err by this much in ln L, for data whose loudest signal has this squared SNR.
    pub fn allow_bins(&mut self, tolerance: f64, squared_snr: f64) {
        self.filters =
            FilterSet::new(self.network.clone(), self.model, self.times, tolerance, squared_snr);
    }

    /// Names other sources that fit the data, which all later bins must serve.
    pub fn set_rivals(&mut self, given: ParameterSet, rows: &[Row]) -> Result<()> {
        let layout = self.model.layout(given, ParameterSet::OBSERVER)?;
        self.filters.rivals = rows.iter().map(|&row| (layout, row)).collect();
        Ok(())
    }

    /// Bins the data about a source, unless that would lose the signal that a rival finds.
    pub fn bin_about(&mut self, given: ParameterSet, row: Row) -> Result<bool> {
        let layout = self.model.layout(given, ParameterSet::OBSERVER)?;
        Ok(self.filters.bin_about(&mut self.circular, &(layout, row)))
    }

    /// The values of `count` points of the sources' cube. Up to [`LANES`] of them share their views.
    pub fn integrate(
        &mut self,
        points: &[f64],
        count: usize,
        random: &mut Random,
    ) -> Result<Vec<f64>> {
        let (width, dimension) = (self.width(), self.sources.axes.len());
        let (mut values, mut rows, mut places) = (vec![0.0; count * width], Vec::new(), Vec::new());
        for index in 0..count {
            let mut row = Row::default();
            let weight = self.sources.weigh(&points[index * dimension..][..dimension], &mut row.0);
            values[index * width] = f64::NEG_INFINITY;
            match self.layout.check(&row) {
                Err(fault) if fault.is_mistake() => return Err(fault.into()),
                Ok(()) if weight > 0.0 => {
                    rows.push(row);
                    places.push((index, weight));
                }
                _ => {}
            }
        }
        for (rows, places) in rows.chunks(LANES).zip(places.chunks(LANES)) {
            self.waveform.load_lanes(&self.layout, rows);
            let views = Views::new(&self.draws, &self.network, random);
            for (lane, (row, &(index, weight))) in rows.iter().zip(places).enumerate() {
                let is_sound = self.waveform.select_lane(lane);
                let Some(harmonics) = self.waveform.harmonics().filter(|_| is_sound) else {
                    continue;
                };
                let filters =
                    self.filters.choose(&self.circular, self.layout.chirp_mass(row), harmonics);
                filters.run(&mut self.circular, harmonics, row);
                let mut draw_time = time_proposal(&self.draws, filters, &self.circular);
                self.trials.clear();
                let source = (filters, &self.circular.norms[..]);
                views.try_all(
                    source,
                    &mut draw_time,
                    (&self.integral, self.is_symmetric),
                    random,
                    &mut self.trials,
                );
                let values = &mut values[index * width..][..width];
                self.choose(&views, row, random, values);
                values[0] += weight.ln();
            }
        }
        Ok(values)
    }

    /// Writes a source's values from its trials, unless none has any weight.
    fn choose(&self, views: &Views, row: &Row, random: &mut Random, values: &mut [f64]) {
        let of_trials = |trials: &Trials| (trials.log_weights + trials.log_likelihoods).to_array();
        let (weights, greatest) =
            relative(&self.trials.iter().flat_map(of_trials).collect::<Vec<f64>>());
        let Some(total) = Some(weights.iter().sum::<f64>()).filter(|&total| total > 0.0) else {
            return;
        };
        let (offset, mut index, mut below) = (random.uniform(), 0, weights[0]);
        let chosen: [_; CHOSEN] = std::array::from_fn(|stratum| {
            while below <= (stratum as f64 + offset) * total / CHOSEN as f64
                && index + 1 < weights.len()
            {
                index += 1;
                below += weights[index];
            }
            let (trials, lane) = (&self.trials[index / LANES], index % LANES);
            let (phase, estimate) = self.integral.estimate(&trials.terms_of(lane), random);
            (trials, lane, phase, estimate - trials.log_likelihoods.lane(lane))
        });
        let (ratios, greatest_ratio) = relative(&chosen.map(|(.., log_ratio)| log_ratio));
        let Some(sum) = Some(ratios.iter().sum::<f64>()).filter(|&sum| sum > 0.0) else { return };
        let (trials, lane, phase, _) = chosen[random.weighted(ratios.into_iter())];
        let products = trials.terms_of(lane).at(phase);
        let [distance, _] = self.integral.marginalisation.draw(products, random);
        let inverse = distance.map_or(1.0, f64::recip);
        let count = CHOSEN * self.draws.proposal.count * (1 + usize::from(self.is_symmetric));
        let (fields, rest) = values.split_at_mut(FIELDS.len());
        fields.copy_from_slice(&[
            greatest + greatest_ratio + (total * sum / count as f64).ln(),
            products.d_h.re * inverse - 0.5 * products.h_h * inverse.square(),
            effective_sample_size(&weights),
            trials.times.lane(lane),
            distance.unwrap_or(row[Distance]),
            phase,
        ]);
        let dimension = rest.len() - 1;
        rest[..dimension]
            .copy_from_slice(&views.points[(trials.first + lane) * dimension..][..dimension]);
        rest[dimension] = f64::from(trials.is_mirrored);
    }
}
