//! The part of the prior that a template covers, from the metric's derivatives.

use super::metric::Metric;
use super::{Search, mode_of};
use chirpwave_math::Result;
use nalgebra::DMatrix;

/// The standard deviation of a cell's Gaussian, in the metric's radians.
const METRIC_SPREAD: f64 = 0.45;
/// Its limit along an axis of the unit cube, where the metric would allow more.
const CUBE_SPREAD: f64 = 0.12;
const STEP: f64 = 1e-7;

impl Search {
    /// For each template, the covariance in the cube of a Gaussian that covers its cell, by rows.
    pub fn cell_covariances(&mut self, points: &[f64]) -> Result<Vec<f64>> {
        let (mut metric, size) = (Metric::new(&self.rough.network)?, self.dimension());
        let mut covariances = Vec::new();
        for point in points.chunks_exact(size) {
            let mut place = |axis: usize, step: f64| {
                let mut moved = point.to_vec();
                moved[axis] += step;
                self.load(&moved).and_then(|_| metric.place(mode_of(&self.waveform)))
            };
            let centre = place(0, 0.0);
            let slopes_along = |axis: usize| {
                let inwards = STEP.copysign(0.5 - point[axis]);
                let slopes = [inwards, -inwards].into_iter().find_map(|step| {
                    let (centre, near) =
                        centre.zip(place(axis, step)).filter(|(a, b)| a.group == b.group)?;
                    Some([0, 1, 2, 3].map(|k| (near.coordinates[k] - centre.coordinates[k]) / step))
                });
                slopes.unwrap_or_default()
            };
            let slopes: Vec<[f64; 4]> = (0..size).map(slopes_along).collect();
            let precision = |i: usize, j: usize| {
                let of_metric: f64 = slopes[i].iter().zip(slopes[j]).map(|(a, b)| a * b).sum();
                of_metric / METRIC_SPREAD.powi(2) + f64::from(i == j) / CUBE_SPREAD.powi(2)
            };
            let covariance =
                DMatrix::from_fn(size, size, precision).cholesky().map(|factor| factor.inverse());
            covariances.extend(covariance.unwrap_or_else(|| DMatrix::zeros(size, size)).iter());
        }
        Ok(covariances)
    }
}
