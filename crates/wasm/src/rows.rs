//! Sources as JavaScript writes them: rows of numbers in a shared buffer.

use crate::floats::Floats;
use chirpwave_waveforms::{Parameter, Row};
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

    pub(crate) fn set_first_row(&mut self, Row(values): &Row) {
        self.0[..values.len()].copy_from_slice(values);
    }
}
