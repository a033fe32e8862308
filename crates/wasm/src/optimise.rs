//! The general optimiser and the staged search. Points are flat arrays of coordinates.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::Column;
use crate::network::DetectorNetwork;
use crate::priors::PriorSpace;
use chirpwave_inference::{Effort, Optimiser, Optimum, Search};
use chirpwave_math::Random;
use chirpwave_waveforms::Model;
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    pub struct TemplateBank {
        points: Column,
        /// Whether the templates cover the prior.
        is_complete: bool,
        /// The ln L that a search with this bank seldom exceeds in noise.
        noise_threshold: f64,
    }

    pub struct FoundOptimum {
        log_likelihood: f64,
        point: Column,
        /// The value in each slot.
        row: Column,
    }
}

#[wasm_bindgen]
pub struct CmaOptimiser(Optimiser);

#[wasm_bindgen]
impl CmaOptimiser {
    #[wasm_bindgen(constructor)]
    pub fn new(
        start: &[f64],
        axes: &[usize],
        spread: Option<f64>,
        effort: Ts<Effort>,
        seed: u64,
        stream: u64,
    ) -> Thrown<CmaOptimiser> {
        Ok(Self(Optimiser::new(start, axes, spread, from_js(effort)?, Random::new(seed, stream))))
    }

    #[wasm_bindgen(js_name = isDone)]
    pub fn is_done(&self) -> bool {
        self.0.is_done()
    }

    pub fn ask(&mut self) -> Vec<f64> {
        self.0.ask().to_vec()
    }

    pub fn tell(&mut self, values: &[f64]) {
        self.0.tell(values);
    }

    pub fn best(&self) -> Vec<f64> {
        self.0.best.clone()
    }

    #[wasm_bindgen(js_name = bestValue)]
    pub fn best_value(&self) -> f64 {
        self.0.best_value
    }
}

#[wasm_bindgen]
pub struct StagedSearch(Search);

#[wasm_bindgen]
impl StagedSearch {
    #[wasm_bindgen(constructor)]
    pub fn new(
        network: &DetectorNetwork,
        model: Ts<Model>,
        space: &PriorSpace,
    ) -> Thrown<StagedSearch> {
        Ok(Self(Search::new(network.0.clone(), from_js(model)?, space.0.clone())?))
    }

    pub fn bank(&mut self, seed: u64) -> Thrown<Ts<TemplateBank>> {
        let (points, is_complete) = self.0.bank(&mut Random::new(seed, 0))?;
        let noise_threshold = self.0.noise_threshold(points.len() / self.0.dimension().max(1));
        Ok(to_js(&TemplateBank { points: Column::of(&points), is_complete, noise_threshold }))
    }

    pub fn scores(&mut self, points: &[f64]) -> Vec<f64> {
        self.0.scores(points)
    }

    #[wasm_bindgen(js_name = bestTemplates)]
    pub fn best_templates(
        &mut self,
        points: &[f64],
        scores: &[f64],
        count: usize,
    ) -> Thrown<Vec<f64>> {
        Ok(self.0.best_templates(points, scores, count)?)
    }

    #[wasm_bindgen(js_name = cellCovariances)]
    pub fn cell_covariances(&mut self, points: &[f64]) -> Thrown<Vec<f64>> {
        Ok(self.0.cell_covariances(points)?)
    }

    pub fn optimise(
        &mut self,
        start: &[f64],
        effort: Ts<Effort>,
        rounds: usize,
        seed: u64,
        stream: u64,
    ) -> Thrown<Option<Ts<FoundOptimum>>> {
        let optimum = self.0.optimise(start, from_js(effort)?, rounds, seed, stream);
        Ok(optimum.map(|Optimum { point, row, log_likelihood }| {
            to_js(&FoundOptimum {
                log_likelihood,
                point: Column::of(&point),
                row: Column::of(&row.0),
            })
        }))
    }
}
