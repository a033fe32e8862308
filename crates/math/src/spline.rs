//! Cubic splines through tabulated points.

use crate::{Real, horner};

/// A piecewise cubic with two continuous derivatives. Past the ends, the outer cubics go on.
#[derive(Clone, Debug)]
pub struct CubicSpline {
    knots: Vec<f64>,
    /// For each interval, the coefficients of the powers of the distance from its left knot.
    cubics: Vec<[f64; 4]>,
}

impl CubicSpline {
    /// The spline without curvature at its ends, through two or more strictly ascending knots.
    pub fn natural(knots: &[f64], values: &[f64]) -> Self {
        let widths: Vec<f64> = knots.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let chords: Vec<f64> =
            values.windows(2).zip(&widths).map(|(pair, h)| (pair[1] - pair[0]) / h).collect();
        let bends = half_curvatures(&widths, &chords);
        let cubic = |i: usize| {
            let slope = chords[i] - widths[i] * (2.0 * bends[i] + bends[i + 1]) / 3.0;
            [values[i], slope, bends[i], (bends[i + 1] - bends[i]) / (3.0 * widths[i])]
        };
        Self { knots: knots.to_vec(), cubics: (0..widths.len()).map(cubic).collect() }
    }

    pub fn at<T: Real>(&self, x: T) -> T {
        let [knot, cubic @ ..] = x.look_up(|x| {
            let interior = &self.knots[1..self.knots.len() - 1];
            let interval = interior.partition_point(|&knot| knot <= x);
            let [a, b, c, d] = self.cubics[interval];
            [self.knots[interval], a, b, c, d]
        });
        horner(&cubic, x - knot, |coefficient| coefficient)
    }
}

/// Half the second derivative at each knot, by the Thomas algorithm.
fn half_curvatures(widths: &[f64], chords: &[f64]) -> Vec<f64> {
    let mut upper = vec![0.0; widths.len()];
    let mut bends = vec![0.0; widths.len() + 1];
    for i in 1..widths.len() {
        let diagonal = 2.0 * (widths[i - 1] + widths[i]) - widths[i - 1] * upper[i - 1];
        upper[i] = widths[i] / diagonal;
        bends[i] = (3.0 * (chords[i] - chords[i - 1]) - widths[i - 1] * bends[i - 1]) / diagonal;
    }
    for i in (1..widths.len()).rev() {
        bends[i] -= upper[i] * bends[i + 1];
    }
    bends
}
