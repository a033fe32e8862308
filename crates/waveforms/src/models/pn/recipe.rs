//! The constants and rules of the inspiral's steps.

use super::inspiral::{Track, check_count, stalled};
use super::rate::{HIGHER_ORDERS, Rate, TAYLOR_T4};
use crate::physics::constants::{MEGAPARSEC_SECONDS, SOLAR_MASS_SECONDS};
use crate::physics::fit::Surface;
use chirpwave_math::runge_kutta::integrate_rising;
use chirpwave_math::{Lanes, Real, Result};
use std::f64::consts::{PI, TAU};

pub struct Recipe {
    /// G M_sun / c^3 in seconds, as the start has it and as the later steps do.
    pub(super) start_seconds: f64,
    pub(super) seconds: f64,
    /// G M_sun / c^2 over a megaparsec.
    pub(super) strain: f64,
    /// From the total mass, eta, and whether the terms past 3.5PN are wanted.
    pub rate: fn(f64, f64, bool) -> Rate,
    /// From the rate, the first and the last x, and a relative tolerance.
    pub(super) integrate: fn(&Rate, [f64; 2], f64) -> Result<Track>,
    /// The share that the frequency at a step's end has in the step's phase.
    pub(super) end_weight: f64,
    /// The first frequency sample over its true value.
    pub(super) first_frequency: f64,
    /// x r by powers of x, each a polynomial in eta.
    pub(super) radius: Surface,
    /// The derivative of 1/x, times x^2.
    pub(super) inverse_slope: f64,
    /// The sign of (dr/dt)^2 in A1.
    pub(super) radial_sign: f64,
}

pub static STANDARD: Recipe = Recipe {
    start_seconds: SOLAR_MASS_SECONDS,
    seconds: SOLAR_MASS_SECONDS,
    strain: SOLAR_MASS_SECONDS / MEGAPARSEC_SECONDS,
    rate: |_, eta, higher| {
        let rate = Rate::default().with(0, &TAYLOR_T4, eta, 1.0);
        rate.with(TAYLOR_T4.len(), &HIGHER_ORDERS, eta, f64::from(higher))
    },
    integrate: adaptive,
    end_weight: 0.5,
    first_frequency: 1.0,
    radius: &[
        &[1.0],
        &[-1.0, 1.0 / 3.0],
        &[0.0, 19.0 / 4.0, 1.0 / 9.0],
        &[0.0, -24257.0 / 2520.0 + 41.0 / 192.0 * PI * PI, -37.0 / 12.0, 2.0 / 81.0],
    ],
    inverse_slope: -1.0,
    radial_sign: -1.0,
};

/// The later steps see only samples. With this many at a step's start, no orbit has under 64.
const SAMPLES_PER_ORBIT: f64 = 64.5;
/// The most that x grows in a step, as a share of itself.
const GROWTH: f64 = 0.001;

/// Integrates dt/dx, so that it ends exactly at the last x.
fn adaptive(rate: &Rate, [start, end]: [f64; 2], tolerance: f64) -> Result<Track> {
    let newtonian_phase = |x: f64| 0.4 / (rate.series[0][0] * x * x * x.sqrt());
    let orbits = (newtonian_phase(start) - newtonian_phase(end)) / TAU;
    let estimate = orbits * SAMPLES_PER_ORBIT + (end / start).ln() / GROWTH;
    let mut track = Track::starting(start, check_count(estimate)?);
    let widest = |x: f64, slowness: f64| {
        (TAU / SAMPLES_PER_ORBIT / (x * x.sqrt() * slowness)).min(GROWTH * x)
    };
    let slowness = |x: &Lanes| rate.at(x).recip();
    let accept = |x, dt| {
        track.x.push(x);
        track.dt.push(dt);
    };
    integrate_rising(&slowness, [start, end], tolerance, widest, accept).map_err(stalled)?;
    check_count(track.x.len() as f64)?;
    Ok(track)
}
