//! The inspiral on a dense grid. Over a span that is short beside the time left, the orbital phase
//! is a polynomial of degree 7 and each envelope a cubic, which one group of lanes determines.

use super::source::Source;
use super::{INSPIRAL_END, MODES};
use chirpwave_math::{Complex, LANES, Lanes, polynomial};
use std::f64::consts::FRAC_1_SQRT_2;

/// The greatest length of a span, over the time from it to the end of the inspiral.
const SPAN: f64 = 0.012;
/// With fewer samples in a span, evaluating each is as fast.
const FEWEST: usize = 3 * LANES;
/// Extrema of the Chebyshev polynomial of degree 8. The first four are the zeros of that of degree 4.
const NODES: [f64; LANES] = [
    -0.923_879_532_511_286_7,
    0.923_879_532_511_286_7,
    -0.382_683_432_365_089_8,
    0.382_683_432_365_089_8,
    -1.0,
    1.0,
    -FRAC_1_SQRT_2,
    FRAC_1_SQRT_2,
];

/// The polynomial through the values at the first `N` nodes, by powers: Newton's form, expanded.
#[inline(always)]
fn through<const N: usize>(values: Lanes) -> [f64; N] {
    let mut c: [f64; N] = std::array::from_fn(|node| values.lane(node));
    for order in 1..N {
        for i in (order..N).rev() {
            c[i] = (c[i] - c[i - 1]) * (1.0 / (NODES[i] - NODES[i - order]));
        }
    }
    for order in (0..N - 1).rev() {
        for i in order..N - 1 {
            c[i] -= NODES[order] * c[i + 1];
        }
    }
    c
}

impl Source<f64> {
    /// As [`Self::polarizations`] to 1e-8 of the peak, for times that ascend by `step`.
    pub fn dense_polarizations(
        &self,
        times: &[f64],
        step: f64,
        plus: &mut [f64],
        cross: &mut [f64],
    ) {
        // Up to here every formula is smooth.
        let smooth_until = INSPIRAL_END.min(self.chirp.late.start) * self.mass_seconds;
        let mut start = 0;
        while start < times.len() {
            let fitting = (SPAN * (smooth_until - times[start]) / step) as usize;
            let count = (fitting / LANES * LANES).min(times.len() - start);
            if count < FEWEST {
                break;
            }
            let span = start..start + count;
            self.interpolate(&times[span.clone()], &mut plus[span.clone()], &mut cross[span]);
            start += count;
        }
        self.polarizations(&times[start..], &mut plus[start..], &mut cross[start..]);
    }

    #[inline(never)]
    fn interpolate(&self, times: &[f64], plus: &mut [f64], cross: &mut [f64]) {
        let (first, last) = (times[0], times[times.len() - 1]);
        if first == last {
            return self.polarizations(times, plus, cross);
        }
        let (middle, half) = (0.5 * (first + last), 0.5 * (last - first));
        let slow = self.slow(&((Lanes::from_array(NODES) * half + middle) / self.mass_seconds));
        let orbit = through::<LANES>(slow.orbit - slow.orbit.lane(0).round());
        let mut cubics = [[[0.0; 4]; 2]; MODES];
        for (cubic, envelope) in cubics.iter_mut().zip(&slow.envelopes[..self.seen.len()]) {
            *cubic = [through(envelope.re), through(envelope.im)];
        }
        let outputs = plus.as_chunks_mut().0.iter_mut().zip(cross.as_chunks_mut().0);
        for (seconds, (plus, cross)) in Lanes::over(times).zip(outputs) {
            let u = (seconds - middle) * half.recip();
            let envelope = |index: usize| {
                let [re, im] = &cubics[index];
                Complex::new(polynomial(u, re), polynomial(u, im))
            };
            let strain = self.sum_inspiral(polynomial(u, &orbit), envelope);
            (*plus, *cross) = (strain[0].to_array(), strain[1].to_array());
        }
    }
}
