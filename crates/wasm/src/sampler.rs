//! The sampler, whose target JavaScript evaluates.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::Column;
use chirpwave_inference::sampler::{
    Component, Estimate, Outcome, Points, Reweighted, Sampler, SamplerSettings, Stage,
};
use chirpwave_math::{Error, ErrorCode, Result};
use serde::{Serialize, de::DeserializeOwned};
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    pub struct SamplerStatus {
        stage: Stage,
        /// How far the stage has come, from 0 to 1.
        progress: f64,
        round: f64,
        calls: f64,
        beta: f64,
        is_proposal_new: bool,
    }

    pub struct AskedPoints {
        /// The coordinates of the points, end to end.
        points: Column,
        count: usize,
    }

    /// Points end to end, and what the target gave for each.
    pub struct SampledPoints {
        points: Column,
        values: Column,
    }

    pub struct SamplerDiagnostics {
        /// Its logarithm. It is missing until the posterior is reached.
        evidence: Option<Estimate>,
        efficiency: f64,
        largest_weight: f64,
        refinements: u32,
        used_chains: bool,
        is_mixed: bool,
    }

    pub struct Reweighting {
        /// Indices of the samples.
        chosen: Column,
        effective_samples: f64,
        efficiency: f64,
        /// What the logarithm of the evidence gains.
        gain: Estimate,
    }
}

fn sampled(points: &Points) -> Ts<SampledPoints> {
    to_js(&SampledPoints {
        points: Column::of(&points.coordinates),
        values: Column::of(&points.values),
    })
}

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
            let flat = mean.iter().map(|value| value.is_nan()).collect();
            let mean = mean.iter().map(|&value| if value.is_nan() { 0.5 } else { value }).collect();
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

    pub fn ask(&mut self) -> Ts<AskedPoints> {
        let (points, count) = self.0.ask();
        to_js(&AskedPoints { points: Column::of(points), count })
    }

    pub fn tell(&mut self, values: Vec<f64>) {
        self.0.tell(values);
    }

    #[wasm_bindgen(js_name = truncateWeights)]
    pub fn truncate_weights(&mut self) {
        self.0.truncates = true;
    }

    #[wasm_bindgen(js_name = raiseGoal)]
    pub fn raise_goal(&mut self, factor: f64) {
        self.0.raise_goal(factor);
    }

    pub fn status(&self) -> Ts<SamplerStatus> {
        let Sampler { stage, round, calls, beta, is_proposal_new, .. } = self.0;
        let (progress, round) = (self.0.progress(), round as f64);
        to_js(&SamplerStatus { stage, progress, round, calls, beta, is_proposal_new })
    }

    pub fn population(&self) -> Ts<SampledPoints> {
        sampled(self.0.population())
    }

    pub fn outcome(&self) -> SamplerOutcome {
        SamplerOutcome(self.0.outcome())
    }
}

#[wasm_bindgen]
impl SamplerOutcome {
    pub fn samples(&self) -> Ts<SampledPoints> {
        sampled(&self.0.samples)
    }

    pub fn diagnostics(&self) -> Ts<SamplerDiagnostics> {
        let outcome = &self.0;
        to_js(&SamplerDiagnostics {
            evidence: outcome.evidence,
            efficiency: outcome.efficiency,
            largest_weight: outcome.largest_weight,
            refinements: outcome.refinements,
            used_chains: outcome.uses_chains,
            is_mixed: outcome.is_mixed,
        })
    }

    /// `log_ratios` are the exact ln L less the target's, at each sample.
    pub fn reweighted(&self, log_ratios: &[f64]) -> Ts<Reweighting> {
        let Reweighted { chosen, effective_samples, efficiency, gain } =
            self.0.reweighted(log_ratios);
        let chosen: Vec<f64> = chosen.into_iter().map(|index| index as f64).collect();
        to_js(&Reweighting { chosen: Column::of(&chosen), effective_samples, efficiency, gain })
    }
}
