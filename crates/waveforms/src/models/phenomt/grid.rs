//! The grids of times that the model chooses itself. They end 500 M after the peak.

use super::END;
use super::source::{PhenomTHM, nominal_time};
use chirpwave_math::{Error, ErrorCode, LANES, Lanes, Real, Result, Shown};
use serde::Deserialize;
use std::f64::consts::TAU;
use tsify::Tsify;

/// What the caller asks of a grid, in seconds and Hz.
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Extent {
    /// The frequency of the (2,2) mode at the start. If it is 0, the grid starts at `t_min`.
    pub f_min: f64,
    pub t_min: f64,
    /// If it is 0, the grid is adaptive.
    pub delta_t: f64,
    pub samples_per_cycle: f64,
    pub observation_time: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct TimeGrid {
    /// It may be far past what can be held.
    pub count: f64,
    mass_seconds: f64,
    spacing: Spacing,
}

#[derive(Clone, Copy, Debug)]
enum Spacing {
    /// In seconds.
    Uniform(f64),
    /// The step of [`stretched`] time.
    Adaptive(f64),
}

/// A time that advances as the Newtonian phase does, and at a steady rate from 1 M before the peak.
fn stretched(t: f64) -> f64 {
    if t < -1.0 { 0.6 - 1.6 * Real::powf(-t, 0.625) } else { t }
}

fn unstretched(u: Lanes) -> Lanes {
    let early = -((-u + 0.6) / 1.6).max(Lanes::constant(1.0)).powf(1.6);
    Lanes::select(u.less_than(Lanes::constant(-1.0)), early, u)
}

impl TimeGrid {
    pub fn new(source: &PhenomTHM<f64>, extent: &Extent) -> Result<Self> {
        let (mass_seconds, chirp) = (source.mass_seconds, &source.chirp);
        let start = match extent.f_min {
            0.0 => extent.t_min / mass_seconds,
            f_min => nominal_time(chirp, &source.settings, mass_seconds, "fMin", f_min)?,
        };
        if start > 0.0 {
            let problem = format!("tMin = {} s is past the peak.", Shown(extent.t_min));
            let remedy = "Give a negative time: the peak is at 0.";
            return Err(
                Error::new(ErrorCode::OutOfDomain, problem, remedy).with_value(extent.t_min)
            );
        }
        if extent.delta_t == 0.0 {
            let length = END - stretched(start.max(END - extent.observation_time / mass_seconds));
            let cycle = 4.0 * TAU * Real::powf(chirp.inspiral.eta / 5.0, 0.375);
            let steps = (length * extent.samples_per_cycle / cycle).ceil().max(1.0);
            let spacing = Spacing::Adaptive(length / steps);
            return Ok(Self { count: steps + 1.0, mass_seconds, spacing });
        }
        let whole = ((END - start) * mass_seconds / extent.delta_t).ceil() + 1.0;
        // A time that is a whole number of steps but for rounding gets no extra sample.
        let observed = (extent.observation_time / extent.delta_t * (1.0 - 1e-14)).ceil().max(1.0);
        let spacing = Spacing::Uniform(extent.delta_t);
        Ok(Self { count: whole.min(observed), mass_seconds, spacing })
    }

    /// The step in seconds, if there is one.
    pub fn step(&self) -> Option<f64> {
        if let Spacing::Uniform(step) = self.spacing { Some(step) } else { None }
    }

    /// The times from the sample `first` on, in seconds, for a whole number of groups of lanes.
    pub fn write(&self, first: usize, times: &mut [f64]) {
        for start in (0..times.len()).step_by(LANES) {
            let from_end = Lanes::ramp() + ((first + start + 1) as f64 - self.count);
            let seconds = match self.spacing {
                Spacing::Uniform(step) => from_end * step + END * self.mass_seconds,
                Spacing::Adaptive(step) => unstretched(from_end * step + END) * self.mass_seconds,
            };
            seconds.store(times, start);
        }
    }
}
