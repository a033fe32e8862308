//! Forward-mode automatic differentiation.

use crate::real::Real;
use std::f64::consts::TAU;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

/// A value with its derivatives by `N` variables.
#[derive(Clone, Copy, Debug)]
pub struct Dual<T, const N: usize> {
    pub value: T,
    pub tangent: [T; N],
}

impl<T: Real, const N: usize> Dual<T, N> {
    /// A value that depends on no variable.
    #[inline(always)]
    pub fn fixed(value: T) -> Self {
        Self { value, tangent: [T::constant(0.0); N] }
    }

    /// The variable of the given index. An index past the last gives a fixed value.
    #[inline(always)]
    pub fn variable(value: T, index: usize) -> Self {
        let mut dual = Self::fixed(value);
        if let Some(tangent) = dual.tangent.get_mut(index) {
            *tangent = T::constant(1.0);
        }
        dual
    }

    /// The function of `self` that has the given value and slope here.
    #[inline(always)]
    pub fn chain(self, value: T, slope: T) -> Self {
        self.combine(self, value, |tangent, _| tangent * slope)
    }

    #[inline(always)]
    fn combine(mut self, other: Self, value: T, rule: impl Fn(T, T) -> T) -> Self {
        for index in 0..N {
            self.tangent[index] = rule(self.tangent[index], other.tangent[index]);
        }
        Self { value, ..self }
    }
}

macro_rules! operator {
    ($trait:ident<$right:ty>::$method:ident($a:ident, $b:ident) $body:block) => {
        #[allow(clippy::suspicious_arithmetic_impl, reason = "the rules of differentiation")]
        impl<T: Real, const N: usize> $trait<$right> for Dual<T, N> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                $body
            }
        }
    };
}
operator!(Add<Self>::add(a, b) { a.combine(b, a.value + b.value, |da, db| da + db) });
operator!(Sub<Self>::sub(a, b) { a.combine(b, a.value - b.value, |da, db| da - db) });
operator!(Mul<Self>::mul(a, b) {
    a.combine(b, a.value * b.value, |da, db| da * b.value + db * a.value)
});
operator!(Div<Self>::div(a, b) {
    let inverse = b.value.recip();
    let value = a.value / b.value;
    a.combine(b, value, |da, db| (da - db * value) * inverse)
});
operator!(Add<f64>::add(a, b) { Self { value: a.value + b, ..a } });
operator!(Sub<f64>::sub(a, b) { Self { value: a.value - b, ..a } });
operator!(Mul<f64>::mul(a, b) { a.chain(a.value * b, T::constant(b)) });
operator!(Div<f64>::div(a, b) { a.chain(a.value / b, T::constant(1.0 / b)) });

macro_rules! assignments {
    ($($trait:ident $assign:ident $method:ident),*) => {$(
        impl<T: Real, const N: usize> $trait for Dual<T, N> {
            #[inline(always)]
            fn $assign(&mut self, other: Self) {
                *self = (*self).$method(other);
            }
        }
    )*};
}
assignments!(AddAssign add_assign add, SubAssign sub_assign sub, MulAssign mul_assign mul);

impl<T: Real, const N: usize> Neg for Dual<T, N> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        self.combine(self, -self.value, |tangent, _| -tangent)
    }
}

impl<T: Real, const N: usize> Real for Dual<T, N> {
    type Mask = T::Mask;

    #[inline(always)]
    fn constant(value: f64) -> Self {
        Self::fixed(T::constant(value))
    }
    #[inline]
    fn sqrt(self) -> Self {
        let root = self.value.sqrt();
        self.chain(root, T::constant(0.5) / root)
    }
    #[inline]
    fn cbrt(self) -> Self {
        let root = self.value.cbrt();
        self.chain(root, root / (self.value * 3.0))
    }
    #[inline(always)]
    fn exp(self) -> Self {
        let value = self.value.exp();
        self.chain(value, value)
    }
    #[inline]
    fn ln(self) -> Self {
        self.chain(self.value.ln(), self.value.recip())
    }
    #[inline(always)]
    fn atan(self) -> Self {
        self.chain(self.value.atan(), (self.value.square() + 1.0).recip())
    }
    #[inline]
    fn sin_cos_turns(self) -> (Self, Self) {
        let (sin, cos) = self.value.sin_cos_turns();
        (self.chain(sin, cos * TAU), self.chain(cos, sin * -TAU))
    }
    #[inline]
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = self.value.sin_cos();
        (self.chain(sin, cos), self.chain(cos, -sin))
    }
    #[inline(always)]
    fn square(self) -> Self {
        self.chain(self.value.square(), self.value + self.value)
    }
    #[inline(always)]
    fn less_than(self, other: Self) -> T::Mask {
        self.value.less_than(other.value)
    }
    #[inline(always)]
    fn select(mask: T::Mask, if_true: Self, if_false: Self) -> Self {
        let choose = |yes, no| T::select(mask, yes, no);
        if_true.combine(if_false, choose(if_true.value, if_false.value), choose)
    }
    #[inline(always)]
    fn any(mask: T::Mask) -> bool {
        T::any(mask)
    }
    #[inline]
    fn look_up<const K: usize>(self, table: impl Fn(f64) -> [f64; K]) -> [Self; K] {
        self.value.look_up(table).map(Self::fixed)
    }
}
