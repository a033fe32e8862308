//! The power of whitened data against time.

use super::Span;
use crate::spectrum::median;
use chirpwave_math::Complex;
use chirpwave_math::fft::ComplexFft;

/// The length of a step in seconds. It is longer if the band is too narrow for enough degrees of freedom.
const STEP: f64 = 1.0 / 64.0;
const LEAST_FREEDOM: f64 = 16.0;
/// A quiet span has under this share of the typical power, over this many steps. With 64 degrees of
/// freedom or more, Gaussian noise does that less than once in 1e12 tries.
const QUIET_SHARE: f64 = 0.2;
const QUIET_STEPS: usize = 4;
/// The scatter of a median over that of a mean, for Gaussian variates.
const MEDIAN_SCATTER: f64 = 1.25;

/// The rate at which the squared SNR gathers, in even steps of time.
pub struct PowerSeries {
    rates: Vec<f64>,
    step: f64,
    /// The mean rate of noise alone: its degrees of freedom in a second.
    noise_rate: f64,
}

impl PowerSeries {
    /// From the bins of a band, scaled so that a signal's squares add up to its squared SNR. Noise
    /// gives them `freedom` in all.
    pub(super) fn new(bins: &[Complex], duration: f64, freedom: f64) -> Self {
        let noise_rate = freedom / duration;
        let steps = ((duration / STEP.max(LEAST_FREEDOM / noise_rate)) as usize).max(1);
        let mut fft = ComplexFft::inverse(bins.len().max(4 * steps).next_power_of_two());
        fft.transform(bins.iter().copied());
        let edge = |index: usize| (index as u64 * fft.length() as u64 / steps as u64) as usize;
        let rate = |index: usize| {
            let samples = edge(index)..edge(index + 1);
            let count = samples.len() as f64;
            samples.map(|sample| fft.output(sample).norm_sqr()).sum::<f64>() / (count * duration)
        };
        Self { rates: (0..steps).map(rate).collect(), step: duration / steps as f64, noise_rate }
    }

    fn span_of(&self, first: usize, end: usize) -> Span {
        Span { start: first as f64 * self.step, end: end as f64 * self.step }
    }

    fn index_at(&self, time: f64) -> usize {
        ((time / self.step) as usize).min(self.rates.len() - 1)
    }

    /// The standard deviation of the mean rate of noise over some steps.
    fn scatter(&self, steps: usize) -> f64 {
        (2.0 * self.noise_rate / (steps as f64 * self.step)).sqrt()
    }

    fn rates_outside(&self, indices: impl Iterator<Item = usize>, avoided: &[Span]) -> Vec<f64> {
        let is_usable = |&index: &usize| !self.span_of(index, index + 1).overlaps_any(avoided);
        indices.filter(is_usable).map(|index| self.rates[index]).collect()
    }

    /// The most that a signal may be adding to the rate throughout a span, given the noise's scatter.
    pub(super) fn signal_rate(&self, span: Span, avoided: &[Span]) -> f64 {
        let (first, last) = (self.index_at(span.start), self.index_at(span.end));
        let mut rates = self.rates_outside(first..=last, avoided);
        if rates.is_empty() {
            return f64::INFINITY;
        }
        let excess = (median(&mut rates) - self.noise_rate).max(0.0);
        excess + 2.0 * MEDIAN_SCATTER * self.scatter(rates.len())
    }

    /// The times about a burst at which the rate stays above the noise, above `floor`, and above a
    /// hundredth of its peak. Whitening spreads what is fainter than that.
    pub(super) fn extent(&self, core: Span, floor: f64) -> Span {
        let (mut first, mut last) = (self.index_at(core.start), self.index_at(core.end));
        let peak = self.rates[first..=last].iter().copied().fold(0.0, f64::max);
        let least = self.noise_rate + (3.0 * self.scatter(1)).max(floor).max(0.01 * peak);
        // One step below the bound does not end it, since a burst's envelope may have a node.
        let is_loud = |rates: &[f64]| rates.iter().any(|&rate| rate > least);
        while is_loud(&self.rates[first.saturating_sub(2)..first]) {
            first -= 1;
        }
        while is_loud(&self.rates[last + 1..self.rates.len().min(last + 3)]) {
            last += 1;
        }
        self.span_of(first, last + 1)
    }

    /// The spans outside `avoided` in which the data are far quieter than they are elsewhere.
    pub fn quiet_spans(&self, avoided: &[Span]) -> Vec<Span> {
        let mut rates = self.rates_outside(0..self.rates.len(), avoided);
        if rates.is_empty() {
            return Vec::new();
        }
        let least = QUIET_SHARE * QUIET_STEPS as f64 * median(&mut rates).min(self.noise_rate);
        let mut spans: Vec<Span> = Vec::new();
        for (first, rates) in self.rates.windows(QUIET_STEPS).enumerate() {
            let span = self.span_of(first, first + QUIET_STEPS);
            if rates.iter().sum::<f64>() >= least || span.overlaps_any(avoided) {
                continue;
            }
            match spans.last_mut() {
                Some(last) if last.end >= span.start => last.end = span.end,
                _ => spans.push(span),
            }
        }
        spans
    }
}
