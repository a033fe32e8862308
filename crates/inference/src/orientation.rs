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
struct View {
    mean: f64,
    swing: f64,
}

impl View {
    /// From (h+|h+), (hx|hx) and (h+|hx).
    fn new([plus, cross, mixed]: [f64; 3]) -> Self {
        let half_difference = 0.5 * (plus - cross);
        Self {
            mean: 0.5 * (plus + cross),
            swing: (half_difference.square() + mixed.square()).sqrt(),
        }
    }
}

/// A source's views, each as likely as any other.
pub struct Orientations {
    views: Vec<View>,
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
    /// For the (2,2) mode alone, from (h+|h+) face-on.
    pub fn dominant(face_on: f64) -> Self {
        let view = |iota: f64| {
            let [plus, cross] = inclination_factors(iota).map(|factor| face_on * factor.square());
            View::new([plus, cross, 0.0])
        };
        Self { views: inclinations().map(view).collect(), loudest: face_on }
    }

    /// From the three products at `count` >= 2 even steps of the inclination from 0 to pi/2, for
    /// each of several orbital phases in turn.
    pub fn sampled(products: &[[f64; 3]], count: usize) -> Self {
        // The views are even about both ends, which mirrored knots tell the splines.
        let last = count as isize - 1;
        let places = || -last..=2 * last;
        let knots: Vec<f64> = places().map(|i| FRAC_PI_2 * i as f64 / last as f64).collect();
        let mut views = Vec::new();
        for at_phase in products.chunks_exact(count) {
            let splines = [0, 1, 2].map(|which| {
                let value = |i: isize| at_phase[(last - (last - i.abs()).abs()) as usize][which];
                CubicSpline::natural(&knots, &places().map(value).collect::<Vec<_>>())
            });
            views.extend(
                inclinations().map(|iota| View::new([0, 1, 2].map(|i| splines[i].at(iota)))),
            );
        }
        let all = views.iter().copied().chain(products.iter().copied().map(View::new));
        Self { loudest: all.map(|view| view.mean + view.swing).fold(0.0, f64::max), views }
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
                for view in &self.views {
                    let [above, below] =
                        [-needed + (view.mean + view.swing), needed - (view.mean - view.swing)];
                    // The arc of 4 psi on which the SNR is enough, by the half-angle formula.
                    let ratio =
                        above.max(zero) / below.max(above.abs() * 1e-30 + f64::MIN_POSITIVE);
                    sum += Lanes::select(zero.less_than(above), ratio.sqrt().atan(), zero);
                }
            }
        }
        (sum.sum() * 2.0 / PI / (ZENITHS * AZIMUTHS * self.views.len()) as f64).clamp(0.0, 1.0)
    }
}
