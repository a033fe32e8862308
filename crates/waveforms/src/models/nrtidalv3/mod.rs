//! NRTidalv3 (Abac et al. 2024, arXiv:2311.07456) on IMRPhenomXAS and on IMRPhenomXP. It has a phase
//! and a merger frequency of its own, and the amplitude and the spin terms of NRTidalv2. The
//! coefficients are from ripple 0.5.0.

mod fits;

use super::nrtidal::{IMRPhenomD_NRTidalv2, Matter};
use super::phenomxas::{PHASE_AT_REFERENCE, PhenomXAS, phasing};
use super::phenomxp::Angles;
use crate::mode::{Curve, TAPER_END, Tide};
use crate::physics::remnant::Remnant;
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, Lm, Mode, Spins};
use chirpwave_math::{Dual, Real};
use serde::Deserialize;
use tsify::Tsify;

#[allow(non_camel_case_types, reason = "the published name")]
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomXAS_NRTidalv3 {
    /// Where `phase_c` is the orbital phase, in Hz.
    pub f_ref: f64,
}

impl FrequencyDomainModel for IMRPhenomXAS_NRTidalv3 {
    const INFO: Info = Info { name: "IMRPhenomXAS_NRTidalv3", ..IMRPhenomD_NRTidalv2::INFO };

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        write(binary, &Remnant::new(binary), self.f_ref, out.add(Lm::DOMINANT));
    }
}

#[allow(non_camel_case_types, reason = "the published name")]
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomXP_NRTidalv3 {
    /// The frequency at which the spins and `phase_c` are given, in Hz.
    pub f_ref: f64,
}

impl FrequencyDomainModel for IMRPhenomXP_NRTidalv3 {
    const INFO: Info = Info {
        name: "IMRPhenomXP_NRTidalv3",
        spins: Spins::Precessing,
        ..IMRPhenomXAS_NRTidalv3::INFO
    };

    fn spin_frequency(&self) -> f64 {
        self.f_ref
    }

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        let binary = &binary.heavier_first();
        let (twist, remnant) = Angles::Msa.precess(binary, self.f_ref);
        write(binary, &remnant, self.f_ref, out.add(Lm::DOMINANT));
        out.twist = Some(twist);
    }
}

/// Over the merger frequency: from where a minimum of the fitted phase is held, and from where the
/// phase fades into the post-Newtonian one.
const EARLIEST_HOLD: f64 = 0.9;
const FADE: f64 = 1.15;

#[inline(never)]
fn write<T: Real>(binary: &Binary<T>, remnant: &Remnant<T>, f_ref: f64, mode: &mut Mode<T>) {
    PhenomXAS::new(binary, remnant).write(phasing(binary), f_ref, mode);
    let (matter, merger) = (Matter::new(binary), fits::merger_frequency(binary));
    matter.add_amplitude(mode.amplitude.begin_shared());
    mode.taper = Some(merger);

    let phase = mode.phase.begin_shared();
    matter.add_quadrupole_phase(phase);
    matter.add_spin_phase(phase);
    // The merger is at t = 0 on every grid. LALSuite takes the grid's end if that comes first.
    let delay = phase.at(merger).tangent[0]
        + add_tide(&fits::TidalPhase::new(binary, matter.kappa), merger, phase);
    phase.anchor(binary.mass_seconds() * f_ref, PHASE_AT_REFERENCE, -delay);
}

/// Returns the slope of the fit at the merger, even if the phase is held by then.
fn add_tide<T: Real>(fit: &fits::TidalPhase<T>, merger: T, phase: &mut Curve<T>) -> T {
    let fits::TidalPhase { enhancement, numerator, denominator, post_newtonian: late } = fit;
    let never = T::constant(1.0);
    let free = Tide { ending: &[never; 3], enhancement, numerator, denominator, late };
    let root = merger.cbrt();
    // The value and the slope, where the frequency is the merger's times the cube of `share`.
    let at = |share: T| {
        let x = root * share;
        let sloped_root = Dual { value: x, tangent: [(x.square() * 3.0).recip()] };
        free.at(Dual::<T, 1>::variable(x.pow(3), 0), sloped_root, Dual::fixed)
    };
    let share = first_rise(&|share| at(share).tangent[0]);
    let ending = [merger * share.pow(3), at(share).value, merger * FADE];
    phase.tide(Tide { ending: &ending, ..free });
    at(T::constant(1.0)).tangent[0]
}

/// Where the fitted phase first rises, or else where the signal ends, as the cube root of a share
/// of the merger frequency. Past a minimum the fit is unphysical and may have a pole (section IV G).
/// The result needs no derivatives, since either it is a constant or the slope there is zero.
fn first_rise<T: Real>(slope: &dyn Fn(T) -> T) -> T {
    const STEPS: u32 = 15;
    const HALVINGS: u32 = 26;
    let (first, last) = (Real::cbrt(EARLIEST_HOLD), Real::cbrt(TAPER_END));
    let mut step = (last - first) / f64::from(STEPS);
    let rises = |share: T| T::constant(0.0).less_than(slope(share));
    let none = T::constant(last + step);
    let mut rising = none;
    for index in (0..=STEPS).rev() {
        let share = T::constant(first + step * f64::from(index));
        rising = T::select(rises(share), share, rising);
    }
    if T::any(rising.less_than(none)) {
        for _ in 0..HALVINGS {
            step *= 0.5;
            let earlier = rising - step;
            rising = T::select(rises(earlier), earlier, rising);
        }
    }
    rising.max(T::constant(first)).min(T::constant(last))
}
