//! Calibrated fits as tables, and the one routine that evaluates them.

use crate::Binary;
use chirpwave_math::{Real, polynomial};

/// A polynomial in eta and a spin: row i holds the coefficients of spin^i, by powers of eta.
pub type Surface = &'static [&'static [f64]];

/// The value of a [`Surface`].
#[inline(never)]
pub fn surface<T: Real>(table: Surface, eta: &T, spin: &T) -> T {
    let mut rows = table.iter().rev().map(|row| polynomial(*eta, row));
    let highest = rows.next().unwrap_or(T::constant(0.0));
    rows.fold(highest, |sum, row| sum * *spin + row)
}

/// One [`Surface`] over another.
pub struct Quotient(pub Surface, pub Surface);

/// The constant 1, as the denominator of a plain polynomial.
pub const ONE: Surface = &[&[1.0]];

/// The hierarchical form of arXiv:1611.00332: a part without spin, one for equal spins, and
/// corrections in the difference of the spins.
pub struct Fit {
    pub no_spin: Quotient,
    pub equal_spin: Quotient,
    /// Multiplies (chi_1 - chi_2) delta.
    pub linear_difference: Surface,
    /// Multiplies (chi_1 - chi_2)^2.
    pub square_difference: Surface,
}

/// The variables of a [`Fit`].
pub struct FitPoint<T> {
    eta: T,
    spin: T,
    delta: T,
    difference: T,
    linear_difference: T,
    square_difference: T,
}

impl<T: Real> FitPoint<T> {
    /// With the total spin, scaled to the range -1 to 1: the variable of the late stages.
    pub fn by_total_spin(binary: &Binary<T>) -> Self {
        Self::new(binary, binary.normalised_total_spin())
    }

    /// With the reduced spin, scaled likewise: the variable of the inspiral.
    pub fn by_reduced_spin(binary: &Binary<T>) -> Self {
        Self::new(binary, binary.reduced_spin() / (binary.masses.eta * (-76.0 / 113.0) + 1.0))
    }

    fn new(binary: &Binary<T>, spin: T) -> Self {
        let difference = binary.spins[0] - binary.spins[1];
        Self {
            eta: binary.masses.eta,
            spin,
            delta: binary.masses.delta,
            difference,
            linear_difference: difference * binary.masses.delta,
            square_difference: difference.square(),
        }
    }
}

impl Fit {
    /// What a table leaves out.
    pub const ZERO: Self = Self {
        no_spin: Quotient(&[], ONE),
        equal_spin: Quotient(&[], ONE),
        linear_difference: &[],
        square_difference: &[],
    };

    #[inline(never)]
    pub fn at<T: Real>(&self, point: &FitPoint<T>) -> T {
        let value = |table| surface(table, &point.eta, &point.spin);
        let quotient = |&Quotient(above, below): &Quotient| value(above) / value(below);
        quotient(&self.no_spin)
            + quotient(&self.equal_spin)
            + value(self.linear_difference) * point.linear_difference
            + value(self.square_difference) * point.square_difference
    }
}

/// A [`Fit`] with further terms that change sign when the bodies swap, as the modes of odd m do.
/// It holds only where body 1 is the heavier.
pub struct OrderedFit {
    pub even: Fit,
    /// Multiplies delta.
    pub delta: Surface,
    /// Multiplies chi_1 - chi_2.
    pub difference: Surface,
    /// Multiplies (chi_1 - chi_2)^2 delta.
    pub delta_square_difference: Surface,
}

impl OrderedFit {
    /// What a table leaves out.
    pub const ZERO: Self =
        Self { even: Fit::ZERO, delta: &[], difference: &[], delta_square_difference: &[] };

    #[inline(never)]
    pub fn at<T: Real>(&self, point: &FitPoint<T>) -> T {
        let value = |table| surface(table, &point.eta, &point.spin);
        let of_delta =
            value(self.delta) + value(self.delta_square_difference) * point.square_difference;
        self.even.at(point) + of_delta * point.delta + value(self.difference) * point.difference
    }
}
