//! From masses to the inspiral's strain. A step with several results gives them end to end.

use super::MOST_SAMPLES;
use super::columns::{running_sum, tabulate};
use super::rate::Rate;
use super::recipe::Recipe;
use chirpwave_math::{Complex, Error, ErrorCode, Real, Result, Shown, polynomial};
use std::f64::consts::PI;

/// The post-Newtonian parameter at each sample, and the time from each to the next.
pub struct Track {
    pub x: Vec<f64>,
    pub dt: Vec<f64>,
}

impl Track {
    pub(super) fn starting(x: f64, samples: usize) -> Self {
        let room = || Vec::with_capacity(samples + samples / 16);
        let mut track = Self { x: room(), dt: room() };
        track.x.push(x);
        track
    }

    pub fn times(&self) -> Vec<f64> {
        running_sum(self.x.len(), |index| self.dt[index])
    }
}

pub(super) fn check_count(samples: f64) -> Result<usize> {
    if samples <= MOST_SAMPLES as f64 {
        return Ok(samples as usize);
    }
    let about = Shown(samples.round());
    let problem =
        format!("The inspiral has about {about} samples, past the limit of {MOST_SAMPLES}.");
    let remedy = "Start at a higher frequency.";
    Err(Error::new(ErrorCode::LimitExceeded, problem, remedy).with_value(samples))
}

pub(super) fn stalled(x: f64) -> Error {
    let problem = format!("The series for dx/dt stops being positive near x = {}.", Shown(x));
    Error::new(ErrorCode::OutOfDomain, problem, "End the inspiral at a lower x.").with_value(x)
}

/// Near the light ring for two black holes, else at the innermost stable orbit.
pub fn end_x(eta: f64, black_holes: bool) -> f64 {
    (1.0 + 7.0 / 18.0 * eta) / if black_holes { 3.0 } else { 6.0 }
}

impl Recipe {
    /// x when the wave has a frequency in Hz, for a total mass in solar masses.
    pub fn start_x(&self, mass: f64, frequency: f64) -> f64 {
        (PI * mass * self.start_seconds * frequency).cbrt().square()
    }

    pub fn track(&self, rate: &Rate, [start, end]: [f64; 2], tolerance: f64) -> Result<Track> {
        if start < end {
            return (self.integrate)(rate, [start, end], tolerance);
        }
        let problem = format!(
            "The inspiral would start at x = {}, past its end at x = {}: the binary is too heavy for that frequency.",
            Shown(start),
            Shown(end)
        );
        let remedy = "Start at a lower frequency, or give lighter masses.";
        Err(Error::new(ErrorCode::OutOfDomain, problem, remedy).with_value(start))
    }

    pub fn in_seconds(&self, times: &[f64], mass: f64) -> Vec<f64> {
        tabulate(&[times], 1, &|&[time, ..]| [time * (mass * self.seconds); 2])
    }

    /// The orbit's frequency, then the wave's in Hz.
    pub fn frequencies(&self, x: &[f64], mass: f64) -> Vec<f64> {
        let to_hertz = (PI * mass * self.seconds).recip();
        let mut columns = tabulate(&[x], 2, &|[x, ..]| {
            let omega = *x * x.sqrt();
            [omega, omega * to_hertz]
        });
        if let Some(first) = columns.get_mut(x.len()) {
            *first *= self.first_frequency;
        }
        columns
    }

    /// The orbital phase, from 0.
    pub fn phase(&self, omega: &[f64], dt: &[f64]) -> Vec<f64> {
        let (early, late) = (1.0 - self.end_weight, self.end_weight);
        running_sum(omega.len(), |index| {
            (early * omega[index] + late * omega[index + 1]) * dt[index]
        })
    }

    /// The separation in harmonic coordinates to 3PN, then its derivative by time.
    pub fn separation(&self, x: &[f64], rate: &Rate, eta: f64) -> Vec<f64> {
        let [r0, r1, r2, r3] = std::array::from_fn(|power| polynomial(eta, self.radius[power]));
        tabulate(&[x], 2, &|[x, ..]| {
            let inverse = x.recip();
            let slope = inverse.square() * (r0 * self.inverse_slope) + *x * (2.0 * r3) + r2;
            [inverse * r0 + polynomial(*x, &[r1, r2, r3]), slope * rate.at(x)]
        })
    }

    /// A1, then A2, of the quadrupole formula face-on. The reduced mass is in solar masses and the
    /// distance in Mpc.
    pub fn envelopes(&self, orbit: [&[f64]; 3], reduced_mass: f64, distance: f64) -> Vec<f64> {
        let scale = -2.0 * reduced_mass * self.strain / distance;
        tabulate(&orbit, 2, &|&[r, radial, omega]| {
            let along = r * omega;
            let first = r.recip() + along.square() + radial.square() * self.radial_sign;
            [first * scale, along * radial * (2.0 * scale)]
        })
    }
}

/// h+, then hx: h+ + i hx = (A1 - i A2) exp(2 i phase).
pub fn polarizations(a1: &[f64], a2: &[f64], phase: &[f64]) -> Vec<f64> {
    tabulate(&[a1, a2, phase], 2, &|&[a1, a2, phase]| {
        let strain = Complex::new(a1, -a2) * Complex::from_turns(phase * PI.recip());
        [strain.re, strain.im]
    })
}

pub fn amplitude(plus: &[f64], cross: &[f64]) -> Vec<f64> {
    tabulate(&[plus, cross], 1, &|&[plus, cross, _]| [Complex::new(plus, cross).abs(); 2])
}
