//! The three-region amplitude that IMRPhenomD and IMRPhenomXAS have in common.

use crate::mode::Curve;
use crate::mode::{Lorentzian, Power};
use crate::physics::remnant::Ringdown;
use chirpwave_math::{Dual, Real, horner};

/// A value with its derivative by Mf.
type Sloped<T> = Dual<T, 1>;

/// The inspiral and ringdown amplitudes over (Mf)^(-7/6), and the gap between them.
pub struct Amplitude<T> {
    /// By powers of (Mf)^(1/3).
    pub inspiral: [T; 10],
    pub inspiral_end: T,
    pub ringdown: Lorentzian<T>,
}

/// The ringdown's damped Lorentzian with a height of 1 (arXiv:1508.07253, equation 19).
pub fn ringdown_shape<T: Real>(ringdown: &Ringdown<T>, gamma2: T, gamma3: T) -> Lorentzian<T> {
    Lorentzian {
        height: T::constant(1.0),
        centre: ringdown.frequency,
        sharpness: (ringdown.damping * gamma3).recip(),
        decay: gamma2,
    }
}

/// Where a damped Lorentzian peaks. With a decay of 1 or more it has no peak, and the root that
/// would be imaginary is dropped.
pub fn peak_frequency<T: Real>(shape: &Lorentzian<T>) -> T {
    let one = T::constant(1.0);
    let has_peak = shape.decay.less_than(one);
    let root = T::select(has_peak, one - shape.decay.square(), one).sqrt();
    let shift = T::select(has_peak, root, T::constant(0.0)) - 1.0;
    (shape.centre + shift / (shape.decay * shape.sharpness)).abs()
}

impl<T: Real> Amplitude<T> {
    /// Writes the three regions. `bridge` gets the ends of the gap, each as a frequency and the
    /// amplitude there, and adds the terms between them.
    pub fn write(
        &self,
        curve: &mut Curve<T>,
        bridge: impl FnOnce(&mut Curve<T>, [(Sloped<T>, Sloped<T>); 2]),
    ) {
        let start = Dual::variable(self.inspiral_end, 0);
        let peak = Dual::variable(peak_frequency(&self.ringdown), 0);
        let ends = [
            (start, horner(&self.inspiral, start.cbrt(), Dual::fixed)),
            (peak, self.ringdown.at(peak, Dual::fixed)),
        ];
        curve.begin_piece(T::constant(0.0));
        curve.polynomial(Power::MinusSevenSixths, Power::Third, &self.inspiral);
        bridge(curve.begin_piece(start.value), ends);
        curve.begin_piece(peak.value).lorentzian(Power::MinusSevenSixths, self.ringdown);
    }
}

/// The coefficients of the quartic with the given value and slope at both ends, and `middle` halfway.
pub fn bridging_quartic<T: Real>(
    [(a, left), (b, right)]: [(Sloped<T>, Sloped<T>); 2],
    middle: T,
) -> [T; 5] {
    let (start, width) = (a.value, b.value - a.value);
    let (left_slope, right_slope) = (left.tangent[0] * width, right.tangent[0] * width);
    let (to_middle, to_end) = (middle - left.value, right.value - left.value);
    // By powers of t = (f - start) / width.
    let local = [
        left.value,
        left_slope,
        to_middle * 16.0 - to_end * 5.0 - left_slope * 4.0 + right_slope,
        to_end * 14.0 - to_middle * 32.0 + left_slope * 5.0 - right_slope * 3.0,
        to_middle * 16.0 - to_end * 8.0 + (right_slope - left_slope) * 2.0,
    ];
    let (slope, offset) = (width.recip(), -start / width);
    let mut quartic = [T::constant(0.0); 5];
    for (degree, &coefficient) in local.iter().rev().enumerate() {
        for power in (1..=degree).rev() {
            quartic[power] = quartic[power] * offset + quartic[power - 1] * slope;
        }
        quartic[0] = quartic[0] * offset + coefficient;
    }
    quartic
}
