//! The kernels: a mode's amplitude and phase on a grid, a block of frequencies at a time.
//!
//! Each term makes one pass over a block that stays in the L1 cache. A pass may run past its
//! piece by up to a lane; the next piece then overwrites what it left.

use super::dense::Dense;
use super::pass::Pass;
use super::{Curve, Grid, Mode, Planar, planck_taper};
use chirpwave_math::{LANES, Lanes, Real};
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

/// How many frequencies a block holds.
pub const BLOCK: usize = 256;

/// A block of one quantity, with room for a pass to overrun.
pub type Block = [f64; BLOCK + LANES];

/// The index at which each piece of a curve begins, and then `usize::MAX`.
type Starts = SmallVec<[usize; 5]>;

/// A mode laid on a grid: where each of its pieces begins, found once by bisection.
pub struct SampledMode<'a, T> {
    pub(super) mode: &'a Mode<T>,
    pub(super) grid: &'a Grid,
    pub(super) amplitude_starts: Starts,
    pub(super) phase_starts: Starts,
    pub(super) taper_start: usize,
    /// The indices outside which the strain is zero.
    pub active: Range<usize>,
}

impl<'a, T: Planar> SampledMode<'a, T> {
    pub fn new(mode: &'a Mode<T>, grid: &'a Grid) -> Self {
        let index_of = |start: &T| grid.bisect(|frequency| frequency < start.plane(0));
        let starts = |curve: &Curve<T>| {
            let mut starts: Starts = smallvec![0];
            for (before, piece) in curve.pieces.iter().skip(1).enumerate() {
                starts.push(index_of(&piece.start).max(starts[before]));
            }
            starts.push(usize::MAX);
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

    /// The part of a block where the mode is active.
    pub(crate) fn clip(&self, block: &Range<usize>) -> Range<usize> {
        let start = self.active.start.clamp(block.start, block.end);
        start..self.active.end.clamp(start, block.end)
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
        if self.mode.is_clipped {
            let (values, derivatives) = amplitude[..T::PLANES].split_at_mut(1);
            derivatives
                .iter_mut()
                .for_each(|plane| zero_where_negative(&values[0], block.len(), plane));
            values[0][..block.len()].iter_mut().for_each(|value| *value = Real::max(*value, 0.0));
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
    pub(super) fn fill_curve(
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
                pass.write_line(piece.offset.plane(index), piece.slope.plane(index), plane);
            }
            for term in &curve.terms[piece.terms.clone()] {
                pass.add(term, curve, out);
            }
        }
        for term in curve.shared_terms() {
            Pass::new(self.grid, block.clone(), block.start).add(term, curve, out);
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

#[inline(never)]
pub(super) fn zero_where_negative(signs: &Block, length: usize, out: &mut Block) {
    for (value, &sign) in out[..length].iter_mut().zip(signs) {
        *value = if sign < 0.0 { 0.0 } else { *value };
    }
}
