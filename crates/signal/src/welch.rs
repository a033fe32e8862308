//! Welch's estimate of a power spectral density.

use crate::spectrum::median;
use crate::window::{combine, tabulate};
use chirpwave_math::{Complex, Error, ErrorCode, LANES, Lanes, Result, fft};
use serde::Deserialize;
use tsify::Tsify;

/// The most periodogram values that a median is taken over.
const MOST_KEPT_POWERS: usize = 1 << 27;

/// What is taken out of each segment before its window.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Detrend {
    None,
    Constant,
    /// The straight line of least squares.
    Linear,
}

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct WelchSettings {
    pub segments: usize,
    /// Of each transform: at least the window's, with zeros after the segment.
    pub length: usize,
    pub by_median: bool,
    pub detrend: Detrend,
}

/// An average of periodograms. Segments come one at a time, so long data is never copied whole.
pub struct Welch {
    window: Vec<f64>,
    settings: WelchSettings,
    /// Every periodogram, one after the other, for the median; their sum for the mean.
    powers: Vec<f64>,
    count: usize,
}

fn mean(values: &[f64]) -> f64 {
    let groups = Lanes::over(values).fold(Lanes::default(), |sum, group| sum + group);
    let rest: f64 = values.as_chunks::<LANES>().1.iter().sum();
    (groups.sum() + rest) / values.len() as f64
}

/// Takes out the slope of two or more values, about their middle, which leaves their mean.
fn level(values: &mut [f64]) {
    let count = values.len() as f64;
    let ramp = tabulate(values.len(), |index| index - 0.5 * (count - 1.0));
    let mut moments = ramp.clone();
    combine(&mut moments, values, |place, value| place * value);
    let slope = mean(&moments) * 12.0 / (count * count - 1.0);
    combine(values, &ramp, |value, place| value - place * slope);
}

/// The median of `count` exponential variates over their mean (Allen et al., gr-qc/0509116, B12).
fn median_bias(count: usize) -> f64 {
    let odd = count - usize::from(count.is_multiple_of(2));
    (1..=odd).map(|k| if k % 2 == 1 { 1.0 } else { -1.0 } / k as f64).sum()
}

impl Welch {
    /// For segments as long as `window`.
    pub fn new(window: Vec<f64>, settings: WelchSettings) -> Result<Self> {
        let WelchSettings { segments, length, by_median, .. } = settings;
        let kept = (length / 2 + 1).saturating_mul(if by_median { segments } else { 1 });
        if kept > MOST_KEPT_POWERS {
            return Err(Error::new(
                ErrorCode::LimitExceeded,
                format!("A median of {kept} powers is past the limit of {MOST_KEPT_POWERS}."),
                "Use less overlap, less data, or the mean.",
            ));
        }
        Ok(Self { window, settings, powers: Vec::with_capacity(kept), count: 0 })
    }

    pub fn add(&mut self, mut segment: Vec<f64>) {
        let WelchSettings { length, by_median, detrend, .. } = self.settings;
        if detrend == Detrend::Linear {
            level(&mut segment);
        }
        let offset = if detrend == Detrend::None { 0.0 } else { mean(&segment) };
        combine(&mut segment, &self.window, |sample, weight| (sample - offset) * weight);
        segment.resize(length, 0.0);
        let periodogram = fft::real_forward(segment).into_iter().map(Complex::norm_sqr);
        if by_median || self.count == 0 {
            self.powers.extend(periodogram);
        } else {
            self.powers.iter_mut().zip(periodogram).for_each(|(sum, power)| *sum += power);
        }
        self.count += 1;
    }

    /// The one-sided density, in 1/Hz, after one or more segments.
    pub fn density(&self, delta_t: f64) -> Vec<f64> {
        let WelchSettings { length, by_median, .. } = self.settings;
        let bins = length / 2 + 1;
        let divisor = if by_median { median_bias(self.count) } else { self.count as f64 };
        let scale = delta_t / (divisor * self.window.iter().map(|w| w * w).sum::<f64>());
        let mut column = Vec::new();
        let at = |bin: usize| {
            column.clear();
            column.extend(self.powers[bin..].iter().step_by(bins));
            let sides = if bin == 0 || 2 * bin == length { 1.0 } else { 2.0 };
            median(&mut column) * sides * scale
        };
        (0..bins).map(at).collect()
    }
}
