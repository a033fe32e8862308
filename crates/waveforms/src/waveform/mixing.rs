//! A mode whose ringdown is a sum of two others.
//!
//! A black hole rings in spheroidal harmonics, so a spherical mode gets a share of each ringdown of
//! its m. That matters for the (3,2) mode, in which the (2,2) ringdown is as loud as its own.

use super::ComplexBlock;
use crate::{Binary, Grid, Mode, Planar, SampledMode};
use chirpwave_math::Real;
use std::ops::Range;

const PARTS: usize = 2;

/// From one frequency on, a component is the sum of two parts, in place of its [`Mode`]. That mode
/// has no amplitude there, and its phase goes on as a line.
#[derive(Clone, Debug)]
pub struct Mixing<T> {
    /// The index of the mixed mode and that frequency. Without them the parts are only memory.
    place: Option<(usize, T)>,
    parts: [Mode<T>; PARTS],
}

impl<T> Default for Mixing<T> {
    fn default() -> Self {
        Self { place: None, parts: Default::default() }
    }
}

impl<T> Mixing<T> {
    pub(super) fn parts(&self) -> &[Mode<T>] {
        if self.place.is_some() { &self.parts } else { &[] }
    }

    pub(super) fn parts_mut(&mut self) -> &mut [Mode<T>] {
        if self.place.is_some() { &mut self.parts } else { &mut [] }
    }

    pub(super) fn clear(&mut self) {
        self.place = None;
    }
}

impl<T: Real> Mixing<T> {
    /// Begins the parts that replace the mode of this index from `start` on.
    pub(crate) fn begin(&mut self, index: usize, start: T) -> &mut [Mode<T>; PARTS] {
        self.place = Some((index, start));
        self.parts.iter_mut().for_each(Mode::clear);
        &mut self.parts
    }

    pub(super) fn convert_into<U>(&self, target: &mut Mixing<U>, convert: &impl Fn(&T) -> U) {
        target.place = self.place.as_ref().map(|(index, start)| (*index, convert(start)));
        for (part, target) in self.parts().iter().zip(&mut target.parts) {
            part.convert_into(target, convert);
        }
    }

    pub(super) fn scale_to(&mut self, binary: &Binary<T>) {
        if let Some((_, start)) = &mut self.place {
            *start = *start / binary.mass_seconds();
            self.parts.iter_mut().for_each(|part| part.scale_to(binary));
        }
    }
}

impl<T: Planar> Mixing<T> {
    /// Shares the grid between the mixed mode and its parts, which are the last of `modes`.
    pub(super) fn divide(&self, modes: &mut [SampledMode<T>], grid: &Grid) -> SampledMixing {
        let Some((mixed, start)) = self.place else { return SampledMixing::none(modes.len()) };
        let components = modes.len() - PARTS;
        let first =
            grid.bisect(|frequency| frequency < start.plane(0)).min(modes[mixed].active.end);
        modes[mixed].active.end = first;
        modes[components..].iter_mut().for_each(|part| part.active.start = first);
        SampledMixing { components, mixed }
    }
}

/// Of a list of sampled modes, the first are components, and any others add to the mixed one.
pub(super) struct SampledMixing {
    pub components: usize,
    mixed: usize,
}

impl SampledMixing {
    pub fn none(components: usize) -> Self {
        Self { components, mixed: 0 }
    }

    pub fn component_of(&self, index: usize) -> usize {
        if index < self.components { index } else { self.mixed }
    }

    /// Gives the planes of the components, from those of every mode over its own part of the block.
    pub fn add_parts<'a, T: Planar>(
        &self,
        modes: &[SampledMode<T>],
        block: &Range<usize>,
        planes: &'a mut [ComplexBlock],
    ) -> &'a [ComplexBlock] {
        let (components, parts) = planes.split_at_mut(self.components * T::PLANES);
        for (mode, part) in modes[self.components..].iter().zip(parts.chunks(T::PLANES)) {
            let places = mode.clip(block).start - block.start..block.len();
            for (sum, part) in components[self.mixed * T::PLANES..].iter_mut().zip(part) {
                add(&mut sum.re[places.clone()], &part.re);
                add(&mut sum.im[places.clone()], &part.im);
            }
        }
        components
    }
}

#[inline(never)]
fn add(sums: &mut [f64], terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
}
