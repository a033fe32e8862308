//! Fourier transforms of any length, unnormalised, with cached plans.

use crate::Complex;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection};
use std::cell::RefCell;
use std::f64::consts::TAU;
use std::rc::Rc;
use std::sync::Arc;

// rustfft's general planner would add its scalar kernels to the module: about 95 kB gzipped that never
// run. `realfft` is tied to that planner, which is why the real transforms are here.
#[cfg(target_arch = "wasm32")]
type Planner = rustfft::FftPlannerWasmSimd<f64>;
#[cfg(not(target_arch = "wasm32"))]
type Planner = rustfft::FftPlanner<f64>;

fn new_planner() -> Planner {
    #[cfg(target_arch = "wasm32")]
    return Planner::new().expect("the module is built with SIMD");
    #[cfg(not(target_arch = "wasm32"))]
    Planner::new()
}

/// The cache keeps every plan, so it starts afresh once the lengths planned add up to this.
const CACHED_SAMPLES: usize = 1 << 21;

#[derive(Default)]
struct Cache {
    planner: Option<Planner>,
    /// Each length planned, with its [`twiddles`] once a real transform has asked for them.
    lengths: Vec<(usize, Option<Rc<[Complex64]>>)>,
}

thread_local!(static CACHE: RefCell<Cache> = RefCell::default());

impl Cache {
    fn admit(&mut self, length: usize) -> usize {
        self.lengths.iter().position(|entry| entry.0 == length).unwrap_or_else(|| {
            if self.lengths.iter().map(|entry| entry.0).sum::<usize>() + length > CACHED_SAMPLES {
                *self = Self::default();
            }
            self.lengths.push((length, None));
            self.lengths.len() - 1
        })
    }
}

fn plan(length: usize, direction: FftDirection) -> Arc<dyn Fft<f64>> {
    CACHE.with_borrow_mut(|cache| {
        cache.admit(length);
        cache.planner.get_or_insert_with(new_planner).plan_fft(length, direction)
    })
}

/// -i exp(-i pi k / half), for k from 0 to half / 2.
fn twiddles(half: usize) -> Rc<[Complex64]> {
    let twiddle = |k: usize| {
        let (sin, cos) = (TAU * k as f64 / (2 * half) as f64).sin_cos();
        Complex64::new(-sin, -cos)
    };
    CACHE.with_borrow_mut(|cache| {
        let index = cache.admit(half);
        cache.lengths[index].1.get_or_insert_with(|| (0..=half / 2).map(twiddle).collect()).clone()
    })
}

/// Between the spectrum of a real series and that of its pairs of samples taken as complex numbers,
/// at all bins but the first.
fn untangle(bins: &mut [Complex64], direction: FftDirection) {
    let half = bins.len();
    let (scale, sign) = if direction == FftDirection::Forward { (0.5, 1.0) } else { (1.0, -1.0) };
    let (lower, upper) = bins[1..].split_at_mut((half - 1) / 2);
    let twiddles = twiddles(half);
    for ((low, high), twiddle) in lower.iter_mut().zip(upper.iter_mut().rev()).zip(&twiddles[1..]) {
        let twiddle = Complex64::new(twiddle.re, sign * twiddle.im);
        let (even, odd) = (*low + high.conj(), (*low - high.conj()) * twiddle);
        (*low, *high) = ((even + odd) * scale, (even - odd).conj() * scale);
    }
    if half.is_multiple_of(2) {
        bins[half / 2] = bins[half / 2].conj() * (2.0 * scale);
    }
}

/// The transform, with room for one more element. In place, rustfft would copy it once more.
fn transformed(mut input: Vec<Complex64>, direction: FftDirection) -> Vec<Complex64> {
    let plan = plan(input.len(), direction);
    let mut scratch = vec![Complex64::ZERO; plan.get_outofplace_scratch_len()];
    let mut output = Vec::with_capacity(input.len() + 1);
    output.resize(input.len(), Complex64::ZERO);
    plan.process_outofplace_with_scratch(&mut input, &mut output, &mut scratch);
    output
}

/// X_k = sum of x_n exp(-2 pi i k n / N), for k from 0 to N / 2.
pub fn real_forward(samples: Vec<f64>) -> Vec<Complex> {
    let (length, half) = (samples.len(), samples.len() / 2);
    if length == 0 {
        return Vec::new();
    }
    let is_paired = length.is_multiple_of(2);
    let input = if is_paired {
        samples.as_chunks().0.iter().map(|&[even, odd]| Complex64::new(even, odd)).collect()
    } else {
        samples.iter().map(Complex64::from).collect()
    };
    drop(samples);
    let mut bins = transformed(input, FftDirection::Forward);
    if is_paired {
        untangle(&mut bins, FftDirection::Forward);
        bins.push((bins[0].re - bins[0].im).into());
        bins[0].re += bins[0].im;
    } else {
        bins.truncate(half + 1);
        bins.shrink_to_fit();
    }
    bins[0].im = 0.0;
    bins.into_iter().map(|z| Complex::new(z.re, z.im)).collect()
}

/// `length` times the real series whose [`real_forward`] is `spectrum`.
///
/// Missing bins count as zero and surplus ones are dropped, as are the imaginary parts at 0 and at
/// the Nyquist frequency, which no real series has.
pub fn real_inverse(spectrum: impl IntoIterator<Item = Complex>, length: usize) -> Vec<f64> {
    if length == 0 {
        return Vec::new();
    }
    let mut bins = vec![Complex64::ZERO; length / 2 + 1];
    for (bin, z) in bins.iter_mut().zip(spectrum) {
        *bin = Complex64::new(z.re, z.im);
    }
    series_of(bins, length)
}

fn series_of(mut bins: Vec<Complex64>, length: usize) -> Vec<f64> {
    let half = length / 2;
    if !length.is_multiple_of(2) {
        // The negative frequencies add the conjugate, which doubles the real part.
        bins[0] = (bins[0].re / 2.0).into();
        bins.resize(length, Complex64::ZERO);
        return transformed(bins, FftDirection::Inverse).iter().map(|z| 2.0 * z.re).collect();
    }
    bins[0] = Complex64::new(bins[0].re + bins[half].re, bins[0].re - bins[half].re);
    bins.truncate(half);
    untangle(&mut bins, FftDirection::Inverse);
    let pairs = transformed(bins, FftDirection::Inverse);
    pairs.into_iter().map(|z| [z.re, z.im]).collect::<Vec<_>>().into_flattened()
}

/// A complex transform of one length with its buffers: it allocates nothing when it runs.
pub struct ComplexFft {
    plan: Arc<dyn Fft<f64>>,
    buffer: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl ComplexFft {
    /// X_k = sum of x_n exp(-2 pi i k n / N)
    pub fn forward(length: usize) -> Self {
        Self::new(length, FftDirection::Forward)
    }

    /// x_n = sum of X_k exp(+2 pi i k n / N)
    pub fn inverse(length: usize) -> Self {
        Self::new(length, FftDirection::Inverse)
    }

    fn new(length: usize, direction: FftDirection) -> Self {
        let plan = plan(length, direction);
        let scratch = vec![Complex64::ZERO; plan.get_inplace_scratch_len()];
        Self { plan, buffer: vec![Complex64::ZERO; length], scratch }
    }

    pub fn length(&self) -> usize {
        self.buffer.len()
    }

    /// Transforms `input`, padded with zeros or cut to the plan's length.
    #[inline]
    pub fn transform(&mut self, input: impl IntoIterator<Item = Complex>) {
        let mut given = 0;
        for (slot, z) in self.buffer.iter_mut().zip(input) {
            *slot = Complex64::new(z.re, z.im);
            given += 1;
        }
        self.buffer[given..].fill(Complex64::ZERO);
        self.plan.process_with_scratch(&mut self.buffer, &mut self.scratch);
    }

    /// One element of the last transform.
    #[inline]
    pub fn output(&self, index: usize) -> Complex {
        Complex::new(self.buffer[index].re, self.buffer[index].im)
    }
}
