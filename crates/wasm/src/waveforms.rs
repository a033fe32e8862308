//! Frequency-domain models and their plans. `given` is the set of filled slots, as bits.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use crate::rows::{in_row, names};
use chirpwave_math::{Error, Result};
use chirpwave_waveforms::Parameter::{Distance, Inclination, Phase};
use chirpwave_waveforms::{Layout, Mode, Model, ParameterSet, Plan};
use wasm_bindgen::prelude::*;

const FACE_ON: ParameterSet = ParameterSet::of(&[Distance, Phase]);

#[wasm_bindgen]
pub struct WaveformPlan(Plan);

#[wasm_bindgen]
impl WaveformPlan {
    #[wasm_bindgen(constructor)]
    pub fn new(model: JsValue, frequencies: &[f64]) -> Thrown<WaveformPlan> {
        Ok(Self(Plan::new(from_js(model)?, frequencies)?))
    }

    pub fn load(&mut self, rows: &Floats, given: u32) -> Thrown<()> {
        let layout = self.layout(given, ParameterSet::VIEW)?;
        Ok(self.0.load(&layout, &rows.row(0)).map_err(Error::from)?)
    }

    /// One row of a batch, of which `rows` holds those from `first` on. False if it is invalid.
    #[wasm_bindgen(js_name = loadRow)]
    pub fn load_row(
        &mut self,
        rows: &Floats,
        given: u32,
        first: usize,
        index: usize,
    ) -> Thrown<bool> {
        let layout = self.layout(given, ParameterSet::VIEW)?;
        match self.0.load(&layout, &rows.row(index - first)) {
            Err(fault) if fault.is_mistake() => Err(in_row(fault, index).into()),
            outcome => Ok(outcome.is_ok()),
        }
    }

    #[wasm_bindgen(js_name = loadFaceOn)]
    pub fn load_face_on(&mut self, rows: &Floats, given: u32) -> Thrown<()> {
        let (layout, row) = (self.layout(given, FACE_ON)?, rows.row(0).with(Inclination, 0.0));
        Ok(self.0.load(&layout, &row).map_err(Error::from)?)
    }

    pub fn polarizations(&mut self, first: usize, out: &mut Floats) {
        self.0.polarizations(first, &mut out.0);
    }

    #[wasm_bindgen(js_name = amplitudeAndPhase)]
    pub fn amplitude_and_phase(&mut self, first: usize, out: &mut Floats) {
        self.0.amplitude_and_phase(first, &mut out.0);
    }

    pub fn variables(&self, given: u32) -> Thrown<Vec<String>> {
        Ok(names(Plan::variables(&self.layout(given, ParameterSet::VIEW)?)))
    }

    /// The derivatives by the parameters in `held` are not to be read.
    pub fn jacobian(&self, rows: &Floats, given: u32, held: u32, out: &mut Floats) -> Thrown<()> {
        let layout = self.layout(given, ParameterSet::VIEW)?.holding(ParameterSet(held));
        Ok(self.0.jacobian(&layout, &rows.row(0), &mut out.0)?)
    }

    fn layout(&self, given: u32, needed: ParameterSet) -> Result<Layout> {
        self.0.model.layout(ParameterSet(given), needed)
    }
}

/// One binary under one model, for what needs no grid.
#[wasm_bindgen]
pub struct Chirp {
    mode: Mode<f64>,
    last_stable_frequency: f64,
    excesses: Vec<String>,
}

#[wasm_bindgen]
impl Chirp {
    #[wasm_bindgen(constructor)]
    pub fn new(model: JsValue, rows: &Floats, given: u32) -> Thrown<Chirp> {
        let (model, row): (Model, _) = (from_js(model)?, rows.row(0));
        let layout = model.layout(ParameterSet(given), ParameterSet::default())?;
        let mut mode = Mode::default();
        model.write_row(&layout, &row, &mut mode).map_err(Error::from)?;
        let traits = model.traits();
        let binary = layout.binary(|name| row[name]);
        let excesses = traits.calibration.excesses(traits.name, &binary);
        Ok(Self { mode, last_stable_frequency: binary.last_stable_frequency(), excesses })
    }

    #[wasm_bindgen(js_name = lastFrequency)]
    pub fn last_frequency(&self) -> f64 {
        self.mode.last_frequency()
    }

    #[wasm_bindgen(js_name = endFrequency)]
    pub fn end_frequency(&self) -> f64 {
        if self.mode.cutoff.is_some() {
            self.mode.last_frequency()
        } else {
            self.last_stable_frequency
        }
    }

    #[wasm_bindgen(js_name = timeAt)]
    pub fn time_at(&self, frequency: f64) -> f64 {
        self.mode.time_at(frequency)
    }

    pub fn excesses(&self) -> Vec<String> {
        self.excesses.clone()
    }
}

#[wasm_bindgen(js_name = hasTides)]
pub fn has_tides(model: JsValue) -> Thrown<bool> {
    Ok(from_js::<Model>(model)?.traits().tides)
}
