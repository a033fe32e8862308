//! Recursive filters as cascades of second-order sections, run forwards and backwards so that they
//! shift no phase. Frequencies are in cycles a sample.

use chirpwave_math::Complex;
use std::f64::consts::{PI, TAU};

/// (b0 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2)
#[derive(Clone, Copy, Debug)]
struct Section {
    b: [f64; 3],
    a: [f64; 2],
}

fn square_root(z: Complex) -> Complex {
    Complex::from_turns(z.arg() / (2.0 * TAU)).scale(z.abs().sqrt())
}

impl Section {
    /// The bilinear transform, s = (z - 1) / (z + 1), of (n0 + n1 s + n2 s^2) / (d0 + d1 s + s^2).
    fn bilinear([n0, n1, n2]: [f64; 3], [d0, d1]: [f64; 2]) -> Self {
        let scale = 1.0 / (d0 + d1 + 1.0);
        Self {
            b: [n0 + n1 + n2, 2.0 * (n0 - n2), n0 - n1 + n2].map(|b| b * scale),
            a: [2.0 * (d0 - 1.0), d0 - d1 + 1.0].map(|a| a * scale),
        }
    }

    /// The same of (n0 + n1 s) / (d0 + s).
    fn first_order([n0, n1]: [f64; 2], d0: f64) -> Self {
        let scale = 1.0 / (d0 + 1.0);
        Self { b: [(n0 + n1) * scale, (n0 - n1) * scale, 0.0], a: [(d0 - 1.0) * scale, 0.0] }
    }

    /// Its state and its output after a constant input that has always been there.
    fn settled(&self, input: f64) -> ([f64; 2], f64) {
        let ([b0, b1, b2], [a1, a2]) = (self.b, self.a);
        let output = input * (b0 + b1 + b2) / (1.0 + a1 + a2);
        ([output - b0 * input, b2 * input - a2 * output], output)
    }

    /// One sample, in the transposed direct form II.
    #[inline(always)]
    fn step(&self, state: &mut [f64; 2], input: f64) -> f64 {
        let ([b0, b1, b2], [a1, a2]) = (self.b, self.a);
        let output = b0 * input + state[0];
        *state = [b1 * input - a1 * output + state[1], b2 * input - a2 * output];
        output
    }
}

pub struct Filter {
    sections: Vec<Section>,
    poles: usize,
}

/// The poles of the analogue Butterworth filter with unit cut-off that lie above the real axis.
/// An odd order has one more, at -1.
fn prototype(order: usize) -> impl Iterator<Item = Complex> {
    (0..order / 2).map(move |k| Complex::from_turns(0.25 + (2 * k + 1) as f64 / (4 * order) as f64))
}

/// The analogue frequency that the bilinear transform maps to this one.
fn warped(frequency: f64) -> f64 {
    (PI * frequency).tan()
}

impl Filter {
    fn one_edge(order: usize, frequency: f64, passes_low: bool) -> Self {
        let w = warped(frequency);
        let (quadratic, linear) =
            if passes_low { ([w * w, 0.0, 0.0], [w, 0.0]) } else { ([0.0, 0.0, 1.0], [0.0, 1.0]) };
        let pairs =
            prototype(order).map(|p| Section::bilinear(quadratic, [w * w, -2.0 * w * p.re]));
        let single = (order % 2 == 1).then(|| Section::first_order(linear, w));
        Self { sections: pairs.chain(single).collect(), poles: order }
    }

    pub fn low_pass(order: usize, frequency: f64) -> Self {
        Self::one_edge(order, frequency, true)
    }

    pub fn high_pass(order: usize, frequency: f64) -> Self {
        Self::one_edge(order, frequency, false)
    }

    /// Each pole p of the prototype becomes the two roots of s^2 - p B s + w0^2.
    pub fn band_pass(order: usize, low: f64, high: f64) -> Self {
        let (width, centre_squared) = (warped(high) - warped(low), warped(high) * warped(low));
        let numerator = [0.0, width, 0.0];
        let pairs = prototype(order).flat_map(|pole| {
            let half = pole.scale(0.5 * width);
            let root = square_root(half * half - Complex::new(centre_squared, 0.0));
            [half + root, half - root]
                .map(|s| Section::bilinear(numerator, [s.norm_sqr(), -2.0 * s.re]))
        });
        let single =
            (order % 2 == 1).then(|| Section::bilinear(numerator, [centre_squared, width]));
        Self { sections: pairs.chain(single).collect(), poles: 2 * order }
    }

    /// A notch whose -3 dB width is `frequency / quality` (Orfanidis, Introduction to Signal
    /// Processing, section 11.3).
    pub fn notch(frequency: f64, quality: f64) -> Self {
        let gain = 1.0 / (1.0 + warped(frequency / quality));
        let middle = -2.0 * gain * (TAU * frequency).cos();
        let section = Section { b: [gain, middle, gain], a: [middle, 2.0 * gain - 1.0] };
        Self { sections: vec![section], poles: 2 }
    }

    fn run<'a>(&self, mut level: f64, samples: impl Iterator<Item = &'a mut f64>) {
        let settle = |section: &Section| {
            let (state, output) = section.settled(level);
            level = output;
            state
        };
        let mut states: Vec<[f64; 2]> = self.sections.iter().map(settle).collect();
        for sample in samples {
            let stages = self.sections.iter().zip(&mut states);
            *sample = stages.fold(*sample, |value, (section, state)| section.step(state, value));
        }
    }

    /// As SciPy's `sosfiltfilt`: one or more samples, extended at each end by point reflection.
    pub fn apply_zero_phase(&self, samples: &[f64]) -> Vec<f64> {
        let margin = (3 * (self.poles + 1)).min(samples.len() - 1);
        let mut extended = reflected(samples, margin);
        self.run(extended[0], extended.iter_mut());
        self.run(extended[extended.len() - 1], extended.iter_mut().rev());
        extended.truncate(margin + samples.len());
        extended.drain(..margin);
        extended
    }
}

/// `samples` with `margin` more at each end, mirrored through the end point so that the value and
/// the slope go on. Past one whole reflection, the last value is held.
pub(crate) fn reflected(samples: &[f64], margin: usize) -> Vec<f64> {
    let last = samples.len() - 1;
    let before = (1..=margin).rev().map(|k| 2.0 * samples[0] - samples[k.min(last)]);
    let after = (1..=margin).map(|k| 2.0 * samples[last] - samples[last - k.min(last)]);
    before.chain(samples.iter().copied()).chain(after).collect()
}
