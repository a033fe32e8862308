//! A spectrum's time series in a short window, for much less than the whole transform costs.
//!
//! A short window needs only a coarse grid of frequencies. The spectrum is smoothed onto one with
//! a compact kernel, transformed, and divided by the kernel's own transform. The kernel is the
//! exponential of a semicircle (Barnett, Magland and af Klinteberg 2019, arXiv:1808.06736).

use chirpwave_math::fft::ComplexFft;
use chirpwave_math::{Complex, LANES, Lanes, Real, padded};
use std::sync::LazyLock;

/// How many samples an interpolation between them uses.
const TAPS: usize = 16;

/// The accuracy of a transform, which sets its cost.
#[derive(Clone, Copy, Debug)]
pub struct Precision {
    /// The kernel's width in coarse bins. Each gains nearly a digit.
    kernel_width: usize,
    /// Samples per inverse bandwidth, at least.
    oversampling: usize,
}

impl Precision {
    /// About 1e-3 at the samples: enough to rank templates.
    pub const ROUGH: Self = Self { kernel_width: 4, oversampling: 2 };
    /// About 1e-8, between the samples too.
    pub const FINE: Self = Self { kernel_width: 9, oversampling: 4 };
}

/// `count` frequencies from `first` on, `spacing` apart, in Hz.
#[derive(Clone, Copy, Debug)]
pub struct EvenBand {
    pub first: f64,
    pub spacing: f64,
    pub count: usize,
}

/// The sum over k of g_k exp(2 pi i f_k t) near t = 0, over the carrier exp(2 pi i f_c t). Its
/// modulus is the sum's.
#[derive(Clone, Debug, Default)]
pub struct Series {
    /// From -`reach` to `reach` steps.
    pub samples: Vec<Complex>,
    reach: usize,
    pub step: f64,
    carrier: f64,
}

pub struct Zoom {
    /// The spectrum, between two margins of zeros as long as the kernel.
    input: [Vec<f64>; 2],
    count: usize,
    kernel: Vec<f64>,
    /// Fine bins per coarse bin.
    stride: usize,
    coarse: Vec<Complex>,
    fft: ComplexFft,
    corrections: Vec<Complex>,
    step: f64,
    carrier: f64,
}

impl Zoom {
    /// For times from -`half_window` to `half_window`, in seconds.
    pub fn new(band: EvenBand, half_window: f64, precision: Precision) -> Self {
        let bandwidth = band.count.max(TAPS) as f64 * band.spacing;
        let half_window =
            half_window + (TAPS / 2 + 3) as f64 / (precision.oversampling as f64 * bandwidth);
        let (length, stride) = coarse_grid(band, half_window, precision);
        let kernel =
            kernel(if stride == 1 { 1 } else { stride * precision.kernel_width }, precision);
        let taps = kernel.len();
        let coarse_count = (band.count + taps - 2) / stride + 1;
        let step = 1.0 / (band.spacing * (stride * length) as f64);
        let reach = (half_window / step).ceil() as i64;

        // Coarse bin j holds the kernel's tap i times fine bin j stride + i - (taps - 1).
        let centre = 0.5 * (band.count - 1) as f64;
        let correction = |index: i64| {
            let turns_per_bin = index as f64 * step * band.spacing;
            let middle = 0.5 * (taps - 1) as f64;
            let tap = |(i, weight): (usize, &f64)| {
                weight * ((i as f64 - middle) * turns_per_bin).sin_cos_turns().1
            };
            let gain: f64 = kernel.iter().enumerate().map(tap).sum();
            Complex::from_turns(-(middle + centre) * turns_per_bin).scale(stride as f64 / gain)
        };
        Self {
            input: [(); 2].map(|()| vec![0.0; band.count + 2 * padded(taps) + LANES]),
            count: band.count,
            corrections: (-reach..=reach).map(correction).collect(),
            kernel,
            stride,
            coarse: vec![Complex::zero(); coarse_count],
            fft: ComplexFft::inverse(length),
            step,
            carrier: band.first + centre * band.spacing,
        }
    }

    /// The real and imaginary parts of the spectrum, zeroed, with a lane to spare that must stay zero.
    pub fn cleared_input(&mut self) -> [&mut [f64]; 2] {
        let range = self.kernel.len() - 1..self.kernel.len() - 1 + self.count + LANES;
        self.input.each_mut().map(|part| {
            part[range.clone()].fill(0.0);
            &mut part[range.clone()]
        })
    }

    pub fn transform(&mut self, series: &mut Series) {
        self.smooth();
        self.fft.transform(self.coarse.iter().copied());
        let (reach, length) = (self.corrections.len() / 2, self.fft.length());
        let mut position = (length - reach % length) % length;
        series.samples.clear();
        series.samples.extend(self.corrections.iter().map(|&correction| {
            let sample = self.fft.output(position) * correction;
            position = if position + 1 == length { 0 } else { position + 1 };
            sample
        }));
        (series.reach, series.step, series.carrier) = (reach, self.step, self.carrier);
    }

    fn smooth(&mut self) {
        let taps = self.kernel.len();
        self.kernel.resize(padded(taps), 0.0);
        let [re, im] = &self.input;
        for (index, bin) in self.coarse.iter_mut().enumerate() {
            let start = index * self.stride;
            let spectrum = Lanes::over(&re[start..]).zip(Lanes::over(&im[start..]));
            let mut sum = Complex::<Lanes>::zero();
            for (weight, (re, im)) in Lanes::over(&self.kernel).zip(spectrum) {
                sum += Complex::new(re, im).scale(weight);
            }
            *bin = sum.sum();
        }
        self.kernel.truncate(taps);
    }
}

/// The shortest power of two that will do for the transform, and the fine bins per coarse bin.
fn coarse_grid(band: EvenBand, half_window: f64, precision: Precision) -> (usize, usize) {
    // The coarse grid's period should be about twice the window, or more.
    let longest_stride = ((0.26 / (half_window * band.spacing)) as usize).max(1);
    let samples = band.count.max(TAPS) * precision.oversampling;
    let length =
        samples.div_ceil(longest_stride).max(4 * precision.kernel_width).next_power_of_two();
    (length, samples.div_ceil(length))
}

fn kernel(taps: usize, precision: Precision) -> Vec<f64> {
    let steepness = 2.3 * precision.kernel_width as f64;
    let weight = |tap: usize| {
        let position = (2 * tap + 1) as f64 / taps as f64 - 1.0;
        (steepness * ((1.0 - position * position).sqrt() - 1.0)).exp()
    };
    (0..taps).map(weight).collect()
}

/// One over the product of j - i for every other i, for each tap j.
static LAGRANGE: LazyLock<[f64; TAPS]> = LazyLock::new(|| {
    std::array::from_fn(|j| {
        1.0 / (0..TAPS).filter(|&i| i != j).map(|i| j as f64 - i as f64).product::<f64>()
    })
});

impl Series {
    pub fn time_of(&self, index: usize) -> f64 {
        (index as f64 - self.reach as f64) * self.step
    }

    /// The index of the last sample at or before `time`.
    pub fn index_of(&self, time: f64) -> usize {
        ((time / self.step + self.reach as f64) as usize).min(self.samples.len() - 1)
    }

    /// The series without its carrier, at times within two steps of `near`, by Lagrange's formula.
    #[inline]
    pub fn envelope<T: Real>(&self, time: T, near: f64) -> Complex<T> {
        let first = self.index_of(near).saturating_sub(TAPS / 2 - 1).min(self.samples.len() - TAPS);
        let position = (time - self.time_of(first)) / self.step;
        let (mut sum, mut product) = (Complex::<T>::zero(), T::constant(1.0));
        for (tap, (sample, weight)) in
            self.samples[first..first + TAPS].iter().zip(&*LAGRANGE).enumerate()
        {
            let distance = position - tap as f64;
            sum = sum.scale(distance) + Complex::constant(sample.scale(*weight)).scale(product);
            product *= distance;
        }
        sum
    }

    /// The same with the carrier.
    #[inline]
    pub fn at<T: Real>(&self, time: T, near: f64) -> Complex<T> {
        self.envelope(time, near) * Complex::from_turns(time * self.carrier)
    }
}

impl Series {
    /// The time and the height of the greatest modulus within a step of a sample.
    pub fn summit(&self, index: usize) -> (f64, f64) {
        let near = self.time_of(index);
        let (mut centre, mut spacing, mut height) = (near, self.step / 3.5, 0.0);
        for _ in 0..12 {
            let times = (Lanes::ramp() - 3.5) * spacing + centre;
            let heights = self.envelope(times, near).abs();
            height = heights.extremes().1;
            centre =
                times.lane(heights.to_array().iter().position(|&lane| lane == height).unwrap_or(0));
            spacing /= 3.5;
        }
        (centre, height)
    }
}
