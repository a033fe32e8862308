//! Finding glitches: loud tiles of the Q-transform that are no part of a merger.
//!
//! An inspiral can make loud tiles too. But it stays at least as loud all the way to its merger,
//! whereas a glitch ends. So a tile counts only if it holds several times the energy that it would
//! get from the power that lies between it and the merger.

use super::{PowerSeries, Span};
use crate::conditioning::Band;
use crate::q_transform::{REACH, geometric, tiles_over};
use crate::spectrum::median;
use crate::window::{cosine_step, tabulate};
use chirpwave_math::fft::ComplexFft;
use chirpwave_math::{Complex, Real};
use serde::{Deserialize, Serialize};
use std::f64::consts::{LN_2, TAU};
use tsify::Tsify;

const QUALITY_FACTORS: [f64; 3] = [4.0, 8.0, 16.0];
/// The band fades in and out over this share of its edge frequencies, since a sharp edge rings.
const EDGE_FADE: f64 = 0.2;
/// The integral of the bisquare window's square, over its reach.
const BISQUARE_WIDTH: f64 = 256.0 / 315.0;
/// A merger lies within this many seconds of the time that was given for it.
const MERGER_UNCERTAINTY: f64 = 0.15;
/// The power between a tile and a merger is measured over at most this many seconds.
const LOOK_AHEAD: f64 = 2.0;
/// A tile must have this many times the energy that a signal of that power would give it.
const SIGNAL_MARGIN: f64 = 3.0;
/// Whitening rings at the PSD's lines. Near a loud tile, one with less than this share of its energy
/// may be that ringing.
const RINGING_SHARE: f64 = 0.01;
const RINGING_SECONDS: f64 = 2.0;
const MOST_TRANSIENTS: usize = 32;

#[derive(Clone, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct TransientSearch {
    /// The noise's power over its PSD. Energies are measured against the louder of the two.
    pub noise_level: f64,
    pub least_snr: f64,
    /// The times of mergers, whose signals must not be reported.
    pub mergers: Vec<f64>,
    /// Nothing within this many seconds of a merger is reported.
    pub merger_reach: f64,
    /// Spans that have been removed.
    pub holes: Vec<Span>,
}

#[derive(Clone, Copy, Debug, Serialize, Tsify)]
pub struct Transient {
    /// Of its loudest tile.
    pub time: f64,
    pub frequency: f64,
    pub snr: f64,
    /// The times that hold its power.
    pub start: f64,
    pub end: f64,
}

#[derive(Clone, Copy)]
struct Tile {
    time: f64,
    frequency: f64,
    /// Its effective duration: a steady wave gives it its power times this many seconds.
    duration: f64,
    /// The squared SNR.
    energy: f64,
}

/// Whitened bins with soft edges, whose squares add up to the squared SNR.
struct Whitened {
    bins: Vec<Complex>,
    /// The variance of each in noise.
    variances: Vec<f64>,
    first: usize,
    duration: f64,
}

impl Whitened {
    fn new(band: &Band, noise_level: f64) -> Self {
        let (count, duration) = (band.bins.len(), band.length as f64 * band.delta_t);
        let fade = |edge: usize| (EDGE_FADE * edge as f64).min(0.25 * count as f64).max(1.0);
        let (rise, fall) = (fade(band.first), fade(band.first + count));
        let gains = tabulate(count, |k| cosine_step((k / rise).min((-k + count as f64) / fall)));
        let scale = 4.0 / (duration * noise_level);
        let terms = band.bins.iter().zip(&band.psd).zip(&gains);
        Self {
            bins: terms.map(|((bin, psd), gain)| bin.scale(gain * (scale / psd).sqrt())).collect(),
            variances: gains.iter().map(|gain| 2.0 * gain * gain).collect(),
            first: band.first,
            duration,
        }
    }

    fn power(&self) -> PowerSeries {
        PowerSeries::new(&self.bins, self.duration, self.variances.iter().sum())
    }

    /// The tiles of one Q and frequency that are louder than their neighbours and than `least`.
    fn row(&self, q: f64, frequency: f64, least: f64, fft: &mut ComplexFft) -> Vec<Tile> {
        let centre = frequency * self.duration - self.first as f64;
        let reach = frequency * self.duration * REACH / q;
        let from = (centre - reach).ceil() as usize;
        let to = ((centre + reach) as usize + 1).clamp(from, self.bins.len());
        let offset = from as f64 - centre;
        let window = tabulate(to - from, |k| (-((k + offset) / reach).square() + 1.0).square());
        let length = tiles_over(TAU * frequency * self.duration / q).next_power_of_two();
        if fft.length() != length {
            *fft = ComplexFft::inverse(length);
        }
        fft.transform(self.bins[from..to].iter().zip(&window).map(|(bin, &gain)| bin.scale(gain)));
        let powers: Vec<f64> = (0..length).map(|index| fft.output(index).norm_sqr()).collect();
        let expected: f64 =
            window.iter().zip(&self.variances[from..]).map(|(w, v)| w * w * v).sum();
        if powers.iter().all(|&power| 2.0 * power <= least * expected) {
            return Vec::new();
        }
        let unit = 0.5 * expected.max(median(&mut powers.clone()) / LN_2);
        let duration = self.duration / (BISQUARE_WIDTH * reach);
        let peak = |(index, around): (usize, &[f64])| {
            let time = (index + 1) as f64 * self.duration / length as f64;
            let tile = Tile { time, frequency, duration, energy: around[1] / unit };
            (tile.energy > least && around[1] >= around[0].max(around[2])).then_some(tile)
        };
        powers.windows(3).enumerate().filter_map(peak).collect()
    }

    /// The peaks above an energy, the loudest first.
    fn loud_tiles(&self, least: f64) -> Vec<Tile> {
        let band =
            [self.first.max(1), self.first + self.bins.len()].map(|k| k as f64 / self.duration);
        let (mut fft, mut tiles) = (ComplexFft::inverse(1), Vec::new());
        for q in QUALITY_FACTORS {
            let rows = tiles_over((band[1] / band[0]).ln() * (2.0 + q * q).sqrt() / 2.0);
            for frequency in geometric(band, rows) {
                tiles.extend(self.row(q, frequency, least, &mut fft));
            }
        }
        tiles.sort_unstable_by(|a, b| b.energy.total_cmp(&a.energy));
        tiles
    }
}

impl TransientSearch {
    fn touches_merger(&self, tile: &Tile) -> bool {
        let reach = self.merger_reach.max(MERGER_UNCERTAINTY + 2.0 * tile.duration);
        self.mergers.iter().any(|merger| (tile.time - merger).abs() <= reach)
    }

    /// The most power that the mergers' signals can have at a tile.
    fn signal_rate(&self, tile: &Tile, power: &PowerSeries) -> f64 {
        let towards = |merger: &f64| {
            let sign = (merger - tile.time).signum();
            let near = tile.time + sign * tile.duration.max(0.04);
            let room = ((merger - near).abs() - MERGER_UNCERTAINTY).min(LOOK_AHEAD);
            let far = near + sign * room;
            power.signal_rate(Span { start: near.min(far), end: near.max(far) }, &self.holes)
        };
        self.mergers.iter().map(towards).fold(0.0, f64::max)
    }
}

impl Band {
    /// The whitened power against time. `noise_level` is the noise's power over its PSD.
    pub fn power_series(&self, noise_level: f64) -> PowerSeries {
        Whitened::new(self, noise_level).power()
    }
}

/// The transients in whitened data, the loudest first.
pub fn find_transients(band: &Band, search: &TransientSearch) -> Vec<Transient> {
    if band.bins.len() < 8 {
        return Vec::new();
    }
    let whitened = Whitened::new(band, search.noise_level.max(1.0));
    let least = search.least_snr.powi(2);
    let tiles = whitened.loud_tiles(least);
    if tiles.is_empty() {
        return Vec::new();
    }
    let (power, mut found) = (whitened.power(), Vec::<Transient>::new());
    for (rank, tile) in tiles.iter().enumerate() {
        let core = Span::about(tile.time, 0.5 * tile.duration);
        let is_known = found.iter().any(|other| other.start < core.end && core.start < other.end);
        let mut louder =
            tiles[..rank].iter().take_while(|t| RINGING_SHARE * t.energy > tile.energy);
        if is_known
            || search.touches_merger(tile)
            || louder.any(|other| Span::about(other.time, RINGING_SECONDS).contains(tile.time))
        {
            continue;
        }
        let floor = SIGNAL_MARGIN * search.signal_rate(tile, &power);
        if tile.energy > least + floor * tile.duration {
            let Span { start, end } = power.extent(Span::about(tile.time, tile.duration), floor);
            let Tile { time, frequency, energy, .. } = *tile;
            found.push(Transient { time, frequency, snr: energy.sqrt(), start, end });
        }
        if found.len() == MOST_TRANSIENTS {
            break;
        }
    }
    found
}
