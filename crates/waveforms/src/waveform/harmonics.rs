//! The modes of one source, as a frequency-domain model writes them.

use super::{Lm, Strain};
use crate::{Binary, Mode, Planar};
use chirpwave_math::{Dual, Real};

#[derive(Clone, Debug)]
pub struct Harmonics<T> {
    /// Those past `count` are kept for their memory.
    modes: Vec<(Lm, Mode<T>)>,
    count: usize,
}

impl<T> Default for Harmonics<T> {
    fn default() -> Self {
        Self { modes: Vec::new(), count: 0 }
    }
}

impl<T> Harmonics<T> {
    pub fn modes(&self) -> &[(Lm, Mode<T>)] {
        &self.modes[..self.count]
    }

    pub(crate) fn modes_mut(&mut self) -> &mut [(Lm, Mode<T>)] {
        &mut self.modes[..self.count]
    }

    pub(crate) fn clear(&mut self) {
        self.count = 0;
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

    pub(crate) fn scale_to(&mut self, binary: &Binary<T>) {
        self.modes_mut().iter_mut().for_each(|(_, mode)| mode.scale_to(binary));
    }

    /// Copies it into `target` with each number converted, as when one lane is taken out.
    pub fn convert_into<U>(&self, target: &mut Harmonics<U>, convert: impl Fn(&T) -> U) {
        target.clear();
        for (lm, mode) in self.modes() {
            mode.convert_into(target.next(*lm), &convert);
        }
    }

    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Harmonics<U> {
        let mut target = Harmonics::default();
        self.convert_into(&mut target, convert);
        target
    }
}

impl<T: Planar> Harmonics<T> {
    pub fn is_finite(&self) -> bool {
        self.modes().iter().all(|(_, mode)| mode.is_finite())
    }
}

impl Harmonics<f64> {
    #[inline]
    pub fn strain(&self) -> Strain<'_> {
        match self.modes() {
            [(_, mode)] => Strain::Mode(mode),
            _ => Strain::Harmonics(self),
        }
    }

    /// Its one mode, where [`Self::strain`] is that.
    pub fn first_mut(&mut self) -> &mut Mode<f64> {
        &mut self.modes[0].1
    }
}

impl<const N: usize> Harmonics<Dual<f64, N>> {
    /// The derivatives of a quantity by its variables, given those by its numbers.
    pub fn chain(&self, slopes: &Harmonics<f64>) -> [f64; N] {
        let pairs = self.modes().iter().zip(slopes.modes());
        pairs
            .fold(Dual::constant(0.0), |sum, ((_, mode), (_, slopes))| sum + mode.chain(slopes))
            .tangent
    }
}
