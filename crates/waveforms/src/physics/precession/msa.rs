//! The Euler angles of two spins by a multiple-scale analysis (Chatziioannou et al. 2017,
//! arXiv:1703.03967), as LALSuite's version 223 has them. Equation numbers are the paper's, and the
//! coefficients are from ripple 0.5.0. Angular momenta are in units of M^2.
//!
//! Each angle has a secular part, which is averaged over the nutation of the spins, and a correction
//! that swings with the phase psi of the nutation.

use super::spin_cubic::{Roots, SpinCubic};
use super::{Euler, angle_series, orbital_corrections, orbital_momentum};
use crate::Binary;
use chirpwave_math::{Real, elliptic_f, horner, jacobi_sn, polynomial};
use std::f64::consts::{PI, TAU};

/// A range of S^2 below this counts as no nutation.
const LEAST_RANGE: f64 = 1e-5;
/// The expansion of the rate of precession has failed if its coefficient of v^5 exceeds this.
const GREATEST_LAST_TERM: f64 = 1000.0;

numbers! {
    struct Constants {
        eta,
        effective_spin,
        /// The mean of S along L: J^2 = L^2 + 2 L along + mean_square (equation 41).
        along,
        /// The mean of S^2, and its root.
        mean_square,
        mean_size,
        /// delta (S1^2 - S2^2)
        asymmetry,
        /// The post-Newtonian corrections to the size of L.
        corrections[5],
        /// The phase of the nutation, by powers of 1 / v (equation 51).
        psi[4],
        /// The secular alpha is J / v^2 times this polynomial in v, plus two logarithms times these factors.
        alpha[5],
        alpha_logarithms[2],
        epsilon[5],
    }
}

pub struct Msa<T> {
    cubic: SpinCubic<T>,
    constants: Constants<T>,
    /// The size of L at the reference frequency, which fixes the direction of J.
    pub(super) reference_momentum: T,
    /// 1 if the expansion has failed, and else 0.
    pub(super) has_failed: T,
}

impl<T> Msa<T> {
    pub(super) fn map<U>(&self, convert: &dyn Fn(&T) -> U) -> Msa<U> {
        Msa {
            cubic: self.cubic.map(convert),
            constants: self.constants.map(convert),
            reference_momentum: convert(&self.reference_momentum),
            has_failed: convert(&self.has_failed),
        }
    }
}

/// The sum over the bodies of the spin along L, times a + b times the companion's mass over its own.
fn spin_orbit<T: Real>(binary: &Binary<T>, a: T, b: T) -> T {
    binary.total_spin() * a + binary.masses.eta * (binary.spins[0] + binary.spins[1]) * b
}

/// dt/dv by powers of v, from v^-9 on (appendix A).
#[inline(never)]
fn slowness<T: Real>(binary: &Binary<T>) -> [T; 5] {
    let (eta, in_plane, spins) = (binary.masses.eta, binary.orientation().in_plane, binary.spins);
    let of_eta = |series: &[f64]| polynomial(eta, series);
    let aligned = spins[0] * spins[1];
    let mutual =
        eta * ((in_plane[0].mul_conj(in_plane[1]).re + aligned) * -494.0 + aligned * 1442.0);
    let of_each = binary.sum_over_bodies(|body| {
        body.fraction.square()
            * (body.spin.square() * 486.0 - in_plane[body.index].norm_sqr() * 233.0)
    });
    let [second, third, fourth] = [
        of_eta(&[-1486.0 / 35.0, -264.0 / 5.0]),
        spin_orbit(binary, T::constant(-904.0 / 5.0), T::constant(-120.0)) + 384.0 / 5.0 * PI,
        of_eta(&[34103.0 / 945.0, 13661.0 / 105.0, 944.0 / 15.0]) + (mutual + of_each) / 5.0,
    ]
    .map(|term| term * (5.0 / 96.0));
    let leading = eta.recip() * (5.0 / 96.0);
    [
        leading,
        T::constant(0.0),
        -second * leading,
        -third * leading,
        (second.square() - fourth) * leading,
    ]
}

impl<T: Real> Msa<T> {
    /// For a binary with body 1 the heavier, whose spins are those at `f_ref`, in Hz.
    #[inline(never)]
    pub fn new(binary: &Binary<T>, f_ref: f64) -> Self {
        let (eta, zero) = (binary.masses.eta, T::constant(0.0));
        let squares = [0, 1].map(|index| {
            let size =
                binary.orientation().in_plane[index].norm_sqr() + binary.spins[index].square();
            size * binary.masses.fractions[index].square().square()
        });
        let (cubic, v) =
            (SpinCubic::new(binary, squares), (binary.mass_seconds() * (PI * f_ref)).cbrt());
        let l = eta / v;
        let excess = l * binary.total_spin() * 2.0 + cubic.initial;
        let roots = cubic.roots(l, excess);
        let mean_square = roots.greatest - roots.range * 0.5;

        let of_eta = |series: &[f64]| polynomial(eta, series);
        let mut corrections = orbital_corrections(eta);
        corrections[1] = spin_orbit(binary, T::constant(-7.0 / 3.0), T::constant(-1.5));
        // The size of L that fixes the direction of J has another 2.5PN term than that in beta.
        corrections[3] = binary.sum_over_bodies(|body| {
            body.spin * (of_eta(&[-1650.0, 1336.0, 28.0]) + body.delta * of_eta(&[-1650.0, 511.0]))
        }) / 600.0;
        let reference_momentum = orbital_momentum(l, &corrections, v);
        corrections[3] =
            spin_orbit(binary, of_eta(&[-5.5, 133.0 / 72.0]), of_eta(&[-33.0 / 8.0, 1.75]));

        let mut constants = Constants {
            eta,
            effective_spin: binary.effective_spin(),
            along: (excess - mean_square) / (l * 2.0),
            mean_square,
            mean_size: mean_square.sqrt(),
            asymmetry: binary.masses.delta * (squares[0] - squares[1]),
            corrections,
            psi: [zero; 4],
            alpha: [zero; 5],
            alpha_logarithms: [zero; 2],
            epsilon: [zero; 5],
        };
        let slowness = slowness(binary);
        let last_term = constants.write_secular_angles(&roots, &slowness);
        constants.write_nutation(binary, squares, &slowness);
        constants.psi[0] =
            initial_psi(binary, cubic.initial, &roots) - horner(&constants.psi, v.recip(), |c| c);
        let has_failed = T::select(
            last_term.abs().less_than(T::constant(GREATEST_LAST_TERM)),
            zero,
            T::constant(1.0),
        );
        Self { cubic, constants, reference_momentum, has_failed }
    }

    /// From the orbital angular momentum that the remnant keeps, and the spins' means over the nutation.
    pub(super) fn final_spin_squared(&self, orbital: T) -> T {
        orbital * (orbital + self.constants.along * 2.0) + self.constants.mean_square
    }

    #[inline(never)]
    pub(super) fn at(&self, v: T) -> Euler<T> {
        let (constants, inverse) = (&self.constants, v.recip());
        let Constants { eta, along, mean_square, mean_size, .. } = *constants;
        let l = eta * inverse;
        let excess = l * along * 2.0 + mean_square;
        let j = (l.square() + excess).sqrt();
        let roots = self.cubic.roots(l, excess);

        let logarithms =
            [along + j + l, eta * along + (j * mean_size + mean_square) * v].map(|x| x.abs().ln());
        let mut alpha = j * inverse.square() * horner(&constants.alpha, v, |c| c)
            + constants.alpha_logarithms[0] * logarithms[0]
            + constants.alpha_logarithms[1] * logarithms[1];
        let mut epsilon = angle_series(&constants.epsilon, v, inverse, v.ln());
        let mut spin_squared = roots.greatest;
        let nutates = T::constant(LEAST_RANGE).less_than(roots.range.abs());
        if T::any(nutates) {
            let (psi, zero) = (horner(&constants.psi, inverse, |c| c), T::constant(0.0));
            let [fast, slow] = constants
                .nutation_terms(v, [l, j], &roots, psi)
                .map(|x| T::select(nutates, x, zero));
            (alpha, epsilon) = (alpha + fast + slow, epsilon + fast - slow);
            let parameter = T::select(nutates, roots.range / (roots.greatest - roots.least), zero);
            spin_squared -=
                T::select(nutates, roots.range * jacobi_sn(psi, parameter).square(), zero);
        }

        // The law of cosines for L, J and S, in a form that keeps its digits at a small beta.
        let l = orbital_momentum(l, &constants.corrections, v);
        let excess = l * along * 2.0 + mean_square;
        let j = (l.square() + excess).sqrt();
        let sine_squared = (spin_squared - (excess / (j + l)).square()) / (l * j * 4.0);
        let root = |square: T| square.max(T::constant(1e-200)).min(T::constant(1.0)).sqrt();
        Euler { alpha, epsilon, half_beta: [root(-sine_squared + 1.0), root(sine_squared)] }
    }
}

/// The phase of the nutation at the reference frequency, from S^2 there and from whether S is falling.
fn initial_psi<T: Real>(binary: &Binary<T>, spin_squared: T, roots: &Roots<T>) -> T {
    let (zero, tiny) = (T::constant(0.0), T::constant(1e-200));
    let nutates = T::constant(LEAST_RANGE).less_than(roots.range.abs());
    let share = T::select(nutates, (roots.greatest - spin_squared) / roots.range, zero);
    let [sine, cosine] =
        [share, -share + 1.0].map(|square| square.max(tiny).min(T::constant(1.0)).sqrt());
    let size = elliptic_f(
        sine,
        cosine,
        T::select(nutates, roots.range / (roots.greatest - roots.least), zero),
    );
    let [first, second] = binary.orientation().in_plane;
    let volume = second.mul_conj(first).im;
    T::select(volume.less_than(zero), -size, T::select(zero.less_than(volume), size, zero))
}

impl<T: Real> Constants<T> {
    /// Integrates the mean rates of alpha and epsilon (appendices D and F). Returns the first term that
    /// is left out of the rate of alpha.
    #[inline(never)]
    fn write_secular_angles(&mut self, roots: &Roots<T>, slowness: &[T; 5]) -> T {
        let Self { eta, effective_spin: chi, along, mean_square, mean_size, .. } = *self;
        let (range, upper) = (roots.range, roots.greatest - along.square());
        let mean = (upper * (upper - range)).abs().max(T::constant(1e-200)).sqrt();
        let (shortfall, inverse) = (upper - mean, (eta.square() * mean * 4.0).recip());
        let a = eta * ((eta * chi * 2.0 - along) * along + self.asymmetry) * inverse * -3.0;
        let c = range.square() / eta * inverse * (3.0 / 32.0);
        let h = eta * along * (range - shortfall * 2.0) * inverse * 2.0;
        let f = (range * (shortfall + mean * 0.5 - range * 0.25) - upper * shortfall) * inverse;
        let g = range.square() * (along - eta * chi) / eta.square() * inverse * (3.0 / 16.0);

        // The series of (a + c v^2) / (1 + h v + f v^2), and of 1 / (1 + h v + f v^2).
        let mut quotient = [a, -a * h, c, T::constant(0.0), T::constant(0.0), T::constant(0.0)];
        for n in 2..6 {
            quotient[n] = quotient[n] - quotient[n - 1] * h - quotient[n - 2] * f;
        }
        let mut rate = quotient;
        (1..6).for_each(|n| rate[n] -= quotient[n - 1] * chi);
        rate[0] += eta.recip() * 0.75 + 0.5;
        rate[1] -= chi / eta * 0.75;
        // LALSuite's fourth and fifth terms are not quite those of the series, and decide when it fails.
        let (once, twice) = (c - a * f + a * h.square(), c - a * f * 2.0 + a * h.square());
        rate[4] = twice * (h * chi + h.square() - f) - a * f.square();
        let last_term =
            once * f * (chi + h * 2.0) - twice * h.square() * (chi + h) - a * f.square() * h;

        let mut of_epsilon: [T; 5] = std::array::from_fn(|n| rate[n]);
        (1..5).for_each(|n| of_epsilon[n] += rate[n - 1] * along / eta);
        of_epsilon[3] += g;
        of_epsilon[4] -= g * (chi + h);
        let by_velocity = |rate: &[T]| -> [T; 5] {
            std::array::from_fn(|n| {
                (0..=n).fold(T::constant(0.0), |sum, k| sum + slowness[k] * rate[n - k]) * 3.0
            })
        };
        let integrated = by_velocity(&of_epsilon);
        self.epsilon =
            std::array::from_fn(|n| integrated[n] * eta * [-1.0 / 3.0, -0.5, -1.0, 1.0, 1.0][n]);

        // The integrals of J v^(n - 3), in which J is the root of a quadratic in 1 / v (equations D22 to D26).
        let [w0, w1, w2, w3, w4] = by_velocity(&rate);
        let (scaled, gap) = (along / eta, (along.square() - mean_square) * 0.5);
        self.alpha = [
            w0 / -3.0,
            w0 * scaled / -6.0 - w1 * 0.5,
            w0 * (scaled.square() * 0.5 - mean_square / (eta.square() * 3.0))
                - w1 * scaled * 0.5
                - w2,
            w3 + w4 * eta * along / (mean_square * 2.0),
            w4 * 0.5,
        ];
        self.alpha_logarithms = [
            (w1 - w0 * scaled) * gap / eta - w2 * along - w3 * eta,
            (w2 * mean_square + (w3 * along - w4 * eta * gap / mean_square) * eta) / mean_size,
        ];
        last_term
    }

    /// The phase of the nutation but for its constant (appendix C). Equal masses do not nutate.
    #[inline(never)]
    fn write_nutation(&mut self, binary: &Binary<T>, [first, second]: [T; 2], slowness: &[T; 5]) {
        let Self { eta, effective_spin: chi, along, mean_square, .. } = *self;
        let (q, delta) = (binary.masses.q(), binary.masses.delta.max(T::constant(1e-12)));
        let (sum, product) = (q + 1.0, (delta * (q + 1.0).square()).square());
        let [heavier, lighter] = [
            (along * sum - q * chi).square() - product * first,
            (q * (along * sum - chi)).square() - product * second,
        ];
        let spins = product
            * (q * (q + 2.0) * first + (q * 2.0 + 1.0) * second - q * mean_square * 2.0)
            * 2.0
            + q * (heavier * lighter).abs().max(T::constant(1e-200)).sqrt() * 4.0;
        let orbit = (along * sum).square() * -20.0
            + along * chi * polynomial(q, &[28.0, 24.0, 28.0])
            - chi.square() * polynomial(q, &[6.0, 8.0, 6.0]);
        let linear = (eta * chi * 2.0 - along) / delta.square() * 3.0;
        let quadratic = slowness[2] / slowness[0] * 3.0
            + (spins + q.square() * orbit) / (product * delta.square()) * sum.square() * 0.75;
        let leading = slowness[0] * delta * -0.75;
        self.psi = [T::constant(0.0), leading * quadratic, leading * linear, leading];
    }

    /// What the nutation adds to half the sum and to half the difference of alpha and epsilon (equations
    /// 67 and F19, with their common factors taken out).
    #[inline(never)]
    fn nutation_terms(&self, v: T, [l, j]: [T; 2], roots: &Roots<T>, psi: T) -> [T; 2] {
        let (eta, square, braking) = (self.eta, v.square(), self.effective_spin * v);
        let beyond = (j.square() - roots.greatest) * square / eta;
        let numerator = [
            eta.square() * (eta * (braking * 4.0 + 1.0) - beyond * (braking * 4.0 + 2.0))
                + eta * (beyond.square() - self.asymmetry * square * 4.0),
            square * (beyond - eta * (braking * 2.0 + 1.0)) * 2.0,
            square.square() / eta,
        ];
        let common = (eta / (roots.greatest - roots.least)).sqrt() / (l * square.square() * 4.0);
        let common = T::select(braking.less_than(T::constant(1.0)), common, -common);
        let (sin, cos) = (psi * (1.0 / TAU)).sin_cos_turns();
        // 2 L J (1 - cos beta) and -2 L J (1 + cos beta), where S is greatest. Both fall by the range.
        let ends = [roots.greatest - (j - l).square(), roots.greatest - (j + l).square()];
        let [fast, slow] = ends.map(|end| {
            let geometric = (end * (end - roots.range)).abs().max(T::constant(1e-200)).sqrt();
            let ratio = geometric / end.abs().max(T::constant(1e-100));
            let lag = ((-ratio + 1.0) * sin * cos / (cos.square() + ratio * sin.square())).atan();
            horner(&numerator, end, |c| c).abs() * common * lag / geometric
        });
        [fast, -slow]
    }
}
