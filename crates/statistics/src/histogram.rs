//! Smoothed histograms of one or two parameters.

use crate::quantile;

/// A density on the unit square, at the middles of `columns` by `rows` cells, row after row. One
/// parameter has a single row.
pub struct Histogram {
    pub values: Vec<f64>,
    columns: usize,
    rows: usize,
}

/// Scott's rule, n^(-1/(4 + d)) standard deviations, suits one Gaussian and blurs anything else.
const SHARE_OF_SCOTT: f64 = 0.7;
/// In cells. Less would let the grid show.
const LEAST_WIDTH: f64 = 0.7;

/// The two cells about a place in [0, 1], with the weights that interpolate between them.
fn neighbours(place: f64, cells: usize) -> [(usize, f64); 2] {
    let at = (place * cells as f64 - 0.5).clamp(0.0, (cells - 1) as f64);
    [(at as usize, 1.0 - at.fract()), ((at as usize + 1).min(cells - 1), at.fract())]
}

/// A standard deviation that far tails do not inflate: the narrowest quarter of the samples is as
/// wide as it would be in a Gaussian of this size. It is small where any mode is narrow.
fn spread(places: &[f64]) -> f64 {
    let mut places = places.to_vec();
    let eighths: Vec<f64> = (0..=8).map(|at| quantile(&mut places, f64::from(at) / 8.0)).collect();
    eighths.windows(3).map(|run| run[2] - run[0]).fold(f64::INFINITY, f64::min) / 0.637
}

impl Histogram {
    /// Samples outside the square count towards the total, and are not shown. The edges reflect,
    /// so that a density that ends at a prior's bound does not sag there.
    pub fn new(x: &[f64], y: &[f64], columns: usize, rows: usize) -> Self {
        let (columns, rows) = (columns.max(1), rows.max(1));
        let mut histogram = Self { values: vec![0.0; columns * rows], columns, rows };
        let weight = (columns * rows) as f64 / x.len() as f64;
        for (&x, &y) in x.iter().zip(y) {
            for (cell, share) in histogram.cells_at(x, y) {
                histogram.values[cell] += weight * share;
            }
        }
        let scott =
            SHARE_OF_SCOTT * (x.len() as f64).powf(if rows > 1 { -1.0 / 6.0 } else { -0.2 });
        histogram.smooth(scott * spread(x), columns, 1);
        histogram.smooth(scott * spread(y), rows, columns);
        histogram
    }

    fn cells_at(&self, x: f64, y: f64) -> [(usize, f64); 4] {
        let inside = f64::from((0.0..=1.0).contains(&x) && (0.0..=1.0).contains(&y));
        let (across, up) = (neighbours(x, self.columns), neighbours(y, self.rows));
        std::array::from_fn(|corner| {
            let ((column, left), (row, right)) = (across[corner % 2], up[corner / 2]);
            (row * self.columns + column, inside * left * right)
        })
    }

    /// Along the axis that has `cells` cells, `stride` apart.
    fn smooth(&mut self, width: f64, cells: usize, stride: usize) {
        let width = (width * cells as f64).max(LEAST_WIDTH);
        let reach = ((3.5 * width) as usize).min(cells);
        let height = |tap: usize| (-0.5 * ((tap as f64 - reach as f64) / width).powi(2)).exp();
        let taps: Vec<f64> = (0..=2 * reach).map(height).collect();
        let total: f64 = taps.iter().sum();
        let before = self.values.clone();
        for (index, value) in self.values.iter_mut().enumerate() {
            let cell = index / stride % cells;
            let weighted = taps.iter().enumerate().map(|(tap, weight)| {
                let folded = (cell + tap + 2 * cells - reach) % (2 * cells);
                weight * before[index - cell * stride + folded.min(2 * cells - 1 - folded) * stride]
            });
            *value = weighted.sum::<f64>() / total;
        }
    }

    /// The density above which `probability` of the samples lie. Counting samples, and not the
    /// smoothed mass, keeps the smoothing from widening the region.
    pub fn level(&self, x: &[f64], y: &[f64], probability: f64) -> f64 {
        let density = |(&x, &y): (&f64, &f64)| -> f64 {
            self.cells_at(x, y).iter().map(|&(cell, share)| share * self.values[cell]).sum()
        };
        quantile(&mut x.iter().zip(y).map(density).collect::<Vec<f64>>(), 1.0 - probability)
    }
}
