//! IMRPhenomXAS: Pratten et al. 2020 (arXiv:2001.11412), with its default choice of fits.

mod amplitude;
mod amplitude_fits;
mod phase;
mod phase_fits;

pub(crate) use phase::{PHASE_AT_REFERENCE, phasing};

use crate::mode::Lorentzian;
use crate::physics::fit::FitPoint;
use crate::physics::post_newtonian::Phasing;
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
        let remnant = Remnant::new(binary);
        PhenomXAS::new(binary, &remnant).write(phasing(binary), self.f_ref, out.add(Lm::DOMINANT));
    }
}

pub(crate) const CUTOFF: f64 = 0.3;

/// What both the amplitude and the phase are built from. Frequencies are Mf.
pub(crate) struct PhenomXAS<'a, T> {
    pub binary: &'a Binary<T>,
    pub early: FitPoint<T>,
    pub late: FitPoint<T>,
    pub ringdown: Ringdown<T>,
    /// At the circular orbit of least energy.
    pub minimum_energy_frequency: T,
    /// At the innermost stable orbit of the remnant.
    pub innermost_frequency: T,
}

/// The coefficients of the ringdown, which the (3,2) mode mixes with.
pub(crate) struct Ringing<T> {
    /// Over (Mf)^(-7/6).
    pub amplitude: Lorentzian<T>,
    pub phase: phase::RingdownPhase<T>,
}

impl<'a, T: Real> PhenomXAS<'a, T> {
    #[inline(never)]
    pub fn new(binary: &'a Binary<T>, remnant: &Remnant<T>) -> Self {
        let early = FitPoint::by_reduced_spin(binary);
        Self {
            binary,
            minimum_energy_frequency: phase_fits::MINIMUM_ENERGY_FREQUENCY.at(&early),
            innermost_frequency: remnant.innermost_orbit_frequency(),
            early,
            late: FitPoint::by_total_spin(binary),
            ringdown: remnant.ringdown(),
        }
    }

    /// The mode on a given post-Newtonian inspiral: [`phasing`], to which matter may have added terms.
    pub fn write(&self, inspiral: Phasing<T>, f_ref: f64, mode: &mut Mode<T>) {
        self.write_with_ringing(inspiral, f_ref, mode);
    }

    #[inline(never)]
    pub fn write_with_ringing(
        &self,
        inspiral: Phasing<T>,
        f_ref: f64,
        mode: &mut Mode<T>,
    ) -> Ringing<T> {
        mode.cutoff = Some(T::constant(CUTOFF));
        Ringing {
            amplitude: self.write_amplitude(&mut mode.amplitude),
            phase: self.write_phase(inspiral, self.binary.mass_seconds() * f_ref, &mut mode.phase),
        }
    }
}
