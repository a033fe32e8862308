//! Fourier transforms of any length, unnormalised, with cached plans.

use crate::Complex;
use realfft::RealFftPlanner;
use rustfft::num_complex::Complex64;
use rustfft::{Fft, FftDirection, FftPlanner};
use std::cell::RefCell;
use std::sync::Arc;

/// Planners keep every plan, so they start afresh once the lengths planned add up to this.
const CACHED_SAMPLES: usize = 1 << 21;

#[derive(Default)]
struct Planners {
    real: Option<RealFftPlanner<f64>>,
    complex: Option<FftPlanner<f64>>,
    lengths: Vec<usize>,
}

thread_local!(static PLANNERS: RefCell<Planners> = RefCell::default());

fn with_planners<T>(length: usize, plan: impl FnOnce(&mut Planners) -> T) -> T {
    PLANNERS.with_borrow_mut(|planners| {
        if !planners.lengths.contains(&length) {
            if planners.lengths.iter().sum::<usize>() + length > CACHED_SAMPLES {
                *planners = Planners::default();
            }
            planners.lengths.push(length);
        }
        plan(planners)
    })
}

/// X_k = sum of x_n exp(-2 pi i k n / N), for k from 0 to N / 2.
pub fn real_forward(mut samples: Vec<f64>) -> Vec<Complex> {
    let length = samples.len();
    if length == 0 {
        return Vec::new();
    }
    let plan = with_planners(length, |p| p.real.get_or_insert_default().plan_fft_forward(length));
    let mut spectrum = plan.make_output_vec();
    plan.process(&mut samples, &mut spectrum).expect("the buffers have the plan's lengths");
    spectrum.into_iter().map(|z| Complex::new(z.re, z.im)).collect()
}

/// `length` times the real series whose [`real_forward`] is `spectrum`.
///
/// Missing bins count as zero and surplus ones are dropped, as are the imaginary parts at 0 and at
/// the Nyquist frequency, which no real series has.
pub fn real_inverse(spectrum: impl IntoIterator<Item = Complex>, length: usize) -> Vec<f64> {
    if length == 0 {
        return Vec::new();
    }
    let plan = with_planners(length, |p| p.real.get_or_insert_default().plan_fft_inverse(length));
    let mut bins = plan.make_input_vec();
    for (bin, z) in bins.iter_mut().zip(spectrum) {
        *bin = Complex64::new(z.re, z.im);
    }
    bins[0].im = 0.0;
    if length.is_multiple_of(2) {
        bins[length / 2].im = 0.0;
    }
    let mut samples = plan.make_output_vec();
    plan.process(&mut bins, &mut samples).expect("the buffers have the plan's lengths");
    samples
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
        let plan = with_planners(length, |planners| {
            planners.complex.get_or_insert_with(FftPlanner::new).plan_fft(length, direction)
        });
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
