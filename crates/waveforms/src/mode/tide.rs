//! The term for a tidal phase whose Love number grows with the frequency (arXiv:2311.07456).

use super::Frequency;
use chirpwave_math::{Dual, Lanes, Real, horner, planck_step};

/// The fade lasts for this share of the frequency at which it starts.
const FADE_LENGTH: f64 = 1.35 / 1.15 - 1.0;

/// With x = f^(1/3): x^5 P(x) / Q(x) (offset + slope f + height / (1 + exp(shift - rate f))).
/// From the frequency `hold` on it is `held`, and from `fade` on a Planck step leads to x^5 L(x).
#[derive(Clone, Copy)]
pub struct Tide<'a, T> {
    /// hold, held and fade
    pub ending: &'a [T; 3],
    /// offset, slope, height, rate and shift
    pub enhancement: &'a [T; 5],
    pub numerator: &'a [T; 10],
    pub denominator: &'a [T; 7],
    pub late: &'a [T; 6],
}

/// How many numbers a [`Tide`] has.
pub(super) const NUMBERS: usize = 31;

/// 1 / (1 + exp(-argument)). It is 0 or 1 to rounding long before the exponential overflows.
#[inline(never)]
pub fn logistic<X: Real>(argument: X) -> X {
    ((-argument).max(X::constant(-100.0)).min(X::constant(100.0)).exp() + 1.0).recip()
}

#[inline(never)]
fn series_at<T: Real, X: Real>(coefficients: &[T], x: X, lift: impl Fn(T) -> X) -> X {
    horner(coefficients, x, lift)
}

#[inline(never)]
fn faded_share<X: Real>(frequency: X, fade: X) -> X {
    planck_step((frequency / fade - 1.0) / FADE_LENGTH)
}

impl<'a, T: Real> Tide<'a, T> {
    /// From its numbers, in the order of its fields.
    #[inline(always)]
    pub(super) fn of(numbers: &'a [T]) -> Self {
        fn part<T, const N: usize>(numbers: &[T], first: usize) -> &[T; N] {
            numbers[first..].first_chunk().expect("a tide has all its numbers")
        }
        Self {
            ending: part(numbers, 0),
            enhancement: part(numbers, 3),
            numerator: part(numbers, 8),
            denominator: part(numbers, 18),
            late: part(numbers, 25),
        }
    }

    /// `lift` brings its numbers to the type of the frequency, whose cube root is `x`.
    #[inline(never)]
    pub fn at<X: Real>(&self, frequency: X, x: X, lift: impl Fn(T) -> X + Copy) -> X {
        let ([hold, held, fade], [offset, slope, height, rate, shift]) =
            (*self.ending, *self.enhancement);
        let step = logistic(frequency * lift(rate) - lift(shift));
        let enhancement = frequency * lift(slope) + lift(offset) + step * lift(height);
        let power = frequency * x.square();
        let ratio = series_at(self.numerator, x, lift) / series_at(self.denominator, x, lift);
        let early =
            X::select(frequency.less_than(lift(hold)), power * ratio * enhancement, lift(held));
        if !X::any(lift(fade).less_than(frequency)) {
            return early;
        }
        let late = power * series_at(self.late, x, lift);
        early + (late - early) * faded_share(frequency, lift(fade))
    }
}

/// Turns the numbers of a [`Tide`] in Mf into those of `scale` times the same in f.
#[inline(never)]
pub(super) fn rescale<T: Real>(numbers: &mut [T], mass: &Frequency<T>, scale: T) {
    let [hold, held, fade, _, slope, _, rate, _, series @ ..] = numbers else { return };
    let inverse = mass.value.recip();
    for (number, factor) in
        [(hold, inverse), (held, scale), (fade, inverse), (slope, mass.value), (rate, mass.value)]
    {
        *number *= factor;
    }
    let leading = scale * mass.value * mass.third.square();
    for (orders, mut weight) in [(0..10, leading), (10..17, T::constant(1.0)), (17..23, leading)] {
        for coefficient in &mut series[orders] {
            *coefficient *= weight;
            weight *= mass.third;
        }
    }
}

impl Tide<'_, f64> {
    /// Whether it comes to be held within `reach` of a frequency.
    pub(super) fn has_kink_within(&self, frequency: f64, reach: f64) -> bool {
        (self.ending[0] - frequency).abs() <= reach
    }

    /// Adds `weight` times its derivative by each of its numbers. It is continuous at `hold`, so
    /// that number has none.
    #[inline(always)]
    pub(super) fn add_slopes(
        &self,
        weight: Lanes,
        frequency: Lanes,
        x: Lanes,
        sums: &mut [Lanes; NUMBERS],
    ) {
        let ([hold, held, fade], [offset, slope, height, rate, shift]) =
            (*self.ending, *self.enhancement);
        let (zero, is_free) = (Lanes::default(), frequency.less_than(Lanes::constant(hold)));
        let of = |series: &[f64]| series_at(series, x, Lanes::constant);
        let (power, step) = (frequency * x.square(), logistic(frequency * rate - shift));
        let enhancement = frequency * slope + offset + step * height;
        let inverse = Lanes::select(is_free, of(self.denominator).recip(), zero);
        let plain = power * of(self.numerator) * inverse;

        let [_, by_held, by_fade, by_offset, by_slope, by_height, by_rate, by_shift, series @ ..] =
            sums;
        let mut late_weight = zero;
        if Lanes::any(Lanes::constant(fade).less_than(frequency)) {
            let start = Dual::<Lanes, 1>::variable(Lanes::constant(fade), 0);
            let share = faded_share(Dual::fixed(frequency), start);
            let early = Lanes::select(is_free, plain * enhancement, Lanes::constant(held));
            *by_fade += weight * share.tangent[0] * (power * of(self.late) - early);
            late_weight = weight * share.value;
        }
        let early_weight = weight - late_weight;
        let weighted = early_weight * plain;
        let by_argument = weighted * (step - step.square()) * height;
        *by_held += Lanes::select(is_free, zero, early_weight);
        *by_offset += weighted;
        *by_slope += weighted * frequency;
        *by_height += weighted * step;
        *by_rate += by_argument * frequency;
        *by_shift -= by_argument;
        for (orders, mut moment) in [
            (0..10, early_weight * power * enhancement * inverse),
            (10..17, -weighted * enhancement * inverse),
            (17..23, late_weight * power),
        ] {
            for sum in &mut series[orders] {
                *sum += moment;
                moment *= x;
            }
        }
    }
}
