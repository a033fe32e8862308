//! IMRPhenomXP and IMRPhenomXPHM: Pratten et al. 2021 (arXiv:2004.06503). They twist the modes of
//! IMRPhenomXHM, which ring down as the remnant of the precessing binary does.

use super::phenomxhm::{IMRPhenomXHM, write_modes};
use crate::physics::precession::{Msa, Nnlo, Twist};
use crate::physics::remnant::Remnant;
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, ModeSet, Spins};
use chirpwave_math::Real;
use serde::Deserialize;
use tsify::Tsify;

/// Where the Euler angles come from.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Tsify)]
pub enum Angles {
    /// LALSuite's version 223, which takes the NNLO angles where its expansion fails.
    #[serde(rename = "MSA")]
    Msa,
    /// LALSuite's version 102.
    #[serde(rename = "NNLO")]
    Nnlo,
}

impl Angles {
    /// The twist and the remnant of a binary with body 1 the heavier.
    #[inline(never)]
    pub(crate) fn precess<T: Real>(self, binary: &Binary<T>, f_ref: f64) -> (Twist<T>, Remnant<T>) {
        let msa = (self == Self::Msa).then(|| Msa::new(binary, f_ref));
        let twist = Twist::new(binary, f_ref, T::constant(0.0), msa, &|| Nnlo::new(binary));
        let aligned = Remnant::new(binary);
        let remnant = aligned.with_spin(twist.final_spin(binary, aligned.spin));
        (twist, remnant)
    }
}

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomXPHM {
    /// The frequency of the (2,2) mode at which the spins and `phase_c` are given, in Hz.
    pub f_ref: f64,
    /// Those of the co-precessing frame.
    pub modes: ModeSet,
    pub angles: Angles,
}

impl FrequencyDomainModel for IMRPhenomXPHM {
    const INFO: Info =
        Info { name: "IMRPhenomXPHM", spins: Spins::Precessing, ..IMRPhenomXHM::INFO };

    fn modes(&self) -> ModeSet {
        self.modes
    }

    fn spin_frequency(&self) -> f64 {
        self.f_ref
    }

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        let binary = &binary.heavier_first();
        let (twist, remnant) = self.angles.precess(binary, self.f_ref);
        write_modes(binary, &remnant, self.f_ref, self.modes, out);
        out.twist = Some(twist);
    }
}

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomXP {
    /// The frequency at which the spins and `phase_c` are given, in Hz.
    pub f_ref: f64,
    pub angles: Angles,
}

impl FrequencyDomainModel for IMRPhenomXP {
    const INFO: Info =
        Info { name: "IMRPhenomXP", modes: ModeSet::DOMINANT, ..IMRPhenomXPHM::INFO };

    fn spin_frequency(&self) -> f64 {
        self.f_ref
    }

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        IMRPhenomXPHM { f_ref: self.f_ref, modes: ModeSet::DOMINANT, angles: self.angles }
            .build(binary, out);
    }
}
