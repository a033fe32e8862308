//! Complex numbers over any [`Real`]. `num_complex` asks for an ordering that lanes do not have.

use crate::real::{doubled, half_tangent};
use crate::{Lanes, Real};
use std::ops::{Add, AddAssign, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Complex<T = f64> {
    pub re: T,
    pub im: T,
}

impl<T: Real> Complex<T> {
    #[inline(always)]
    pub fn new(re: T, im: T) -> Self {
        Self { re, im }
    }

    #[inline(always)]
    pub fn zero() -> Self {
        Self::constant(Complex::new(0.0, 0.0))
    }

    #[inline(always)]
    pub fn constant(value: Complex) -> Self {
        Self::new(T::constant(value.re), T::constant(value.im))
    }

    /// exp(2 pi i turns)
    #[inline(always)]
    pub fn from_turns(turns: T) -> Self {
        let (im, re) = turns.sin_cos_turns();
        Self { re, im }
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self::new(self.re, -self.im)
    }

    #[inline(always)]
    pub fn scale(self, factor: T) -> Self {
        Self::new(self.re * factor, self.im * factor)
    }

    /// `self` times the conjugate of `other`.
    #[inline(always)]
    pub fn mul_conj(self, other: Self) -> Self {
        Self::new(self.re * other.re + self.im * other.im, self.im * other.re - self.re * other.im)
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> T {
        self.re.square() + self.im.square()
    }

    #[inline(always)]
    pub fn abs(self) -> T {
        self.norm_sqr().sqrt()
    }

    /// The modulus, with derivatives of zero at the origin, where it has none.
    #[inline]
    pub fn abs_or_zero(self) -> T {
        let (zero, square) = (T::constant(0.0), self.norm_sqr());
        T::select(zero.less_than(square), square.sqrt(), zero)
    }
}

impl Complex {
    /// The argument in radians, in [-pi, pi].
    pub fn arg(self) -> f64 {
        self.im.atan2(self.re)
    }
}

impl Complex<Lanes> {
    /// The number with twice the argument, and this modulus.
    #[inline(always)]
    pub fn doubled(self, size: Lanes) -> Self {
        let (im, re) = doubled((self.im, self.re), size);
        Self { re, im }
    }

    /// Takes turns from `re`, and writes numbers with half their argument, for [`Complex::doubled`].
    ///
    /// [`Complex::from_turns`] is one chain of operations, too long for a processor to overlap with
    /// the next group's. So hot loops take each half of it in a pass of its own.
    #[inline(never)]
    pub fn write_halfway(re: &mut [f64], im: &mut [f64]) {
        for (re, im) in re.as_chunks_mut().0.iter_mut().zip(im.as_chunks_mut().0) {
            let turns = Lanes::from_array(*re);
            let (p, q) = half_tangent(turns - turns.round());
            (*re, *im) = (q.to_array(), p.to_array());
        }
    }

    #[inline(always)]
    pub fn load(re: &[f64], im: &[f64], start: usize) -> Self {
        Self::new(Lanes::load(re, start), Lanes::load(im, start))
    }

    #[inline(always)]
    pub fn store(self, re: &mut [f64], im: &mut [f64], start: usize) {
        self.re.store(re, start);
        self.im.store(im, start);
    }

    /// The lanes added up.
    #[inline(always)]
    pub fn sum(self) -> Complex {
        Complex::new(self.re.sum(), self.im.sum())
    }
}

impl<T: Real> Add for Complex<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::new(self.re + other.re, self.im + other.im)
    }
}

impl<T: Real> AddAssign for Complex<T> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T: Real> Sub for Complex<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::new(self.re - other.re, self.im - other.im)
    }
}

impl<T: Real> Mul for Complex<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(self.re * other.re - self.im * other.im, self.re * other.im + self.im * other.re)
    }
}
