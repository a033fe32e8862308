//! How fast the orbit shrinks: dx/dt for x = omega^(2/3).

use super::columns::tabulate;
use crate::physics::constants::EULER_GAMMA;
use crate::physics::fit::Surface;
use chirpwave_math::{Lanes, Real, polynomial};
use std::f64::consts::{LN_2, PI};

/// By powers of sqrt x, up to 6PN.
const ORDERS: usize = 13;
/// The first power of sqrt x with a logarithm.
const FIRST_LOG: usize = 6;

/// TaylorT4 to 3.5PN. Each term has the polynomials in eta that multiply 1, ln x and (ln x)^2.
#[rustfmt::skip]
pub(super) const TAYLOR_T4: [Surface; 8] = [
    &[&[1.0]],
    &[],
    &[&[-743.0 / 336.0, -11.0 / 4.0]],
    &[&[4.0 * PI]],
    &[&[34103.0 / 18144.0, 13661.0 / 2016.0, 59.0 / 18.0]],
    &[&[-4159.0 / 672.0 * PI, -189.0 / 8.0 * PI]],
    &[
        &[16447322263.0 / 139708800.0 + 16.0 / 3.0 * PI * PI
              - 1712.0 / 105.0 * (EULER_GAMMA + 2.0 * LN_2),
          -56198689.0 / 217728.0 + 451.0 / 48.0 * PI * PI, 541.0 / 896.0, -5605.0 / 2592.0],
        &[-856.0 / 105.0],
    ],
    &[&[-4415.0 / 4032.0 * PI, 358675.0 / 6048.0 * PI, 91495.0 / 1512.0 * PI]],
];

/// 4PN to 6PN, from the test-mass flux and the self-force, with the figures that riroriro has.
#[rustfmt::skip]
pub(super) const HIGHER_ORDERS: [Surface; 5] = [
    &[&[170.799, -742.551, 370.173, -43.4703, -0.0249486], &[14.143, -150.692]],
    &[&[1047.25, -2280.56, 923.756, 22.7462], &[-102.446]],
    &[&[714.739, -1936.48, 3058.95, -514.288, 29.5523, -0.185941], &[-3.00846, 1019.71, 1146.13]],
    &[&[3622.99, -11498.7, 12973.5, -1623.0, 25.5499], &[83.1435, -1893.65]],
    &[
        &[11583.1, -45878.3, 33371.8, -7650.04, 648.748, -14.5589, -0.0925075],
        &[-1155.61, 7001.79, -2135.6, -2411.92],
        &[33.2307],
    ],
];

/// dx/dt over x^5.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rate {
    /// For each power of ln x, by powers of sqrt x.
    pub(super) series: [[f64; ORDERS]; 3],
}

impl Rate {
    /// Adds terms from the power `first` on, times the Newtonian coefficient and `weight`.
    pub(super) fn with(mut self, first: usize, terms: &[Surface], eta: f64, weight: f64) -> Self {
        for (power, term) in (first..).zip(terms) {
            for (series, in_eta) in self.series.iter_mut().zip(*term) {
                series[power] += 12.8 * eta * weight * polynomial(eta, in_eta);
            }
        }
        self
    }

    #[inline(never)]
    pub fn at(&self, x: &Lanes) -> Lanes {
        let ([plain, of_log, of_square], v, log) = (&self.series, x.sqrt(), x.ln());
        let cube = x.pow(3);
        let logarithmic = polynomial(v, &of_log[FIRST_LOG..]) + log * cube * of_square[ORDERS - 1];
        (polynomial(v, plain) + logarithmic * log * cube) * cube * x.square()
    }

    pub fn over(&self, x: &[f64]) -> Vec<f64> {
        tabulate(&[x], 1, &|[x, ..]| [self.at(x); 2])
    }
}
