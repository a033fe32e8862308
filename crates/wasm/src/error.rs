//! Rust's errors as JavaScript's, so that a binding throws a `ChirpwaveError` by using `?`.

use chirpwave_math::{Error, ErrorCode};
use chirpwave_waveforms::Fault;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "../dist/errors.js")]
extern "C" {
    pub type ChirpwaveError;

    #[wasm_bindgen(js_name = errorFromWasm)]
    fn error_from_wasm(
        code: &str,
        problem: &str,
        remedy: &str,
        value: Option<f64>,
        subject: Option<&str>,
        row: Option<usize>,
    ) -> ChirpwaveError;
}

/// What a binding that can fail returns.
pub type Thrown<T> = Result<T, ChirpwaveError>;

impl From<Error> for ChirpwaveError {
    fn from(error: Error) -> Self {
        let Error { code, problem, remedy, value, subject, row } = error;
        error_from_wasm(code.name(), &problem, &remedy, value, subject, row)
    }
}

impl From<Fault> for ChirpwaveError {
    fn from(fault: Fault) -> Self {
        Error::from(fault).into()
    }
}

/// Reads settings from a plain JavaScript object.
pub fn from_js<T: DeserializeOwned + Tsify>(settings: Ts<T>) -> Thrown<T> {
    serde_wasm_bindgen::from_value(settings.into()).map_err(|cause| {
        let problem = format!("The settings cannot be read ({cause}).");
        Error::new(ErrorCode::InvalidArgument, problem, "Check their names and types.").into()
    })
}

/// Declares structs that [`to_js`] can return, with their types in TypeScript and fields in camel case.
macro_rules! results {
    ($($item:item)*) => {$(
        #[derive(serde::Serialize, tsify::Tsify)]
        #[serde(rename_all = "camelCase")]
        $item
    )*};
}
pub(crate) use results;

/// A result as a plain JavaScript object.
pub fn to_js<T: Serialize + Tsify>(result: &T) -> Ts<T> {
    let value = serde_wasm_bindgen::to_value(result);
    Ts::new_unchecked(value.expect("results hold only numbers, text and lists"))
}
