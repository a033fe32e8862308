//! The kernels: a mode's amplitude and phase on a grid, a block of frequencies at a time.
//!
//! Each term makes one pass over a block that stays in the L1 cache. A pass may run past its
//! piece by up to a lane; the next piece then overwrites what it left.

use super::dense::Dense;
use super::term::{Form, Term};
use super::{Curve, Grid, Mode, Power, planck_taper};
use chirpwave_math::{Dual, LANES, Lanes, Real, horner};
use std::ops::Range;

/// How many frequencies a block holds.
pub const BLOCK: usize = 256;
/// The most pieces that a curve may have.
const PIECES: usize = 4;

/// A block of one quantity, with room for a pass to overrun.
pub type Block = [f64; BLOCK + LANES];

/// The number type of one source: `f64`, or a dual whose derivatives get a [`Block`] each.
pub trait Planar: Real {
    /// The same type over lanes of frequencies.
    type Wide: Real;
    /// The value and each derivative.
    const PLANES: usize;

    fn plane(&self, index: usize) -> f64;
    /// The curve itself, if it has no derivatives.
    fn plain(curve: &Curve<Self>) -> Option<&Curve<f64>>;
    fn from_planes(plane: impl Fn(usize) -> f64) -> Self;
    fn wide_from_planes(plane: impl Fn(usize) -> Lanes) -> Self::Wide;
    fn wide_plane(wide: &Self::Wide, index: usize) -> Lanes;

    #[inline(always)]
    fn widen(self) -> Self::Wide {
        Self::wide_from_planes(|index| Lanes::constant(self.plane(index)))
    }

    #[inline(always)]
    fn wide_fixed(value: Lanes) -> Self::Wide {
        Self::wide_from_planes(|index| if index == 0 { value } else { Lanes::constant(0.0) })
    }
}

impl Planar for f64 {
    type Wide = Lanes;
    const PLANES: usize = 1;

    #[inline(always)]
    fn plain(curve: &Curve<f64>) -> Option<&Curve<f64>> {
        Some(curve)
    }
    #[inline(always)]
    fn plane(&self, _: usize) -> f64 {
        *self
    }
    #[inline(always)]
    fn from_planes(plane: impl Fn(usize) -> f64) -> f64 {
        plane(0)
    }
    #[inline(always)]
    fn wide_from_planes(plane: impl Fn(usize) -> Lanes) -> Lanes {
        plane(0)
    }
    #[inline(always)]
    fn wide_plane(wide: &Lanes, _: usize) -> Lanes {
        *wide
    }
}

impl<const N: usize> Planar for Dual<f64, N> {
    type Wide = Dual<Lanes, N>;
    const PLANES: usize = N + 1;

    #[inline(always)]
    fn plain(_: &Curve<Self>) -> Option<&Curve<f64>> {
        None
    }
    #[inline(always)]
    fn plane(&self, index: usize) -> f64 {
        if index == 0 { self.value } else { self.tangent[index - 1] }
    }
    #[inline(always)]
    fn from_planes(plane: impl Fn(usize) -> f64) -> Self {
        Dual { value: plane(0), tangent: std::array::from_fn(|index| plane(index + 1)) }
    }
    #[inline(always)]
    fn wide_from_planes(plane: impl Fn(usize) -> Lanes) -> Self::Wide {
        let mut wide = Dual::fixed(plane(0));
        for index in 0..N {
            wide.tangent[index] = plane(index + 1);
        }
        wide
    }
    #[inline(always)]
    fn wide_plane(wide: &Self::Wide, index: usize) -> Lanes {
        if index == 0 { wide.value } else { wide.tangent[index - 1] }
    }
}

/// A mode laid on a grid: where each of its pieces begins, found once by bisection.
pub struct Samples<'a, T> {
    mode: &'a Mode<T>,
    grid: &'a Grid,
    amplitude_starts: [usize; PIECES + 1],
    phase_starts: [usize; PIECES + 1],
    taper_start: usize,
    /// The indices outside which the strain is zero.
    pub active: Range<usize>,
}

impl<'a, T: Planar> Samples<'a, T> {
    pub fn new(mode: &'a Mode<T>, grid: &'a Grid) -> Self {
        let index_of = |start: &T| grid.bisect(|frequency| frequency < start.plane(0));
        let starts = |curve: &Curve<T>| {
            let mut starts = [usize::MAX; PIECES + 1];
            starts[0] = 0;
            for (index, piece) in curve.pieces.iter().enumerate().skip(1) {
                starts[index] = index_of(&piece.start).max(starts[index - 1]);
            }
            starts
        };
        let last = mode.last_frequency();
        Self {
            mode,
            grid,
            amplitude_starts: starts(&mode.amplitude),
            phase_starts: starts(&mode.phase),
            taper_start: mode.taper.as_ref().map_or(usize::MAX, index_of),
            active: grid.first_positive()..grid.bisect(|frequency| frequency <= last),
        }
    }

    /// The active indices, cut into blocks.
    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<T> {
        let end = self.active.end;
        self.active.clone().step_by(BLOCK).map(move |start| start..end.min(start + BLOCK))
    }

    /// Writes a block of each plane: the amplitude in 1/Hz at 1 Mpc and the phase in turns. Both
    /// are zero for a lane past the block's end.
    pub fn fill(&self, block: Range<usize>, amplitude: &mut [Block], phase: &mut [Block]) {
        let is_whole = T::PLANES == 1 && block.len() == BLOCK;
        let dense =
            if is_whole { Dense::new(&self.grid.frequencies()[block.clone()]) } else { None };
        // A phase need be no better than a share of a turn, however near zero it passes.
        let curves = [
            (&self.mode.phase, &self.phase_starts, 1.0, &mut *phase),
            (&self.mode.amplitude, &self.amplitude_starts, 0.0, &mut *amplitude),
        ];
        for (curve, starts, least_scale, out) in curves {
            let is_done = dense.as_ref().zip(T::plain(curve)).is_some_and(|(dense, curve)| {
                let holds_block =
                    |edges: &[usize]| edges[0] <= block.start && block.end <= edges[1];
                let piece = starts.windows(2).position(holds_block);
                piece.is_some_and(|piece| {
                    dense.fill(curve, &curve.pieces[piece], least_scale, &mut out[0])
                })
            });
            if !is_done {
                self.fill_curve(curve, starts, &block, out);
            }
        }
        if let (Some(start), true) = (self.mode.taper, self.taper_start < block.end) {
            let first = self.taper_start.max(block.start);
            self.taper(start, first..block.end, first - block.start, amplitude);
        }
        for plane in amplitude[..T::PLANES].iter_mut().chain(&mut phase[..T::PLANES]) {
            Lanes::constant(0.0).store(plane, block.len());
        }
    }

    #[inline(never)]
    fn fill_curve(
        &self,
        curve: &Curve<T>,
        starts: &[usize],
        block: &Range<usize>,
        out: &mut [Block],
    ) {
        for (piece, edges) in curve.pieces.iter().zip(starts.windows(2)) {
            let span = edges[0].max(block.start)..edges[1].min(block.end);
            if span.is_empty() {
                continue;
            }
            let pass = Pass::new(self.grid, span, block.start);
            for (index, plane) in out[..T::PLANES].iter_mut().enumerate() {
                let (offset, slope) = (piece.offset.plane(index), piece.slope.plane(index));
                for (target, &f) in pass.of(plane).iter_mut().zip(pass.column(Power::Linear)) {
                    *target = (Lanes::from_array(f) * slope + offset).to_array();
                }
            }
            for term in &curve.terms[piece.terms.clone()] {
                pass.add(term, &curve.numbers, out);
            }
        }
        for term in curve.shared_terms() {
            Pass::new(self.grid, block.clone(), block.start).add(term, &curve.numbers, out);
        }
    }

    #[inline(never)]
    fn taper(&self, start: T, span: Range<usize>, position: usize, out: &mut [Block]) {
        for offset in (0..span.len()).step_by(LANES) {
            let frequency =
                T::wide_fixed(Lanes::load(self.grid.frequencies(), span.start + offset));
            let amplitude =
                T::wide_from_planes(|plane| Lanes::load(&out[plane], position + offset));
            let tapered = amplitude * planck_taper(frequency, start.widen());
            for (index, plane) in out[..T::PLANES].iter_mut().enumerate() {
                T::wide_plane(&tapered, index).store(plane, position + offset);
            }
        }
    }
}

/// A stretch of whole lanes, as it lies in the grid and in a block.
struct Pass<'a> {
    grid: &'a Grid,
    in_grid: usize,
    in_block: usize,
    groups: usize,
}

impl<'a> Pass<'a> {
    #[inline(always)]
    fn new(grid: &'a Grid, span: Range<usize>, block_start: usize) -> Self {
        let groups = span.len().div_ceil(LANES);
        Self { grid, in_grid: span.start, in_block: span.start - block_start, groups }
    }

    #[inline(always)]
    fn column(&self, power: Power) -> &'a [[f64; LANES]] {
        const ONES: &[[f64; LANES]] = &[[1.0; LANES]; BLOCK / LANES];
        let column = match power {
            Power::One => ONES,
            _ => self.grid.column(power)[self.in_grid..].as_chunks().0,
        };
        &column[..self.groups]
    }

    #[inline(always)]
    fn of<'b>(&self, block: &'b mut Block) -> &'b mut [[f64; LANES]] {
        &mut block[self.in_block..].as_chunks_mut().0[..self.groups]
    }

    #[inline(never)]
    fn add<T: Planar>(&self, term: &Term, numbers: &[T], out: &mut [Block]) {
        let (factors, variables) = (self.column(term.factor), self.column(term.variable));
        let inputs = || factors.iter().zip(variables).map(|(&a, &b)| [a, b].map(Lanes::from_array));
        // Each arm gets a loop of its own, from which the choice of form has been compiled away.
        macro_rules! each_lane {
            ($form:expr) => {
                for (group, [factor, variable]) in inputs().enumerate() {
                    let value = $form.at(T::wide_fixed(factor), T::wide_fixed(variable), T::widen);
                    for (index, plane) in out[..T::PLANES].iter_mut().enumerate() {
                        add_to(&mut self.of(plane)[group], T::wide_plane(&value, index));
                    }
                }
            };
        }
        match term.form(numbers) {
            // Linear in its numbers, so each derivative is the same polynomial of their derivatives.
            Form::Polynomial(coefficients) => {
                for (index, plane) in out[..T::PLANES].iter_mut().enumerate() {
                    let lift = |coefficient: T| Lanes::constant(coefficient.plane(index));
                    for (target, [factor, variable]) in self.of(plane).iter_mut().zip(inputs()) {
                        add_to(target, horner(coefficients, variable, lift) * factor);
                    }
                }
            }
            form @ Form::Logarithmic { .. } => each_lane!(form),
            form @ Form::Rational { .. } => each_lane!(form),
            form @ Form::Arctangent(_) => each_lane!(form),
            form @ Form::Lorentzian(_) => each_lane!(form),
        }
    }
}

#[inline(always)]
fn add_to(target: &mut [f64; LANES], value: Lanes) {
    *target = (Lanes::from_array(*target) + value).to_array();
}
