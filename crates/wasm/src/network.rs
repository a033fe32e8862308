//! Building a network, and its Fisher matrix.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::{Column, Floats};
use crate::rows::names;
use chirpwave_inference::{Fisher, Network, Observation};
use chirpwave_signal::site::Geometry;
use chirpwave_signal::site::Site;
use chirpwave_signal::zoom::EvenBand;
use chirpwave_waveforms::{Model, ParameterSet};
use std::rc::Rc;
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    /// A detector's weighted data.
    pub struct DetectorSummary {
        re: Column,
        im: Column,
        /// The weights of the power.
        power: Column,
    }
}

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
        geometry: Ts<Geometry>,
        offset: usize,
        re: &[f64],
        im: &[f64],
        psd: &[f64],
        lead: f64,
    ) -> Thrown<()> {
        let observation =
            Observation { site: Site::new(&from_js(geometry)?), offset, data: [re, im], psd, lead };
        Rc::get_mut(&mut self.0).expect("it is not shared yet").add(&observation);
        Ok(())
    }

    pub fn frequencies(&self) -> Vec<f64> {
        self.0.frequencies().to_vec()
    }

    pub fn summary(&self, detector: usize) -> Ts<DetectorSummary> {
        let data = &self.0.detectors[detector];
        let [re, im, power] = [&data.data[0], &data.data[1], &data.weights]
            .map(|part| Column::of(&part[..self.0.grid.len()]));
        to_js(&DetectorSummary { re, im, power })
    }

    #[wasm_bindgen(js_name = fisherVariables)]
    pub fn fisher_variables(model: Ts<Model>, given: u32) -> Thrown<Vec<String>> {
        Ok(names(Fisher::variables(
            &from_js::<Model>(model)?.layout(ParameterSet(given), ParameterSet::EXTRINSIC)?,
        )))
    }

    pub fn fisher(
        &self,
        model: Ts<Model>,
        rows: &Floats,
        given: u32,
        chosen: &[usize],
    ) -> Thrown<FisherResult> {
        let model: Model = from_js(model)?;
        let layout = model.layout(ParameterSet(given), ParameterSet::EXTRINSIC)?;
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
