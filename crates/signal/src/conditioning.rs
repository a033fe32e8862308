//! Whitening, gating and the matched filter.

use crate::spectrum;
use crate::window::{combine, cosine_step, tabulate};
use chirpwave_math::fft::ComplexFft;
use chirpwave_math::{Complex, Error, ErrorCode, Lanes, Real, Result};
use std::iter::repeat_n;

/// Part of the Fourier series of `length` samples, from the bin `first` on, with the noise there.
pub struct Band {
    pub bins: Vec<Complex>,
    pub psd: Vec<f64>,
    pub first: usize,
    pub length: usize,
    pub delta_t: f64,
}

impl Band {
    pub(crate) fn placed(
        &self,
        bins: impl Iterator<Item = Complex>,
    ) -> impl Iterator<Item = Complex> {
        repeat_n(Complex::zero(), self.first).chain(bins)
    }

    /// The series over the noise's amplitude. Over the whole band, noise has unit variance.
    pub fn whitened(&self) -> Vec<f64> {
        let gains = Lanes::map(&self.psd, |power| (power.recip() * (2.0 * self.delta_t)).sqrt());
        let bins = self.bins.iter().zip(gains).map(|(bin, gain)| bin.scale(gain));
        spectrum::inverse(self.placed(bins), self.length, self.delta_t)
    }

    /// (d|d), which is the squared SNR of a signal without noise.
    pub fn squared_norm(&self) -> f64 {
        let sum: f64 = self.bins.iter().zip(&self.psd).map(|(d, psd)| d.norm_sqr() / psd).sum();
        4.0 * sum / (self.length as f64 * self.delta_t)
    }

    /// The complex SNR for each delay of the template, and the template's own SNR
    /// (Allen et al., gr-qc/0509116, section IV).
    pub fn matched_filter(&self, template: &[Complex]) -> Result<(Vec<Complex>, f64)> {
        let four_delta_f = 4.0 / (self.length as f64 * self.delta_t);
        let weights = Lanes::map(&self.psd, |power| power.recip() * four_delta_f);
        let norm: f64 = template.iter().zip(&weights).map(|(h, w)| h.norm_sqr() * w).sum();
        if !(norm > 0.0 && norm.is_finite()) {
            let problem = "The template has no measurable power in the band.";
            let remedy = "Choose a band in which the signal has power.";
            return Err(Error::new(ErrorCode::InvalidArgument, problem, remedy));
        }
        let sigma = norm.sqrt();
        let terms = self.bins.iter().zip(template).zip(&weights);
        let mut fft = ComplexFft::inverse(self.length);
        fft.transform(self.placed(terms.map(|((d, &h), w)| d.mul_conj(h).scale(w / sigma))));
        Ok(((0..self.length).map(|delay| fft.output(delay)).collect(), sigma))
    }
}

/// Zeroes the samples from index `start` to `end`, whatever they were, with a cosine that takes
/// `taper` samples on either side. The indices need not be whole or inside.
pub fn gate(samples: &mut [f64], start: f64, end: f64, taper: f64) {
    let index = |position: f64| (position.ceil() as usize).min(samples.len());
    let (from, to) = (index(start - taper), index(end + taper));
    let closed = index(start)..index(end).max(index(start));
    if taper > 0.0 && from < to {
        let distance = |n: Lanes| (-n + start).max(n - end);
        let weights = tabulate(to - from, |n| cosine_step(distance(n + from as f64) / taper));
        combine(&mut samples[from..to], &weights, |sample, weight| sample * weight);
    }
    samples[closed].fill(0.0);
}
