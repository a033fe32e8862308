//! A shortcut for dense grids, where the kernels would wait for memory.
//!
//! On a grid of 1/128 Hz a block spans so little that a curve is a polynomial there, to rounding.
//! It is evaluated at one lane of Chebyshev nodes, and no power but the frequency itself is read.

use super::curve::Piece;
use super::term::Form;
use super::{Block, Curve, Frequency, Tide};
use chirpwave_math::{Interpolant, LANES, Lanes, Real, horner};

/// A block that is wider than this share of its frequency is not tried.
const WIDEST: f64 = 0.02;
/// The most that the two highest Chebyshev terms may come to, relative to the scale of the curve.
/// They fall off a hundredfold a term, so the error is far less.
const LAST_TERMS: f64 = 1e-12;
/// If they come to less than this, they are left out.
const ROUNDING: f64 = 1e-15;

/// A block of frequencies that may be narrow enough.
pub(super) struct Dense<'a> {
    frequencies: &'a [f64],
    centre: f64,
    half_width: f64,
    nodes: Frequency<Lanes>,
}

impl<'a> Dense<'a> {
    /// `frequencies` are a whole block's.
    #[inline]
    pub fn new(frequencies: &'a [f64]) -> Option<Self> {
        let (first, last) = (frequencies[0], frequencies[frequencies.len() - 1]);
        let (centre, half_width) = (0.5 * (first + last), 0.5 * (last - first));
        (last > first * (1.0 + 1e-6) && last < first * (1.0 + WIDEST)).then(|| Self {
            frequencies,
            centre,
            half_width,
            nodes: Frequency::new(Interpolant::nodes() * half_width + centre),
        })
    }

    /// Writes one piece of a curve over the block, unless the polynomial would not do. The curve's
    /// scale is its own size, or `least_scale` if that is greater.
    #[inline(never)]
    pub fn fill(
        &self,
        curve: &Curve<f64>,
        piece: &Piece<f64>,
        least_scale: f64,
        out: &mut Block,
    ) -> bool {
        let mut values = self.nodes.value * piece.slope + piece.offset;
        for term in curve.terms[piece.terms.clone()].iter().chain(curve.shared_terms()) {
            let (factor, variable) =
                (self.nodes.power(term.factor), self.nodes.power(term.variable));
            let form = term.form(&curve.numbers);
            // The nodes would miss a kink near either end of the block.
            if let Form::Tide(numbers) = form
                && Tide::of(numbers).has_kink_within(self.centre, self.half_width)
            {
                return false;
            }
            values += form.at(factor, variable, Lanes::constant);
        }
        let series = Interpolant::through(values);
        let (last_terms, scale) = (series.last_terms(), values.lane(0).abs().max(least_scale));
        if last_terms.is_nan() || last_terms > LAST_TERMS * scale {
            return false;
        }
        match last_terms <= ROUNDING * scale {
            true => self.write(series.powers::<{ LANES - 2 }>(), out),
            false => self.write(series.powers::<LANES>(), out),
        }
        true
    }

    #[inline(never)]
    fn write<const N: usize>(&self, mut coefficients: [f64; N], out: &mut Block) {
        let (mut unit, step) = (1.0, self.half_width.recip());
        for coefficient in &mut coefficients {
            (*coefficient, unit) = (*coefficient * unit, unit * step);
        }
        for (target, frequency) in
            out.as_chunks_mut().0.iter_mut().zip(Lanes::over(self.frequencies))
        {
            *target = horner(&coefficients, frequency - self.centre, Lanes::constant).to_array();
        }
    }
}
