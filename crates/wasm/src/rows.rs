//! Sources as JavaScript writes them: rows of numbers in a shared buffer.

use crate::floats::Floats;
use chirpwave_math::Error;
use chirpwave_waveforms::{Fault, Parameter, Row};
use wasm_bindgen::prelude::*;

/// The parameter in each slot of a row.
#[wasm_bindgen(js_name = parameterNames)]
pub fn parameter_names() -> Vec<String> {
    names(Parameter::ALL.iter().copied())
}

pub fn names(parameters: impl IntoIterator<Item = Parameter>) -> Vec<String> {
    parameters.into_iter().map(|parameter| parameter.name().to_owned()).collect()
}

impl Floats {
    pub(crate) fn row(&self, index: usize) -> Row {
        Row(self.0.as_chunks().0[index])
    }
}

/// The error for a fault in one row of a batch.
pub fn in_row(fault: Fault, index: usize) -> Error {
    let error = Error::from(fault);
    Error { problem: format!("In row {index}, {}", error.problem), ..error }
}
