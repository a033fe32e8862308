//! TaylorF2: the post-Newtonian inspiral in the stationary-phase approximation, with the leading
//! amplitude, the phase to 3.5PN and tides to 7PN. It has no cutoff.

use crate::mode::Power;
use crate::models::nrtidal::quadrupole;
use crate::physics::post_newtonian::Phasing;
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, Lm, Mode, ModeSet, Spins, Validity};
use chirpwave_math::{Real, polynomial};
use serde::Deserialize;
use std::f64::consts::PI;
use tsify::Tsify;

/// Nothing in it is fitted, so its whole domain counts as calibrated.
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct TaylorF2 {
    /// Where `phase_c` is the orbital phase, in Hz.
    pub f_ref: f64,
}

impl FrequencyDomainModel for TaylorF2 {
    const INFO: Info = Info {
        name: "TaylorF2",
        spins: Spins::Aligned,
        tides: true,
        modes: ModeSet::DOMINANT,
        max_mass_ratio: 1e6,
        validity: Validity { mass_ratio: 1e6, spin: 1.0, lambda: 1e9 },
    };

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        write_mode(self.f_ref, binary, out.add(Lm::DOMINANT));
    }
}

/// For each power of v, a body's term over lambda X^4, by powers of its share X of the mass. The
/// coefficients are from ripple 0.4.1.
const TIDES: [(usize, &[f64]); 4] = [
    (10, &[-288.0, 264.0]),
    (12, &[-15895.0 / 28.0, 4595.0 / 28.0, 5715.0 / 14.0, -325.0 / 7.0]),
    (13, &[288.0 * PI, -264.0 * PI]),
    (
        14,
        &[
            -969934675.0 / 571536.0,
            72078065.0 / 381024.0,
            289295.0 / 378.0,
            1047475.0 / 1512.0,
            -4825.0 / 54.0,
            20.0,
        ],
    ),
];

#[inline(never)]
fn write_mode<T: Real>(f_ref: f64, binary: &Binary<T>, mode: &mut Mode<T>) {
    let zero = T::constant(0.0);
    let mut phasing = Phasing::new(binary);
    phasing.add_quadrupoles(binary, binary.lambdas.map(quadrupole));
    for (order, series) in TIDES {
        phasing.plain[order] = binary.sum_over_bodies(|body| {
            body.lambda * body.fraction.pow(4) * polynomial(body.fraction, series)
        });
    }
    phasing.write(binary.masses.eta, 15, &[], &mut mode.phase);
    // The constant is the stationary phase's pi/4 and the sign of the harmonic.
    mode.phase.anchor(binary.mass_seconds() * f_ref, -1.25 * PI, zero);
    mode.amplitude.begin_piece(zero).monomial(Power::MinusSevenSixths, T::constant(1.0));
}
