//! The Fourier transform of a time-domain signal within a band, as a likelihood needs it.
//!
//! The signal fades in while its highest mode is still below the band, which can be long before the
//! (2,2) mode gets there. So it is cut, by smooth cross-fades, into pieces: long ones that need few
//! samples a second, and short ones that need many. Each is wrapped onto one period of the
//! frequency grid, which leaves its transform at those frequencies as it is.

use super::{ModeSet, Sampling};
use crate::{Grid, Layout, Model, Row};
use chirpwave_math::{Error, ErrorCode, LANES, Lanes, Result, Shown, fft, padded, planck_step};

/// The highest mode is at this share of the band's lowest frequency when the fade-in ends.
const BELOW_BAND: f64 = 0.85;
/// The length of the fade-in, in periods of the band's lowest frequency.
const FADE_IN_PERIODS: f64 = 48.0;
/// The first piece has at least this many samples in such a period.
const EARLY_SAMPLING: f64 = 8.0;
/// Each piece is sampled this much faster than the one before.
const RATE_GROWTH: f64 = 4.0;
/// The length of a cross-fade, in samples of the slower piece.
const CROSS_FADE_SAMPLES: f64 = 192.0;
/// No fade ends later than this, in units of the total mass.
pub const LATEST_FADE: f64 = -300.0;
/// The last piece is sampled faster than the top of the band by this many ringdown frequencies.
const ALIAS_MARGIN: f64 = 2.5;
const LONGEST_TRANSFORM: f64 = (1 << 24) as f64;
const MOST_SAMPLES: f64 = (1 << 27) as f64;
const CHUNK: usize = 1024;

/// The frequencies k `spacing`, in Hz, for `count` values of k from `first` >= 1.
#[derive(Clone, Copy, Debug)]
pub struct Band {
    pub spacing: f64,
    pub first: usize,
    pub count: usize,
    /// The signal need not be whole before its highest mode passes this frequency.
    pub onset: f64,
}

impl Band {
    /// The frequency at which the fade-in ends, and how long it takes, in Hz and seconds.
    pub fn fade_in(&self) -> (f64, f64) {
        let low = self.first as f64 * self.spacing;
        (self.onset.max(BELOW_BAND * low), FADE_IN_PERIODS / low)
    }
}

/// A chirp with its peak at t = 0, in seconds and Hz.
pub trait Signal {
    /// When its highest mode passes a frequency, or [`LATEST_FADE`] if that is sooner.
    fn fade_end(&self, frequency: f64) -> Result<f64>;
    /// The highest frequency at which one of its modes rings down.
    fn highest_frequency(&self) -> f64;
    fn end(&self) -> f64;
    /// h+ and hx at times that ascend by `step`, a whole number of groups of lanes.
    fn write(&self, times: &[f64], step: f64, plus: &mut [f64], cross: &mut [f64]);
}

/// A part of the signal. Its window is the product of Planck steps, each 0 at the first of two
/// times in seconds and 1 at the second.
struct Piece {
    span: [f64; 2],
    steps: Vec<[f64; 2]>,
    /// The samples in one period of the frequency grid.
    length: f64,
}

fn power_of_two_from(least: f64) -> f64 {
    least.max(2.0 * LANES as f64).log2().ceil().exp2()
}

fn check_size(low: f64, samples: f64, transform: f64) -> Result<()> {
    if samples <= MOST_SAMPLES && transform <= LONGEST_TRANSFORM {
        return Ok(());
    }
    let [low, samples, transform, most, longest] =
        [low, samples.ceil(), transform, MOST_SAMPLES, LONGEST_TRANSFORM].map(Shown);
    let problem = format!(
        "This source's spectrum from {low} Hz takes {samples} samples and a transform of {transform}. \
         The limits are {most} and {longest}."
    );
    let remedy = "Raise fMin, or use fewer modes, shorter data or a frequency-domain model.";
    Err(Error::new(ErrorCode::LimitExceeded, problem, remedy))
}

/// A time-domain model's h+ and hx on a grid, in 1/Hz, with the peak at t = 0.
pub(super) struct Spectrum {
    band: Band,
    /// How many frequencies of the grid lie below the band.
    skipped: usize,
    /// Each of the others, in units of the band's spacing.
    bins: Vec<u32>,
    rows: Vec<f64>,
}

impl Spectrum {
    pub fn new(grid: &Grid, Sampling { delta_f, f_min, onset }: Sampling, modes: ModeSet) -> Self {
        let first = (f_min / delta_f * (1.0 - 1e-12)).ceil().max(1.0) as u32;
        let positive = &grid.frequencies()[grid.first_positive()..grid.len()];
        let bins = positive.iter().map(|frequency| (frequency / delta_f).round() as u32);
        let bins: Vec<u32> = bins.filter(|&bin| bin >= first).collect();
        let band = Band {
            spacing: delta_f,
            first: first as usize,
            count: bins.last().map_or(0, |last| (last + 1 - first) as usize),
            onset: onset * f64::from(modes.orders()[1]) / 2.0,
        };
        let rows = vec![0.0; 4 * (grid.len() + LANES)];
        Self { band, skipped: grid.len() - bins.len(), bins, rows }
    }

    /// Laid out as [`super::Strain::Polarizations`].
    pub fn rows(&self) -> &[f64] {
        &self.rows
    }

    pub fn write(&mut self, model: &Model, layout: &Layout, row: &Row) -> Result<()> {
        let signal = model.signal(layout, row, &self.band)?;
        let stride = self.rows.len() / 4;
        self.rows.fill(0.0);
        for piece in &signal.pieces(&self.band)? {
            let step = (piece.length * self.band.spacing).recip();
            let polarizations = self.rows.chunks_exact_mut(2 * stride);
            for (series, rows) in signal.wrapped(piece, step).into_iter().zip(polarizations) {
                let (transform, (re, im)) = (fft::real_forward(series), rows.split_at_mut(stride));
                let values = self.bins.iter().map_while(|&bin| transform.get(bin as usize));
                let targets = re[self.skipped..].iter_mut().zip(&mut im[self.skipped..]);
                for (value, (re, im)) in values.zip(targets) {
                    (*re, *im) = (*re + value.re * step, *im + value.im * step);
                }
            }
        }
        Ok(())
    }
}

impl dyn Signal + '_ {
    fn pieces(&self, band: &Band) -> Result<Vec<Piece>> {
        let [low, high] = [band.first, band.first + band.count].map(|k| k as f64 * band.spacing);
        let fastest = high + (ALIAS_MARGIN * self.highest_frequency()).max(high);
        let mut length = power_of_two_from(EARLY_SAMPLING * band.first as f64);
        let longest = power_of_two_from(fastest / band.spacing).max(length);
        let (below_band, duration) = band.fade_in();
        let faded_in = self.fade_end(below_band)?;
        let mut start = faded_in - duration;
        let (mut pieces, mut steps) = (Vec::new(), vec![[start, faded_in]]);
        while length < longest.min(LONGEST_TRANSFORM) {
            let rate = length * band.spacing;
            let end = self.fade_end(rate / 4.0)?;
            let shared = end - CROSS_FADE_SAMPLES / rate;
            let with_fade_out = [&steps[..], &[[end, shared]]].concat();
            pieces.push(Piece { span: [start, end], steps: with_fade_out, length });
            steps.push([shared, end]);
            (start, length) = (start.max(shared), RATE_GROWTH * length);
        }
        pieces.push(Piece { span: [start, self.end()], steps, length: longest });
        let samples = pieces
            .iter()
            .map(|piece| (piece.span[1] - piece.span[0]).max(0.0) * piece.length * band.spacing);
        check_size(low, samples.sum(), longest)?;
        Ok(pieces)
    }

    /// The piece's h+ and hx at the multiples of `step`, each added in at its place in the period.
    fn wrapped(&self, piece: &Piece, step: f64) -> [Vec<f64>; 2] {
        let length = piece.length as usize;
        let mut series = [vec![0.0; length], vec![0.0; length]];
        let first = (piece.span[0] / step / LANES as f64).floor() as i64 * LANES as i64;
        let last = (piece.span[1] / step).ceil() as i64;
        let [mut times, mut plus, mut cross] = [[0.0; CHUNK]; 3];
        for origin in (first..last).step_by(CHUNK) {
            let count = padded(((last - origin) as usize).min(CHUNK));
            for start in (0..count).step_by(LANES) {
                ((Lanes::ramp() + (origin as f64 + start as f64)) * step).store(&mut times, start);
            }
            self.write(&times[..count], step, &mut plus[..count], &mut cross[..count]);
            for start in (0..count).step_by(LANES) {
                let window = piece.window(Lanes::load(&times, start));
                let place = (origin + start as i64).rem_euclid(length as i64) as usize;
                for (sums, values) in series.iter_mut().zip([&plus, &cross]) {
                    (Lanes::load(sums, place) + Lanes::load(values, start) * window)
                        .store(sums, place);
                }
            }
        }
        series
    }
}

impl Piece {
    #[inline(always)]
    fn window(&self, seconds: Lanes) -> Lanes {
        let mut window = Lanes::from_array([1.0; LANES]);
        for &[off, on] in &self.steps {
            let x = (seconds - off) * (on - off).recip();
            if x.lane(0) < 1.0 || x.lane(LANES - 1) < 1.0 {
                window *= planck_step(x);
            }
        }
        window
    }
}
