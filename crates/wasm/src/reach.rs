//! How far a detector sees a kind of source.

use crate::error::Thrown;
use chirpwave_inference::reach::{self, Reach};
use std::cell::RefCell;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(typescript_type = "{ atRedshift(redshift: number): Float64Array }")]
    pub type Products;

    #[wasm_bindgen(method, catch, js_name = atRedshift)]
    fn at_redshift(this: &Products, redshift: f64) -> Result<Vec<f64>, JsValue>;
}

#[wasm_bindgen(js_name = detectedShare)]
pub fn detected_share(products: &[f64], inclinations: usize, threshold: f64) -> f64 {
    reach::detected_share(products, inclinations, threshold)
}

/// The horizon or the range, in Mpc. What `products` throws is thrown on.
#[wasm_bindgen]
pub fn reach(
    products: &Products,
    inclinations: usize,
    threshold: f64,
    is_range: bool,
) -> Result<f64, JsValue> {
    let failure = RefCell::new(None);
    // After a failure the source is silent, which ends the search at once.
    let at_redshift = |redshift| {
        let has_failed = failure.borrow().is_some();
        let outcome = (!has_failed).then(|| products.at_redshift(redshift));
        outcome
            .and_then(|outcome| outcome.map_err(|error| failure.replace(Some(error))).ok())
            .unwrap_or(vec![0.0])
    };
    let reach = Reach { products: &at_redshift, inclinations, threshold };
    let distance: Thrown<f64> =
        if is_range { reach.range() } else { reach.horizon() }.map_err(Into::into);
    failure.take().map_or_else(|| Ok(distance?), Err)
}
