//! The fits of NRTidalv3 (arXiv:2311.07456), and the post-Newtonian series that constrains them.

use crate::Binary;
use crate::binary::Body;
use crate::mode::logistic;
use crate::physics::post_newtonian::in_frequency;
use chirpwave_math::{Real, polynomial};
use std::f64::consts::{PI, TAU};

/// The height, the steepness and the place of the step in the Love number. Each is a constant, a
/// multiple of the effective coupling, and a multiple of that times the mass ratio.
const STEP: [[f64; 3]; 3] = [
    [1.273000423, 3.64169971e-3, 1.7614438e-3],
    [27.8793291, 1.18175396e-2, -5.3999679e-3],
    [0.142449682, -1.70505852e-5, 3.38040594e-5],
];

/// n_5/2, n_3 and d_1 of a body's Pade approximant, as multiples of 1, X, (1 + kappa)^alpha and X^beta.
const PADE: [[f64; 4]; 3] = [
    [-940.654388, 626.517157, 553.629706, 88.4823087],
    [405.483848, -425.525054, -192.004957, -51.0967553],
    [3.80343306, -25.2026996, 0.0, -3.08054443],
];
const ALPHA: f64 = -8.08155404e-3;
const BETA: f64 = -1.13695919;

/// The terms of v^2, v^4 and v^5 in a body's phase over the leading one (arXiv:2005.13367). Each is
/// a factor times a polynomial in X, over 11 X - 12. The term of v^3 is -pi.
const POST_NEWTONIAN: [(f64, &[f64]); 3] = [
    (1.0 / 672.0, &[-15895.0, 4595.0, 11430.0, -1300.0]),
    (
        1.0 / 27433728.0,
        &[-1939869350.0, 216234195.0, 874828080.0, 791891100.0, -102135600.0, 22861440.0],
    ),
    (-PI / 672.0, &[-27719.0, 22415.0, -7598.0, 10520.0]),
];

/// A body's tidal coupling, kappa.
fn coupling<T: Real>(eta: T, body: Body<T>) -> T {
    eta * body.fraction.pow(3) * body.lambda * 3.0
}

/// Mf at the merger: the fit of Gonzalez et al. 2023 (arXiv:2210.16366).
#[inline(never)]
pub fn merger_frequency<T: Real>(binary: &Binary<T>) -> T {
    let (eta, asymmetry) = (binary.masses.eta, binary.masses.delta.square());
    let kappa = binary.sum_over_bodies(|body| coupling(eta, body));
    let term = |a: f64, b: f64| asymmetry * (a * b) + a;
    let of_spin = term(0.25, -1.99) * binary.total_spin() + 1.0;
    let above = (term(5.86e-6, 599.99) * kappa + term(0.0485, 1.8)) * kappa + 1.0;
    let below = (term(1.86e-4, 84.76) * kappa + term(0.1, 7.8)) * kappa + 1.0;
    eta * term(0.22, 0.8) * of_spin * above / below
}

/// The numbers of a [`crate::mode::Tide`], in Mf and radians.
pub struct TidalPhase<T> {
    pub enhancement: [T; 5],
    /// The two bodies' approximants are put over one denominator.
    pub numerator: [T; 10],
    pub denominator: [T; 7],
    pub post_newtonian: [T; 6],
}

impl<T: Real> TidalPhase<T> {
    /// `kappa` is the effective coupling of NRTidalv2.
    #[inline(never)]
    pub fn new(binary: &Binary<T>, kappa: T) -> Self {
        let zero = T::constant(0.0);
        let (mut numerator, mut denominator, mut post_newtonian) =
            ([zero; 10], [zero; 7], [zero; 6]);
        let [first, second] = [0, 1].map(|index| Approximant::new(binary, index));
        add_product(&first.above, &second.below, &mut numerator);
        add_product(&second.above, &first.below, &mut numerator);
        add_product(&first.below, &second.below, &mut denominator);
        for (order, sum) in post_newtonian.iter_mut().enumerate() {
            *sum = first.series[order] + second.series[order];
        }
        Self { enhancement: enhancement(binary, kappa), numerator, denominator, post_newtonian }
    }
}

#[inline(never)]
fn add_product<T: Real>(first: &[T], second: &[T], sum: &mut [T]) {
    for (order, &a) in first.iter().enumerate() {
        for (target, &b) in sum[order..].iter_mut().zip(second) {
            *target += a * b;
        }
    }
}

/// The effective Love number over the static one: a logistic step, less the line that makes it 1
/// and flat at 0 Hz.
fn enhancement<T: Real>(binary: &Binary<T>, kappa: T) -> [T; 5] {
    let ratio = binary.masses.mass_ratio();
    let [top, steepness, place] = STEP.map(|[a, b, c]| (ratio * c + b) * kappa + a);
    let (height, rate, shift) = (top - 1.0, steepness * TAU, steepness * place);
    let at_zero = logistic(-shift);
    let slope = -height * rate * (at_zero - at_zero.square());
    [-height * at_zero + 1.0, slope, height, rate, shift]
}

/// One body's phase over (Mf)^(5/3), by powers of (Mf)^(1/3).
struct Approximant<T> {
    series: [T; 6],
    /// The quotient of these two has that series.
    above: [T; 7],
    below: [T; 4],
}

impl<T: Real> Approximant<T> {
    #[inline(never)]
    fn new(binary: &Binary<T>, index: usize) -> Self {
        let (body, eta) = (binary.body(index), binary.masses.eta);
        let (share, kappa) = (body.fraction, coupling(eta, body));
        let common = share * 11.0 - 12.0;
        let [c2, c4, c5] =
            POST_NEWTONIAN.map(|(factor, series)| polynomial(share, series) * factor / common);
        let (of_kappa, of_share) = ((kappa + 1.0).powf(ALPHA), share.powf(BETA));
        let [n5, n6, d2] = PADE.map(|[a, b, c, d]| share * b + of_kappa * c + of_share * d + a);
        let d3 = (n5 - c5 + d2 * PI) / c2;

        let (zero, one) = (T::constant(0.0), T::constant(1.0));
        let mut series = [one, zero, c2, T::constant(-PI), c4, c5];
        let mut above = [one, zero, c2 + d2, d3 - PI, c4 + c2 * d2, n5, n6];
        let mut below = [one, zero, d2, d3];
        let leading = kappa * common * share / eta.square() * (3.0 / 16.0 * PI.powf(5.0 / 3.0));
        in_frequency(&mut series, leading);
        in_frequency(&mut above, leading);
        in_frequency(&mut below, one);
        Self { series, above, below }
    }
}
