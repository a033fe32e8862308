//! Operations on plain frequency series. A complex series comes back as its real part, then its imaginary part.

use crate::error::{results, to_js};
use chirpwave_inference::products;
use chirpwave_math::{Complex, LANES, Lanes, padded};
use chirpwave_signal::synthesis;
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    pub struct InnerProduct {
        re: f64,
        im: f64,
    }
}

#[wasm_bindgen(js_name = innerProduct)]
pub fn inner_product(
    a_re: &[f64],
    a_im: &[f64],
    b_re: &[f64],
    b_im: &[f64],
    weights: &[f64],
) -> Ts<InnerProduct> {
    let Complex { re, im } = products::inner_product([a_re, a_im], [b_re, b_im], weights);
    to_js(&InnerProduct { re, im })
}

#[wasm_bindgen(js_name = greatestProduct)]
pub fn greatest_product(
    a_re: &[f64],
    a_im: &[f64],
    b_re: &[f64],
    b_im: &[f64],
    weights: &[f64],
) -> f64 {
    products::greatest_product([a_re, a_im], [b_re, b_im], weights)
}

/// `parts` holds one complex series for each factor, end to end.
#[wasm_bindgen(js_name = delayedSum)]
pub fn delayed_sum(parts: &[f64], factors: &[f64], frequencies: &[f64], delay: f64) -> Vec<f64> {
    let length = frequencies.len();
    let part = |(index, &factor): (usize, &f64)| {
        ([0, 1].map(|half| &parts[(2 * index + half) * length..][..length]), factor)
    };
    synthesis::delayed_sum(
        &factors.iter().enumerate().map(part).collect::<Vec<_>>(),
        frequencies,
        delay,
    )
    .concat()
}

#[wasm_bindgen(js_name = taperedSeries)]
pub fn tapered_series(
    re: &[f64],
    im: &[f64],
    length: usize,
    delta_t: f64,
    band: &[f64],
) -> Vec<f64> {
    synthesis::tapered_series([re, im], length, delta_t, [band[0], band[1], band[2], band[3]])
}

/// amplitude exp(i phase)
#[wasm_bindgen(js_name = fromPolar)]
pub fn from_polar(amplitude: &[f64], phase: &[f64]) -> Vec<f64> {
    let [mut re, mut im] = [(); 2].map(|()| vec![0.0; padded(phase.len())]);
    for start in (0..phase.len()).step_by(LANES) {
        let turns = Lanes::load_or_zero(phase, start) / std::f64::consts::TAU;
        Complex::from_turns(turns)
            .scale(Lanes::load_or_zero(amplitude, start))
            .store(&mut re, &mut im, start);
    }
    [&re[..phase.len()], &im[..phase.len()]].concat()
}
