//! A likelihood of a built-in model, or of polarisations that JavaScript computes.

use crate::error::{Thrown, from_js, to_js};
use crate::floats::Floats;
use crate::network::DetectorNetwork;
use crate::rows::names;
use chirpwave_inference::{Binning, InnerProducts, Likelihood, Marginals};
use chirpwave_math::{Error, LANES, Random, Result};
use chirpwave_waveforms::{Layout, Model, ParameterSet, Row};
use serde::Serialize;
use std::rc::Rc;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct LikelihoodKernel(pub(crate) Likelihood);

/// One detector's inner products with a signal.
#[derive(Serialize, Tsify)]
pub struct DetectorProducts {
    d_h: f64,
    h_h: f64,
    /// The variance of the matched filter over the whole segment, which is 1 if the PSD is right.
    variance: f64,
}

#[wasm_bindgen]
impl LikelihoodKernel {
    #[wasm_bindgen(constructor)]
    pub fn new(
        network: &DetectorNetwork,
        model: Option<Ts<Model>>,
        marginals: Ts<Marginals>,
    ) -> Thrown<LikelihoodKernel> {
        let model = model.map(from_js).transpose()?;
        Ok(Self(Likelihood::new(network.0.clone(), model, &from_js(marginals)?)?))
    }

    /// The length of each of the four rows that [`Self::set_polarizations`] takes.
    pub fn stride(&self) -> usize {
        self.0.network.grid.len() + LANES
    }

    /// For a user's model, before each call that takes a source.
    #[wasm_bindgen(js_name = setPolarizations)]
    pub fn set_polarizations(&mut self, rows: &Floats) {
        self.0.waveform.set_polarizations(&rows.0);
    }

    pub fn evaluate(&mut self, rows: &Floats, given: u32) -> Thrown<f64> {
        Ok(self.0.evaluate(ParameterSet(given), &rows.row(0))?)
    }

    /// For a built-in model. `first` is the index of the first row in its batch.
    #[wasm_bindgen(js_name = evaluateRows)]
    pub fn evaluate_rows(
        &mut self,
        rows: &Floats,
        given: u32,
        count: usize,
        first: usize,
    ) -> Thrown<Vec<f64>> {
        let (model, mut values) = (self.model(), vec![0.0; count]);
        let outcome =
            self.0.evaluate_rows(&model, ParameterSet(given), Row::all_in(&rows.0), &mut values);
        outcome.map_err(|error| Error { row: error.row.map(|row| first + row), ..error })?;
        Ok(values)
    }

    pub fn variables(&self, given: u32) -> Thrown<Vec<String>> {
        Ok(names(self.0.variables(&self.layout(given)?)))
    }

    /// Returns ln L, and replaces the first row with the derivatives. Those by the parameters in
    /// `held` are not to be read.
    pub fn gradient(&mut self, rows: &mut Floats, given: u32, held: u32) -> Thrown<f64> {
        let layout = self.layout(given)?.holding(ParameterSet(held));
        let (value, derivatives) = self.0.gradient(&self.model(), &layout, &rows.row(0))?;
        rows.set_row(0, &derivatives);
        Ok(value)
    }

    /// Draws what is marginalised, into the first row.
    pub fn recover(&mut self, rows: &mut Floats, given: u32, seed: u64, stream: u64) -> Thrown<()> {
        let row =
            self.0.recover(ParameterSet(given), &rows.row(0), &mut Random::new(seed, stream))?;
        rows.set_row(0, &row);
        Ok(())
    }

    #[wasm_bindgen(js_name = byDetector)]
    pub fn by_detector(&mut self, rows: &Floats, given: u32) -> Thrown<Vec<Ts<DetectorProducts>>> {
        let each = self.0.by_detector(ParameterSet(given), &rows.row(0))?.into_iter();
        let named = |(InnerProducts { d_h, h_h }, variance)| DetectorProducts {
            d_h: d_h.re,
            h_h,
            variance,
        };
        Ok(each.map(named).map(|products| to_js(&products)).collect())
    }

    /// The network binned about the first row: with `bins` bins, or else within `tolerance`.
    /// With `by_order` it is binned mode by mode, for this same model.
    pub fn heterodyne(
        &mut self,
        rows: &Floats,
        given: u32,
        bins: Option<usize>,
        tolerance: f64,
        by_order: bool,
    ) -> Thrown<DetectorNetwork> {
        let binning = bins.map_or(Binning::Tolerance(tolerance), Binning::Count);
        Ok(DetectorNetwork(Rc::new(self.0.heterodyne(
            ParameterSet(given),
            &rows.row(0),
            binning,
            by_order,
        )?)))
    }

    fn model(&self) -> Model {
        self.0.waveform.model.expect("TypeScript asks this only of a built-in model")
    }

    fn layout(&self, given: u32) -> Result<Layout> {
        self.model().layout(ParameterSet(given), self.0.needed())
    }
}
