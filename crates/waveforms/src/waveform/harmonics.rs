//! The modes of one source, as a frequency-domain model writes them.

use super::mixing::Mixing;
use super::{Lm, Strain};
use crate::physics::precession::Twist;
use crate::{BLOCK, Binary, Grid, Mode, Planar, SampledMode};
use chirpwave_math::{Dual, LANES, Real};

pub struct Harmonics<T> {
    /// Those past `count` are kept for their memory.
    modes: Vec<(Lm, Mode<T>)>,
    count: usize,
    /// For a precessing source, whose modes are those of the co-precessing frame.
    pub twist: Option<Twist<T>>,
    pub(super) mixing: Mixing<T>,
    /// Memory for a mode that a model needs only to build others.
    pub(crate) spare: Mode<T>,
}

impl<T> Default for Harmonics<T> {
    fn default() -> Self {
        Self {
            modes: Vec::new(),
            count: 0,
            twist: None,
            mixing: Mixing::default(),
            spare: Mode::default(),
        }
    }
}

impl<T> Harmonics<T> {
    pub fn modes(&self) -> &[(Lm, Mode<T>)] {
        &self.modes[..self.count]
    }

    pub(crate) fn modes_mut(&mut self) -> &mut [(Lm, Mode<T>)] {
        &mut self.modes[..self.count]
    }

    /// The modes, and then the parts of a mixed ringdown.
    pub(super) fn summands(&self) -> impl Iterator<Item = &Mode<T>> {
        self.modes().iter().map(|(_, mode)| mode).chain(self.mixing.parts())
    }

    pub(super) fn summands_mut(&mut self) -> impl Iterator<Item = &mut Mode<T>> {
        self.modes[..self.count].iter_mut().map(|(_, mode)| mode).chain(self.mixing.parts_mut())
    }

    pub(crate) fn clear(&mut self) {
        self.count = 0;
        self.twist = None;
        self.mixing.clear();
    }

    /// The next mode's memory, with whatever it held before.
    #[inline]
    fn next(&mut self, lm: Lm) -> &mut Mode<T> {
        if self.count == self.modes.len() {
            self.modes.push((lm, Mode::default()));
        }
        let entry = &mut self.modes[self.count];
        self.count += 1;
        entry.0 = lm;
        &mut entry.1
    }
}

impl<T: Real> Harmonics<T> {
    /// Begins a mode, in the units that [`Mode`] states for one that is being built.
    pub fn add(&mut self, lm: Lm) -> &mut Mode<T> {
        let mode = self.next(lm);
        mode.clear();
        mode
    }

    /// Begins a mode, and the two parts whose sum replaces it from `start` on.
    pub(crate) fn add_mixed(&mut self, lm: Lm, start: T) -> (&mut Mode<T>, &mut [Mode<T>; 2]) {
        let index = self.count;
        self.add(lm);
        (&mut self.modes[index].1, self.mixing.begin(index, start))
    }

    pub(crate) fn scale_to(&mut self, binary: &Binary<T>) {
        self.modes_mut().iter_mut().for_each(|(_, mode)| mode.scale_to(binary));
        self.mixing.scale_to(binary);
    }

    /// Copies it into `target` with each number converted, as when one lane is taken out.
    pub fn convert_into<U: Real>(&self, target: &mut Harmonics<U>, convert: impl Fn(&T) -> U) {
        target.clear();
        for (lm, mode) in self.modes() {
            mode.convert_into(target.next(*lm), &convert);
        }
        if let Some(twist) = &self.twist {
            target.twist = Some(twist.map(&convert));
        }
        self.mixing.convert_into(&mut target.mixing, &convert);
    }

    pub fn map<U: Real>(&self, convert: impl Fn(&T) -> U) -> Harmonics<U> {
        let mut target = Harmonics::default();
        self.convert_into(&mut target, convert);
        target
    }
}

impl<T: Planar> Harmonics<T> {
    pub fn is_finite(&self) -> bool {
        self.summands().all(Mode::is_finite) && self.twist.as_ref().is_none_or(Twist::is_finite)
    }
}

impl Harmonics<f64> {
    #[inline]
    pub fn strain(&self) -> Strain<'_> {
        match self.modes() {
            [(_, mode)] if self.twist.is_none() && self.mixing.parts().is_empty() => {
                Strain::Mode(mode)
            }
            _ => Strain::Harmonics(self),
        }
    }

    /// The phase in turns of the first mode of an order, at every frequency. It runs on past the cutoff.
    pub fn phase_of_order(&self, order: i32, grid: &Grid) -> Vec<f64> {
        let (_, mode) =
            self.modes().iter().find(|(lm, _)| lm.m == order).expect("a mode has that order");
        let (mut sampled, mut turns) = (SampledMode::new(mode, grid), vec![0.0; grid.len()]);
        let (mut amplitude, mut phase) = ([[0.0; BLOCK + LANES]], [[0.0; BLOCK + LANES]]);
        sampled.active.end = grid.len();
        for block in sampled.blocks() {
            sampled.fill(block.clone(), &mut amplitude, &mut phase);
            turns[block.clone()].copy_from_slice(&phase[0][..block.len()]);
        }
        turns
    }

    /// Its one mode, where [`Self::strain`] is that.
    pub fn first_mut(&mut self) -> &mut Mode<f64> {
        &mut self.modes[0].1
    }
}

impl<const N: usize> Harmonics<Dual<f64, N>> {
    /// The derivatives of a quantity by its variables, given those by its numbers.
    pub fn chain(&self, slopes: &Harmonics<f64>) -> [f64; N] {
        let pairs = self.summands().zip(slopes.summands());
        pairs.fold(Dual::constant(0.0), |sum, (mode, slopes)| sum + mode.chain(slopes)).tangent
    }
}
