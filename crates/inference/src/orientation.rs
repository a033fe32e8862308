//! How loud a source is in one right-angled detector, over all directions and orientations.

use chirpwave_math::{CubicSpline, LANES, Lanes, Real};
use chirpwave_waveforms::inclination_factors;
use std::f64::consts::{FRAC_PI_2, PI};

/// Midpoints in the cosine of the inclination and of the zenith angle, and in the azimuth.
const INCLINATIONS: usize = 48;
const ZENITHS: usize = 48;
const AZIMUTHS: usize = 3 * LANES;

/// For a source overhead, the square of the SNR is mean + swing cos(4 psi + a constant).
#[derive(Clone, Copy)]
struct Loudness {
    mean: f64,
    swing: f64,
}

impl Loudness {
    /// From (h+|h+), (hx|hx) and (h+|hx).
    fn new([plus, cross, mixed]: [f64; 3]) -> Self {
        let half_difference = 0.5 * (plus - cross);
        Self {
            mean: 0.5 * (plus + cross),
            swing: (half_difference.square() + mixed.square()).sqrt(),
        }
    }
}

/// A source's orientations, each as likely as any other.
pub struct Orientations {
    orientations: Vec<Loudness>,
    /// The square of the SNR overhead, at the best orientation.
    pub loudest: f64,
}

fn midpoints(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| (index as f64 + 0.5) / count as f64)
}

fn inclinations() -> impl Iterator<Item = f64> {
    midpoints(INCLINATIONS).map(|cosine| ((1.0 - cosine.square()).sqrt() / cosine).atan())
}

impl Orientations {
    /// `products` is (h+|h+) face-on, or three products for each of `inclinations` at several phases.
    pub fn new(products: &[f64], inclinations: usize) -> Self {
        match products {
            [face_on] => Self::dominant(*face_on),
            _ => Self::sampled(products.as_chunks().0, inclinations),
        }
    }

    /// For the (2,2) mode alone, from (h+|h+) face-on.
    fn dominant(face_on: f64) -> Self {
        let loudness = |iota: f64| {
            let [plus, cross] = inclination_factors(iota).map(|factor| face_on * factor.square());
            Loudness::new([plus, cross, 0.0])
        };
        Self { orientations: inclinations().map(loudness).collect(), loudest: face_on }
    }

    /// From the three products at `count` >= 2 even steps of the inclination from 0 to pi/2, for
    /// each of several orbital phases in turn.
    fn sampled(products: &[[f64; 3]], count: usize) -> Self {
        // The orientations are even about both ends, which mirrored knots tell the splines.
        let last = count as isize - 1;
        let places = || -last..=2 * last;
        let knots: Vec<f64> = places().map(|i| FRAC_PI_2 * i as f64 / last as f64).collect();
        let mut orientations = Vec::new();
        for at_phase in products.chunks_exact(count) {
            let splines = [0, 1, 2].map(|which| {
                let value = |i: isize| at_phase[(last - (last - i.abs()).abs()) as usize][which];
                CubicSpline::natural(&knots, &places().map(value).collect::<Vec<_>>())
            });
            orientations.extend(
                inclinations().map(|iota| Loudness::new([0, 1, 2].map(|i| splines[i].at(iota)))),
            );
        }
        let all = orientations.iter().copied().chain(products.iter().copied().map(Loudness::new));
        Self {
            loudest: all.map(|loudness| loudness.mean + loudness.swing).fold(0.0, f64::max),
            orientations,
        }
    }

    /// The share of isotropic sources whose SNR is above a threshold. That over psi is exact.
    pub fn detected(&self, threshold: f64) -> f64 {
        let (zero, mut sum) = (Lanes::constant(0.0), Lanes::constant(0.0));
        for cosine in midpoints(ZENITHS) {
            for first in (0..AZIMUTHS).step_by(LANES) {
                let turns = (Lanes::ramp() + (first as f64 + 0.5)) / (4 * AZIMUTHS) as f64;
                let ((sin, cos), [plus, cross]) =
                    (turns.sin_cos_turns(), [0.5 + 0.5 * cosine.square(), cosine]);
                let needed =
                    ((cos * plus).square() + (sin * cross).square()).recip() * threshold.square();
                for loudness in &self.orientations {
                    let [above, below] = [
                        -needed + (loudness.mean + loudness.swing),
                        needed - (loudness.mean - loudness.swing),
                    ];
                    // The arc of 4 psi on which the SNR is enough, by the half-angle formula.
                    let ratio =
                        above.max(zero) / below.max(above.abs() * 1e-30 + f64::MIN_POSITIVE);
                    sum += Lanes::select(zero.less_than(above), ratio.sqrt().atan(), zero);
                }
            }
        }
        (sum.sum() * 2.0 / PI / (ZENITHS * AZIMUTHS * self.orientations.len()) as f64)
            .clamp(0.0, 1.0)
    }
}
