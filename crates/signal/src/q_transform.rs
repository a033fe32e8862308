//! The Q-transform (Chatterji et al., gr-qc/0412119): the energy of whitened data in tiles of time
//! and frequency, each a bisquare window whose width is its frequency over the quality factor Q.

use crate::spectrum::median;
use crate::window::tabulate;
use chirpwave_math::fft::ComplexFft;
use chirpwave_math::{Complex, Error, ErrorCode, Real, Result, Shown};
use serde::Deserialize;
use std::f64::consts::{SQRT_2, TAU};
use tsify::Tsify;

/// The bisquare window reaches f sqrt(11) / Q to either side.
pub(crate) const REACH: f64 = 3.3166247903554;
/// The share of a sine-Gaussian's energy that the nearest tile may miss.
const MISMATCH: f64 = 0.2;
/// How much finer than the tiles the picture's rows are sampled.
const OVERSAMPLING: usize = 2;

/// Times are seconds from the first sample.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct ScanSettings {
    pub duration: f64,
    pub q_range: [f64; 2],
    pub f_range: [f64; 2],
    pub span: [f64; 2],
    pub rows: usize,
    pub columns: usize,
}

/// The plane of the loudest tile in the span, as a picture.
pub struct Scan {
    pub q: f64,
    pub frequencies: Vec<f64>,
    /// One row a frequency, with a value at the middle of each of the span's columns.
    pub energies: Vec<f64>,
}

/// `count` values in geometric progression, at the middles of equal parts of the range.
pub(crate) fn geometric([low, high]: [f64; 2], count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| low * (high / low).powf((i as f64 + 0.5) / count as f64))
}

/// How many tiles cover a length, measured by the metric of mismatch.
pub(crate) fn tiles_over(length: f64) -> usize {
    ((length / (2.0 * (MISMATCH / 3.0).sqrt())).ceil() as usize).max(1)
}

struct Transform<'a> {
    bins: &'a [Complex],
    settings: &'a ScanSettings,
    fft: ComplexFft,
}

impl Transform<'_> {
    /// The frequencies whose tiles fit: enough of them in time for a median, and below Nyquist.
    fn band(&self, q: f64) -> Option<[f64; 2]> {
        let ScanSettings { duration, f_range: [low, high], .. } = *self.settings;
        let nyquist = (self.bins.len() - 1) as f64 / duration;
        let band = [low.max(50.0 * q / (TAU * duration)), high.min(nyquist / (1.0 + REACH / q))];
        (band[0] < band[1]).then_some(band)
    }

    /// The energy at even times over the whole data, over its median.
    fn row(&mut self, q: f64, frequency: f64, oversampling: usize) -> Vec<f64> {
        let centre = frequency * self.settings.duration;
        let reach = centre * REACH / q;
        let first = (centre - reach).ceil() as usize;
        let bins = &self.bins[first..=((centre + reach) as usize).min(self.bins.len() - 1)];
        let offset = first as f64 - centre;
        let window = tabulate(bins.len(), |k| (-((k + offset) / reach).square() + 1.0).square());
        let length = oversampling * tiles_over(TAU * centre / q).next_power_of_two();
        if self.fft.length() != length {
            self.fft = ComplexFft::inverse(length);
        }
        self.fft.transform(bins.iter().zip(window).map(|(bin, weight)| bin.scale(weight)));
        let mut energies: Vec<f64> = (0..length).map(|i| self.fft.output(i).norm_sqr()).collect();
        let mut tiles: Vec<f64> = energies.iter().step_by(oversampling).copied().collect();
        let typical = median(&mut tiles).max(f64::MIN_POSITIVE);
        energies.iter_mut().for_each(|energy| *energy = (*energy / typical).min(f64::MAX));
        energies
    }

    fn loudest_tile(&mut self, q: f64, band: [f64; 2]) -> f64 {
        let ScanSettings { duration, span, .. } = *self.settings;
        let rows = tiles_over((band[1] / band[0]).ln() * (2.0 + q * q).sqrt() / 2.0);
        let loudest_in_row = |frequency| {
            let row = self.row(q, frequency, 1);
            let [from, to] = span.map(|time| (time / duration * row.len() as f64).round() as usize);
            row.iter().take(to + 1).skip(from).copied().fold(0.0, f64::max)
        };
        geometric(band, rows).map(loudest_in_row).fold(0.0, f64::max)
    }

    fn picture(&mut self, q: f64, band: [f64; 2]) -> Scan {
        let ScanSettings { duration, span: [start, end], rows, columns, .. } = *self.settings;
        let frequencies: Vec<f64> = geometric(band, rows).collect();
        let mut energies = Vec::with_capacity(rows * columns);
        for &frequency in &frequencies {
            let row = self.row(q, frequency, OVERSAMPLING);
            let width = (end - start) / duration * row.len() as f64 / columns as f64;
            let at = |index: f64| row[index as usize % row.len()];
            energies.extend((0..columns).map(|column| {
                let x = start / duration * row.len() as f64 + (column as f64 + 0.5) * width;
                let between = at(x) * (1.0 - x.fract()) + at(x + 1.0) * x.fract();
                // A column that spans several samples shows the loudest, so that none is lost.
                let inside = (x - 0.5 * width).ceil() as usize..(x + 0.5 * width).ceil() as usize;
                inside.filter(|_| width > 1.0).fold(between, |most, i| at(i as f64).max(most))
            }));
        }
        Scan { q, frequencies, energies }
    }
}

/// Scans the Fourier series of whitened data. Every Q must be at least sqrt(11).
pub fn scan(bins: &[Complex], settings: &ScanSettings) -> Result<Scan> {
    let mut transform = Transform { bins, settings, fft: ComplexFft::inverse(1) };
    let [least, most] = settings.q_range;
    let mut best: Option<(f64, f64, [f64; 2])> = None;
    for q in geometric(settings.q_range, tiles_over((most / least).ln() / SQRT_2)) {
        let Some(band) = transform.band(q) else { continue };
        let energy = transform.loudest_tile(q, band);
        if best.is_none_or(|(loudest, ..)| energy > loudest) {
            best = Some((energy, q, band));
        }
    }
    let (_, q, band) = best.ok_or_else(|| {
        let ([low, high], duration) = (settings.f_range.map(Shown), Shown(settings.duration));
        let problem = format!("No tile from {low} to {high} Hz fits in {duration} s of this data.");
        Error::new(ErrorCode::OutOfRange, problem, "Use more data, a wider band or a lower Q.")
    })?;
    Ok(transform.picture(q, band))
}
