//! Several numbers side by side in SIMD registers.

use crate::real::{Real, doubled, half_tangent, paired};
use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_4, LOG2_E};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};
use wide::f64x8 as Vector;

/// How many numbers a [`Lanes`] holds.
pub const LANES: usize = 8;

/// The first is short enough for its product with any exponent to be exact.
const LN_2_PARTS: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];

/// `length` rounded up to a whole number of [`Lanes`].
pub const fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES)
}

/// Eight `f64`. In wasm they are four f64x2 vectors, whose independent chains of operations hide
/// each other's latency. No lane's result depends on its neighbours.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lanes(Vector);

impl Lanes {
    pub const SMALL_TANGENT: f64 = 0.25;

    #[inline(always)]
    pub fn from_array(values: [f64; LANES]) -> Self {
        Self(Vector::from_array(values))
    }

    #[inline(always)]
    pub fn from_fn(value: impl FnMut(usize) -> f64) -> Self {
        Self::from_array(from_fn(value))
    }

    #[inline(always)]
    pub fn to_array(self) -> [f64; LANES] {
        self.0.to_array()
    }

    #[inline(always)]
    pub fn lane(&self, index: usize) -> f64 {
        self.0.as_array()[index]
    }

    /// The numbers from `values[start]` on, which must be there.
    #[inline(always)]
    pub fn load(values: &[f64], start: usize) -> Self {
        let mut array = [0.0; LANES];
        array.copy_from_slice(&values[start..start + LANES]);
        Self::from_array(array)
    }

    /// The numbers from `values[start]` on, with zeros past the end.
    #[inline]
    pub fn load_or_zero(values: &[f64], start: usize) -> Self {
        if start + LANES <= values.len() {
            Self::load(values, start)
        } else {
            Self::from_fn(|lane| values.get(start + lane).copied().unwrap_or(0.0))
        }
    }

    #[inline(always)]
    pub fn store(self, values: &mut [f64], start: usize) {
        values[start..start + LANES].copy_from_slice(&self.to_array());
    }

    /// The whole groups of `values`, in order.
    #[inline(always)]
    pub fn over(values: &[f64]) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        values.as_chunks().0.iter().map(|&chunk| Self::from_array(chunk))
    }

    /// `formula` of each value, for a slice of any length.
    pub fn map(values: &[f64], formula: impl Fn(Self) -> Self) -> Vec<f64> {
        let mut results = Vec::with_capacity(padded(values.len()));
        for chunk in values.chunks(LANES) {
            let full = chunk.try_into().unwrap_or_else(|_| from_fn(|i| chunk[i % chunk.len()]));
            results.extend_from_slice(&formula(Self::from_array(full)).to_array());
        }
        results.truncate(values.len());
        results
    }

    /// 0, 1, 2, ...
    #[inline(always)]
    pub fn ramp() -> Self {
        Self::from_fn(|index| index as f64)
    }

    /// To the nearest whole number, and in a tie to the even one.
    #[inline(always)]
    pub fn round(self) -> Self {
        Self(self.0.round_ties_even())
    }

    #[cold]
    fn ln_unless(self, is_known: Vector, known: Self) -> Self {
        Self(is_known.select(known.0, self.0.ln()))
    }

    /// The arctangent, to 1e-16, of numbers within [`Lanes::SMALL_TANGENT`] of zero. The polynomial
    /// meets atan(t) / t at the Chebyshev nodes of t^2.
    #[inline(always)]
    pub fn small_atan(self) -> Self {
        const SERIES: [f64; 8] = [
            0.9999999999999997,
            -0.33333333333264525,
            0.19999999976829816,
            -0.1428571130711039,
            0.11110922525786078,
            -0.09084394448920143,
            0.07566488685373408,
            -0.05372741710419327,
        ];
        paired(self.square(), &SERIES) * self
    }

    /// The least and the greatest lane.
    #[inline(always)]
    pub fn extremes(self) -> (f64, f64) {
        (self.0.fast_reduce_min(), self.0.fast_reduce_max())
    }

    /// The lanes added up, in an order that is the same on every platform.
    #[inline(always)]
    pub fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.to_array();
        ((a + c) + (e + g)) + ((b + d) + (f + h))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $($assign_trait:ident $assign:ident)?),*) => {$(
        impl $trait for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
        impl $trait<f64> for Lanes {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::constant(other))
            }
        }
        $(impl $assign_trait for Lanes {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = (*self).$method(other);
            }
        })?
    )*};
}
operators!(Add add AddAssign add_assign, Sub sub SubAssign sub_assign, Mul mul MulAssign mul_assign, Div div);

impl Neg for Lanes {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Real for Lanes {
    type Mask = Vector;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self(Vector::splat(value))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    /// For positive numbers. One Newton step removes the error of the logarithm.
    #[inline(never)]
    fn cbrt(self) -> Self {
        let guess = (self.ln() * (1.0 / 3.0)).exp();
        guess + (self / guess.square() - guess) * (1.0 / 3.0)
    }

    /// 2^n times the (6,6) Pade approximant of the rest, with no select. It is 0 below -708.7.
    #[inline(always)]
    fn exp(self) -> Self {
        // Adding this rounds to a whole number, and leaves its biased exponent in the lowest bits.
        const ROUNDER: f64 = (3_u64 << 51) as f64 + 1023.0;
        let x = Self(self.0.fast_max(Vector::splat(-709.0)).fast_min(Vector::splat(710.0)));
        let rounded = x * LOG2_E + ROUNDER;
        let whole = rounded - ROUNDER;
        let rest = x - whole * LN_2_PARTS[0] - whole * LN_2_PARTS[1];
        let square = rest.square();
        let even = paired(square, &[1.0, 5.0 / 44.0, 1.0 / 792.0, 1.0 / 665_280.0]);
        let odd = paired(square, &[0.5, 1.0 / 66.0, 1.0 / 15_840.0]) * rest;
        (even + odd) * Self(Vector::from_bits(rounded.0.to_bits() << 52)) / (even - odd)
    }

    /// With x = 2^n m and m within a factor of sqrt 2 of 1, ln m = 2 artanh s for s = (m - 1) / (m + 1).
    /// The polynomial meets 2 artanh(s) / s at the Chebyshev nodes of s^2.
    #[inline(never)]
    fn ln(self) -> Self {
        const SERIES: [f64; 8] = [
            2.0,
            0.6666666666666765,
            0.3999999999930234,
            0.2857142876064168,
            0.22222197056726048,
            0.18183631680229329,
            0.1531252814836419,
            0.14809710360655276,
        ];
        // A whole number in the lowest bits of this one is added to it.
        const CARRIER: f64 = (1_u64 << 52) as f64;
        let bits_of = |value: f64| Vector::splat(value).to_bits();
        let biased = (self.0.to_bits() + (bits_of(1.0) - bits_of(FRAC_1_SQRT_2))) >> 52;
        let m = Self(Vector::from_bits(self.0.to_bits() + bits_of(1.0) - (biased << 52)));
        let whole = Self(Vector::from_bits(biased | bits_of(CARRIER))) - (CARRIER + 1023.0);
        let s = (m - 1.0) / (m + 1.0);
        let value = whole * LN_2_PARTS[1] + paired(s.square(), &SERIES) * s + whole * LN_2_PARTS[0];
        let is_normal = self.0.simd_ge(Vector::splat(f64::MIN_POSITIVE))
            & self.0.simd_le(Vector::splat(f64::MAX));
        if is_normal.all() { value } else { self.ln_unless(is_normal, value) }
    }

    /// To an absolute error of 1e-15, for finite numbers, with no select.
    ///
    /// atan |x| = pi/4 + atan t with t = (|x| - 1) / (|x| + 1), and atan t is the rational function
    /// of degrees 11 and 12 that meets it at the 25 Chebyshev nodes of [-1, 1].
    #[inline(always)]
    fn atan(self) -> Self {
        const P: [f64; 6] = [
            0.9999999999999889,
            2.242821595272542,
            1.7591410779575312,
            0.5729010240091237,
            0.07090860784602114,
            0.0022261219043756323,
        ];
        const Q: [f64; 7] = [
            1.0,
            2.5761549286046894,
            2.41785938753152,
            1.0064803096995427,
            0.1797411942873161,
            0.010921893871854554,
            9.7231850208535e-05,
        ];
        let size = self.abs();
        let t = (size - 1.0) / (size + 1.0);
        let square = t.square();
        let angle = paired(square, &P) * t / paired(square, &Q) + FRAC_PI_4;
        Self(angle.0.flipsign(self.0))
    }

    #[inline(always)]
    fn sin_cos_turns(self) -> (Self, Self) {
        doubled(half_tangent(self - self.round()), Self::constant(1.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn less_than(self, other: Self) -> Vector {
        self.0.simd_lt(other.0)
    }
    #[inline(always)]
    fn select(mask: Vector, if_true: Self, if_false: Self) -> Self {
        Self(mask.select(if_true.0, if_false.0))
    }
    #[inline(always)]
    fn any(mask: Vector) -> bool {
        mask.any()
    }
    #[inline]
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [Self; K] {
        let rows = self.to_array().map(table);
        from_fn(|column| Self::from_fn(|lane| rows[lane][column]))
    }
}
