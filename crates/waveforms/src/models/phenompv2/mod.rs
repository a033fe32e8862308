//! IMRPhenomPv2: Hannam et al. 2014 (arXiv:1308.3271), with IMRPhenomD as the mode that it twists
//! (Bohé et al., LIGO-T1500602). The conventions are from ripple 0.5.0.

use super::phenomd::{self, IMRPhenomD, remnant};
use crate::mode::Curve;
use crate::physics::post_newtonian::Phasing;
use crate::physics::precession::{Nnlo, Twist};
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, Lm, Spins};
use chirpwave_math::{Real, polynomial};
use serde::Deserialize;
use std::f64::consts::{FRAC_PI_2, FRAC_PI_4};
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomPv2 {
    /// The frequency at which the spins are given, in Hz.
    pub f_ref: f64,
}

impl FrequencyDomainModel for IMRPhenomPv2 {
    const INFO: Info = Info {
        name: "IMRPhenomPv2",
        spins: Spins::Precessing,
        max_mass_ratio: 100.0,
        ..IMRPhenomD::INFO
    };

    fn spin_frequency(&self) -> f64 {
        self.f_ref
    }

    #[inline(never)]
    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        let (binary, mode) = (&binary.heavier_first(), out.add(Lm::DOMINANT));
        // A J that lies along L, or against it, is given the observer's azimuth.
        let azimuth = -binary.orientation().phase + FRAC_PI_2;
        let twist = Twist::new(binary, self.f_ref, azimuth, None, &|| angles(binary));
        let spin = twist.final_spin(binary, remnant::final_spin(binary));
        let ringdown = remnant::ringdown(binary, spin);
        let delay_frequency = ringdown.frequency;
        phenomd::write(Phasing::without_3pn_spin_spin(binary), ringdown, binary, mode);
        // The phase keeps the constant of its series, and is not set at the reference frequency.
        // What is added is the stationary phase's pi/4.
        let delay = spline_slope(&mode.phase, delay_frequency);
        mode.phase.begin_shared().line(T::constant(-FRAC_PI_4), -delay);
        out.twist = Some(twist);
    }
}

/// L is that of 2PN without spins, and beta is never obtuse.
fn angles<T: Real>(binary: &Binary<T>) -> Nnlo<T> {
    let (mut angles, zero) = (Nnlo::new(binary), T::constant(0.0));
    // The model has -1/24 for the last coefficient, where the post-Newtonian series has 1/24.
    let second = polynomial(binary.masses.eta, &[27.0 / 8.0, -19.0 / 8.0, -1.0 / 24.0]);
    angles.corrections = [angles.corrections[0], zero, second, zero, zero];
    angles.past_right_angle = T::constant(-1.0);
    angles
}

/// The slope at `centre` of the natural cubic spline through ten evenly spaced values of the phase,
/// from 0.8 to 1.2 times `centre`. That is LALSuite's origin of time: the exact slope is
/// microseconds away.
fn spline_slope<T: Real>(phase: &Curve<T>, centre: T) -> T {
    /// The spline's equations, solved for the weight of each pair of knots from the middle outwards.
    const WEIGHTS: [f64; 5] = [795.0, -90.0, 24.0, -6.0, 1.0];
    const DENOMINATOR: f64 = 612.0;
    let (spacing, mut sum) = (centre * (0.4 / 9.0), T::constant(0.0));
    for (pair, weight) in WEIGHTS.into_iter().enumerate() {
        let reach = spacing * (pair as f64 + 0.5);
        let rise =
            phase.last_piece_at(centre + reach).value - phase.last_piece_at(centre - reach).value;
        sum += rise * weight;
    }
    sum / (spacing * DENOMINATOR)
}
