//! A likelihood of a built-in model, or of polarisations that JavaScript puts in `strain`.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use crate::network::DetectorNetwork;
use crate::rows::{in_row, names};
use chirpwave_inference::{Binning, Likelihood, Source};
use chirpwave_math::{Error, LANES, Random, Result};
use chirpwave_waveforms::Parameter::{Distance, Phase, Time};
use chirpwave_waveforms::{Fault, Layout, Model, ParameterSet, Row};
use std::rc::Rc;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct LikelihoodKernel {
    pub(crate) inner: Likelihood,
    pub(crate) model: Option<Model>,
}

#[wasm_bindgen]
impl LikelihoodKernel {
    #[wasm_bindgen(constructor)]
    pub fn new(
        network: &DetectorNetwork,
        model: JsValue,
        marginals: JsValue,
    ) -> Thrown<LikelihoodKernel> {
        Ok(Self {
            inner: Likelihood::new(network.0.clone(), &from_js(marginals)?)?,
            model: from_js(model)?,
        })
    }

    /// The length of each of the four rows of `strain`.
    pub fn stride(&self) -> usize {
        self.inner.network.grid.len() + LANES
    }

    pub fn evaluate(&mut self, rows: &Floats, given: u32, strain: &Floats) -> Thrown<f64> {
        self.with_source(given, strain, |inner, source| inner.evaluate(source, &rows.row(0)))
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
        let (model, layout) = self.built_in(given)?;
        let mut values = vec![0.0; count];
        let outcome = self.inner.evaluate_rows(&model, &layout, Row::all_in(&rows.0), &mut values);
        outcome.map_err(|(fault, index)| in_row(fault, first + index))?;
        Ok(values)
    }

    pub fn variables(&self, given: u32) -> Thrown<Vec<String>> {
        Ok(names(self.inner.variables(&self.built_in(given)?.1)))
    }

    /// Returns ln L, and replaces the first row with the derivatives. Those by the parameters in
    /// `held` are not to be read.
    pub fn gradient(&mut self, rows: &mut Floats, given: u32, held: u32) -> Thrown<f64> {
        let (model, layout) = self.built_in(given)?;
        let layout = layout.holding(ParameterSet(held));
        let (value, Row(derivatives)) = self.inner.gradient(&model, &layout, &rows.row(0))?;
        rows.0[..derivatives.len()].copy_from_slice(&derivatives);
        Ok(value)
    }

    /// `t_c`, `phase_c` and `d_L`, drawn where they are marginalised.
    pub fn recover(
        &mut self,
        rows: &Floats,
        given: u32,
        strain: &Floats,
        seed: u64,
        stream: u64,
    ) -> Thrown<Vec<f64>> {
        let mut random = Random::new(seed, stream);
        let row = self.with_source(given, strain, |inner, source| {
            inner.recover(source, &rows.row(0), &mut random)
        })?;
        Ok(vec![row[Time], row[Phase], row[Distance]])
    }

    /// For each detector: (d|h), its imaginary part, (h|h), and the variance of the matched filter.
    pub fn overlaps(&mut self, rows: &Floats, given: u32, strain: &Floats) -> Thrown<Vec<f64>> {
        self.with_source(given, strain, |inner, source| {
            let variances = inner.filter_variances(source, &rows.row(0))?;
            let each = inner.overlaps(source, &rows.row(0))?.into_iter().zip(variances);
            Ok(each
                .flat_map(|(own, variance)| [own.filtered.re, own.filtered.im, own.norm, variance])
                .collect())
        })
    }

    /// The network binned about the first row: with `bins` bins, or else within `tolerance`.
    pub fn heterodyne(
        &mut self,
        rows: &Floats,
        given: u32,
        strain: &Floats,
        bins: Option<usize>,
        tolerance: f64,
    ) -> Thrown<DetectorNetwork> {
        let binning = bins.map_or(Binning::Tolerance(tolerance), Binning::Count);
        let binned = self.with_source(given, strain, |inner, source| {
            Ok(inner.heterodyne(source, &rows.row(0), binning))
        })??;
        Ok(DetectorNetwork(Rc::new(binned)))
    }

    fn built_in(&self, given: u32) -> Result<(Model, Layout)> {
        let model = self.model.expect("TypeScript asks this only of a built-in model");
        Ok((model, model.layout(ParameterSet(given), self.inner.needed())?))
    }

    pub(crate) fn with_source<T>(
        &mut self,
        given: u32,
        strain: &Floats,
        call: impl FnOnce(&mut Likelihood, Source) -> std::result::Result<T, Fault>,
    ) -> Thrown<T> {
        let outcome = if self.model.is_some() {
            let (model, layout) = self.built_in(given)?;
            call(&mut self.inner, Source::Model(&model, &layout))
        } else {
            self.inner
                .needed()
                .within(ParameterSet::ARRIVAL)
                .require(ParameterSet(given), "a likelihood")?;
            call(&mut self.inner, Source::Polarizations(&strain.0))
        };
        Ok(outcome.map_err(Error::from)?)
    }
}
