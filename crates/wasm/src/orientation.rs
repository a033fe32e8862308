//! A source's loudness over its orientations.

use chirpwave_inference::Orientations;
use wasm_bindgen::prelude::*;

/// `products` is (h+|h+) face-on, or three products for each of `inclinations` at several phases.
fn orientations(products: &[f64], inclinations: usize) -> Orientations {
    match products {
        [face_on] => Orientations::dominant(*face_on),
        _ => Orientations::sampled(products.as_chunks().0, inclinations),
    }
}

#[wasm_bindgen(js_name = loudestSnr)]
pub fn loudest_snr(products: &[f64], inclinations: usize) -> f64 {
    orientations(products, inclinations).loudest.sqrt()
}

#[wasm_bindgen(js_name = detectedShare)]
pub fn detected_share(products: &[f64], inclinations: usize, threshold: f64) -> f64 {
    orientations(products, inclinations).detected(threshold)
}
