//! The functions of frequency that terms are built from.

use chirpwave_math::Real;

/// A power of the frequency, or its logarithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Power {
    One,
    Linear,
    Inverse,
    Third,
    TwoThirds,
    ThreeQuarters,
    MinusFiveThirds,
    MinusSevenSixths,
    SevenSixths,
    ThirteenSixths,
    /// f^(13/6) (f^(2/3))^2.89, from the fit of the tidal amplitude.
    TidalFit,
    Logarithm,
}

impl Power {
    pub const COUNT: usize = Self::Logarithm as usize + 1;
    /// The fitted power of x = (pi M f)^(2/3) in the tidal amplitude.
    pub const TIDAL_EXPONENT: f64 = 2.89;
}

/// A positive frequency with the two costly functions that the other powers follow from.
#[derive(Clone, Copy, Debug)]
pub struct Frequency<T> {
    pub value: T,
    pub third: T,
    pub logarithm: T,
}

impl<T: Real> Frequency<T> {
    #[inline]
    pub fn new(value: T) -> Self {
        Self { value, third: value.cbrt(), logarithm: value.ln() }
    }

    pub fn power(&self, power: Power) -> T {
        let &Self { value, third, logarithm } = self;
        match power {
            Power::One => T::constant(1.0),
            Power::Linear => value,
            Power::Inverse => value.recip(),
            Power::Third => third,
            Power::TwoThirds => third.square(),
            Power::ThreeQuarters => (value * value.sqrt()).sqrt(),
            Power::MinusFiveThirds => third / value.square(),
            Power::MinusSevenSixths => (value * third.sqrt()).recip(),
            Power::SevenSixths => value * third.sqrt(),
            Power::ThirteenSixths => value.square() * third.sqrt(),
            Power::TidalFit => (logarithm * (13.0 / 6.0 + Power::TIDAL_EXPONENT * 2.0 / 3.0)).exp(),
            Power::Logarithm => logarithm,
        }
    }
}
