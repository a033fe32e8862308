//! Arrays that both sides can reach, for calls too frequent to allocate in.

use crate::error::Thrown;
use chirpwave_math::{Error, ErrorCode};
use wasm_bindgen::prelude::*;

/// A fixed number of `f64` in wasm memory, which JavaScript reads and writes through a view.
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
