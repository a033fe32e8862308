//! The Euler angles of a single spin, to next-to-next-to-leading order in the spin-orbit coupling
//! (Hannam et al. 2014, arXiv:1308.3271; arXiv:2004.06503, appendix G). The coefficients are from
//! ripple 0.5.0 and phenomxpy.

use super::{Euler, angle_series, orbital_corrections, orbital_momentum};
use crate::Binary;
use chirpwave_math::{Real, polynomial};
use std::f64::consts::PI;

numbers! {
    pub struct Nnlo {
        alpha[5],
        epsilon[5],
        eta,
        /// The post-Newtonian corrections to the size of L.
        pub corrections[5],
        /// The spin along L, and the effective spin across it, over M^2.
        aligned_spin,
        pub in_plane_spin,
        /// 1 if beta may pass a right angle, where the spin outweighs L. With -1 it is reflected there.
        pub past_right_angle,
    }
}

impl<T: Real> Nnlo<T> {
    /// As IMRPhenomXP has them, for a binary with body 1 the heavier.
    #[inline(never)]
    pub fn new(binary: &Binary<T>) -> Self {
        let (eta, heavier) = (binary.masses.eta, binary.masses.fractions[0]);
        let in_plane_spin = binary.precessing_spin() * heavier.square();
        // Both spins are put on the heavier body, and measured in units of eta.
        let along = binary.effective_spin() * heavier / eta;
        let across = (in_plane_spin / eta).square();
        let ratio = binary.masses.delta / heavier;
        let of = |series: &[f64]| polynomial(ratio, series);

        let leading = of(&[-35.0 / 128.0, 15.0 / 128.0]);
        let second = of(&[-5515.0 / 3072.0, 4555.0 / 7168.0])
            + eta * of(&[-515.0 / 384.0, 175.0 / 256.0, -15.0 / 256.0]);
        let logarithmic = of(&[-35.0 / 48.0, 5.0 / 16.0]) * PI
            + along
                * (of(&[2995.0 / 9216.0, -2035.0 / 21504.0])
                    + eta * of(&[2545.0 / 1152.0, -5.0 / 3.0, 5.0 / 16.0]));
        let without_spin = of(&[40121485.0 / 9289728.0, -27895885.0 / 21676032.0])
            + eta * of(&[39695.0 / 86016.0, 265.0 / 14336.0, 1615.0 / 28672.0])
            + eta.square() * of(&[955.0 / 576.0, -2725.0 / 3072.0, 35.0 / 256.0, -15.0 / 1024.0]);
        let last = without_spin
            + along
                * (leading * (8.0 * PI)
                    + eta * along * of(&[1645.0 / 192.0, -1815.0 / 256.0, 375.0 / 256.0]));
        let epsilon =
            [of(&[-35.0 / 192.0, 5.0 / 64.0]), along * leading, second, logarithmic * 3.0, last];

        let mut alpha = epsilon;
        alpha[2] += across * leading;
        alpha[3] += across * along * leading;
        alpha[4] += across
            * (leading * (across * 0.25 - along.square())
                + of(&[475.0 / 6144.0, 485.0 / 14336.0])
                + eta * of(&[575.0 / 1536.0, -145.0 / 512.0, 15.0 / 256.0]));

        let mut corrections = orbital_corrections(eta);
        corrections[1] =
            binary.sum_over_bodies(|body| body.spin * (eta - body.fraction * 4.0)) * (5.0 / 6.0);
        corrections[3] = binary.sum_over_bodies(|body| {
            body.spin * (polynomial(eta, &[72.0, -121.0, 2.0]) + body.delta * (eta * -31.0 + 72.0))
        }) * (-7.0 / 144.0);
        let (aligned_spin, past_right_angle) = (binary.total_spin(), T::constant(1.0));
        Self { alpha, epsilon, eta, corrections, aligned_spin, in_plane_spin, past_right_angle }
    }

    /// The size of L, over M^2.
    pub(super) fn momentum(&self, v: T) -> T {
        orbital_momentum(self.eta / v, &self.corrections, v)
    }

    #[inline(never)]
    pub(super) fn at(&self, v: T) -> Euler<T> {
        let (inverse, logarithm) = (v.recip(), v.ln());
        let along = orbital_momentum(self.eta * inverse, &self.corrections, v) + self.aligned_spin;
        let total = (along.square() + self.in_plane_spin.square()).sqrt();
        let greater = ((total + along.abs()) / (total * 2.0)).sqrt();
        let lesser = self.in_plane_spin / (total * greater * 2.0);
        let zero = T::constant(0.0);
        let is_obtuse =
            T::select(self.past_right_angle.less_than(zero), zero, along).less_than(zero);
        Euler {
            alpha: angle_series(&self.alpha, v, inverse, logarithm),
            epsilon: angle_series(&self.epsilon, v, inverse, logarithm),
            half_beta: [
                T::select(is_obtuse, lesser, greater),
                T::select(is_obtuse, greater, lesser),
            ],
        }
    }
}
