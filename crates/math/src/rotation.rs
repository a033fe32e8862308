//! Rotations in three dimensions, by their Cayley-Klein parameters.

use crate::{Complex, Real};
use std::ops::Mul;

/// The first column (a, b) of a matrix of SU(2), which is a unit quaternion. Unlike Euler angles it
/// has no singular place, and a spin-weighted harmonic is a polynomial in it.
#[derive(Clone, Copy, Debug)]
pub struct Rotation<T> {
    pub a: Complex<T>,
    pub b: Complex<T>,
}

impl<T: Real> Rotation<T> {
    pub fn about_z(angle: T) -> Self {
        let (sin, cos) = (angle * 0.5).sin_cos();
        Self { a: Complex::new(cos, sin), b: Complex::zero() }
    }

    pub fn about_y(angle: T) -> Self {
        let ((sin, cos), zero) = ((angle * 0.5).sin_cos(), T::constant(0.0));
        Self { a: Complex::new(cos, zero), b: Complex::new(-sin, zero) }
    }

    #[inline(always)]
    pub fn from_parts([a_re, a_im, b_re, b_im]: [T; 4]) -> Self {
        Self { a: Complex::new(a_re, a_im), b: Complex::new(b_re, b_im) }
    }

    #[inline(always)]
    pub fn parts(self) -> [T; 4] {
        [self.a.re, self.a.im, self.b.re, self.b.im]
    }
}

/// The rotation on the right acts first.
impl<T: Real> Mul for Rotation<T> {
    type Output = Self;
    #[inline]
    fn mul(self, first: Self) -> Self {
        Self {
            a: self.a * first.a - first.b.mul_conj(self.b),
            b: self.b * first.a + first.b.mul_conj(self.a),
        }
    }
}
