//! Priors of one parameter, and joint ones.

use crate::error::{Thrown, from_js, to_js};
use chirpwave_inference::{AllowedShare, Prior, Shape, Space, SpaceSettings};
use chirpwave_math::Random;
use tsify::Ts;
use wasm_bindgen::prelude::*;

fn each(shape: Ts<Shape>, values: &[f64], function: fn(&Prior, f64) -> f64) -> Thrown<Vec<f64>> {
    let prior = Prior::new(from_js(shape)?)?;
    Ok(values.iter().map(|&value| function(&prior, value)).collect())
}

#[wasm_bindgen(js_name = priorDensity)]
pub fn prior_density(shape: Ts<Shape>, values: &[f64]) -> Thrown<Vec<f64>> {
    each(shape, values, Prior::density)
}

#[wasm_bindgen(js_name = priorCdf)]
pub fn prior_cdf(shape: Ts<Shape>, values: &[f64]) -> Thrown<Vec<f64>> {
    each(shape, values, Prior::cdf)
}

#[wasm_bindgen(js_name = priorQuantile)]
pub fn prior_quantile(shape: Ts<Shape>, probabilities: &[f64]) -> Thrown<Vec<f64>> {
    each(shape, probabilities, Prior::quantile)
}

/// Uniform in [0, 1).
#[wasm_bindgen(js_name = uniformDraws)]
pub fn uniform_draws(count: usize, seed: u64, stream: u64) -> Vec<f64> {
    let mut random = Random::new(seed, stream);
    (0..count).map(|_| random.uniform()).collect()
}

#[wasm_bindgen]
pub struct PriorSpace(pub(crate) Space);

#[wasm_bindgen]
impl PriorSpace {
    #[wasm_bindgen(constructor)]
    pub fn new(settings: Ts<SpaceSettings>) -> Thrown<PriorSpace> {
        Ok(Self(Space::new(from_js(settings)?)?))
    }

    #[wasm_bindgen(js_name = allowedShare)]
    pub fn allowed_share(&self) -> Ts<AllowedShare> {
        to_js(&self.0.allowed_share())
    }

    /// For each of `count` points: its slots, then 1 if it meets the constraints.
    pub fn place(&self, points: &[f64], count: usize) -> Vec<f64> {
        let (dimension, width) = (self.0.axes.len(), self.0.width());
        let mut values = vec![0.0; count * (width + 1)];
        for (index, row) in values.chunks_exact_mut(width + 1).enumerate() {
            row[width] = f64::from(
                self.0.place(&points[index * dimension..][..dimension], &mut row[..width]),
            );
        }
        values
    }
}
