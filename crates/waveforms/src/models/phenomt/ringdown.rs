//! The ringdown on an even grid, where each exponential is the last group's times a constant.

use super::source::{ObservedMode, PhenomTHM};
use chirpwave_math::{Complex, LANES, Lanes, Real};
use std::f64::consts::TAU;

/// The samples between two exact evaluations of the exponentials.
const SPAN: usize = 32 * LANES;
/// Below this, three terms give ln(1 + x) to rounding.
const SMALL: f64 = 1e-4;

/// exp(`rate` t + `offset`) at each group of times in turn.
fn exponentials(first: Lanes, step: f64, rate: f64, offset: f64) -> impl Iterator<Item = Lanes> {
    let mut next = super::numbers::exp(&(first * rate + offset));
    let factor = (rate * step * LANES as f64).exp();
    std::iter::repeat_with(move || {
        let own = next;
        next = own * factor;
        own
    })
}

impl PhenomTHM<f64> {
    /// When every mode has passed its peak, in seconds.
    pub(super) fn ringdown_start(&self) -> f64 {
        let peaks = self.observed.iter().map(|observed| observed.mode.amplitude.peak_time);
        peaks.fold(0.0, f64::max) * self.mass_seconds
    }

    /// [`Self::polarizations`] from [`Self::ringdown_start`] to the end of the model's own grids.
    pub(super) fn ringdown(&self, times: &[f64], step: f64, plus: &mut [f64], cross: &mut [f64]) {
        let outputs = plus.chunks_mut(SPAN).zip(cross.chunks_mut(SPAN));
        for (times, (plus, cross)) in times.chunks(SPAN).zip(outputs) {
            plus.fill(0.0);
            cross.fill(0.0);
            for observed in &self.observed {
                self.add_ringing(observed, times, step / self.mass_seconds, [plus, cross]);
            }
        }
    }

    #[inline(never)]
    fn add_ringing(
        &self,
        observed: &ObservedMode<f64>,
        times: &[f64],
        step: f64,
        out: [&mut [f64]; 2],
    ) {
        let (phase, amplitude, rate) =
            (&observed.mode.phase, &observed.mode.amplitude, self.mass_seconds.recip());
        let first = Lanes::load(times, 0) * rate;
        let [re, im] = &mut [[0.0; SPAN]; 2];
        let offset = phase.offsets[1] + self.phase_c * f64::from(observed.mode.harmonic.m);
        let inputs = Lanes::over(times).zip(exponentials(first, step, -phase.rate, 0.0));
        for (turns, (seconds, transient)) in re.as_chunks_mut().0.iter_mut().zip(inputs) {
            let x = transient * phase.weight;
            let log = match Lanes::any(Lanes::constant(SMALL).less_than(x.abs())) {
                true => (x + 1.0).ln(),
                false => (x * (1.0 / 3.0) - 0.5) * x.square() + x,
            };
            let angle = seconds * (rate * phase.ring) + log * phase.depth + offset;
            *turns = (angle * (-1.0 / TAU)).to_array();
        }
        Complex::write_halfway(&mut re[..times.len()], im);

        let (since, [height, rise, shift, floor]) =
            (first - amplitude.peak_time, amplitude.ringdown);
        let decays = exponentials(since, step, -amplitude.damping, 0.0);
        let sizes = decays.zip(exponentials(since, step, -2.0 * rise, -2.0 * shift));
        let [plus, cross] = out.map(|row| row.as_chunks_mut::<LANES>().0);
        let halves = Lanes::over(re).zip(Lanes::over(im));
        for ((plus, cross), ((re, im), (decay, e))) in
            plus.iter_mut().zip(cross).zip(halves.zip(sizes))
        {
            // tanh x = 2 / (1 + exp(-2 x)) - 1
            let size = decay * (Lanes::constant(2.0 * height) / (e + 1.0) + (floor - height));
            let z = Complex::new(re, im).doubled(size);
            *plus = (Lanes::from_array(*plus) + z.re * observed.weights[0]).to_array();
            *cross = (Lanes::from_array(*cross) + z.im * observed.weights[1]).to_array();
        }
    }
}
