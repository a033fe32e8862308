//! Finding the greatest likelihood of a dominant-mode model, in stages.
//!
//! 1. [`Search::bank`] covers the masses, spins and tides with templates.
//! 2. [`Search::scores`] filters the data with each. Time comes from a Fourier transform, and each
//!    detector's amplitude and phase are free, so the sky plays no part yet.
//! 3. [`Search::optimise`] takes one template further: it finds the sky and the orientation, then
//!    optimises all parameters on a heterodyned likelihood, with phase and distance in closed form.
//!
//! Each call depends on its arguments alone, so they may run on any number of workers.

mod bank;
mod cells;
mod metric;
mod profile;
mod refine;
mod threshold;

pub use refine::Optimum;

use crate::Space;
use crate::matched_filter::MatchedFilter;
use crate::network::{Network, Workspace};
use chirpwave_math::Result;
use chirpwave_signal::zoom::Precision;
use chirpwave_waveforms::{
    Fault, Layout, Mode, Model, ParameterSet, Row, Sampling, Strain, Waveform,
};
use profile::Limits;
use std::rc::Rc;

/// Templates are scored on the frequencies that hold this share of an inspiral's squared SNR.
const SCORED_POWER: f64 = 0.98;

pub struct Search {
    network: Rc<Network>,
    layout: Layout,
    space: Space,
    limits: Limits,
    rough: MatchedFilter,
    fine: MatchedFilter,
    waveform: Waveform,
    work: Box<Workspace>,
}

/// The one mode of a search's waveform.
fn mode_of(waveform: &Waveform) -> &Mode<f64> {
    let Strain::Mode(mode) = waveform.strain() else { unreachable!("a search has one mode") };
    mode
}

impl Search {
    /// The network must be even, the model must have the dominant mode alone, and the space must give every parameter.
    pub fn new(network: Rc<Network>, model: Model, space: Space) -> Result<Self> {
        let layout = model.layout(space.given, ParameterSet::EXTRINSIC)?;
        let times = space.times_within(&network)?;
        let mut power = network.inspiral_power();
        (1..power.len()).for_each(|bin| power[bin] += power[bin - 1]);
        let scored =
            1 + power.partition_point(|&below| below < SCORED_POWER * power[power.len() - 1]);
        Ok(Self {
            rough: MatchedFilter::new(
                Rc::new(network.truncated(scored)?),
                1,
                times,
                Precision::ROUGH,
            ),
            fine: MatchedFilter::new(network.clone(), 1, times, Precision::FINE),
            limits: Limits::new(&space),
            waveform: Waveform::new(Some(model), &network.grid, Sampling::default()),
            network,
            layout,
            space,
            work: Workspace::new(),
        })
    }

    /// How many coordinates a point has.
    pub fn dimension(&self) -> usize {
        self.space.axes.len()
    }

    /// The row of a point, if it is inside the prior and the model's domain. The parameters that
    /// are maximised in closed form are left neutral.
    fn row(&self, point: &[f64]) -> Option<Row> {
        self.space.row(point).map(Limits::neutral).filter(|row| self.layout.check(row).is_ok())
    }

    /// [`Search::row`], with the point's waveform loaded.
    fn load(&mut self, point: &[f64]) -> Option<Row> {
        self.row(point).filter(|row| self.load_row(row).is_ok())
    }

    fn load_row(&mut self, row: &Row) -> std::result::Result<(), Fault> {
        self.waveform.load(self.space.given, ParameterSet::EXTRINSIC, row)
    }

    /// Half the squared network SNR of each template at its best coincident times.
    pub fn scores(&mut self, points: &[f64]) -> Vec<f64> {
        let dimension = self.dimension();
        let score = |point: &[f64]| {
            self.load(point)?;
            self.rough.run(self.waveform.strain(), &mut self.work);
            Some(self.rough.coincidence().score)
        };
        points
            .chunks_exact(dimension)
            .map(score)
            .map(|score| score.unwrap_or(f64::NEG_INFINITY))
            .collect()
    }
}
