//! The integral over the phase and the distance of one view of a source: a quick approximation by which views
//! are chosen, and an unbiased estimate for those that are.

use super::circular::{ORDERS, QUADRUPOLE};
use crate::likelihood::Marginalisation;
use crate::{InnerProducts, Marginals, Prior};
use chirpwave_math::{Complex, Random, Real, Result};
use std::f64::consts::{PI, TAU};

/// The longest step of Newton's method, in radians.
const LONGEST_STEP: f64 = 0.4;
/// The least share of the phases that are drawn uniformly.
const LEAST_UNIFORM: f64 = 0.03;

/// The inner products as trigonometric polynomials in the phase.
#[derive(Clone, Copy)]
pub struct Polynomials<T> {
    /// The factors of exp(-i m phase), from m = 1.
    pub d_h: [Complex<T>; ORDERS],
    /// The factors of exp(i k phase), from k = 0. Those of -k are their conjugates.
    pub h_h: [Complex<T>; ORDERS],
}

/// A parabola through ln L at one phase, where the distance is the best.
#[derive(Clone, Copy)]
struct Parabola<T> {
    /// From that phase to the top.
    step: T,
    height: T,
    curvature: T,
    inverse_distance: T,
    h_h: T,
}

pub struct PhaseAndDistance {
    pub marginalisation: Marginalisation,
    prior: Option<Prior>,
    /// The least, the median and the greatest inverse distance.
    inverse: [f64; 3],
}

impl<T: Real> Polynomials<T> {
    /// exp(-i phase) where m = 2 alone fits best.
    fn best_turn(&self) -> Complex<T> {
        let z = self.d_h[QUADRUPOLE];
        let halved = Complex::new(z.re + z.abs(), -z.im + 1e-100);
        halved.scale(halved.abs().recip())
    }
}

impl Polynomials<f64> {
    pub fn at(&self, phase: f64) -> InnerProducts {
        let turn = Complex::from_turns(phase / TAU);
        let sum = |factors: &[Complex], turn: Complex| {
            factors.iter().rev().fold(Complex::zero(), |sum, &z| sum * turn + z)
        };
        InnerProducts {
            d_h: sum(&self.d_h, turn.conj()).mul_conj(turn),
            h_h: 2.0 * sum(&self.h_h, turn).re - self.h_h[0].re,
        }
    }
}

impl PhaseAndDistance {
    pub fn new(marginals: &Marginals) -> Result<Self> {
        let prior = marginals.distance.map(Prior::new).transpose()?;
        let inverse = prior.map_or([1.0; 3], |prior| {
            let [nearest, farthest] = prior.support();
            [farthest, prior.quantile(0.5), nearest.max(1e-12 * farthest)].map(f64::recip)
        });
        Ok(Self {
            marginalisation: Marginalisation::new(&Marginals { phase: false, ..*marginals })?,
            prior,
            inverse,
        })
    }

    /// At the phase for which `turn` is exp(-i phase), and half a turn further.
    #[inline(always)]
    fn parabolas<T: Real>(&self, terms: &Polynomials<T>, turn: Complex<T>) -> [Parabola<T>; 2] {
        let squared = turn * turn;
        let powers = [turn, squared, squared * turn, squared * squared];
        let [x1, x2, x3, x4] = [0, 1, 2, 3].map(|index| terms.d_h[index] * powers[index]);
        let [n1, n2, n3] = [1, 2, 3].map(|k| terms.h_h[k].mul_conj(powers[k - 1]));
        let (zero, longest) = (T::constant(0.0), T::constant(LONGEST_STEP));
        [1.0, -1.0].map(|sign| {
            let x = x2.re + x4.re + (x1.re + x3.re) * sign;
            let x_slope = x2.im * 2.0 + x4.im * 4.0 + (x1.im + x3.im * 3.0) * sign;
            let x_bend = x2.re * 4.0 + x4.re * 16.0 + (x1.re + x3.re * 9.0) * sign;
            let h_h =
                (terms.h_h[0].re + (n2.re + (n1.re + n3.re) * sign) * 2.0).max(T::constant(1e-100));
            let half_fall = n2.im * 2.0 + (n1.im + n3.im * 3.0) * sign;
            let w = (x / h_h).max(T::constant(self.inverse[0])).min(T::constant(self.inverse[2]));
            let (slope, curvature) = ((x_slope + half_fall * w) * w, (x_bend * w).max(zero) + 1.0);
            let step = (slope / curvature).max(-longest).min(longest);
            let height = (x - h_h * w * 0.5) * w + (slope - curvature * step * 0.5) * step;
            Parabola { step, height, curvature, inverse_distance: w, h_h }
        })
    }

    /// The approximate integral, as a logarithm and as three shares of its exponential: of each peak in the
    /// phase, and of the sources that are too far to be seen.
    #[inline(always)]
    fn shares<T: Real>(&self, terms: &Polynomials<T>, peaks: &[Parabola<T>; 2]) -> (T, [T; 3]) {
        let (far, one) = (self.inverse[1], T::constant(1.0));
        let x = terms.d_h[QUADRUPOLE].abs() * far;
        let faint = x - terms.h_h[0].re * (0.5 * far * far);
        let highest = peaks[0].height.max(peaks[1].height).max(faint);
        let relative = |log: T| (log - highest).max(T::constant(-300.0)).exp();
        let [first, second] = peaks.map(|peak| {
            let distance = peak.inverse_distance.recip();
            let in_prior = |prior: &Prior| {
                (prior.rough_density(distance)
                    * distance.square()
                    * (peak.h_h.recip() * TAU).sqrt())
                .min(one)
                    + 1e-100
            };
            relative(peak.height) * self.prior.as_ref().map_or(one, in_prior)
                / (peak.curvature * TAU).sqrt()
        });
        // Where the likelihood at that distance has a peak in the phase, the parabolas have counted it.
        (highest, [first, second, relative(faint) / (x.square() + 1.0)])
    }

    /// The logarithm of the integral by Laplace's method.
    #[inline(never)]
    pub fn approximate<T: Real>(&self, terms: &Polynomials<T>) -> T {
        let (highest, [first, second, faint]) =
            self.shares(terms, &self.parabolas(terms, terms.best_turn()));
        highest + (first + second + faint).ln()
    }

    /// A phase, and the logarithm of an unbiased estimate of the integral that rests on it.
    pub fn estimate(&self, terms: &Polynomials<f64>, random: &mut Random) -> (f64, f64) {
        let best = -terms.best_turn().arg();
        let mut centres = [best, best + PI];
        let peaks = centres.each_mut().map(|centre| {
            let mut climb = || {
                let [peak, _] = self.parabolas(terms, Complex::from_turns(-*centre / TAU));
                *centre += peak.step;
                peak
            };
            climb();
            climb()
        });
        let (_, mut shares) = self.shares(terms, &peaks);
        shares[2] += LEAST_UNIFORM * (shares[0] + shares[1]);
        // Each peak is covered by a logistic distribution, of which what lies beyond half a turn is lost.
        let scales = peaks.map(|peak| 0.62 / peak.curvature.sqrt());
        let (part, uniform) = (random.weighted(shares.into_iter()), random.uniform());
        let (centre, offset) = match part {
            2 => (PI, (uniform - 0.5) * TAU),
            _ => (centres[part], scales[part] * (uniform / (1.0 - uniform)).ln()),
        };
        if offset.is_nan() || offset.abs() > PI {
            return (0.0, f64::NEG_INFINITY);
        }
        let phase = (centre + offset).rem_euclid(TAU);
        let logistic = |peak: usize| {
            let fall =
                (-((phase - centres[peak] + PI).rem_euclid(TAU) - PI).abs() / scales[peak]).exp();
            shares[peak] * TAU * fall / (scales[peak] * (1.0 + fall).square())
        };
        let density = (logistic(0) + logistic(1) + shares[2]) / shares.iter().sum::<f64>();
        (phase, self.marginalisation.log_likelihood_of(terms.at(phase)) - density.ln())
    }
}
