//! The sampler, whose target JavaScript evaluates.

use crate::error::{Thrown, from_js};
use chirpwave_inference::sampler::{Component, Outcome, Sampler, SamplerSettings};
use chirpwave_math::{Error, ErrorCode, Result};
use serde::{Serialize, de::DeserializeOwned};
use tsify::Ts;
use wasm_bindgen::prelude::*;

pub fn stored(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data can be written")
}

pub fn restored<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|_| {
        Error::new(
            ErrorCode::InvalidFile,
            "The checkpoint is damaged.",
            "Remove it to start again.",
        )
    })
}

#[wasm_bindgen]
pub struct PosteriorSampler(Sampler);

#[wasm_bindgen]
pub struct SamplerOutcome(Outcome);

#[wasm_bindgen]
impl PosteriorSampler {
    /// Each hint is a share, a mean with NaN where it is flat, and a covariance.
    #[wasm_bindgen(constructor)]
    pub fn new(settings: Ts<SamplerSettings>, hints: &[f64]) -> Thrown<PosteriorSampler> {
        let settings: SamplerSettings = from_js(settings)?;
        let size = settings.periodic.len();
        let hint = |numbers: &[f64]| {
            let (mean, covariance) = numbers[1..].split_at(size);
            let flat = mean.iter().map(|own| own.is_nan()).collect();
            let mean = mean.iter().map(|&own| if own.is_nan() { 0.5 } else { own }).collect();
            Component::new(numbers[0], mean, flat, |i, j| covariance[i * size + j])
        };
        Ok(Self(Sampler::new(
            settings,
            hints.chunks_exact(1 + size + size * size).filter_map(hint).collect(),
        )))
    }

    pub fn restore(bytes: &[u8]) -> Thrown<PosteriorSampler> {
        Ok(Self(restored(bytes)?))
    }

    pub fn store(&self) -> Vec<u8> {
        stored(&self.0)
    }

    /// The points' coordinates, then their number.
    pub fn ask(&mut self) -> Vec<f64> {
        let (points, count) = self.0.ask();
        [points, &[count as f64]].concat()
    }

    pub fn tell(&mut self, values: Vec<f64>) {
        self.0.tell(values);
    }

    #[wasm_bindgen(js_name = raiseGoal)]
    pub fn raise_goal(&mut self, factor: f64) {
        self.0.raise_goal(factor);
    }

    /// The stage's index, its progress, the round, the calls, beta, and 1 if the proposal is new.
    pub fn status(&self) -> Vec<f64> {
        let Sampler { stage, round, calls, beta, is_fresh, .. } = self.0;
        vec![
            f64::from(stage as u8),
            self.0.progress(),
            round as f64,
            calls,
            beta,
            f64::from(is_fresh),
        ]
    }

    #[wasm_bindgen(js_name = populationPoints)]
    pub fn population_points(&self) -> Vec<f64> {
        self.0.population().coordinates.clone()
    }

    #[wasm_bindgen(js_name = populationValues)]
    pub fn population_values(&self) -> Vec<f64> {
        self.0.population().values.clone()
    }

    pub fn outcome(&self) -> SamplerOutcome {
        SamplerOutcome(self.0.outcome())
    }
}

#[wasm_bindgen]
impl SamplerOutcome {
    pub fn points(&self) -> Vec<f64> {
        self.0.samples.coordinates.clone()
    }

    pub fn values(&self) -> Vec<f64> {
        self.0.samples.values.clone()
    }

    /// The evidence and its error, or NaN; the efficiency, the heaviest draw's share, the
    /// refinements, 1 if the samples are chains, and 1 if the chains mixed.
    pub fn figures(&self) -> Vec<f64> {
        let Outcome { evidence, efficiency, heaviest, refinements, is_walked, .. } = self.0;
        let [value, error] = evidence.map_or([f64::NAN; 2], |own| [own.value, own.error]);
        vec![
            value,
            error,
            efficiency,
            heaviest,
            f64::from(refinements),
            f64::from(is_walked),
            f64::from(self.0.is_mixed),
        ]
    }

    /// The effective samples, the efficiency, the evidence's gain and its error, then the indices.
    pub fn corrected(&self, log_ratios: &[f64]) -> Vec<f64> {
        let own = self.0.corrected(log_ratios);
        let figures = [own.effective_samples, own.efficiency, own.gain.value, own.gain.error];
        figures.into_iter().chain(own.chosen.into_iter().map(|index| index as f64)).collect()
    }
}
