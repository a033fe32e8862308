//! Summaries and density estimates of samples.

use crate::error::{results, to_js};
use crate::floats::Column;
use chirpwave_statistics::{self as statistics, Histogram, calibration};
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    pub struct SmoothedHistogram {
        /// The density in each cell of the unit square.
        values: Column,
        /// The density at the edge of the region that holds each probability.
        levels: Column,
    }
}

/// For each row of `length` values, its quantile at each probability.
#[wasm_bindgen]
pub fn quantiles(mut rows: Vec<f64>, length: usize, probabilities: &[f64]) -> Vec<f64> {
    let mut found = Vec::new();
    for row in rows.chunks_mut(length.max(1)) {
        found.extend(probabilities.iter().map(|&chance| statistics::quantile(row, chance)));
    }
    found
}

#[wasm_bindgen(js_name = unwrappedAngles)]
pub fn unwrapped_angles(angles: &[f64], period: f64) -> Vec<f64> {
    statistics::unwrapped(angles, period)
}

#[wasm_bindgen(js_name = smoothedHistogram)]
pub fn smoothed_histogram(
    x: &[f64],
    y: &[f64],
    columns: u8,
    rows: u8,
    probabilities: &[f64],
) -> Ts<SmoothedHistogram> {
    let histogram = Histogram::new(x, y, columns.into(), rows.into());
    let levels: Vec<f64> =
        probabilities.iter().map(|&chance| histogram.level(x, y, chance)).collect();
    to_js(&SmoothedHistogram { values: Column::of(&histogram.values), levels: Column::of(&levels) })
}

#[wasm_bindgen]
pub struct SkyDensity(statistics::SkyDensity);

#[wasm_bindgen]
impl SkyDensity {
    #[wasm_bindgen(constructor)]
    pub fn new(ra: &[f64], dec: &[f64]) -> SkyDensity {
        Self(statistics::SkyDensity::new(ra, dec))
    }

    pub fn density(&self, ra: &[f64], dec: &[f64]) -> Vec<f64> {
        self.0.density(ra, dec)
    }

    pub fn level(&self, probability: f64) -> f64 {
        self.0.level(probability)
    }

    pub fn area(&self, probability: f64) -> f64 {
        self.0.area(probability)
    }
}

#[wasm_bindgen(js_name = uniformityPValue)]
pub fn uniformity_p_value(ascending: &[f64]) -> f64 {
    calibration::uniformity(ascending)
}

#[wasm_bindgen(js_name = combinedPValue)]
pub fn combined_p_value(p_values: &[f64]) -> f64 {
    calibration::combined(p_values)
}

#[wasm_bindgen(js_name = binomialQuantile)]
pub fn binomial_quantile(trials: usize, chance: f64, probability: f64) -> usize {
    calibration::binomial_quantile(trials, chance, probability)
}
