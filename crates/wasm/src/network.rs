//! Building a network, and its Fisher matrix.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use crate::rows::names;
use chirpwave_inference::{Fisher, Network, Observation};
use chirpwave_signal::site::Site;
use chirpwave_signal::zoom::EvenBand;
use chirpwave_waveforms::{Model, ParameterSet};
use std::rc::Rc;
use wasm_bindgen::prelude::*;

/// A network's data, which any number of likelihoods and searches share.
#[wasm_bindgen]
pub struct DetectorNetwork(pub(crate) Rc<Network>);

#[wasm_bindgen(getter_with_clone)]
pub struct FisherResult {
    pub matrix: Vec<f64>,
    pub covariance: Vec<f64>,
    #[wasm_bindgen(js_name = conditionNumber)]
    pub condition_number: f64,
    pub degenerate: Vec<String>,
    pub snr: f64,
}

const EVERYTHING: ParameterSet = ParameterSet::VIEW.and(ParameterSet::ARRIVAL);

#[wasm_bindgen]
impl DetectorNetwork {
    #[wasm_bindgen(constructor)]
    pub fn new(
        first: f64,
        spacing: f64,
        count: usize,
        trigger_time: f64,
    ) -> Thrown<DetectorNetwork> {
        Ok(Self(Rc::new(Network::new(EvenBand { first, spacing, count }, trigger_time)?)))
    }

    /// Before the network is first used.
    pub fn add(
        &mut self,
        geometry: JsValue,
        offset: usize,
        re: &[f64],
        im: &[f64],
        psd: &[f64],
        lead: f64,
    ) -> Thrown<()> {
        let seen =
            Observation { site: Site::new(&from_js(geometry)?), offset, data: [re, im], psd, lead };
        Rc::get_mut(&mut self.0).expect("it is not shared yet").add(&seen);
        Ok(())
    }

    pub fn frequencies(&self) -> Vec<f64> {
        self.0.frequencies().to_vec()
    }

    /// The real and imaginary parts of a station's weighted data, then its weights of the power.
    pub fn summary(&self, station: usize) -> Vec<f64> {
        let own = &self.0.stations[station];
        [&own.data[0], &own.data[1], &own.weights].map(|part| &part[..self.0.grid.len()]).concat()
    }

    #[wasm_bindgen(js_name = fisherVariables)]
    pub fn fisher_variables(model: JsValue, given: u32) -> Thrown<Vec<String>> {
        Ok(names(Fisher::variables(
            &from_js::<Model>(model)?.layout(ParameterSet(given), EVERYTHING)?,
        )))
    }

    pub fn fisher(
        &self,
        model: JsValue,
        rows: &Floats,
        given: u32,
        chosen: &[usize],
    ) -> Thrown<FisherResult> {
        let model: Model = from_js(model)?;
        let layout = model.layout(ParameterSet(given), EVERYTHING)?;
        let variables = Fisher::variables(&layout);
        let varied = chosen.iter().map(|&index| variables[index]).collect();
        let layout = layout.holding(layout.used().without(varied));
        let Fisher { matrix, covariance, condition_number, degenerate, snr } =
            Fisher::new(&self.0, &model, &layout, &rows.row(0), chosen)?;
        Ok(FisherResult {
            matrix,
            covariance,
            condition_number,
            degenerate: names(degenerate),
            snr,
        })
    }
}
