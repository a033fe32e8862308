//! ln L from the network's inner products, integrated over phase and distance as asked.
//!
//! It depends on the complex (d|h) through one number x: the real part, or the modulus where the
//! phase is marginalised (Thrane and Talbot 2019, arXiv:1809.02293, appendix C).

use super::distance::DistanceIntegral;
use crate::{InnerProducts, Marginals, Prior};
use chirpwave_math::{Complex, Dual, Lanes, Random, Real, Result, scaled_bessel_i0};
use chirpwave_waveforms::Planar;
use std::f64::consts::{PI, TAU};

/// The spacing in matched-filter SNR at which a [`Profile`] integrates over distance.
const KNOT_SPACING: f64 = 0.2;
/// Outside these knots every third is enough. Between them a signal comes to outweigh the many
/// distant ones that are too faint to see, and the integral bends sharply.
const SHARP_KNOTS: std::ops::Range<f64> = 9.0..54.0;

#[derive(Clone, Copy)]
pub struct Marginalisation {
    pub phase: bool,
    pub distance: Option<DistanceIntegral>,
}

impl Marginalisation {
    pub fn new(marginals: &Marginals) -> Result<Self> {
        let integral = |shape| DistanceIntegral::new(Prior::new(shape)?, marginals.phase);
        Ok(Self { phase: marginals.phase, distance: marginals.distance.map(integral).transpose()? })
    }

    #[inline]
    pub fn statistic<T: Real>(&self, d_h: Complex<T>) -> T {
        if self.phase { d_h.abs() } else { d_h.re }
    }

    /// The factor c for which the statistic changes by Re(c dZ).
    pub fn direction(&self, d_h: Complex) -> Complex {
        let size = d_h.abs();
        if self.phase && size > 0.0 { d_h.conj().scale(1.0 / size) } else { Complex::new(1.0, 0.0) }
    }

    #[inline]
    pub fn log_likelihood<T: Planar>(&self, x: T, h_h: T) -> T {
        match &self.distance {
            Some(integral) => integral.log_at(x, h_h),
            None => self.at_fixed_distance(x, h_h),
        }
    }

    #[inline]
    pub fn log_likelihood_of(&self, InnerProducts { d_h, h_h }: InnerProducts) -> f64 {
        self.log_likelihood(self.statistic(d_h), h_h)
    }

    /// ln L with its derivatives by x and by (h|h).
    pub fn differentiate(&self, x: f64, h_h: f64) -> Dual<f64, 2> {
        self.log_likelihood(Dual::variable(x, 0), Dual::variable(h_h, 1))
    }

    #[inline]
    fn at_fixed_distance<T: Real>(&self, x: T, h_h: T) -> T {
        let plain = x - h_h * 0.5;
        if self.phase { plain + scaled_bessel_i0(x).ln() } else { plain }
    }

    /// `d_L` and `phase_c` from their posterior, where they are marginalised.
    pub fn draw(
        &self,
        InnerProducts { d_h, h_h }: InnerProducts,
        random: &mut Random,
    ) -> [Option<f64>; 2] {
        let distance =
            self.distance.map(|integral| integral.draw(self.statistic(d_h), h_h, random));
        let phase =
            self.phase.then(|| draw_phase(d_h.scale(1.0 / distance.unwrap_or(1.0)), random));
        [distance, phase]
    }
}

/// A phase in [0, 2 pi) with the density exp(Re(d_h exp(-2 i phase))).
fn draw_phase(d_h: Complex, random: &mut Random) -> f64 {
    // Twice the phase has a von Mises distribution, which a Gaussian bounds: 1 - cos a >= 2 a^2 / pi^2.
    let concentration = d_h.abs();
    let angle = loop {
        let (angle, bound) = if concentration > 0.5 {
            let normal = random.normal();
            (normal * PI / (2.0 * concentration.sqrt()), -0.5 * normal * normal)
        } else {
            ((random.uniform() - 0.5) * TAU, 0.0)
        };
        let density = -2.0 * concentration * (0.5 * angle).sin().powi(2);
        if !concentration.is_finite()
            || (angle.abs() <= PI && random.uniform().ln() <= density - bound)
        {
            break angle;
        }
    };
    (0.5 * (angle + d_h.arg()) + PI * random.index(2) as f64).rem_euclid(TAU)
}

/// ln L as a function of x at one (h|h), for many values of x. Integrals over distance are taken
/// at knots, when first needed, and joined by cubics.
#[derive(Default)]
pub struct Profile {
    h_h: f64,
    spacing: f64,
    /// A small direct-mapped cache: a knot's index, its value and its slope by that index.
    knots: Vec<(f64, f64, f64)>,
}

impl Profile {
    const SLOTS: usize = 64;

    pub fn reset(&mut self, h_h: f64) {
        (self.h_h, self.spacing) = (h_h, KNOT_SPACING * h_h.sqrt().max(1e-150));
        self.knots.clear();
        self.knots.resize(Self::SLOTS, (f64::NAN, 0.0, 0.0));
    }

    #[inline]
    pub fn at(&mut self, marginalisation: &Marginalisation, x: Lanes) -> Lanes {
        let Some(integral) = &marginalisation.distance else {
            return marginalisation.at_fixed_distance(x, Lanes::constant(self.h_h));
        };
        let position = x / self.spacing;
        let cells = position.to_array().map(|place| {
            let stride = if SHARP_KNOTS.contains(&place) { 1.0 } else { 3.0 };
            let index = (place / stride).floor() * stride;
            let ((left, slope), (right, last_slope)) =
                (self.knot(integral, index), self.knot(integral, index + stride));
            [(place - index) / stride, left, slope * stride, right - left, last_slope * stride]
        });
        let [t, left, left_slope, rise, right_slope] =
            [0, 1, 2, 3, 4].map(|k| Lanes::from_fn(|lane| cells[lane][k]));
        let cubic = left_slope + right_slope - rise * 2.0;
        ((cubic * t + rise - left_slope - cubic) * t + left_slope) * t + left
    }

    #[inline(always)]
    fn knot(&mut self, integral: &DistanceIntegral, index: f64) -> (f64, f64) {
        let slot = index as i64 as usize % Self::SLOTS;
        if self.knots[slot].0 != index {
            self.knots[slot] = self.integrate(integral, index);
        }
        (self.knots[slot].1, self.knots[slot].2)
    }

    #[inline(never)]
    fn integrate(&self, integral: &DistanceIntegral, index: f64) -> (f64, f64, f64) {
        let value = integral
            .log_at(Dual::<f64, 1>::variable(index, 0) * self.spacing, Dual::fixed(self.h_h));
        (index, value.value, value.tangent[0])
    }
}
