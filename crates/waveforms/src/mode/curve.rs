//! A piecewise function of frequency, built term by term.

use super::term::{Shape, Term};
use super::{Arctangent, Frequency, Lorentzian, Planar, Power, Tide};
use chirpwave_math::{Dual, Real};
use std::ops::Range;

/// A value with its derivative by the frequency.
pub type Sloped<T> = Dual<T, 1>;

/// From `start` on, until the next piece: offset + slope f + its own terms + the shared terms.
#[derive(Clone, Debug)]
pub(super) struct Piece<T> {
    pub start: T,
    pub offset: T,
    pub slope: T,
    pub terms: Range<usize>,
}

/// Each term joins the piece begun last, or every piece after [`Curve::begin_shared`].
#[derive(Clone, Debug)]
pub struct Curve<T> {
    pub(super) pieces: Vec<Piece<T>>,
    pub(super) terms: Vec<Term>,
    pub(super) numbers: Vec<T>,
    is_sharing: bool,
}

impl<T> Default for Curve<T> {
    fn default() -> Self {
        Self { pieces: Vec::new(), terms: Vec::new(), numbers: Vec::new(), is_sharing: false }
    }
}

impl<T: Real> Curve<T> {
    pub(super) fn clear(&mut self) {
        self.pieces.clear();
        self.terms.clear();
        self.numbers.clear();
        self.is_sharing = false;
    }

    /// Begins a piece at a frequency above the last one's start. The first starts at 0.
    pub fn begin_piece(&mut self, start: T) -> &mut Self {
        let (zero, next) = (T::constant(0.0), self.terms.len());
        self.pieces.push(Piece { start, offset: zero, slope: zero, terms: next..next });
        self
    }

    /// Begins with a piece of another curve, which has no shared terms.
    #[inline(never)]
    fn begin_as(&mut self, other: &Self, piece: &Piece<T>) {
        self.begin_piece(T::constant(0.0)).line(piece.offset, piece.slope);
        for Term { shape, factor, variable, numbers } in &other.terms[piece.terms.clone()] {
            self.push(*shape, *factor, *variable, [&other.numbers[numbers.clone()], &[]]);
        }
    }

    /// Makes an empty curve the last piece of `other`.
    pub(crate) fn begin_as_last_of(&mut self, other: &Self) {
        self.begin_as(other, &other.pieces[other.pieces.len() - 1]);
    }

    /// Makes an empty curve `stretch` P(f / `stretch`), where P is the first piece of `other`.
    pub(crate) fn begin_stretched(&mut self, other: &Self, stretch: f64) {
        self.begin_as(other, &other.pieces[0]);
        let Frequency { value, third, logarithm } = Frequency::new(stretch.recip());
        let [value, third, logarithm] = [value, third, logarithm].map(T::constant);
        self.rescale(&Frequency { value, third, logarithm }, T::constant(stretch));
    }

    /// The terms that follow hold at all frequencies. No piece may follow.
    pub fn begin_shared(&mut self) -> &mut Self {
        self.is_sharing = true;
        self
    }

    /// offset + slope f
    pub fn line(&mut self, offset: T, slope: T) -> &mut Self {
        let first = if self.is_sharing { 0 } else { self.pieces.len() - 1 };
        for piece in &mut self.pieces[first..] {
            piece.offset += offset;
            piece.slope += slope;
        }
        self
    }

    /// coefficient power(f)
    pub fn monomial(&mut self, power: Power, coefficient: T) -> &mut Self {
        self.push(Shape::Polynomial, power, power, [&[coefficient], &[]])
    }

    /// factor(f) P(variable(f))
    pub fn polynomial(&mut self, factor: Power, variable: Power, coefficients: &[T]) -> &mut Self {
        self.push(Shape::Polynomial, factor, variable, [coefficients, &[]])
    }

    /// ln(f) P(f^(1/3))
    pub fn logarithmic(&mut self, coefficients: &[T]) -> &mut Self {
        let shift = [T::constant(0.0)];
        self.push(Shape::Logarithmic, Power::Logarithm, Power::Third, [&shift, coefficients])
    }

    /// factor(f) P(variable(f)) / Q(variable(f))
    pub fn rational(&mut self, factor: Power, variable: Power, p: &[T], q: &[T]) -> &mut Self {
        self.push(Shape::Rational { numerator_length: p.len() }, factor, variable, [p, q])
    }

    /// factor(f) |P(f^(1/3)) + i Q(f^(1/3))|, from the coefficients of P and then as many of Q
    pub fn modulus(&mut self, factor: Power, coefficients: &[T]) -> &mut Self {
        self.push(Shape::Modulus, factor, Power::Third, [&[T::constant(1.0)], coefficients])
    }

    /// height exp(-rate (f - start)): a Lorentzian so wide that only its decay is left.
    pub fn exponential(&mut self, height: T, start: T, rate: T) -> &mut Self {
        const WIDTH: f64 = 1e12;
        let (sharpness, decay) = (T::constant(1.0 / WIDTH), rate * WIDTH);
        self.lorentzian(Power::One, Lorentzian { height, centre: start, sharpness, decay })
    }

    pub fn arctangent(
        &mut self,
        Arctangent { height, centre, sharpness }: Arctangent<T>,
    ) -> &mut Self {
        self.push(Shape::Arctangent, Power::One, Power::Linear, [&[height, centre, sharpness], &[]])
    }

    pub fn lorentzian(&mut self, factor: Power, lorentzian: Lorentzian<T>) -> &mut Self {
        let Lorentzian { height, centre, sharpness, decay } = lorentzian;
        self.push(
            Shape::Lorentzian,
            factor,
            Power::Linear,
            [&[height, centre, sharpness, decay], &[]],
        )
    }

    pub fn tide(&mut self, tide: Tide<T>) -> &mut Self {
        let Tide { ending, enhancement, numerator, denominator, late } = tide;
        let parts: [&[T]; 5] = [ending, enhancement, numerator, denominator, late];
        self.push(Shape::Tide, Power::Linear, Power::Third, parts)
    }

    #[inline]
    fn push<const N: usize>(
        &mut self,
        shape: Shape,
        factor: Power,
        variable: Power,
        parts: [&[T]; N],
    ) -> &mut Self {
        let first = self.numbers.len();
        for part in parts {
            self.numbers.extend_from_slice(part);
        }
        self.terms.push(Term { shape, factor, variable, numbers: first..self.numbers.len() });
        if let (false, Some(piece)) = (self.is_sharing, self.pieces.last_mut()) {
            piece.terms.end = self.terms.len();
        }
        self
    }

    /// Adds the line to the last piece that makes the value and the slope continuous at its start.
    pub fn join(&mut self) -> &mut Self {
        let [.., before, last] = &self.pieces[..] else { return self };
        let start = last.start;
        let frequency = Frequency::new(Dual::variable(start, 0));
        let step = self.piece_at(before, &frequency) - self.piece_at(last, &frequency);
        self.line(step.value - step.tangent[0] * start, step.tangent[0])
    }

    /// Adds a line to the whole curve: one with the given slope, after which the curve has `value`
    /// at `frequency`.
    pub fn anchor(&mut self, frequency: T, value: f64, slope: T) {
        let offset = -self.at(frequency).value - slope * frequency + value;
        self.begin_shared().line(offset, slope);
    }

    /// The coefficient of f in the last piece.
    pub fn last_slope(&self) -> T {
        self.pieces[self.pieces.len() - 1].slope
    }

    /// The formula of the last piece, wherever `frequency` lies.
    pub fn last_piece_at(&self, frequency: T) -> Sloped<T> {
        let last = &self.pieces[self.pieces.len() - 1];
        self.piece_at(last, &Frequency::new(Dual::variable(frequency, 0)))
    }

    pub fn at(&self, frequency: T) -> Sloped<T> {
        let powers = Frequency::new(Dual::variable(frequency, 0));
        let mut result = Dual::constant(0.0);
        let (mut unsettled, settled) = (T::constant(1.0), T::constant(0.0));
        for piece in self.pieces.iter().rev() {
            let is_before = frequency.less_than(piece.start);
            let is_here = settled.less_than(T::select(is_before, settled, unsettled));
            if T::any(is_here) {
                result = Dual::select(is_here, self.piece_at(piece, &powers), result);
                unsettled = T::select(is_here, settled, unsettled);
            }
        }
        result
    }

    #[inline(never)]
    fn piece_at(&self, piece: &Piece<T>, frequency: &Frequency<Sloped<T>>) -> Sloped<T> {
        let mut sum = frequency.value * Dual::fixed(piece.slope) + Dual::fixed(piece.offset);
        for term in self.terms[piece.terms.clone()].iter().chain(self.shared_terms()) {
            let (factor, variable) = (frequency.power(term.factor), frequency.power(term.variable));
            sum += term.form(&self.numbers).at(factor, variable, Dual::fixed);
        }
        sum
    }

    pub(super) fn shared_terms(&self) -> &[Term] {
        &self.terms[self.pieces.last().map_or(0, |piece| piece.terms.end)..]
    }

    /// Turns a curve in Mf into `scale` times the same curve in f.
    pub(crate) fn rescale(&mut self, mass: &Frequency<T>, scale: T) {
        for piece in &mut self.pieces {
            piece.start = piece.start / mass.value;
            piece.offset *= scale;
            piece.slope *= scale * mass.value;
        }
        for term in &self.terms {
            term.rescale(&mut self.numbers, mass, scale);
        }
    }

    pub(super) fn convert_into<U>(&self, target: &mut Curve<U>, convert: impl Fn(&T) -> U) {
        target.pieces.clear();
        target.pieces.extend(self.pieces.iter().map(|piece| Piece {
            start: convert(&piece.start),
            offset: convert(&piece.offset),
            slope: convert(&piece.slope),
            terms: piece.terms.clone(),
        }));
        target.terms.clone_from(&self.terms);
        target.numbers.clear();
        target.numbers.extend(self.numbers.iter().map(convert));
        target.is_sharing = self.is_sharing;
    }
}

impl<T: Planar> Curve<T> {
    pub(super) fn is_finite(&self) -> bool {
        let is_finite = |number: &T| (0..T::PLANES).all(|plane| number.plane(plane).is_finite());
        let of_piece =
            |piece: &Piece<T>| [piece.start, piece.offset, piece.slope].iter().all(is_finite);
        self.numbers.iter().all(is_finite) && self.pieces.iter().all(of_piece)
    }
}
