//! Calibrated fits as tables, and the one routine that evaluates them.

use crate::{Binary, Masses};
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

/// Which combination of the spins a [`SumFit`] is a function of.
#[derive(Clone, Copy)]
pub enum Spin {
    /// As in [`FitPoint::by_total_spin`].
    Total,
    /// As in [`FitPoint::by_reduced_spin`].
    Reduced,
    /// (chi_1 + chi_2) / 2
    Mean,
}

/// A fit of free form, as the higher modes have: a sum of parts. Body 1 is the heavier.
pub struct SumFit(pub Spin, pub &'static [Part]);

/// A [`Surface`], or a quotient of two, times powers of delta, of chi_1 - chi_2 and of sqrt(eta).
pub struct Part {
    /// Indices in the two lists of a [`SumPoint`].
    asymmetry: u8,
    root: u8,
    above: Surface,
    below: Surface,
}

/// The powers of sqrt(eta) run from -2 to 14.
const LOWEST_ROOT: i8 = -2;
const ROOTS: usize = 17;

/// The power of delta is at most 1, and that of the difference at most 3.
pub const fn part([delta, difference, root]: [i8; 3], above: Surface) -> Part {
    let (asymmetry, root) = ((2 * difference + delta) as u8, (root - LOWEST_ROOT) as u8);
    assert!(delta < 2 && difference < 4 && (root as usize) < ROOTS);
    Part { asymmetry, root, above, below: &[] }
}

impl Part {
    pub const fn over(self, below: Surface) -> Self {
        Self { below, ..self }
    }
}

/// The variables of a [`SumFit`], with the powers that all fits share.
pub struct SumPoint<T> {
    eta: T,
    spins: [T; 3],
    asymmetries: [T; 8],
    roots: [T; ROOTS],
}

impl<T: Real> SumPoint<T> {
    /// Either body may be the heavier.
    #[inline(never)]
    pub fn new(binary: &Binary<T>) -> Self {
        let (Masses { eta, delta, .. }, [first, second]) = (binary.masses, binary.spins);
        let is_swapped = delta.less_than(T::constant(0.0));
        let difference = T::select(is_swapped, second - first, first - second);
        // Every fit of an odd mode is 0 for identical bodies, and its shape comes from their ratios.
        // This is too small to change any other delta, and gives the limit from unequal masses.
        let delta = delta.abs() + 1e-60;
        let mut asymmetries = [T::constant(1.0); 8];
        asymmetries[1] = delta;
        for index in 2..asymmetries.len() {
            asymmetries[index] = asymmetries[index - 2] * difference;
        }
        let mut roots = [eta.recip(); ROOTS];
        roots[1] = roots[0].sqrt();
        for index in 2..ROOTS {
            roots[index] = roots[index - 2] * eta;
        }
        let [total, reduced] = [FitPoint::by_total_spin(binary), FitPoint::by_reduced_spin(binary)];
        Self { eta, spins: [total.spin, reduced.spin, (first + second) * 0.5], asymmetries, roots }
    }

    pub fn spin(&self, kind: Spin) -> T {
        self.spins[kind as usize]
    }
}

impl SumFit {
    pub const ZERO: Self = Self(Spin::Mean, &[]);

    #[inline(never)]
    pub fn at<T: Real>(&self, point: &SumPoint<T>) -> T {
        let value = |table| surface(table, &point.eta, &point.spins[self.0 as usize]);
        let mut sum = T::constant(0.0);
        for part in self.1 {
            let mut factor =
                point.asymmetries[part.asymmetry as usize] * point.roots[part.root as usize];
            if !part.below.is_empty() {
                factor = factor / value(part.below);
            }
            sum += value(part.above) * factor;
        }
        sum
    }
}
