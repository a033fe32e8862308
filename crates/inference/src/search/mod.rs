//! Finding the greatest likelihood of a dominant-mode model, in stages.
//!
//! 1. [`Search::bank`] covers the masses, spins and tides with templates.
//! 2. [`Search::scores`] filters the data with each. Time comes from a Fourier transform, and each
//!    detector's amplitude and phase are free, so the sky plays no part yet.
//! 3. [`Search::climb`] takes one template further: it finds the sky and the orientation, then
//!    polishes all parameters on a heterodyned likelihood, with phase and distance in closed form.
//!
//! Each call depends on its arguments alone, so they may run on any number of workers.

mod bank;
mod metric;
mod polish;
mod profile;
mod surroundings;
mod threshold;

pub use polish::Peak;

use crate::Space;
use crate::filter::Filter;
use crate::network::{Network, Signal, Workspace};
use chirpwave_math::Result;
use chirpwave_signal::zoom::Precision;
use chirpwave_waveforms::{Layout, Mode, ModeBatch, Model, ParameterSet, Row};
use profile::Limits;
use std::rc::Rc;

/// Templates are scored on the frequencies that hold this share of an inspiral's squared SNR.
const SCORED_POWER: f64 = 0.98;

pub struct Search {
    network: Rc<Network>,
    model: Model,
    layout: Layout,
    space: Space,
    limits: Limits,
    rough: Filter,
    fine: Filter,
    mode: Mode<f64>,
    batch: ModeBatch,
    work: Box<Workspace>,
}

impl Search {
    /// The network must be even, and the space must give every parameter.
    pub fn new(network: Rc<Network>, model: Model, space: Space) -> Result<Self> {
        let layout = model.layout(space.given, ParameterSet::VIEW.and(ParameterSet::ARRIVAL))?;
        let times = space.times_within(&network)?;
        let mut power = network.inspiral_power();
        (1..power.len()).for_each(|bin| power[bin] += power[bin - 1]);
        let scored =
            1 + power.partition_point(|&below| below < SCORED_POWER * power[power.len() - 1]);
        Ok(Self {
            rough: Filter::new(Rc::new(network.truncated(scored)?), times, Precision::ROUGH),
            fine: Filter::new(network.clone(), times, Precision::FINE),
            limits: Limits::new(&space),
            network,
            model,
            layout,
            space,
            mode: Mode::default(),
            batch: ModeBatch::default(),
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

    /// [`Search::row`], with the point's mode written to `self.mode`.
    fn load(&mut self, point: &[f64]) -> Option<Row> {
        self.row(point)
            .filter(|row| self.model.write_row(&self.layout, row, &mut self.mode).is_ok())
    }

    /// Half the squared network SNR of each template at its best coincident times.
    pub fn scores(&mut self, points: &[f64]) -> Vec<f64> {
        let dimension = self.dimension();
        let score = |point: &[f64]| {
            self.load(point)?;
            self.rough.run(Signal::Mode(&self.mode), [0.0; 2], &mut self.work);
            Some(self.rough.coincidence().score)
        };
        points
            .chunks_exact(dimension)
            .map(score)
            .map(|score| score.unwrap_or(f64::NEG_INFINITY))
            .collect()
    }
}
