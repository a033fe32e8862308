//! Rust's errors as JavaScript's, so that a binding throws a `ChirpwaveError` by using `?`.

use chirpwave_math::{Error, ErrorCode};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../dist/errors.js")]
extern "C" {
    pub type ChirpwaveError;

    #[wasm_bindgen(js_name = errorFromWasm)]
    fn error_from_wasm(code: &str, problem: &str, remedy: &str, value: JsValue) -> ChirpwaveError;
}

/// What a binding that can fail returns.
pub type Thrown<T> = Result<T, ChirpwaveError>;

impl From<Error> for ChirpwaveError {
    fn from(error: Error) -> Self {
        let value = error.value.map_or(JsValue::UNDEFINED, JsValue::from_f64);
        error_from_wasm(error.code.name(), &error.problem, &error.remedy, value)
    }
}

/// Reads settings from a plain JavaScript object.
pub fn from_js<T: DeserializeOwned>(settings: JsValue) -> Thrown<T> {
    serde_wasm_bindgen::from_value(settings).map_err(|cause| {
        let problem = format!("The settings cannot be read ({cause}).");
        Error::new(ErrorCode::InvalidArgument, problem, "Check their names and types.").into()
    })
}

/// A result as a plain JavaScript object.
pub fn to_js(result: &impl Serialize) -> JsValue {
    serde_wasm_bindgen::to_value(result).expect("results hold only numbers, text and lists")
}
