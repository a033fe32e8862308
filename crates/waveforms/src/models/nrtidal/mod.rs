//! NRTidalv2 (Dietrich et al. 2019, arXiv:1905.06011): what matter adds to a black-hole waveform,
//! and IMRPhenomD_NRTidalv2, which adds it to IMRPhenomD. The coefficients are from ripple 0.4.1.

pub mod pieces;

use super::phenomd;
use crate::mode::{Curve, Power};
use crate::physics::post_newtonian::{Phasing, excess_quadrupole_terms, in_frequency};
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, Lm, Mode, ModeSet, Spins, Validity};
use chirpwave_math::{Real, polynomial};
use serde::Deserialize;
use std::f64::consts::{PI, TAU};
use tsify::Tsify;

#[allow(non_camel_case_types, reason = "the published name")]
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomD_NRTidalv2 {
    /// Where `phase_c` is the orbital phase, in Hz.
    pub f_ref: f64,
    #[serde(default)]
    pub no_taper: bool,
}

impl FrequencyDomainModel for IMRPhenomD_NRTidalv2 {
    const INFO: Info = Info {
        name: "IMRPhenomD_NRTidalv2",
        spins: Spins::Aligned,
        tides: true,
        modes: ModeSet::DOMINANT,
        max_mass_ratio: 100.0,
        validity: Validity { mass_ratio: 3.0, spin: 0.6, lambda: 5000.0 },
    };

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        let (matter, mode) = (Matter::new(binary), out.add(Lm::DOMINANT));
        let mut inspiral = Phasing::without_3pn_spin_spin(binary);
        inspiral.add_quadrupoles(binary, matter.quadrupoles);
        phenomd::build_on(inspiral, self.f_ref, binary, mode);
        matter.lay_on(mode, !self.no_taper);
    }
}

/// The spin-induced quadrupole in units of a black hole's: the fit of Yagi and Yunes 2013, and 1
/// below lambda = 0.5, as in LALSuite's default.
pub fn quadrupole<T: Real>(lambda: T) -> T {
    const LEAST: f64 = 0.5;
    let logarithm = lambda.max(T::constant(LEAST)).ln();
    let fitted = polynomial(logarithm, &[0.194, 0.0936, 0.0474, -0.00421, 0.000123]).exp();
    T::select(lambda.less_than(T::constant(LEAST)), T::constant(1.0), fitted)
}

/// The spin-induced octupole, from the quadrupole.
fn octupole<T: Real>(quadrupole: T) -> T {
    polynomial(quadrupole.ln(), &[0.003131, 2.071, -0.7152, 0.2458, -0.03309]).exp()
}

/// The tidal properties of a binary. Its methods work in the units of a [`Mode`] being built.
pub struct Matter<'a, T> {
    binary: &'a Binary<T>,
    /// The effective tidal coupling (equation 8).
    pub kappa: T,
    quadrupoles: [T; 2],
}

impl<'a, T: Real> Matter<'a, T> {
    #[inline(never)]
    pub fn new(binary: &'a Binary<T>) -> Self {
        let couplings = binary.sum_over_bodies(|body| {
            (body.fraction * -11.0 + 12.0) * body.fraction.pow(4) * body.lambda
        });
        Self {
            binary,
            kappa: couplings * (3.0 / 13.0),
            quadrupoles: binary.lambdas.map(quadrupole),
        }
    }

    /// Adds every correction to a black-hole baseline (equation 25).
    pub(crate) fn lay_on(&self, mode: &mut Mode<T>, tapered: bool) {
        self.add_amplitude(mode.amplitude.begin_shared());
        self.add_phase(mode.phase.begin_shared());
        self.add_spin_phase(&mut mode.phase);
        mode.taper = tapered.then(|| self.merger_frequency());
    }

    /// Mf at the merger (arXiv:1804.02235, equation 11).
    pub(crate) fn merger_frequency(&self) -> T {
        let above = polynomial(self.kappa, &[1.0, 3.35411203e-2, 4.31460284e-5]);
        let below = polynomial(self.kappa, &[1.0, 7.54224145e-2, 2.23626859e-4]);
        above / (below * self.binary.masses.mass_ratio().sqrt()) * (0.3586 / TAU)
    }

    /// Equation 24: -9 kappa x^(13/4) (1 + n_1 x + n x^2.89) / (1 + d x^4), with x = (pi M f)^(2/3).
    #[inline(never)]
    pub(crate) fn add_amplitude(&self, curve: &mut Curve<T>) {
        const N_1: f64 = 449.0 / 108.0;
        const N: f64 = 22672.0 / 9.0;
        const D: f64 = 13477.8073677;
        let x = PI.powf(2.0 / 3.0);
        let normalisation = -9.0 * x.powf(3.25) * (1.2_f64).sqrt() * x;
        let scale = self.kappa / self.binary.masses.eta.sqrt() * normalisation;
        let below = [1.0, 0.0, 0.0, 0.0, D * x.powi(4)].map(T::constant);
        let fitted = scale * (N * x.powf(Power::TIDAL_EXPONENT));
        curve
            .rational(Power::ThirteenSixths, Power::TwoThirds, &[scale, scale * (N_1 * x)], &below)
            .rational(Power::TidalFit, Power::TwoThirds, &[fitted], &below);
    }

    /// Equation 17: a Pade approximant in v times -39 kappa v^5 / (16 eta).
    fn add_phase(&self, curve: &mut Curve<T>) {
        // The first two zeros are the v^2 that is left of v^5 once the factor f is taken out.
        const ABOVE: [f64; 9] = [
            0.0,
            0.0,
            1.0,
            0.0,
            -12.615214237993088,
            19.0537346970349,
            -21.166863146081035,
            90.55082156324926,
            -60.25357801943598,
        ];
        const BELOW: [f64; 5] =
            [1.0, 0.0, -15.111207827736678, 22.195327350624694, 8.064109635305156];
        let (mut above, mut below) = (ABOVE.map(T::constant), BELOW.map(T::constant));
        in_frequency(&mut above, self.kappa / self.binary.masses.eta * (-39.0 / 16.0 * PI));
        in_frequency(&mut below, T::constant(1.0));
        curve.rational(Power::Linear, Power::Third, &above, &below);
    }

    /// The 2PN and 3PN terms of the quadrupoles in excess of a black hole's, for a baseline whose
    /// inspiral does not have them.
    pub(crate) fn add_quadrupole_phase(&self, curve: &mut Curve<T>) {
        let [second, third] = excess_quadrupole_terms(self.binary, self.quadrupoles);
        let (leading, root) = ((self.binary.masses.eta * (128.0 / 3.0)).recip(), Real::cbrt(PI));
        let series = [T::constant(0.0), second * leading / root, third * leading * root];
        curve.polynomial(Power::Inverse, Power::TwoThirds, &series);
    }

    /// The 3.5PN terms of the quadrupoles and octupoles in excess of a black hole's (section III C).
    #[inline(never)]
    pub(crate) fn add_spin_phase(&self, curve: &mut Curve<T>) {
        let terms = self.binary.sum_over_bodies(|body| {
            let companion = self.binary.body(1 - body.index);
            let (own, other) = (body.fraction * body.spin, companion.fraction * companion.spin);
            let quadrupole = self.quadrupoles[body.index];
            let coupling =
                own * (body.fraction + 308.0 / 3.0) + other * (companion.fraction - 89.0 / 3.0);
            let of_quadrupole = (coupling * 10.0 - 400.0 * PI) * (quadrupole - 1.0);
            (of_quadrupole - own * (octupole(quadrupole) - 1.0) * 440.0) * own.square()
        });
        let leading = 3.0 / 128.0 * PI.powf(2.0 / 3.0);
        curve.monomial(Power::TwoThirds, terms / self.binary.masses.eta * leading);
    }
}
