//! The limits between which the size of the total spin S swings as the two spins nutate.
//!
//! The square of d(S^2)/dt is a cubic in S^2, whose two greater roots are those limits (Chatziioannou
//! et al. 2017, arXiv:1703.03967, equation 21 and appendix B). Angular momenta are in units of M^2.

use crate::Binary;
use chirpwave_math::{Real, polynomial};

/// What LALSuite takes for the range of S^2 where there is no nutation.
const FROZEN_RANGE: f64 = 1e-9;

numbers! {
    pub(super) struct SpinCubic {
        /// By powers of L, and then the factors of W and of L W, with W = J^2 - L^2.
        square[3],
        linear[4],
        constant[3],
        /// S^2 at the reference frequency.
        pub initial,
        /// 1 if one spin is zero or lies along L, so that S is taken as constant, and else 0.
        is_frozen,
    }
}

/// The roots, in S^2.
pub(super) struct Roots<T> {
    pub greatest: T,
    /// The greatest less the middle one.
    pub range: T,
    pub least: T,
}

impl<T: Real> SpinCubic<T> {
    /// `squares` are those of the two spins.
    pub fn new(binary: &Binary<T>, [first, second]: [T; 2]) -> Self {
        let (eta, delta, q) = (binary.masses.eta, binary.masses.delta, binary.masses.q());
        let (effective, difference) = (binary.effective_spin(), first - second);
        let asymmetry = delta / binary.masses.fractions[1];
        let (zero, one) = (T::constant(0.0), T::constant(1.0));
        // In rounding, such a spin's direction is that of L.
        let is_along = |index: usize| {
            let across = binary.orientation().in_plane[index].norm_sqr();
            T::select((binary.spins[index].square() * 2e-16).less_than(across), zero, one)
        };
        let weighted = asymmetry * (q * first - second);
        Self {
            square: [-weighted, effective * 2.0, delta.square() / eta],
            linear: [
                delta * difference * effective * -2.0,
                (weighted - asymmetry * (first - q * second) + eta * effective.square() * 2.0)
                    * 2.0,
                weighted * 2.0,
                effective * -2.0,
            ],
            constant: [
                (delta * difference).square() / eta,
                -weighted,
                delta * effective * difference * 2.0,
            ],
            initial: binary.total_in_plane_spin().norm_sqr() + binary.total_spin().square(),
            is_frozen: is_along(0).max(is_along(1)),
        }
    }

    /// For an orbital angular momentum `l`, and `w` = J^2 - L^2.
    ///
    /// Two of the roots are close for small or nearly aligned spins, and for nearly equal masses. So the
    /// one that stands apart is found first, and divided out.
    #[inline(never)]
    pub fn roots(&self, l: T, w: T) -> Roots<T> {
        let (zero, one) = (T::constant(0.0), T::constant(1.0));
        let b = (self.square[2] * l + self.square[1]) * l + self.square[0] - w * 2.0;
        let c = (self.linear[1] * l + self.linear[0]) * l
            + (self.linear[3] * l + self.linear[2] + w) * w;
        let d = self.constant[0] * l.square() + (self.constant[1] * w + self.constant[2] * l) * w;

        // With S^2 = centre + 2 radius y, the cubic is 4 y^3 - 3 y = height.
        let centre = b * (-1.0 / 3.0);
        let radius_squared = centre.square() - c * (1.0 / 3.0);
        let is_real = T::select(self.is_frozen.less_than(T::constant(0.5)), radius_squared, zero);
        let has_roots = zero.less_than(is_real);
        let radius_squared = T::select(has_roots, radius_squared, one);
        let radius = radius_squared.sqrt();
        let height = ((centre.square() * 2.0 - c) * centre - d) / (radius_squared * radius * 2.0);
        let size = height.abs().min(one);
        let mut y = polynomial(size, &[0.8660254, 0.1666667, -0.0425212, 0.0098291]);
        for _ in 0..2 {
            y = (y.square() * y * 8.0 + size) / (y.square() * 12.0 - 3.0);
        }
        let is_least_apart = height.less_than(zero);
        let apart = centre + T::select(is_least_apart, -y, y) * radius * 2.0;

        // The pair's sum and product come from the highest terms or the lowest, whichever cancel less.
        // A pair that is not real counts as a double root.
        let direct = -b - apart;
        let is_pair_real = height.abs().less_than(T::constant(1.0 + 1e-12));
        let is_great = direct.abs().less_than(T::select(is_pair_real, apart.abs(), zero));
        let inverse = T::select(is_great, apart, one).recip();
        let product = T::select(is_great, -d * inverse, c - apart * direct);
        let sum = T::select(is_great, (c - product) * inverse, direct);
        let discriminant = T::select(is_pair_real, sum.square() - product * 4.0, zero);
        let gap = discriminant.max(T::constant(1e-200)).sqrt();
        let (upper, lower) = ((sum + gap) * 0.5, (sum - gap) * 0.5);

        let greatest = T::select(is_least_apart, upper, apart).abs();
        let middle = T::select(is_least_apart, lower, upper).abs();
        Roots {
            greatest: T::select(has_roots, greatest, self.initial + FROZEN_RANGE),
            range: T::select(has_roots, greatest - middle, T::constant(FROZEN_RANGE)),
            least: T::select(has_roots, T::select(is_least_apart, apart, lower), zero),
        }
    }
}
