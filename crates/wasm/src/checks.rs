//! Checks of data against their noise model, and the removal of glitches and of slow noise.

use crate::conditioning::NoisyBand;
use crate::error::{Thrown, from_js, to_js};
use chirpwave_signal::checks::{self, Span};
use chirpwave_signal::detrending;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = "
export interface Span { start: number; end: number }
export interface Level extends Span { density: number; scatter: number }
export interface Transient extends Span { time: number; frequency: number; snr: number }
";

/// `knot_rate` is in knots a sample.
#[wasm_bindgen(js_name = withoutSlowPart)]
pub fn without_slow_part(mut samples: Vec<f64>, knot_rate: f64) -> Vec<f64> {
    detrending::remove_slow_part(&mut samples, knot_rate);
    samples
}

#[wasm_bindgen]
pub struct Spectrogram(checks::Spectrogram);

#[wasm_bindgen]
impl Spectrogram {
    #[wasm_bindgen(constructor)]
    pub fn new(samples: &[f64], delta_t: f64, length: usize, avoided: JsValue) -> Thrown<Self> {
        let avoided: Vec<Span> = from_js(avoided)?;
        Ok(Self(checks::Spectrogram::new(samples, delta_t, length, &avoided)))
    }

    #[wasm_bindgen(js_name = levelIn, unchecked_return_type = "Level | undefined")]
    pub fn level_in(&self, start: f64, end: f64) -> JsValue {
        to_js(&self.0.level_in(Span { start, end }))
    }

    #[wasm_bindgen(js_name = levelsInTime, unchecked_return_type = "Level[]")]
    pub fn levels_in_time(&self, start: f64, end: f64) -> JsValue {
        to_js(&self.0.levels_in_time(Span { start, end }))
    }
}

#[wasm_bindgen]
impl NoisyBand {
    #[wasm_bindgen(js_name = squaredNorm)]
    pub fn squared_norm(&self) -> f64 {
        self.0.squared_norm()
    }

    /// Fills the holes between these indices of samples, and returns what that added to the series.
    pub fn inpaint(&mut self, starts: &[u32], ends: &[u32]) -> Vec<f64> {
        let index = |sample: u32| (sample as usize).min(self.0.length);
        let holes: Vec<_> = starts.iter().zip(ends).map(|(&a, &b)| index(a)..index(b)).collect();
        self.0.inpaint(&holes)
    }

    #[wasm_bindgen(unchecked_return_type = "Transient[]")]
    pub fn transients(&self, search: JsValue) -> Thrown<JsValue> {
        Ok(to_js(&checks::find_transients(&self.0, &from_js(search)?)))
    }

    #[wasm_bindgen(js_name = quietSpans, unchecked_return_type = "Span[]")]
    pub fn quiet_spans(&self, noise_level: f64, avoided: JsValue) -> Thrown<JsValue> {
        let avoided: Vec<Span> = from_js(avoided)?;
        Ok(to_js(&self.0.power_series(noise_level).quiet_spans(&avoided)))
    }
}
