//! Checks of data against their noise model, and the removal of glitches and of slow noise.

use crate::conditioning::NoisyBand;
use crate::error::{Thrown, from_js, to_js};
use chirpwave_signal::checks::{self, Level, Span, Transient, TransientSearch};
use chirpwave_signal::detrending;
use tsify::Ts;
use wasm_bindgen::prelude::*;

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
    pub fn new(
        samples: &[f64],
        delta_t: f64,
        length: usize,
        avoided: Vec<Ts<Span>>,
    ) -> Thrown<Self> {
        let avoided = avoided.into_iter().map(from_js).collect::<Thrown<Vec<_>>>()?;
        Ok(Self(checks::Spectrogram::new(samples, delta_t, length, &avoided)))
    }

    #[wasm_bindgen(js_name = levelIn)]
    pub fn level_in(&self, start: f64, end: f64) -> Option<Ts<Level>> {
        self.0.level_in(Span { start, end }).as_ref().map(to_js)
    }

    #[wasm_bindgen(js_name = levelsInTime)]
    pub fn levels_in_time(&self, start: f64, end: f64) -> Vec<Ts<Level>> {
        self.0.levels_in_time(Span { start, end }).iter().map(to_js).collect()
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

    pub fn transients(&self, search: Ts<TransientSearch>) -> Thrown<Vec<Ts<Transient>>> {
        Ok(checks::find_transients(&self.0, &from_js(search)?).iter().map(to_js).collect())
    }

    #[wasm_bindgen(js_name = quietSpans)]
    pub fn quiet_spans(&self, noise_level: f64, avoided: Vec<Ts<Span>>) -> Thrown<Vec<Ts<Span>>> {
        let avoided = avoided.into_iter().map(from_js).collect::<Thrown<Vec<_>>>()?;
        Ok(self.0.power_series(noise_level).quiet_spans(&avoided).iter().map(to_js).collect())
    }
}
