//! Filters, resampling, gating, whitening, the matched filter and the Q-transform.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::Column;
use crate::spectra::{paired, split};
use chirpwave_signal::conditioning::{self, Band};
use chirpwave_signal::filter::Filter;
use chirpwave_signal::{q_transform, resampling};
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    /// The complex SNR for each delay of a template.
    pub struct FilterOutput {
        re: Column,
        im: Column,
        /// The template's optimal SNR.
        sigma: f64,
    }

    pub struct QScanResult {
        q: f64,
        frequencies: Column,
        /// One row a frequency.
        energy: Column,
    }
}

/// Edges are in cycles a sample; 0 for `low` or 0.5 for `high` leaves that side open.
#[wasm_bindgen]
pub fn butterworth(samples: &[f64], order: usize, low: f64, high: f64) -> Vec<f64> {
    let filter = match (low > 0.0, high < 0.5) {
        (true, true) => Filter::band_pass(order, low, high),
        (true, false) => Filter::high_pass(order, low),
        (false, _) => Filter::low_pass(order, high),
    };
    filter.apply_zero_phase(samples)
}

#[wasm_bindgen]
pub fn notch(samples: &[f64], frequency: f64, quality: f64) -> Vec<f64> {
    Filter::notch(frequency, quality).apply_zero_phase(samples)
}

#[wasm_bindgen]
pub fn resample(samples: &[f64], up: usize, down: usize) -> Vec<f64> {
    resampling::resample(samples, up, down)
}

#[wasm_bindgen]
pub fn gate(mut samples: Vec<f64>, starts: &[f64], ends: &[f64], taper: f64) -> Vec<f64> {
    for (&start, &end) in starts.iter().zip(ends) {
        conditioning::gate(&mut samples, start, end, taper);
    }
    samples
}

/// Part of a Fourier series with its noise.
#[wasm_bindgen]
pub struct NoisyBand(pub(crate) Band);

#[wasm_bindgen]
impl NoisyBand {
    #[wasm_bindgen(constructor)]
    pub fn new(
        re: &[f64],
        im: &[f64],
        psd: Vec<f64>,
        first: usize,
        length: usize,
        delta_t: f64,
    ) -> Self {
        Self(Band { bins: paired(re, im).collect(), psd, first, length, delta_t })
    }

    pub fn whitened(&self) -> Vec<f64> {
        self.0.whitened()
    }

    #[wasm_bindgen(js_name = matchedFilter)]
    pub fn matched_filter(&self, re: &[f64], im: &[f64]) -> Thrown<Ts<FilterOutput>> {
        let (snr, sigma) = self.0.matched_filter(&paired(re, im).collect::<Vec<_>>())?;
        let [re, im] = Column::split(&split(&snr));
        Ok(to_js(&FilterOutput { re, im, sigma }))
    }
}

#[wasm_bindgen(js_name = qScan)]
pub fn q_scan(
    re: &[f64],
    im: &[f64],
    settings: Ts<q_transform::ScanSettings>,
) -> Thrown<Ts<QScanResult>> {
    let scan = q_transform::scan(&paired(re, im).collect::<Vec<_>>(), &from_js(settings)?)?;
    let (frequencies, energy) = (Column::of(&scan.frequencies), Column::of(&scan.energies));
    Ok(to_js(&QScanResult { q: scan.q, frequencies, energy }))
}
