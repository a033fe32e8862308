//! One term over one stretch of a block.

use super::term::{Arctangent, Form, Term};
use super::{BLOCK, Block, Curve, Grid, Planar, Power};
use chirpwave_math::{LANES, Lanes, Real, horner};
use std::f64::consts::PI;
use std::ops::Range;

/// For k from -3 to 3, the tangents of k pi / 7 and of (k + 1/2) pi / 7.
const SECTORS: [(f64, f64); 7] = [
    (-4.381286267534822, -2.0765213965723364),
    (-1.2539603376627038, -0.7974733888824039),
    (-0.4815746188075286, -0.22824347439014994),
    (0.0, 0.22824347439014994),
    (0.4815746188075286, 0.7974733888824039),
    (1.2539603376627038, 2.0765213965723364),
    (4.381286267534822, f64::INFINITY),
];

/// A stretch of whole lanes, as it lies in the grid and in a block.
pub(super) struct Pass<'a> {
    grid: &'a Grid,
    in_grid: usize,
    in_block: usize,
    groups: usize,
}

impl<'a> Pass<'a> {
    #[inline(always)]
    pub fn new(grid: &'a Grid, span: Range<usize>, block_start: usize) -> Self {
        let groups = span.len().div_ceil(LANES);
        Self { grid, in_grid: span.start, in_block: span.start - block_start, groups }
    }

    #[inline(always)]
    fn groups_of(&self, power: Power) -> &'a [[f64; LANES]] {
        const ONES: &[[f64; LANES]] = &[[1.0; LANES]; BLOCK / LANES];
        let column = match power {
            Power::One => ONES,
            _ => self.grid.column(power)[self.in_grid..].as_chunks().0,
        };
        &column[..self.groups]
    }

    #[inline(always)]
    pub fn column(&self, power: Power) -> impl Iterator<Item = Lanes> + use<'a> {
        self.groups_of(power).iter().map(|&group| Lanes::from_array(group))
    }

    #[inline(always)]
    pub fn of<'b>(&self, block: &'b mut Block) -> &'b mut [[f64; LANES]] {
        &mut block[self.in_block..].as_chunks_mut().0[..self.groups]
    }

    #[inline(always)]
    pub fn read<'b>(&self, block: &'b Block) -> impl Iterator<Item = Lanes> + use<'b> {
        Lanes::over(&block[self.in_block..][..self.groups * LANES])
    }

    /// The values of a term's factor and of its variable.
    #[inline(always)]
    pub fn inputs(&self, term: &Term) -> impl Iterator<Item = (Lanes, Lanes)> + use<'a> {
        self.column(term.factor).zip(self.column(term.variable))
    }

    #[inline(always)]
    fn add_each(&self, term: &Term, out: &mut Block, value: impl Fn(Lanes, Lanes) -> Lanes) {
        for (target, (factor, variable)) in self.of(out).iter_mut().zip(self.inputs(term)) {
            add_to(target, value(factor, variable));
        }
    }

    #[inline(never)]
    pub fn write_line(&self, offset: f64, slope: f64, out: &mut Block) {
        for (target, frequency) in self.of(out).iter_mut().zip(self.column(Power::Linear)) {
            *target = (frequency * slope + offset).to_array();
        }
    }

    #[inline(never)]
    pub fn add<T: Planar>(&self, term: &Term, curve: &Curve<T>, out: &mut [Block]) {
        if let Some(curve) = T::plain(curve) {
            return self.add_plain(term, term.form(&curve.numbers), &mut out[0]);
        }
        let form = term.form(&curve.numbers);
        // Linear in its numbers, so each derivative is the same polynomial of their derivatives.
        if let Form::Polynomial(coefficients) = form {
            for (index, plane) in out[..T::PLANES].iter_mut().enumerate() {
                let lift = |coefficient: T| Lanes::constant(coefficient.plane(index));
                self.add_each(term, plane, |factor, x| horner(coefficients, x, lift) * factor);
            }
            return;
        }
        for (group, (factor, variable)) in self.inputs(term).enumerate() {
            let value = form.at(T::wide_fixed(factor), T::wide_fixed(variable), T::widen);
            for (index, plane) in out[..T::PLANES].iter_mut().enumerate() {
                add_to(&mut self.of(plane)[group], T::wide_plane(&value, index));
            }
        }
    }

    /// Each arm gets a loop of its own, from which the choice of form has been compiled away.
    #[inline(never)]
    pub fn add_plain(&self, term: &Term, form: Form<f64>, out: &mut Block) {
        macro_rules! each_lane {
            ($form:expr) => {
                self.add_each(
                    term,
                    out,
                    #[inline(always)]
                    |factor, x| $form.at(factor, x, Lanes::constant),
                )
            };
        }
        match form {
            Form::Polynomial(&[a]) => self.add_each(term, out, |factor, _| factor * a),
            Form::Polynomial(&[a, b, c]) => each_lane!(Form::Polynomial(&[a, b, c])),
            Form::Polynomial(&[a, b, c, d, e]) => each_lane!(Form::Polynomial(&[a, b, c, d, e])),
            Form::Polynomial(&[a, b, c, d, e, f, g, h]) => {
                each_lane!(Form::Polynomial(&[a, b, c, d, e, f, g, h]));
            }
            Form::Logarithmic { shift, coefficients: &[a] } => {
                self.add_each(term, out, |factor, _| (factor + shift) * a);
            }
            Form::Rational { numerator: &[p], denominator: &[a, b, c, d, e] } => {
                each_lane!(Form::Rational { numerator: &[p], denominator: &[a, b, c, d, e] });
            }
            Form::Arctangent(arctangent) => self.add_arctangent(&arctangent, out),
            Form::Lorentzian(_) => each_lane!(form),
            Form::Polynomial(_) => each_lane!(form),
            Form::Logarithmic { .. } => each_lane!(form),
            Form::Rational { .. } => each_lane!(form),
            Form::Modulus { .. } => each_lane!(form),
            Form::Tide(_) => each_lane!(form),
        }
    }

    /// atan z = atan c + atan((z - c) / (1 + z c)). The last is a short polynomial if c is the
    /// tangent of the nearest multiple of pi / 7.
    #[inline(never)]
    fn add_arctangent(&self, arctangent: &Arctangent<f64>, out: &mut Block) {
        let (centre, width) = (arctangent.centre, arctangent.sharpness.abs().recip());
        let height = arctangent.height * arctangent.sharpness.signum();
        let [tangents, offsets] = &mut **self.grid.scratch.borrow_mut();
        let (frequencies, mut done) = (self.groups_of(Power::Linear).as_flattened(), 0);
        for (multiple, (c, last)) in (-3..).zip(SECTORS) {
            let end = centre + last * width;
            let count = match frequencies[done..] {
                [] => break,
                [first, ..] if first >= end => continue,
                [.., last] if last < end || multiple == 3 => frequencies.len() - done,
                ref rest => rest.partition_point(|&frequency| frequency < end),
            };
            let (column, middle) =
                (&self.grid.frequencies()[self.in_grid + done..], centre + c * width);
            let (base, offset) = ((1.0 + c * c) * width, f64::from(multiple) * (PI / 7.0) * height);
            for step in (0..count).step_by(LANES) {
                let gap = Lanes::load(column, step) - middle;
                (gap / (gap * c + base)).store(tangents, done + step);
                Lanes::constant(offset).store(offsets, done + step);
            }
            done += count;
        }
        let parts = Lanes::over(tangents).zip(Lanes::over(offsets));
        for (target, (tangent, offset)) in self.of(out).iter_mut().zip(parts) {
            add_to(target, tangent.small_atan() * height + offset);
        }
    }
}

#[inline(always)]
fn add_to(target: &mut [f64; LANES], value: Lanes) {
    *target = (Lanes::from_array(*target) + value).to_array();
}
