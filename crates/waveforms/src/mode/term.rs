//! The forms that a term of an amplitude or a phase can take.

use super::{Frequency, Power, Tide, tide};
use chirpwave_math::{Real, horner};
use std::ops::Range;

/// height atan((f - centre) sharpness)
#[derive(Clone, Copy, Debug)]
pub struct Arctangent<T> {
    pub height: T,
    pub centre: T,
    pub sharpness: T,
}

/// height exp(-decay z) / (1 + z^2), with z = (f - centre) sharpness
#[derive(Clone, Copy, Debug)]
pub struct Lorentzian<T> {
    pub height: T,
    pub centre: T,
    pub sharpness: T,
    pub decay: T,
}

impl<T: Real> Arctangent<T> {
    #[inline(always)]
    pub fn at<X: Real>(&self, frequency: X, lift: impl Fn(T) -> X) -> X {
        ((frequency - lift(self.centre)) * lift(self.sharpness)).atan() * lift(self.height)
    }
}

impl<T: Real> Lorentzian<T> {
    #[inline(always)]
    pub fn at<X: Real>(&self, frequency: X, lift: impl Fn(T) -> X) -> X {
        let z = (frequency - lift(self.centre)) * lift(self.sharpness);
        (z * lift(-self.decay)).exp() * (lift(self.height) / (z.square() + 1.0))
    }

    /// Its value, and the first two derivatives of its logarithm.
    #[inline(never)]
    pub fn with_rates(&self, frequency: T) -> [T; 3] {
        let z = (frequency - self.centre) * self.sharpness;
        let bell = (z.square() + 1.0).recip();
        [
            (-z * self.decay).exp() * self.height * bell,
            -(z * bell * 2.0 + self.decay) * self.sharpness,
            (z.square() - 1.0) * (bell * self.sharpness).square() * 2.0,
        ]
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Polynomial,
    Logarithmic,
    Rational { numerator_length: usize },
    Modulus,
    Arctangent,
    Lorentzian,
    Tide,
}

/// A term without its numbers, which lie in one array per curve so that converting a curve is a
/// single loop.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub shape: Shape,
    pub factor: Power,
    pub variable: Power,
    pub numbers: Range<usize>,
}

/// A term with its numbers: a function of the values of its `factor` and its `variable`.
pub(super) enum Form<'a, T> {
    /// factor P(variable)
    Polynomial(&'a [T]),
    /// (factor + shift) P(variable), where the factor is ln f
    Logarithmic { shift: T, coefficients: &'a [T] },
    /// factor P(variable) / Q(variable)
    Rational { numerator: &'a [T], denominator: &'a [T] },
    /// height factor |P(variable) + i Q(variable)|
    Modulus { height: T, real: &'a [T], imaginary: &'a [T] },
    /// A function of the variable f alone.
    Arctangent(Arctangent<T>),
    /// The factor times a function of the variable f.
    Lorentzian(Lorentzian<T>),
    /// The numbers of a [`Tide`], whose factor is f and whose variable is its cube root.
    Tide(&'a [T]),
}

impl Term {
    #[inline(always)]
    pub fn form<'a, T: Real>(&self, numbers: &'a [T]) -> Form<'a, T> {
        match (self.shape, &numbers[self.numbers.clone()]) {
            (Shape::Arctangent, &[height, centre, sharpness]) => {
                Form::Arctangent(Arctangent { height, centre, sharpness })
            }
            (Shape::Lorentzian, &[height, centre, sharpness, decay]) => {
                Form::Lorentzian(Lorentzian { height, centre, sharpness, decay })
            }
            (Shape::Logarithmic, &[shift, ref coefficients @ ..]) => {
                Form::Logarithmic { shift, coefficients }
            }
            (Shape::Rational { numerator_length }, own) => {
                let (numerator, denominator) = own.split_at(numerator_length);
                Form::Rational { numerator, denominator }
            }
            (Shape::Modulus, &[height, ref own @ ..]) => {
                let (real, imaginary) = own.split_at(own.len() / 2);
                Form::Modulus { height, real, imaginary }
            }
            (Shape::Tide, own) => Form::Tide(own),
            (_, coefficients) => Form::Polynomial(coefficients),
        }
    }

    /// Turns a term in Mf into `scale` times the same term in f.
    pub fn rescale<T: Real>(&self, numbers: &mut [T], mass: &Frequency<T>, scale: T) {
        let (factor, step) = (mass.power(self.factor), mass.power(self.variable));
        let fold = |coefficients: &mut [T], mut weight: T| {
            for coefficient in coefficients {
                *coefficient *= weight;
                weight *= step;
            }
        };
        match (self.shape, &mut numbers[self.numbers.clone()]) {
            (Shape::Arctangent | Shape::Lorentzian, [height, centre, sharpness, ..]) => {
                *height *= scale * factor;
                *centre = *centre / step;
                *sharpness *= step;
            }
            (Shape::Logarithmic, [shift, coefficients @ ..]) => {
                *shift += factor;
                fold(coefficients, scale);
            }
            (Shape::Rational { numerator_length }, own) => {
                let (numerator, denominator) = own.split_at_mut(numerator_length);
                fold(numerator, scale * factor);
                fold(denominator, T::constant(1.0));
            }
            (Shape::Modulus, [height, own @ ..]) => {
                *height *= scale * factor;
                let (real, imaginary) = own.split_at_mut(own.len() / 2);
                fold(real, T::constant(1.0));
                fold(imaginary, T::constant(1.0));
            }
            (Shape::Tide, own) => tide::rescale(own, mass, scale),
            (_, coefficients) => fold(coefficients, scale * factor),
        }
    }
}

impl<T: Real> Form<'_, T> {
    /// `lift` brings the term's numbers to the type of the frequency: lanes, or a dual.
    #[inline(always)]
    pub fn at<X: Real>(&self, factor: X, variable: X, lift: impl Fn(T) -> X + Copy) -> X {
        match *self {
            Form::Polynomial(coefficients) => horner(coefficients, variable, lift) * factor,
            Form::Logarithmic { shift, coefficients } => {
                horner(coefficients, variable, lift) * (factor + lift(shift))
            }
            Form::Rational { numerator, denominator } => {
                horner(numerator, variable, lift) * factor / horner(denominator, variable, lift)
            }
            Form::Modulus { height, real, imaginary } => {
                let (re, im) = (horner(real, variable, lift), horner(imaginary, variable, lift));
                (re.square() + im.square()).sqrt() * (factor * lift(height))
            }
            Form::Arctangent(arctangent) => arctangent.at(variable, lift),
            Form::Lorentzian(lorentzian) => lorentzian.at(variable, lift) * factor,
            Form::Tide(numbers) => Tide::of(numbers).at(factor, variable, lift),
        }
    }
}
