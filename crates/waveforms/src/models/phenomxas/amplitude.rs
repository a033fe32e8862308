//! The amplitude of IMRPhenomXAS.

use super::{PhenomXAS, amplitude_fits as fits};
use crate::mode::{Curve, Frequency, Lorentzian, Power};
use crate::physics::phenom::{Amplitude, bridging_quartic, peak_frequency, ringdown_shape};
use crate::physics::post_newtonian::{
    AMPLITUDE_2_5PN_DENOMINATOR, AMPLITUDE_3PN_DENOMINATOR, amplitude_series, in_frequency,
};
use chirpwave_math::{Real, polynomial, solve};
use std::array::from_fn;
use std::f64::consts::PI;

/// Where the inspiral's three fitted values lie, as shares of its last frequency.
const INSPIRAL_NODES: [f64; 3] = [0.5, 0.75, 1.0];

impl<T: Real> PhenomXAS<'_, T> {
    /// Returns the ringdown, over (Mf)^(-7/6).
    pub(super) fn write_amplitude(&self, curve: &mut Curve<T>) -> Lorentzian<T> {
        let inspiral_end = self.minimum_energy_frequency * 0.75 + self.innermost_frequency * 0.25;
        let [a0, a1, a2, a3, a4, a5, a6] = self.post_newtonian_amplitude();
        let [rho1, rho2, rho3] = self.fitted_amplitude_orders(inspiral_end);
        let shape = ringdown_shape(
            &self.ringdown,
            fits::GAMMA_2.at(&self.late),
            fits::GAMMA_3.at(&self.late),
        );
        let height = fits::PEAK.at(&self.late) / shape.at(peak_frequency(&shape), |number| number);
        let amplitude = Amplitude {
            inspiral: [a0, a1, a2, a3, a4, a5, a6, rho1, rho2, rho3],
            inspiral_end,
            ringdown: Lorentzian { height, ..shape },
        };
        // Between the two, the inverse of the whole amplitude is a quartic.
        amplitude.write(curve, |curve, ends| {
            let inverted = ends.map(|(frequency, ratio)| {
                (
                    frequency,
                    (ratio * Frequency::new(frequency).power(Power::MinusSevenSixths)).recip(),
                )
            });
            let quartic = bridging_quartic(inverted, fits::MIDDLE.at(&self.late).recip());
            curve.rational(Power::One, Power::Linear, &[T::constant(1.0)], &quartic);
        });
        amplitude.ringdown
    }

    /// The coefficients of (Mf)^(7/3), (Mf)^(8/3) and (Mf)^3 that give the fitted values.
    fn fitted_amplitude_orders(&self, inspiral_end: T) -> [T; 3] {
        let last = inspiral_end.cbrt();
        let roots = INSPIRAL_NODES.map(|share| last * Real::cbrt(share));
        let values = from_fn(|node| fits::INSPIRAL[node].at(&self.early) / roots[node].pow(7));
        solve(roots.map(|root| [T::constant(1.0), root, root.square()]), values)
    }

    /// By powers of (Mf)^(1/3).
    fn post_newtonian_amplitude(&self) -> [T; 7] {
        let (binary, eta) = (self.binary, self.binary.masses.eta);
        let mut series = amplitude_series(binary);
        series[5] += binary.sum_over_bodies(|body| {
            let even = polynomial(eta, &[287213.0, -373656.0, -35632.0]);
            let linear = even + polynomial(eta, &[287213.0, -8332.0]) * body.delta;
            (linear + body.fraction.pow(3) * body.spin.square() * 12096.0) * body.spin
        }) / AMPLITUDE_2_5PN_DENOMINATOR;
        let own = binary.sum_over_bodies(|body| {
            let linear = (eta * (931392.0 * 107520.0) - body.fraction * (2794176.0 * 60928.0)) * PI;
            let leading = -1397088.0 * 147117.0;
            let even = polynomial(eta, &[leading, 931392.0 * 158633.0, 3725568.0 * 163199.0]);
            let odd = polynomial(eta, &[leading, -931392.0 * 282718.0]);
            (linear + (even + odd * body.delta) * body.spin) * body.spin
        });
        let mutual = polynomial(eta, &[0.0, -931392.0 * 638642.0, -3725568.0 * 266498.0]);
        series[6] += (own + mutual * binary.spins[0] * binary.spins[1]) / AMPLITUDE_3PN_DENOMINATOR;
        in_frequency(&mut series, T::constant(1.0));
        series
    }
}
