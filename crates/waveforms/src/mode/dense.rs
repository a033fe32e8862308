//! A shortcut for dense grids, where the kernels would wait for memory.
//!
//! On a grid of 1/128 Hz a block spans so little that a curve is a polynomial there, to rounding.
//! It is evaluated at one lane of Chebyshev nodes, and no power but the frequency itself is read.

use super::curve::Piece;
use super::{Block, Curve, Frequency};
use chirpwave_math::{LANES, Lanes, Real, horner};
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

/// A block that is wider than this share of its frequency is not tried.
const WIDEST: f64 = 0.02;
/// The most that the two highest Chebyshev terms may come to, relative to the scale of the curve.
/// They fall off a hundredfold a term, so the error is far less.
const LAST_TERMS: f64 = 1e-12;

struct Tables {
    nodes: Lanes,
    /// For each node, the coefficients of its Lagrange polynomial.
    lagrange: [Lanes; LANES],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let nodes: [f64; LANES] = from_fn(|k| (PI * (k as f64 + 0.5) / LANES as f64).cos());
    let basis = |own: usize| {
        let one = from_fn(|power| f64::from(power == 0));
        (0..LANES).filter(|&other| other != own).fold(one, |product: [f64; LANES], other| {
            let raised = |power: usize| power.checked_sub(1).map_or(0.0, |lower| product[lower]);
            from_fn(|power| {
                (raised(power) - nodes[other] * product[power]) / (nodes[own] - nodes[other])
            })
        })
    };
    Tables {
        nodes: Lanes::from_array(nodes),
        lagrange: from_fn(|own| Lanes::from_array(basis(own))),
    }
});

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
            nodes: Frequency::new(TABLES.nodes * half_width + centre),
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
            values += term.form(&curve.numbers).at(factor, variable, Lanes::constant);
        }
        let base = values.lane(0);
        let parts = TABLES.lagrange.iter().zip((values - base).to_array());
        let mut coefficients =
            parts.fold(Lanes::default(), |sum, (&basis, value)| sum + basis * value).to_array();
        coefficients[0] += base;
        // T_6 begins with 32 x^6, and T_7 with 64 x^7.
        let last_terms = coefficients[6].abs() / 32.0 + coefficients[7].abs() / 64.0;
        if last_terms.is_nan() || last_terms > LAST_TERMS * base.abs().max(least_scale) {
            return false;
        }
        for (target, frequency) in
            out.as_chunks_mut().0.iter_mut().zip(Lanes::over(self.frequencies))
        {
            let x = (frequency - self.centre) * (1.0 / self.half_width);
            *target = horner(&coefficients, x, Lanes::constant).to_array();
        }
        true
    }
}
