//! The post-Newtonian series of the frequency and of each mode's amplitude, as tables. The
//! coefficients are those of phentax 0.1.1b3 (arXiv:2012.11923, appendix A), regrouped.

use crate::Binary;
use crate::physics::constants::EULER_GAMMA;
use crate::physics::fit::{Surface, surface};
use chirpwave_math::Real;
use std::f64::consts::{LN_2, PI};

/// How many powers the series have, from Newtonian order to 3.5PN.
pub const ORDERS: usize = 8;

/// The coefficient of theta^6 ln theta in the frequency.
pub const FREQUENCY_LOG: f64 = 107.0 / 280.0;

/// One power of theta. The surfaces are in a body's share of the mass and its spin, and are summed
/// over the bodies.
struct FrequencyTerm {
    /// By powers of eta.
    no_spin: &'static [f64],
    /// Multiplies the body's spin.
    own: Surface,
    /// Multiplies the product of the spins.
    mutual: Surface,
}

/// TaylorT3. The paper leaves out the eta^3 term at 3PN, with which the model was calibrated.
#[rustfmt::skip]
const FREQUENCY: [FrequencyTerm; ORDERS] = [
    FrequencyTerm { no_spin: &[1.0], own: &[], mutual: &[] },
    FrequencyTerm { no_spin: &[], own: &[], mutual: &[] },
    FrequencyTerm { no_spin: &[743.0 / 2688.0, 11.0 / 32.0], own: &[], mutual: &[] },
    FrequencyTerm { no_spin: &[-0.3 * PI], own: &[&[0.0, 15.0 / 32.0, 19.0 / 80.0]], mutual: &[] },
    FrequencyTerm {
        no_spin: &[1855099.0 / 14450688.0, 56975.0 / 258048.0, 371.0 / 2048.0],
        own: &[&[], &[0.0, 0.0, -243.0 / 1024.0]],
        mutual: &[&[0.0, -237.0 / 1024.0, 237.0 / 1024.0]],
    },
    FrequencyTerm {
        no_spin: &[-7729.0 / 21504.0 * PI, 13.0 / 256.0 * PI],
        own: &[&[0.0, 8349.0 / 7168.0, 1249.0 / 1152.0, 5.0 / 32.0, -17.0 / 128.0]],
        mutual: &[],
    },
    FrequencyTerm {
        no_spin: &[
            -720817631400877.0 / 288412611379200.0 + 53.0 / 200.0 * PI * PI
                + FREQUENCY_LOG * (EULER_GAMMA + LN_2),
            25302017977.0 / 4161798144.0 - 451.0 / 2048.0 * PI * PI,
            -30913.0 / 1835008.0,
            235925.0 / 1769472.0,
        ],
        own: &[
            &[0.0, -161.0 / 256.0 * PI, -1051.0 / 3200.0 * PI],
            &[0.0, 0.0, 0.074998038155692, -0.457366943359375, 0.136364339192708],
        ],
        mutual: &[
            &[0.0, -0.137091137114025, -0.0615054611932664, 0.397193196614583, -0.198596598307292],
        ],
    },
    FrequencyTerm {
        no_spin: &[
            -188516689.0 / 433520640.0 * PI, -97765.0 / 258048.0 * PI, 141769.0 / 1290240.0 * PI,
        ],
        own: &[
            &[0.0, 47427119.0 / 10838016.0, 2926769.0 / 2903040.0, 29890613.0 / 6193152.0,
              869587.0 / 15482880.0, -25723.0 / 92160.0, 12029.0 / 92160.0],
            &[0.0, 0.0, 3663.0 / 5120.0 * PI],
            &[0.0, 0.0, 0.0, -12611.0 / 16384.0, -2219.0 / 40960.0],
        ],
        mutual: &[
            &[0.0, 3537.0 / 5120.0 * PI, -3537.0 / 5120.0 * PI],
            &[0.0, 0.0, -190023.0 / 81920.0, 187337.0 / 81920.0, 1343.0 / 40960.0],
        ],
    },
];

#[inline(never)]
fn in_eta<T: Real>(coefficients: &[f64], eta: &T) -> T {
    chirpwave_math::polynomial(*eta, coefficients)
}

/// The angular frequency of the (2,2) mode over theta^3 / 4, by powers of theta.
pub fn frequency_series<T: Real>(binary: &Binary<T>) -> [T; ORDERS] {
    let mut sums = [T::constant(0.0); ORDERS];
    for (sum, term) in sums.iter_mut().zip(&FREQUENCY) {
        *sum = in_eta(term.no_spin, &binary.masses.eta);
        for index in 0..2 {
            let body = binary.body(index);
            let value = |table| surface(table, &body.fraction, &body.spin);
            *sum += (value(term.own) + value(term.mutual) * binary.spins[1 - index]) * body.spin;
        }
    }
    sums
}

/// What a term of an amplitude is proportional to.
#[derive(Clone, Copy)]
enum Factor {
    /// 1 for even m, and delta for odd m.
    Real,
    /// The same, in the imaginary part.
    Imaginary,
    /// (chi_1 + chi_2) / 2
    MeanSpin,
    /// delta (chi_1 - chi_2) / 2
    UnequalSpin,
    /// chi_eff^2
    SquareSpin,
    /// delta (m_1^2 chi_1 + m_2^2 chi_2)
    TotalSpin,
    /// m_2 chi_2 - m_1 chi_1
    Sigma,
}
use Factor::{Imaginary, MeanSpin, Sigma, SquareSpin, TotalSpin, UnequalSpin};

/// A mode over 8 eta sqrt(pi / 5) v^2, with v^3 the orbital frequency.
pub struct AmplitudeTable {
    /// The square of a factor that all terms share.
    square_scale: f64,
    /// The power of v, the factor, and a polynomial in eta.
    terms: &'static [(usize, Factor, &'static [f64])],
    /// The coefficient of v^6 ln 4v.
    pub logarithm: f64,
}

const LN_3_HALVES: f64 = 0.405_465_108_108_164_4;
const LN_5_HALVES: f64 = 0.916_290_731_874_155;

#[rustfmt::skip]
pub static MODE_22: AmplitudeTable = AmplitudeTable {
    square_scale: 1.0,
    terms: &[
        (0, Factor::Real, &[1.0]),
        (2, Factor::Real, &[-107.0 / 42.0, 55.0 / 42.0]),
        (3, Factor::Real, &[2.0 * PI]),
        (3, MeanSpin, &[-4.0 / 3.0, 4.0 / 3.0]),
        (3, UnequalSpin, &[-4.0 / 3.0]),
        (4, Factor::Real, &[-2173.0 / 1512.0, -1069.0 / 216.0, 2047.0 / 1512.0]),
        (4, SquareSpin, &[1.0]),
        (5, Factor::Real, &[-107.0 / 21.0 * PI, 34.0 / 21.0 * PI]),
        (5, Imaginary, &[0.0, -24.0]),
        (6, Factor::Real, &[
            27027409.0 / 646800.0 - 856.0 / 105.0 * EULER_GAMMA + 2.0 / 3.0 * PI * PI,
            -278185.0 / 33264.0 + 41.0 / 96.0 * PI * PI, -20261.0 / 2772.0, 114635.0 / 99792.0,
        ]),
        (6, Imaginary, &[428.0 / 105.0 * PI]),
        (7, Factor::Real, &[-2173.0 / 756.0 * PI, -2495.0 / 378.0 * PI, 40.0 / 27.0 * PI]),
        (7, Imaginary, &[0.0, 14333.0 / 162.0, -4066.0 / 945.0]),
    ],
    logarithm: -856.0 / 105.0,
};

#[rustfmt::skip]
pub static MODE_21: AmplitudeTable = AmplitudeTable {
    square_scale: 1.0 / 9.0,
    terms: &[
        (1, Factor::Real, &[1.0]),
        (2, Sigma, &[1.5]),
        (3, Factor::Real, &[-17.0 / 28.0, 5.0 / 7.0]),
        (4, Factor::Real, &[PI]),
        (4, Imaginary, &[-0.5 - 2.0 * LN_2]),
        (4, TotalSpin, &[-43.0 / 7.0]),
        (4, Sigma, &[-79.0 / 14.0, 139.0 / 14.0]),
        (5, Factor::Real, &[-43.0 / 126.0, -509.0 / 126.0, 79.0 / 168.0]),
        (6, Factor::Real, &[-17.0 / 28.0 * PI, 3.0 / 14.0 * PI]),
        (6, Imaginary, &[17.0 / 56.0 + 17.0 / 14.0 * LN_2, -353.0 / 28.0 - 3.0 / 7.0 * LN_2]),
    ],
    logarithm: 0.0,
};

#[rustfmt::skip]
pub static MODE_33: AmplitudeTable = AmplitudeTable {
    square_scale: 135.0 / 224.0,
    terms: &[
        (1, Factor::Real, &[1.0]),
        (3, Factor::Real, &[-4.0, 2.0]),
        (4, Factor::Real, &[3.0 * PI]),
        (4, Imaginary, &[-21.0 / 5.0 + 6.0 * LN_3_HALVES]),
        (4, TotalSpin, &[-3.5]),
        (4, Sigma, &[-1.5, 4.5]),
        (5, Factor::Real, &[123.0 / 110.0, -1838.0 / 165.0, 887.0 / 330.0]),
    ],
    logarithm: 0.0,
};

#[rustfmt::skip]
pub static MODE_44: AmplitudeTable = AmplitudeTable {
    square_scale: 320.0 / 567.0,
    terms: &[
        (2, Factor::Real, &[1.0, -3.0]),
        (4, Factor::Real, &[-593.0 / 110.0, 1273.0 / 66.0, -175.0 / 22.0]),
        (5, Factor::Real, &[4.0 * PI, -12.0 * PI]),
        (5, Imaginary, &[-42.0 / 5.0 + 8.0 * LN_2, 1193.0 / 40.0 - 24.0 * LN_2]),
        (6, Factor::Real, &[
            1068671.0 / 200200.0, -1088119.0 / 28600.0, 146879.0 / 2340.0, -226097.0 / 17160.0,
        ]),
    ],
    logarithm: 0.0,
};

#[rustfmt::skip]
pub static MODE_55: AmplitudeTable = AmplitudeTable {
    square_scale: 625.0 * 625.0 / (96.0 * 96.0 * 66.0),
    terms: &[
        (3, Factor::Real, &[1.0, -2.0]),
        (5, Factor::Real, &[-263.0 / 39.0, 688.0 / 39.0, -256.0 / 39.0]),
        (6, Factor::Real, &[5.0 * PI, -10.0 * PI]),
        (6, Imaginary, &[
            -181.0 / 14.0 + 10.0 * LN_5_HALVES, 105834.0 / 3125.0 - 20.0 * LN_5_HALVES,
        ]),
    ],
    logarithm: 0.0,
};

impl AmplitudeTable {
    /// The real and the imaginary part, by powers of v.
    pub fn at<T: Real>(&self, binary: &Binary<T>, odd: bool) -> [[T; ORDERS]; 2] {
        let (eta, delta, [first, second]) = (binary.masses.eta, binary.masses.delta, binary.spins);
        let (mean, half_difference) = ((first + second) * 0.5, (first - second) * 0.5);
        let plain = if odd { delta } else { T::constant(1.0) };
        let factors = [
            plain,
            plain,
            mean,
            delta * half_difference,
            binary.effective_spin().square(),
            delta * binary.total_spin(),
            -(half_difference + delta * mean),
        ];
        let mut parts = [[T::constant(0.0); ORDERS]; 2];
        for &(power, factor, polynomial) in self.terms {
            parts[usize::from(matches!(factor, Imaginary))][power] +=
                in_eta(polynomial, &eta) * factors[factor as usize] * self.square_scale.sqrt();
        }
        parts
    }
}
