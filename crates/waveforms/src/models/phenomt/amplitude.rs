//! The amplitude of a mode: complex in the inspiral, and real after it.

use super::chirp::Chirp;
use super::numbers::{Sample, Scalar, exp, log_slope, piecewise, series};
use super::phase::Inputs;
use super::post_newtonian::ORDERS;
use super::{INSPIRAL_END, MERGER_POINT, ModeTable};
use chirpwave_math::{Complex, Real, solve};
use std::f64::consts::{LN_2, PI, TAU};

/// The collocation times of the inspiral.
pub const TIMES: [f64; 3] = [-2000.0, -250.0, INSPIRAL_END];
const TERMS: usize = ORDERS + TIMES.len();

/// The orbital speed v, the cube root of the orbital frequency, with its logarithm.
#[derive(Clone, Copy)]
pub struct Speed<V> {
    v: V,
    log: V,
}

impl<V: Real> Speed<V> {
    /// From the frequency of the (2,2) mode.
    #[inline(always)]
    pub fn new(frequency: V) -> Self {
        let log = (frequency * 0.5).ln() * (1.0 / 3.0);
        Self { v: exp(&log), log }
    }
}

/// The post-Newtonian series, with three further powers that take its real part through the
/// collocation points.
pub struct EarlyAmplitude<C> {
    /// The amplitude is this times v^2 times the series.
    pub scale: C,
    /// By powers of v.
    pub real: [C; TERMS],
    pub imaginary: [C; ORDERS],
    /// The coefficient of v^6 ln 4v.
    pub logarithm: f64,
    /// The real part at [`TIMES`].
    pub collocation: [C; TIMES.len()],
}

impl<C: Scalar> EarlyAmplitude<C> {
    pub fn new(harmonic: &ModeTable, inputs: &Inputs<C>, chirp: &Chirp<C>) -> Self {
        let zero = C::constant(0.0);
        let [real, imaginary] = harmonic.series.at(&inputs.binary, harmonic.m % 2 == 1);
        let mut own = Self {
            scale: inputs.binary.masses.eta * (8.0 * (PI / 5.0).sqrt()),
            real: [zero; TERMS],
            imaginary,
            logarithm: harmonic.series.logarithm,
            collocation: [zero; 3],
        };
        own.real[..ORDERS].copy_from_slice(&real);
        let (mut matrix, mut rest) = ([[zero; 3]; 3], [zero; 3]);
        for (index, time) in TIMES.into_iter().enumerate() {
            let speed = Speed::new(chirp.state(&C::constant(time))[1]);
            let fitted = harmonic.fits.inspiral_amplitudes[index].at(&inputs.point);
            own.collocation[index] = fitted;
            rest[index] = (fitted - own.at(&speed).re) / (own.scale * speed.v.pow(5).square());
            matrix[index] = [C::constant(1.0), speed.v, speed.v.square()];
        }
        own.real[ORDERS..].copy_from_slice(&solve(matrix, rest));
        own
    }

    #[inline(never)]
    pub fn at<V: Sample<C>>(&self, Speed { v, log }: &Speed<V>) -> Complex<V> {
        let mut real = series(&self.real, v);
        if self.logarithm != 0.0 {
            real += v.pow(3).square() * (*log + 2.0 * LN_2) * self.logarithm;
        }
        // No imaginary part begins before 2PN.
        let imaginary = series(&self.imaginary[4..], v) * v.square().square();
        Complex::new(real, imaginary).scale(v.square() * V::of(self.scale))
    }

    /// The amplitude, and the derivative of its logarithm by time: the real part of that is the
    /// relative growth, and the imaginary part is how fast the argument turns.
    #[inline(never)]
    pub fn with_growth<V: Sample<C>>(&self, [frequency, acceleration]: &[V; 2]) -> [Complex<V>; 2] {
        let speed = Speed::new(*frequency);
        let (value, v) = (self.at(&speed), &speed.v);
        let of_log = v.pow(3).square() * ((speed.log + 2.0 * LN_2) * 6.0 + 1.0) * self.logarithm;
        let slope = Complex::new(log_slope(&self.real, v) + of_log, log_slope(&self.imaginary, v));
        let relative =
            slope.mul_conj(value).scale(v.square() * V::of(self.scale) / value.norm_sqr());
        let pace = *acceleration / (*frequency * 3.0);
        [value, Complex::new(relative.re + 2.0, relative.im).scale(pace)]
    }
}

/// The merger and the ringdown, which meet at the mode's own peak. Here s is the time since then.
pub struct LateAmplitude<C> {
    pub peak_time: C,
    pub peak: C,
    pub damping: C,
    /// The weights of 1, sech(damping s), sech(2 damping s)^(1/7) and s^2.
    pub merger: [C; 4],
    /// The ringdown is exp(-damping s) (c_0 tanh(c_1 s + c_2) + c_3).
    pub ringdown: [C; 4],
}

#[inline(never)]
fn tanh<V: Real>(x: &V) -> V {
    -(exp(&(x.min(V::constant(40.0)) * 2.0)) + 1.0).recip() * 2.0 + 1.0
}

/// The two bell-shaped terms of the merger, at z = damping s <= 0.
#[inline(never)]
fn bells<V: Real>(z: &V) -> [V; 2] {
    let e = exp(z);
    let log_of_wide = *z * 2.0 + LN_2 - (e.square().square() + 1.0).ln();
    [e * 2.0 / (e.square() + 1.0), exp(&(log_of_wide * (1.0 / 7.0)))]
}

impl<C: Scalar> LateAmplitude<C> {
    /// `sign` multiplies the fits. The inspiral ends at the given size and relative growth.
    pub fn new(harmonic: &ModeTable, inputs: &Inputs<C>, sign: f64, size: C, growth: C) -> Self {
        let (fits, point) = (harmonic.fits, &inputs.point);
        let damping = inputs.remnant.frequency(harmonic.ringing.damping) * TAU;
        let (peak_time, peak) = (fits.peak_time.at(point), fits.peak_amplitude.at(point) * sign);

        // The constant is what the peak leaves over, so each term counts from its value there.
        let since = [MERGER_POINT, INSPIRAL_END].map(|t| -peak_time + t);
        let [near, far] = since.map(|s| bells(&(s * damping)));
        let z = since[1] * damping;
        let slopes = [far[0] * tanh(&z), far[1] * tanh(&(z * 2.0)) * (2.0 / 7.0)];
        let [narrow, wide, square] = solve(
            [
                [near[0] - 1.0, near[1] - 1.0, since[0].square()],
                [far[0] - 1.0, far[1] - 1.0, since[1].square()],
                [-slopes[0] * damping, -slopes[1] * damping, since[1] * 2.0],
            ],
            [fits.merger_amplitude.at(point) * sign - peak, size - peak, size * growth],
        );
        let merger = [peak - narrow - wide, narrow, wide, square];
        let ringdown = Self::ringdown(harmonic, inputs, damping, peak);
        Self { peak_time, peak, damping, merger, ringdown }
    }

    fn ringdown(harmonic: &ModeTable, inputs: &Inputs<C>, damping: C, peak: C) -> [C; 4] {
        let overtone = inputs.remnant.frequency(harmonic.ringing.overtone_damping) * TAU;
        let shift = harmonic.fits.ringdown_amplitude_shift.at(&inputs.point);
        let (start, beat) = (tanh(&shift), (overtone - damping) * 0.5);
        // At a higher rate the peak would be a minimum.
        let limit = damping * -0.5 / start;
        let rate = C::select(limit.abs().less_than(beat), limit, beat);
        let height = peak * damping / (rate * (-start.square() + 1.0));
        [height, rate, shift, peak - height * start]
    }

    #[inline(never)]
    pub fn at<V: Sample<C>>(&self, t: &V) -> V {
        let s = *t - V::of(self.peak_time);
        let z = s * V::of(self.damping);
        let merger = || {
            let ([narrow, wide], [a, b, c, d]) = (bells(&z), self.merger);
            [V::of(a) + narrow * V::of(b) + wide * V::of(c) + s.square() * V::of(d)]
        };
        let ringdown = || {
            let [height, rate, shift, floor] = self.ringdown;
            let step = tanh(&(s * V::of(rate) + V::of(shift)));
            [exp(&-z) * (step * V::of(height) + V::of(floor))]
        };
        piecewise(&s, V::constant(0.0), merger, ringdown)[0]
    }
}
