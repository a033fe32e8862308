//! Several numbers side by side in SIMD registers.

use crate::real::{Real, paired, reduced_sin_cos};
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_4, LOG2_E};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};
use wide::f64x8 as Vector;

/// How many numbers a [`Lanes`] holds.
pub const LANES: usize = 8;

/// `length` rounded up to a whole number of [`Lanes`].
pub const fn padded(length: usize) -> usize {
    length.next_multiple_of(LANES)
}

/// Eight `f64`. In wasm they are four f64x2 vectors, whose independent chains of operations hide
/// each other's latency. No lane's result depends on its neighbours.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lanes(Vector);

impl Lanes {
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
        const LN_2_PARTS: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
        let x = Self(self.0.fast_max(Vector::splat(-709.0)).fast_min(Vector::splat(710.0)));
        let rounded = x * LOG2_E + ROUNDER;
        let whole = rounded - ROUNDER;
        let rest = x - whole * LN_2_PARTS[0] - whole * LN_2_PARTS[1];
        let square = rest.square();
        let even = paired(square, &[1.0, 5.0 / 44.0, 1.0 / 792.0, 1.0 / 665_280.0]);
        let odd = paired(square, &[0.5, 1.0 / 66.0, 1.0 / 15_840.0]) * rest;
        (even + odd) * Self(Vector::from_bits(rounded.0.to_bits() << 52)) / (even - odd)
    }
    #[inline(never)]
    fn ln(self) -> Self {
        Self(self.0.ln())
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
        reduced_sin_cos(self - self.round())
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
