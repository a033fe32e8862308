//! The number type that every formula is generic over.

use std::f64::consts::{PI, TAU};
use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// A real number, several in SIMD lanes, or either with derivatives.
///
/// A plain `f64` may stand on the right of an operator only, so `1 - x` is written `-x + 1.0`.
/// Lanes cannot branch: choose with [`Real::select`], and keep the side not taken finite.
pub trait Real:
    Copy
    + Debug
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
    + AddAssign
    + SubAssign
    + MulAssign
{
    /// The outcome of a comparison, one truth value a lane.
    type Mask: Copy;

    fn constant(value: f64) -> Self;
    fn sqrt(self) -> Self;
    fn cbrt(self) -> Self;
    fn exp(self) -> Self;
    fn ln(self) -> Self;
    fn atan(self) -> Self;
    /// Sine and cosine of an angle in turns, whose range reduction is one exact subtraction.
    fn sin_cos_turns(self) -> (Self, Self);

    fn less_than(self, other: Self) -> Self::Mask;
    fn select(mask: Self::Mask, if_true: Self, if_false: Self) -> Self;
    /// Whether the mask holds in any lane.
    fn any(mask: Self::Mask) -> bool;
    /// Looks up constants by each lane's value. The results carry no derivative.
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [Self; K];

    /// Sine and cosine of an angle in radians.
    #[inline]
    fn sin_cos(self) -> (Self, Self) {
        (self / TAU).sin_cos_turns()
    }

    /// The angle of the point (x, self), from -pi to pi. It is 0 at the origin.
    #[inline(never)]
    fn atan2(self, x: Self) -> Self {
        let zero = Self::constant(0.0);
        let is_steep = x.abs().less_than(self.abs());
        let (above, below) = (Self::select(is_steep, -x, self), Self::select(is_steep, self, x));
        let angle =
            (above / Self::select(zero.less_than(below.abs()), below, Self::constant(1.0))).atan();
        let half_turn = Self::select(self.less_than(zero), Self::constant(-PI), Self::constant(PI));
        angle
            + Self::select(
                is_steep,
                half_turn * 0.5,
                Self::select(x.less_than(zero), half_turn, zero),
            )
    }

    #[inline(always)]
    fn square(self) -> Self {
        self * self
    }

    #[inline(always)]
    fn recip(self) -> Self {
        Self::constant(1.0) / self
    }

    /// A small whole power, by repeated products.
    #[inline(always)]
    fn pow(self, exponent: u32) -> Self {
        match exponent {
            0 => Self::constant(1.0),
            _ => (1..exponent).fold(self, |product, _| product * self),
        }
    }

    /// Any power of a positive number.
    #[inline]
    fn powf(self, exponent: f64) -> Self {
        (self.ln() * exponent).exp()
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::select(self.less_than(Self::constant(0.0)), -self, self)
    }

    /// The larger of the two, and `self` in a tie.
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::select(self.less_than(other), other, self)
    }

    /// The smaller of the two, and `self` in a tie.
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self::select(other.less_than(self), other, self)
    }
}

/// `c[0] + c[1] x + c[2] x^2 + ...`, each coefficient first converted by `lift`.
///
/// Horner's rule runs in x^2 over pairs of terms. That takes no more operations, and halves the
/// chain of those that wait for each other, which is what limits the kernels.
#[inline(always)]
pub fn horner<C: Copy, T: Real>(coefficients: &[C], x: T, lift: impl Fn(C) -> T) -> T {
    let pair = |&[low, high]: &[C; 2]| lift(high) * x + lift(low);
    let (lower, mut sum) = match coefficients.as_chunks() {
        (pairs, &[highest]) => (pairs, lift(highest)),
        ([lower @ .., highest], _) => (lower, pair(highest)),
        _ => return T::constant(0.0),
    };
    let square = x.square();
    for next in lower.iter().rev() {
        sum = sum * square + pair(next);
    }
    sum
}

/// [`horner`] with constant coefficients.
#[inline(always)]
pub(crate) fn paired<T: Real>(x: T, coefficients: &[f64]) -> T {
    horner(coefficients, x, T::constant)
}

/// `c[0] + c[1] x + c[2] x^2 + ...` with constant coefficients.
#[inline(always)]
pub fn polynomial<T: Real>(x: T, coefficients: &[f64]) -> T {
    match coefficients {
        [] => T::constant(0.0),
        [only] => T::constant(*only),
        [lower @ .., next, highest] => {
            let mut sum = x * *highest + *next;
            for &coefficient in lower.iter().rev() {
                sum = sum * x + coefficient;
            }
            sum
        }
    }
}

/// p and q with tan(pi r) = p / q for |r| <= 1/2: the rational function of degrees 7 and 8 that meets
/// it at the 17 Chebyshev nodes of the interval.
#[inline(always)]
pub(crate) fn half_tangent<T: Real>(r: T) -> (T, T) {
    #[allow(clippy::approx_constant, reason = "a fitted coefficient")]
    const P: [f64; 4] =
        [3.141592653589776, -4.140650571227593, 1.0539928016101703, -0.054933852194121405];
    const Q: [f64; 5] =
        [1.0, -4.607878145751784, 2.506928999904727, -0.30288507781725166, 0.00487764090772016];
    let square = r.square();
    (paired(square, &P) * r, paired(square, &Q))
}

/// `size` times the sine and the cosine of the whole angle, to 2e-15 and with no select:
/// exp(2 pi i r) = (q + ip)^2 / (q^2 + p^2).
#[inline(always)]
pub(crate) fn doubled<T: Real>((p, q): (T, T), size: T) -> (T, T) {
    let (pp, qq, pq) = (p * p, q * q, p * q);
    let norm = size / (pp + qq);
    ((pq + pq) * norm, (qq - pp) * norm)
}

impl Real for f64 {
    type Mask = bool;

    #[inline(always)]
    fn constant(value: f64) -> f64 {
        value
    }
    #[inline(always)]
    fn sqrt(self) -> f64 {
        f64::sqrt(self)
    }

    /// To an ulp. In wasm, std's correctly rounded one emulates fused multiply-adds, and is far slower.
    fn cbrt(self) -> f64 {
        if !(1e-100..1e100).contains(&self) {
            return f64::cbrt(self);
        }
        // A third of the exponent is good to 6%. Two steps of Halley's method and one of Newton's follow.
        let halley = |root: f64| root * (root.powi(3) + 2.0 * self) / (2.0 * root.powi(3) + self);
        let root = halley(halley(f64::from_bits(self.to_bits() / 3 + (682 << 52))));
        root + (self / (root * root) - root) / 3.0
    }
    #[inline(always)]
    fn exp(self) -> f64 {
        f64::exp(self)
    }
    #[inline(always)]
    fn ln(self) -> f64 {
        f64::ln(self)
    }
    #[inline(always)]
    fn atan(self) -> f64 {
        f64::atan(self)
    }
    #[inline]
    fn sin_cos_turns(self) -> (f64, f64) {
        doubled(half_tangent(self - self.round_ties_even()), 1.0)
    }
    #[inline(always)]
    fn sin_cos(self) -> (f64, f64) {
        f64::sin_cos(self)
    }
    #[inline(always)]
    fn less_than(self, other: f64) -> bool {
        self < other
    }
    #[inline(always)]
    fn select(mask: bool, if_true: f64, if_false: f64) -> f64 {
        if mask { if_true } else { if_false }
    }
    #[inline(always)]
    fn any(mask: bool) -> bool {
        mask
    }
    #[inline(always)]
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [f64; K] {
        table(self)
    }
}
