//! Windows, Fourier transforms, noise curves and simulated noise.

use crate::error::{Thrown, from_js};
use chirpwave_math::{Complex, Random};
use chirpwave_signal::interpolation::Curve;
use chirpwave_signal::interpolation::Interpolation;
use chirpwave_signal::{noise, spectrum, welch, window};
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// All the real parts, then all the imaginary parts.
pub(crate) fn split(values: &[Complex]) -> Vec<f64> {
    values.iter().map(|z| z.re).chain(values.iter().map(|z| z.im)).collect()
}

pub(crate) fn paired<'a>(re: &'a [f64], im: &'a [f64]) -> impl Iterator<Item = Complex> + 'a {
    re.iter().zip(im).map(|(&re, &im)| Complex::new(re, im))
}

/// Call this before handing over an array to be transformed.
#[wasm_bindgen(js_name = checkTransformLength)]
pub fn check_transform_length(length: f64) -> Thrown<()> {
    Ok(spectrum::check_length(length as usize)?)
}

#[wasm_bindgen(js_name = tukeyWindow)]
pub fn tukey_window(length: usize, alpha: f64, periodic: bool) -> Vec<f64> {
    window::tukey(length, alpha, periodic)
}

#[wasm_bindgen(js_name = cosineSumWindow)]
pub fn cosine_sum_window(length: usize, a0: f64, a1: f64, a2: f64) -> Vec<f64> {
    window::cosine_sum(length, [a0, a1, a2])
}

#[wasm_bindgen(js_name = forwardTransform)]
pub fn forward_transform(samples: Vec<f64>, window: &[f64], delta_t: f64) -> Vec<f64> {
    split(&spectrum::forward(samples, window, delta_t))
}

#[wasm_bindgen(js_name = inverseTransform)]
pub fn inverse_transform(re: &[f64], im: &[f64], length: usize, delta_t: f64) -> Vec<f64> {
    spectrum::inverse(paired(re, im), length, delta_t)
}

#[wasm_bindgen]
pub struct Welch(welch::Welch);

#[wasm_bindgen]
impl Welch {
    #[wasm_bindgen(constructor)]
    pub fn new(window: Vec<f64>, settings: Ts<welch::WelchSettings>) -> Thrown<Welch> {
        Ok(Self(welch::Welch::new(window, from_js(settings)?)?))
    }

    pub fn add(&mut self, segment: Vec<f64>) {
        self.0.add(segment);
    }

    pub fn density(&self, delta_t: f64) -> Vec<f64> {
        self.0.density(delta_t)
    }
}

#[wasm_bindgen(js_name = interpolatePsd)]
pub fn interpolate_psd(
    frequencies: &[f64],
    values: &[f64],
    label: &str,
    wanted: &[f64],
    #[wasm_bindgen(unchecked_param_type = "Interpolation | 'slinear' | 'zero'")] kind: Ts<
        Interpolation,
    >,
) -> Thrown<Vec<f64>> {
    Ok(Curve { frequencies, values, label }.interpolate(wanted, from_js(kind)?)?)
}

#[wasm_bindgen(js_name = advancedLigoPsd)]
pub fn advanced_ligo_psd(frequencies: &[f64]) -> Vec<f64> {
    noise::advanced_ligo(frequencies)
}

#[wasm_bindgen(js_name = simulateNoise)]
pub fn simulate_noise(
    frequencies: &[f64],
    values: &[f64],
    label: &str,
    length: usize,
    delta_t: f64,
    seed: u64,
    stream: u64,
) -> Thrown<Vec<f64>> {
    let psd = Curve { frequencies, values, label };
    Ok(noise::simulate(&psd, length, delta_t, Random::new(seed, stream))?)
}
