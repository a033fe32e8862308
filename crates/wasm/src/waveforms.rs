//! Built-in models and their plans. `given` is the set of filled slots, as bits.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::{Column, Floats};
use crate::rows::names;
use chirpwave_math::{Error, Result};
use chirpwave_waveforms::Parameter::{Distance, Inclination, Phase};
use chirpwave_waveforms::{
    Component, Layout, ModeSet, Model, ParameterSet, Plan, Sampling, Spins, Timing,
};
use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

const FACE_ON: ParameterSet = ParameterSet::of(&[Distance, Phase]);

/// What TypeScript needs to know of a model with its settings.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct ModelInfo {
    spins: Spins,
    has_tides: bool,
    /// Those that its settings choose.
    modes: ModeSet,
    /// Whether it has exact derivatives, and can be evaluated at any frequencies.
    is_frequency_domain: bool,
    /// Whether it is one aligned (2,2) mode in the frequency domain, as the template search needs.
    is_dominant_mode: bool,
    /// Whether its components do not depend on `iota`, which can then be integrated with the sky.
    separates_inclination: bool,
    /// Whether its strain goes as exp(2i `phase_c`).
    separates_phase: bool,
    /// Whether each of its components has one order m, as an integral over the phase needs.
    has_orders: bool,
}

#[wasm_bindgen(js_name = modelInfo)]
pub fn model_info(model: Ts<Model>) -> Thrown<Ts<ModelInfo>> {
    let model = from_js(model)?;
    let components = model.components();
    Ok(to_js(&ModelInfo {
        spins: model.info().spins,
        has_tides: model.info().tides,
        modes: model.modes(),
        is_frequency_domain: model.is_frequency_domain(),
        is_dominant_mode: components == Component::DOMINANT,
        separates_inclination: components.iter().all(|c| matches!(c, Component::Harmonic(_))),
        has_orders: components.iter().all(|component| component.order().is_some()),
        separates_phase: model.info().spins != Spins::Precessing
            && components.iter().all(|component| component.order() == Some(2)),
    }))
}

results! {
    pub struct EulerAngles {
        alpha: Column,
        beta: Column,
        gamma: Column,
    }
}

#[wasm_bindgen]
pub struct WaveformPlan(Plan);

#[wasm_bindgen]
impl WaveformPlan {
    #[wasm_bindgen(constructor)]
    pub fn new(
        model: Ts<Model>,
        frequencies: &[f64],
        sampling: Option<Ts<Sampling>>,
    ) -> Thrown<WaveformPlan> {
        let sampling = sampling.map(from_js).transpose()?.unwrap_or_default();
        Ok(Self(Plan::new(from_js(model)?, frequencies, sampling)?))
    }

    pub fn load(&mut self, rows: &Floats, given: u32) -> Thrown<()> {
        Ok(self.0.load(ParameterSet(given), ParameterSet::OBSERVER, &rows.row(0))?)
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
        // What every row lacks is not the fault of the first.
        self.layout(given)?;
        match self.0.load(ParameterSet(given), ParameterSet::OBSERVER, &rows.row(index - first)) {
            Err(fault) if fault.is_mistake() => Err(fault.in_row(index).into()),
            outcome => Ok(outcome.is_ok()),
        }
    }

    /// False unless the model is a lone dominant mode.
    #[wasm_bindgen(js_name = loadFaceOn)]
    pub fn load_face_on(&mut self, rows: &Floats, given: u32) -> Thrown<bool> {
        if self.0.is_dominant_mode() {
            self.0.load(ParameterSet(given), FACE_ON, &rows.row(0).with(Inclination, 0.0))?;
        }
        Ok(self.0.is_dominant_mode())
    }

    pub fn polarizations(&mut self, first: usize, out: &mut Floats) {
        self.0.polarizations(first, &mut out.0);
    }

    #[wasm_bindgen(js_name = amplitudeAndPhase)]
    pub fn amplitude_and_phase(&mut self, first: usize, out: &mut Floats) {
        self.0.amplitude_and_phase(first, &mut out.0);
    }

    /// For a precessing model.
    #[wasm_bindgen(js_name = eulerAngles)]
    pub fn euler_angles(&mut self, rows: &Floats, given: u32) -> Thrown<Ts<EulerAngles>> {
        let needed = ParameterSet::of(&[Phase, Inclination]);
        self.0.load(ParameterSet(given), needed, &rows.row(0))?;
        let [alpha, beta, gamma] = self.0.euler_angles()?.map(|angles| Column::of(&angles));
        Ok(to_js(&EulerAngles { alpha, beta, gamma }))
    }

    #[wasm_bindgen(js_name = complexModes)]
    pub fn complex_modes(&mut self, rows: &Floats, given: u32, out: &mut Floats) -> Thrown<()> {
        self.0.load(ParameterSet(given), FACE_ON, &rows.row(0).with(Inclination, 0.0))?;
        self.0.complex_modes(&mut out.0);
        Ok(())
    }

    pub fn variables(&self, given: u32) -> Thrown<Vec<String>> {
        Ok(names(Plan::variables(&self.layout(given)?)))
    }

    /// The derivatives by the parameters in `held` are not to be read.
    pub fn jacobian(&self, rows: &Floats, given: u32, held: u32, out: &mut Floats) -> Thrown<()> {
        let layout = self.layout(given)?.holding(ParameterSet(held));
        Ok(self.0.jacobian(&layout, &rows.row(0), &mut out.0)?)
    }

    fn layout(&self, given: u32) -> Result<Layout> {
        self.0.model.layout(ParameterSet(given), ParameterSet::OBSERVER)
    }
}

/// One binary under one model, for what needs no grid.
#[wasm_bindgen]
pub struct SignalTiming(Timing);

#[wasm_bindgen]
impl SignalTiming {
    #[wasm_bindgen(constructor)]
    pub fn new(model: Ts<Model>, rows: &Floats, given: u32) -> Thrown<SignalTiming> {
        let model = from_js(model)?;
        let layout = model.layout(ParameterSet(given), ParameterSet::default())?;
        Ok(Self(Timing::new(model, &layout, &rows.row(0)).map_err(Error::from)?))
    }

    #[wasm_bindgen(js_name = lastFrequency)]
    pub fn last_frequency(&self) -> f64 {
        self.0.last_frequency()
    }

    #[wasm_bindgen(js_name = endFrequency)]
    pub fn end_frequency(&self) -> f64 {
        self.0.end_frequency()
    }

    /// The seconds from when the (2,2) mode passes a frequency to the model's origin of time.
    #[wasm_bindgen(js_name = chirpTime)]
    pub fn chirp_time(&self, frequency: f64) -> f64 {
        -self.0.time_at(frequency)
    }

    #[wasm_bindgen(js_name = lowestOrder)]
    pub fn lowest_order(&self) -> i32 {
        self.0.orders()[0]
    }

    #[wasm_bindgen(js_name = highestOrder)]
    pub fn highest_order(&self) -> i32 {
        self.0.orders()[1]
    }

    pub fn excesses(&self) -> Vec<String> {
        self.0.excesses()
    }
}
