//! The level of noise in bands of frequency and in stretches of time.

use super::Span;
use crate::spectrum::median;
use crate::window::{combine, tukey};
use chirpwave_math::{Complex, fft};
use serde::Serialize;
use std::f64::consts::LN_2;
use std::ops::Range;
use tsify::Tsify;

/// Neighbours in time and in frequency share their noise, so that about this share of a Hann
/// spectrogram's values count as independent for a median.
const INDEPENDENT_SHARE: f64 = 0.55;

/// The power in a range of times or frequencies, from the median of the values there.
#[derive(Clone, Copy, Debug, Serialize, Tsify)]
pub struct Level {
    pub start: f64,
    pub end: f64,
    /// A one-sided density, in the data's unit squared over Hz.
    pub density: f64,
    /// The standard deviation of its logarithm in Gaussian noise.
    pub scatter: f64,
}

/// Periodograms of stretches that overlap by half.
pub struct Spectrogram {
    columns: Vec<(Span, Vec<f64>)>,
    /// Of one stretch, in seconds.
    duration: f64,
    bins: usize,
}

impl Spectrogram {
    /// Stretches have `length` samples. Those that touch a span in `avoided` are left out.
    pub fn new(samples: &[f64], delta_t: f64, length: usize, avoided: &[Span]) -> Self {
        let window = tukey(length, 1.0, true);
        let scale = 2.0 * delta_t / window.iter().map(|weight| weight * weight).sum::<f64>();
        let duration = length as f64 * delta_t;
        let column = |(index, stretch): (usize, &[f64])| {
            let start = index as f64 * delta_t;
            let span = Span { start, end: start + duration };
            (!span.overlaps_any(avoided)).then(|| {
                let mut windowed = stretch.to_vec();
                combine(&mut windowed, &window, |sample, weight| sample * weight);
                let powers = fft::real_forward(windowed).into_iter().map(Complex::norm_sqr);
                (span, powers.map(|power| power * scale).collect())
            })
        };
        let stretches = samples.windows(length.max(2)).enumerate().step_by((length / 2).max(1));
        Self { columns: stretches.filter_map(column).collect(), duration, bins: length / 2 + 1 }
    }

    fn bins_in(&self, band: Span) -> Range<usize> {
        let bin = |frequency: f64| ((frequency * self.duration).ceil() as usize).min(self.bins);
        bin(band.start)..bin(band.end).max(bin(band.start))
    }

    /// The level in a band over all times, unless no value lies there.
    pub fn level_in(&self, band: Span) -> Option<Level> {
        let values = self.columns.iter().flat_map(|(_, powers)| &powers[self.bins_in(band)]);
        level_of(band, values.copied().collect())
    }

    /// The level of each stretch over one band.
    pub fn levels_in_time(&self, band: Span) -> Vec<Level> {
        let level = |(span, powers): &(Span, Vec<f64>)| {
            level_of(*span, powers[self.bins_in(band)].to_vec())
        };
        self.columns.iter().filter_map(level).collect()
    }
}

/// The median of n exponential variates is ln 2 of their mean, with a scatter of 1 / sqrt(n) of that.
fn level_of(Span { start, end }: Span, mut values: Vec<f64>) -> Option<Level> {
    let scatter = (INDEPENDENT_SHARE * values.len() as f64).sqrt().recip() / LN_2;
    (!values.is_empty()).then(|| Level { start, end, density: median(&mut values) / LN_2, scatter })
}
