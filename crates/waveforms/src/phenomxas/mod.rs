//! IMRPhenomXAS: Pratten et al. 2020 (arXiv:2001.11412), with its default choice of fits.

mod amplitude;
mod amplitude_fits;
mod phase;
mod phase_fits;

use crate::fit::FitPoint;
use crate::remnant::{Remnant, Ringdown};
use crate::{Binary, Calibration, Mode, Model, Traits};
use chirpwave_math::Real;

pub const TRAITS: Traits = Traits {
    name: "IMRPhenomXAS",
    tides: false,
    max_imbalance: 1000.0,
    calibration: Calibration { imbalance: 20.0, spin: 0.99, lambda: 0.0 },
};

const CUTOFF: f64 = 0.3;

/// What both the amplitude and the phase are built from. Frequencies are Mf.
struct Source<'a, T> {
    binary: &'a Binary<T>,
    early: FitPoint<T>,
    late: FitPoint<T>,
    ringdown: Ringdown<T>,
    /// At the circular orbit of least energy.
    minimum_energy_frequency: T,
    /// At the innermost stable orbit of the remnant.
    innermost_frequency: T,
}

#[inline(never)]
pub fn build<T: Real>(model: &Model, binary: &Binary<T>, mode: &mut Mode<T>) {
    let (early, remnant) = (FitPoint::by_reduced_spin(binary), Remnant::new(binary));
    let source = Source {
        binary,
        minimum_energy_frequency: phase_fits::MINIMUM_ENERGY_FREQUENCY.at(&early),
        innermost_frequency: remnant.innermost_orbit_frequency(),
        early,
        late: FitPoint::by_total_spin(binary),
        ringdown: remnant.ringdown(),
    };
    source.write_amplitude(&mut mode.amplitude);
    source.write_phase(binary.mass_seconds() * model.f_ref, &mut mode.phase);
    mode.cutoff = Some(T::constant(CUTOFF));
}
