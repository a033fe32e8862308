//! The post-Newtonian series of the stationary-phase waveform, in v = (pi M f)^(1/3).
//!
//! The coefficients are those of ripple 0.4.1 (TaylorF2, and appendix B of arXiv:1508.07253).

use crate::Binary;
use crate::mode::{Curve, Power};
use crate::physics::constants::EULER_GAMMA;
use chirpwave_math::{Real, polynomial};
use std::f64::consts::{LN_2, PI};

/// The highest power of v in any model's series.
const ORDERS: usize = 15;
const CUBE_ROOT_PI: f64 = 1.464_591_887_561_523_3;
const LN_PI: f64 = 1.144_729_885_849_400_2;

/// Turns the coefficients of powers of v into those of powers of (Mf)^(1/3), times `scale`.
pub fn in_frequency<T: Real>(coefficients: &mut [T], scale: T) {
    let mut power = 1.0;
    for coefficient in coefficients {
        *coefficient *= scale * power;
        power *= CUBE_ROOT_PI;
    }
}

/// The phase over its leading term, 3 / (128 eta v^5).
pub struct Phasing<T> {
    /// By powers of v.
    pub plain: [T; ORDERS],
    /// The coefficients of v^5 ln v, v^6 ln v, v^7 ln v and v^8 ln v.
    logarithmic: [T; 4],
    /// How many of those are in use.
    logarithms: usize,
}

impl<T: Real> Phasing<T> {
    /// To 3.5PN, with spin-spin terms to 3PN, for black holes.
    pub fn new(binary: &Binary<T>) -> Self {
        let mut phasing = Self::without_3pn_spin_spin(binary);
        let eta = binary.masses.eta;
        let own = binary.sum_over_bodies(|body| {
            let series = [-410825.0 / 672.0, -1085.0 / 12.0, 1255.0 / 36.0];
            polynomial(body.fraction, &series) * (body.fraction * body.spin).square()
        });
        let mutual = polynomial(eta, &[0.0, 32675.0 / 112.0, 5575.0 / 18.0]);
        let quadrupoles = binary.sum_over_bodies(|body| quadrupole_3pn(body.fraction, body.spin));
        phasing.plain[6] += own + mutual * binary.spins[0] * binary.spins[1] + quadrupoles;
        phasing
    }

    /// The series as it stood when IMRPhenomD was calibrated.
    pub fn without_3pn_spin_spin(binary: &Binary<T>) -> Self {
        let eta = binary.masses.eta;
        let zero = T::constant(0.0);
        let (mut plain, mut logarithmic) = ([zero; ORDERS], [zero; 4]);
        let constant_3pn = 11583231236531.0 / 4694215680.0
            - 640.0 / 3.0 * PI * PI
            - 6848.0 / 21.0 * (EULER_GAMMA + 2.0 * LN_2);
        let linear_3pn = -15737765635.0 / 3048192.0 + 2255.0 / 12.0 * PI * PI;
        plain[0] = T::constant(1.0);
        plain[2] = polynomial(eta, &[3715.0 / 756.0, 55.0 / 9.0]);
        plain[3] = T::constant(-16.0 * PI);
        plain[4] = polynomial(eta, &[15293365.0 / 508032.0, 27145.0 / 504.0, 3085.0 / 72.0])
            - eta * binary.spins[0] * binary.spins[1] * (395.0 / 4.0);
        plain[5] = polynomial(eta, &[38645.0 / 756.0, -65.0 / 9.0]) * PI;
        plain[6] =
            polynomial(eta, &[constant_3pn, linear_3pn, 76055.0 / 1728.0, -127825.0 / 1296.0]);
        plain[7] =
            polynomial(eta, &[77096675.0 / 254016.0, 378515.0 / 1512.0, -74045.0 / 756.0]) * PI;
        for body in [binary.body(0), binary.body(1)] {
            let weighted = body.fraction * body.spin;
            for (order, [constant, linear]) in SPIN_ORBIT {
                plain[order] += (polynomial(eta, linear) * body.fraction
                    + polynomial(eta, constant))
                    * weighted;
            }
            plain[4] -= weighted.square() * (405.0 / 8.0);
        }
        logarithmic[0] = plain[5] * 3.0;
        logarithmic[1] = T::constant(-6848.0 / 21.0);
        Self { plain, logarithmic, logarithms: 2 }
    }

    /// Adds what a spin-induced quadrupole larger than a black hole's does at 2PN and 3PN.
    pub fn add_quadrupoles(&mut self, binary: &Binary<T>, quadrupoles: [T; 2]) {
        let [second, third] = excess_quadrupole_terms(binary, quadrupoles);
        self.plain[4] += second;
        self.plain[6] += third;
    }

    /// Adds a 4PN tail term, `coefficient` v^8 (3 ln v - 1).
    pub fn add_4pn_tail(&mut self, coefficient: T) {
        self.plain[8] -= coefficient;
        self.logarithmic[3] += coefficient * 3.0;
        self.logarithms = 4;
    }

    /// Begins the first piece of a phase, in radians, with the orders below `orders`. `extra` is
    /// added to it: the coefficients of Mf, (Mf)^(4/3), (Mf)^(5/3) and (Mf)^2.
    pub fn write(mut self, eta: T, orders: usize, extra: &[T], phase: &mut Curve<T>) {
        let leading = (eta * (128.0 / 3.0)).recip();
        for (offset, coefficient) in self.logarithmic.iter().enumerate() {
            self.plain[5 + offset] += *coefficient * (LN_PI / 3.0);
        }
        in_frequency(&mut self.plain[..orders], leading / CUBE_ROOT_PI.powi(5));
        in_frequency(&mut self.logarithmic, leading / 3.0);
        for (coefficient, &added) in self.plain[8..].iter_mut().zip(extra) {
            *coefficient += added;
        }
        phase
            .begin_piece(T::constant(0.0))
            .polynomial(Power::MinusFiveThirds, Power::Third, &self.plain[..orders])
            .logarithmic(&self.logarithmic[..self.logarithms]);
    }
}

/// For each order, A and B of a body's term X chi (A + B X), by powers of eta. X is its share of the mass.
const SPIN_ORBIT: [(usize, [&[f64]; 2]); 4] = [
    (3, [&[25.0], &[38.0 / 3.0]]),
    (5, [&[-13915.0 / 84.0, 10.0 / 3.0], &[-12760.0 / 81.0, -170.0 / 9.0]]),
    (6, [&[1490.0 / 3.0 * PI], &[260.0 * PI]]),
    (
        7,
        [
            &[-170978035.0 / 48384.0, 2876425.0 / 672.0, 4735.0 / 144.0],
            &[-7189233785.0 / 1524096.0, 458555.0 / 3024.0, -5345.0 / 72.0],
        ],
    ),
];

/// The terms of v^4 and v^6 of spin-induced quadrupoles, less those of black holes.
#[inline(never)]
pub fn excess_quadrupole_terms<T: Real>(binary: &Binary<T>, quadrupoles: [T; 2]) -> [T; 2] {
    let excess = |index: usize| quadrupoles[index] - 1.0;
    [
        binary.sum_over_bodies(|body| excess(body.index) * (body.fraction * body.spin).square())
            * -50.0,
        binary
            .sum_over_bodies(|body| excess(body.index) * quadrupole_3pn(body.fraction, body.spin)),
    ]
}

/// The 3PN term of a body with a black hole's quadrupole.
fn quadrupole_3pn<T: Real>(fraction: T, spin: T) -> T {
    polynomial(fraction, &[47035.0 / 84.0, 2935.0 / 6.0, -120.0]) * (fraction * spin).square()
}

/// The amplitude over its leading term by powers of v, to 3PN, with spins to 2PN. The models differ
/// in their higher spin terms, and add their own.
pub fn amplitude_series<T: Real>(binary: &Binary<T>) -> [T; 7] {
    let eta = binary.masses.eta;
    let spin_orbit =
        binary.sum_over_bodies(|body| body.spin * (body.fraction * 162.0 - eta * 44.0));
    let spin_spin = binary.sum_over_bodies(|body| (body.fraction * body.spin).square())
        * (-81.0 / 32.0)
        - eta * binary.spins[0] * binary.spins[1] * (47.0 / 16.0);
    let linear_3pn = 12.0 * (545384828789.0 - 21384760320.0 * PI * PI);
    let third = [-1242641879927.0, linear_3pn, -1091613283152.0, 324322727232.0];
    [
        T::constant(1.0),
        T::constant(0.0),
        polynomial(eta, &[-969.0, 1804.0]) / 672.0,
        spin_orbit / 48.0,
        polynomial(eta, &[-27312085.0, -47401320.0, 35371056.0]) / 8128512.0 + spin_spin,
        (eta * 4.0 - 1.0) * (85.0 * PI / 64.0),
        polynomial(eta, &third) / AMPLITUDE_3PN_DENOMINATOR,
    ]
}

pub const AMPLITUDE_2_5PN_DENOMINATOR: f64 = 32256.0;
pub const AMPLITUDE_3PN_DENOMINATOR: f64 = 60085960704.0;
