//! IMRPhenomXAS: Pratten et al. 2020 (arXiv:2001.11412), with its default choice of fits.

mod amplitude;
mod amplitude_fits;
mod phase;
mod phase_fits;

use crate::physics::fit::FitPoint;
use crate::physics::remnant::{Remnant, Ringdown};
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, Lm, Mode, ModeSet, Spins, Validity};
use chirpwave_math::Real;
use serde::Deserialize;
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomXAS {
    /// Where `phase_c` is the orbital phase, in Hz.
    pub f_ref: f64,
}

impl FrequencyDomainModel for IMRPhenomXAS {
    const INFO: Info = Info {
        name: "IMRPhenomXAS",
        spins: Spins::Aligned,
        tides: false,
        modes: ModeSet::DOMINANT,
        max_mass_ratio: 1000.0,
        validity: Validity { mass_ratio: 20.0, spin: 0.99, lambda: 0.0 },
    };

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        write_mode(self.f_ref, binary, out.add(Lm::DOMINANT));
    }
}

const CUTOFF: f64 = 0.3;

/// What both the amplitude and the phase are built from. Frequencies are Mf.
struct PhenomXAS<'a, T> {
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
fn write_mode<T: Real>(f_ref: f64, binary: &Binary<T>, mode: &mut Mode<T>) {
    let (early, remnant) = (FitPoint::by_reduced_spin(binary), Remnant::new(binary));
    let source = PhenomXAS {
        binary,
        minimum_energy_frequency: phase_fits::MINIMUM_ENERGY_FREQUENCY.at(&early),
        innermost_frequency: remnant.innermost_orbit_frequency(),
        early,
        late: FitPoint::by_total_spin(binary),
        ringdown: remnant.ringdown(),
    };
    source.write_amplitude(&mut mode.amplitude);
    source.write_phase(binary.mass_seconds() * f_ref, &mut mode.phase);
    mode.cutoff = Some(T::constant(CUTOFF));
}
