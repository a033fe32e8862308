//! Tapers and transforms of time-domain waveforms.

use chirpwave_waveforms::conditioning;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(js_name = taperEnds)]
pub fn taper_ends(values: &mut [f64], rise: usize, fall: usize) {
    conditioning::taper_ends(values, rise, fall);
}

#[wasm_bindgen(js_name = continuousTransform)]
pub fn continuous_transform(samples: Vec<f64>, start: f64, step: f64) -> Vec<f64> {
    conditioning::fourier_transform(samples, start, step)
}

#[wasm_bindgen(js_name = rotatePolarizations)]
pub fn rotate_polarizations(plus: &mut [f64], cross: &mut [f64], angle: f64) {
    conditioning::rotate(plus, cross, angle);
}
