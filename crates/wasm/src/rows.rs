//! Sources as JavaScript writes them: rows of numbers in a shared buffer.

use crate::error::to_js;
use crate::floats::Floats;
use chirpwave_waveforms::{Parameter, Role, Row};
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
pub struct ParameterInfo {
    name: &'static str,
    role: Role,
    min: f64,
    max: f64,
    /// The domain in words.
    wanted: &'static str,
}

/// The parameter in each slot of a row.
#[wasm_bindgen]
pub fn vocabulary() -> Vec<Ts<ParameterInfo>> {
    let info = |parameter: &Parameter| {
        let (min, max) = parameter.domain();
        let (name, role, wanted) = (parameter.name(), parameter.role(), parameter.wanted());
        to_js(&ParameterInfo { name, role, min, max, wanted })
    };
    Parameter::ALL.iter().map(info).collect()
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
