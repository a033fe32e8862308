//! Arrays on their way to JavaScript: copies in a result, and buffers that both sides can reach.

use crate::error::Thrown;
use chirpwave_math::{Error, ErrorCode};
use js_sys::Float64Array;
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

/// A field of a result that JavaScript gets as a `Float64Array`.
#[derive(Serialize, Tsify)]
#[serde(transparent)]
pub struct Column(
    #[serde(with = "serde_wasm_bindgen::preserve")]
    #[tsify(type = "Float64Array")]
    Float64Array,
);

impl Column {
    pub fn of(values: &[f64]) -> Self {
        Self(values.into())
    }

    /// From `N` equally long columns that lie end to end.
    pub fn split<const N: usize>(values: &[f64]) -> [Self; N] {
        let length = values.len() / N;
        std::array::from_fn(|index| Self::of(&values[index * length..][..length]))
    }
}

/// A fixed number of `f64` in wasm memory, which JavaScript reads and writes through a view. It is
/// for calls that are too frequent to allocate in.
#[wasm_bindgen]
pub struct Floats(pub(crate) Vec<f64>);

#[wasm_bindgen]
impl Floats {
    #[wasm_bindgen(constructor)]
    pub fn new(length: usize) -> Thrown<Floats> {
        let mut values = Vec::new();
        values.try_reserve_exact(length).map_err(|_| {
            Error::new(
                ErrorCode::LimitExceeded,
                format!("WebAssembly memory has no room for {length} more numbers."),
                "Dispose of plans and likelihoods that are no longer needed.",
            )
        })?;
        values.resize(length, 0.0);
        Ok(Self(values))
    }

    /// The byte offset of the first number.
    pub fn address(&mut self) -> usize {
        self.0.as_mut_ptr() as usize
    }
}
