//! IMRPhenomD: Husa et al. 2016 (arXiv:1508.07250) and Khan et al. 2016 (arXiv:1508.07253).
//! Equation numbers are those of the second paper.

mod fits;
pub(crate) mod remnant;
mod ringdown_table;

use crate::mode::{Arctangent, Curve, Lorentzian, Power};
use crate::physics::fit::{Surface, surface};
use crate::physics::phenom::{Amplitude, bridging_quartic, peak_frequency, ringdown_shape};
use crate::physics::post_newtonian::{
    AMPLITUDE_2_5PN_DENOMINATOR, AMPLITUDE_3PN_DENOMINATOR, Phasing, amplitude_series, in_frequency,
};
use crate::physics::remnant::{Ringdown, physical_spin};
use crate::{Binary, FrequencyDomainModel, Harmonics, Info, Lm, Mode, ModeSet, Spins, Validity};
use chirpwave_math::{Real, polynomial};
use serde::Deserialize;
use std::f64::consts::PI;
use tsify::Tsify;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct IMRPhenomD {
    /// Where `phase_c` is the orbital phase, in Hz.
    pub f_ref: f64,
}

impl FrequencyDomainModel for IMRPhenomD {
    const INFO: Info = Info {
        name: "IMRPhenomD",
        spins: Spins::Aligned,
        tides: false,
        modes: ModeSet::DOMINANT,
        max_mass_ratio: 5000.0,
        validity: Validity { mass_ratio: 18.0, spin: 0.98, lambda: 0.0 },
    };

    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        build_on(Phasing::without_3pn_spin_spin(binary), self.f_ref, binary, out.add(Lm::DOMINANT));
    }
}

const PHASE_INSPIRAL_END: f64 = 0.018;
const AMPLITUDE_INSPIRAL_END: f64 = 0.014;
const CUTOFF: f64 = 0.2;

/// The model on a given post-Newtonian inspiral, to which matter may have added terms.
#[inline(never)]
pub(crate) fn build_on<T: Real>(
    inspiral: Phasing<T>,
    f_ref: f64,
    binary: &Binary<T>,
    mode: &mut Mode<T>,
) {
    let ringdown = remnant::ringdown(binary, physical_spin(remnant::final_spin(binary)));
    let peak_slope = write(inspiral, ringdown, binary, mode);
    mode.phase.anchor(binary.mass_seconds() * f_ref, 0.0, -peak_slope);
}

/// The mode before its origins of time and phase are set. Returns the slope of the phase at the peak.
#[inline(never)]
pub(crate) fn write<T: Real>(
    inspiral: Phasing<T>,
    ringdown: Ringdown<T>,
    binary: &Binary<T>,
    mode: &mut Mode<T>,
) -> T {
    let source = PhenomD { binary, spin: binary.reduced_spin() - 1.0, ringdown };
    let peak = source.write_amplitude(&mut mode.amplitude);
    mode.cutoff = Some(T::constant(CUTOFF));
    source.write_phase(inspiral, peak, &mut mode.phase)
}

struct PhenomD<'a, T> {
    binary: &'a Binary<T>,
    /// chi_PN - 1, the variable of the fits (equation 31).
    spin: T,
    ringdown: Ringdown<T>,
}

impl<T: Real> PhenomD<'_, T> {
    fn fit(&self, table: Surface) -> T {
        surface(table, &self.binary.masses.eta, &self.spin)
    }

    /// Returns the frequency of the peak.
    fn write_amplitude(&self, curve: &mut Curve<T>) -> T {
        let [a0, a1, a2, a3, a4, a5, a6] = self.post_newtonian_amplitude();
        let [rho1, rho2, rho3] = fits::RHO.map(|table| self.fit(table));
        let [gamma1, gamma2, gamma3] = fits::GAMMA.map(|table| self.fit(table));
        let shape = ringdown_shape(&self.ringdown, gamma2, gamma3);
        let amplitude = Amplitude {
            inspiral: [a0, a1, a2, a3, a4, a5, a6, rho1, rho2, rho3],
            inspiral_end: T::constant(AMPLITUDE_INSPIRAL_END),
            ringdown: Lorentzian { height: gamma1 * shape.sharpness, ..shape },
        };
        amplitude.write(curve, |curve, ends| {
            let quartic = bridging_quartic(ends, self.fit(fits::MIDDLE_AMPLITUDE));
            curve.polynomial(Power::MinusSevenSixths, Power::Linear, &quartic);
        });
        peak_frequency(&shape)
    }

    /// By powers of (Mf)^(1/3) (appendix B).
    fn post_newtonian_amplitude(&self) -> [T; 7] {
        let (binary, eta) = (self.binary, self.binary.masses.eta);
        let mut series = amplitude_series(binary);
        series[5] += binary.sum_over_bodies(|body| {
            let even = polynomial(eta, &[285197.0, -367608.0, -35632.0]);
            (even + polynomial(eta, &[285197.0, -6316.0]) * body.delta) * body.spin
        }) / AMPLITUDE_2_5PN_DENOMINATOR;
        let own = binary.sum_over_bodies(|body| {
            let linear = (body.fraction * 155222065152.0 - eta * 70100287488.0) * PI;
            let even = polynomial(eta, &[751898325024.0, -2431245136320.0, 989074969344.0]);
            let odd = polynomial(eta, &[751898325024.0, -927448486272.0]);
            (linear + (even + odd * body.delta) * body.spin) * body.spin
        });
        let mutual = polynomial(eta, &[0.0, 2117894131584.0, -1121999510016.0]);
        series[6] += (own + mutual * binary.spins[0] * binary.spins[1]) / AMPLITUDE_3PN_DENOMINATOR;
        in_frequency(&mut series, T::constant(1.0));
        series
    }

    /// Equations 28, 16 and 14. Returns the slope of the last at `peak`, before it is joined to the
    /// others: taking that slope away is what sets the model's origin of time.
    fn write_phase(&self, inspiral: Phasing<T>, peak: T, phase: &mut Curve<T>) -> T {
        let (eta, zero) = (self.binary.masses.eta, T::constant(0.0));
        let inverse_eta = eta.recip();
        let over_eta = |table| self.fit(table) * inverse_eta;
        let [sigma1, sigma2, sigma3, sigma4] = fits::SIGMA.map(over_eta);
        inspiral.write(eta, 12, &[sigma1, sigma2 * 0.75, sigma3 * 0.6, sigma4 * 0.5], phase);

        // The join supplies the terms linear in frequency, so beta_1 is not needed.
        phase
            .begin_piece(T::constant(PHASE_INSPIRAL_END))
            .logarithmic(&[over_eta(fits::BETA_2)])
            .polynomial(
                Power::Inverse,
                Power::Inverse,
                &[zero, zero, over_eta(fits::BETA_3) / -3.0],
            )
            .join();

        let [alpha1, alpha2, alpha3, alpha4] = fits::ALPHA.map(over_eta);
        phase
            .begin_piece(self.ringdown.frequency * 0.5)
            .line(zero, alpha1)
            .monomial(Power::Inverse, -alpha2)
            .monomial(Power::ThreeQuarters, alpha3 * (4.0 / 3.0))
            .arctangent(Arctangent {
                height: alpha4,
                centre: self.fit(fits::ALPHA_5) * self.ringdown.frequency,
                sharpness: self.ringdown.damping.recip(),
            });
        let peak_slope = phase.last_piece_at(peak).tangent[0];
        phase.join();
        peak_slope
    }
}
