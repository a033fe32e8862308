//! Sources as JavaScript writes them: rows of numbers in a shared buffer.

use crate::error::to_js;
use crate::floats::Floats;
use chirpwave_waveforms::{Layout, Parameter, ParameterSet, Role, Row, Spins};
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

const UNITS: [&str; 4] = ["solar masses", "Mpc", "radians", "seconds"];

#[derive(Serialize, Tsify)]
pub struct ParameterInfo {
    name: &'static str,
    role: Role,
    /// Empty for a pure number.
    unit: &'static str,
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
        let unit = UNITS.into_iter().find(|unit| wanted.contains(unit)).unwrap_or_default();
        to_js(&ParameterInfo { name, role, unit, min, max, wanted })
    };
    Parameter::ALL.iter().map(info).collect()
}

/// Two parameters that together give the masses, or the tides.
#[derive(Serialize, Tsify)]
pub struct Spelling {
    role: Role,
    names: [&'static str; 2],
}

/// Every spelling that a [`Layout`] reads.
#[wasm_bindgen]
pub fn spellings() -> Vec<Ts<Spelling>> {
    let mut found = Vec::new();
    let masses = ParameterSet::of(&[Parameter::Mass1, Parameter::Mass2]);
    for (role, others) in [(Role::Mass, ParameterSet::default()), (Role::Tide, masses)] {
        let parameters = ParameterSet::with_role(role);
        for (index, first) in parameters.iter().enumerate() {
            for second in parameters.iter().skip(index + 1) {
                let given = others.union(ParameterSet::of(&[first, second]));
                if Layout::without_model(given, Spins::None, role == Role::Tide).is_ok() {
                    found.push(to_js(&Spelling { role, names: [first.name(), second.name()] }));
                }
            }
        }
    }
    found
}

pub fn names(parameters: impl IntoIterator<Item = Parameter>) -> Vec<String> {
    parameters.into_iter().map(|parameter| parameter.name().to_owned()).collect()
}

impl Floats {
    pub(crate) fn row(&self, index: usize) -> Row {
        Row(self.0.as_chunks().0[index])
    }

    pub(crate) fn set_row(&mut self, index: usize, Row(values): &Row) {
        self.0.as_chunks_mut().0[index] = *values;
    }
}
