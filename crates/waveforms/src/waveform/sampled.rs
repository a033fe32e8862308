//! A source's components on a grid, a block of frequencies at a time.

use super::Harmonics;
use super::mixing::SampledMixing;
use super::twisted::SampledTwist;
use crate::{BLOCK, Block, Grid, Mode, Planar, SampledMode};
use chirpwave_math::{Complex, LANES, Lanes, Real, padded};
use std::f64::consts::TAU;
use std::ops::Range;

/// The components of one source.
#[derive(Clone, Copy)]
pub enum Strain<'a> {
    /// One component, for which the hot loops have kernels of their own.
    Mode(&'a Mode<f64>),
    /// A component for each mode, or with precession two for each order.
    Harmonics(&'a Harmonics<f64>),
    /// Two components, as four equally long rows along the grid: the real and imaginary parts of h+,
    /// then of hx. Each has a lane of zeros past the grid's end.
    Polarizations(&'a [f64]),
}

/// A block of complex numbers, with room for a pass to overrun.
#[derive(Clone)]
pub struct ComplexBlock {
    pub re: Block,
    pub im: Block,
}

impl ComplexBlock {
    pub const ZERO: Self = Self { re: [0.0; BLOCK + LANES], im: [0.0; BLOCK + LANES] };

    #[inline(always)]
    pub fn at(&self, offset: usize) -> Complex<Lanes> {
        Complex::load(&self.re, &self.im, offset)
    }

    #[inline(always)]
    pub fn set(&mut self, offset: usize, value: Complex<Lanes>) {
        value.store(&mut self.re, &mut self.im, offset);
    }

    /// The groups of lanes that hold its first `length` numbers.
    #[inline(always)]
    pub fn groups(
        &self,
        length: usize,
    ) -> impl DoubleEndedIterator<Item = Complex<Lanes>> + ExactSizeIterator {
        let end = padded(length);
        Lanes::over(&self.re[..end])
            .zip(Lanes::over(&self.im[..end]))
            .map(|(re, im)| Complex::new(re, im))
    }

    /// Replaces each of those groups with a function of it and of the next of `inputs`.
    #[inline(always)]
    pub fn update<I>(
        &mut self,
        inputs: impl Iterator<Item = I>,
        change: impl Fn(Complex<Lanes>, I) -> Complex<Lanes>,
    ) {
        let groups = self.re.as_chunks_mut().0.iter_mut().zip(self.im.as_chunks_mut().0);
        for ((re, im), input) in groups.zip(inputs) {
            let value = change(Complex::new(Lanes::from_array(*re), Lanes::from_array(*im)), input);
            (*re, *im) = (value.re.to_array(), value.im.to_array());
        }
    }

    /// Writes the sum of the first `length` numbers of `parts`, each times its weight.
    #[inline(never)]
    pub fn combine<'a>(
        &mut self,
        length: usize,
        parts: impl IntoIterator<Item = (&'a Self, Complex)>,
    ) {
        self.re[..padded(length)].fill(0.0);
        self.im[..padded(length)].fill(0.0);
        for (part, weight) in parts {
            let constant = Complex::<Lanes>::constant(weight);
            if weight.im != 0.0 {
                self.update(part.groups(length), |sum, value| sum + value * constant);
            } else if weight.re != 0.0 {
                self.update(part.groups(length), |sum, value| sum + value.scale(constant.re));
            }
        }
    }
}

/// Modes laid on a grid. With a dual `T` each component is followed by its derivatives.
pub struct SampledHarmonics<'a, T> {
    /// The modes, and then the parts of a mixed ringdown.
    modes: Vec<SampledMode<'a, T>>,
    mixing: SampledMixing,
    /// The indices outside which every component is zero.
    pub active: Range<usize>,
    /// Each mode's amplitude with its derivatives, from the last block that was filled.
    amplitudes: Vec<Block>,
    phases: Vec<Block>,
    /// Each mode's exp(-2 pi i phase).
    phasors: Vec<ComplexBlock>,
    components: Vec<ComplexBlock>,
}

impl<'a, T: Planar> SampledHarmonics<'a, T> {
    pub fn new(harmonics: &'a Harmonics<T>, grid: &'a Grid) -> Self {
        let mut sampled = Self::of_modes(harmonics.summands(), grid);
        sampled.mixing = harmonics.mixing.divide(&mut sampled.modes, grid);
        sampled
    }

    fn of_modes(modes: impl Iterator<Item = &'a Mode<T>>, grid: &'a Grid) -> Self {
        let modes: Vec<_> = modes.map(|mode| SampledMode::new(mode, grid)).collect();
        let end = modes.iter().map(|mode| mode.active.end).max().unwrap_or(0);
        Self {
            active: grid.first_positive()..end,
            amplitudes: vec![[0.0; BLOCK + LANES]; modes.len() * T::PLANES],
            phases: vec![[0.0; BLOCK + LANES]; T::PLANES],
            phasors: vec![ComplexBlock::ZERO; modes.len()],
            components: vec![ComplexBlock::ZERO; modes.len() * T::PLANES],
            mixing: SampledMixing::none(modes.len()),
            modes,
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<T> {
        blocks_of(self.active.clone())
    }

    /// Leaves out the indices outside a range.
    pub(super) fn restrict(&mut self, range: Range<usize>) {
        let start = self.active.start.clamp(range.start, range.end);
        self.active = start..self.active.end.clamp(start, range.end);
    }

    /// What [`Self::fill`] gave last.
    pub(super) fn filled(&self) -> &[ComplexBlock] {
        &self.components[..self.mixing.components * T::PLANES]
    }

    /// Each component over a block, with zeros up to the end of the last group of lanes.
    pub fn fill(&mut self, block: Range<usize>) -> &[ComplexBlock] {
        for (index, mode) in self.modes.iter().enumerate() {
            let planes = index * T::PLANES..(index + 1) * T::PLANES;
            let (amplitudes, phasor) =
                (&mut self.amplitudes[planes.clone()], &mut self.phasors[index]);
            let (span, out) = (mode.clip(&block), &mut self.components[planes]);
            let end = padded(span.len());
            if end > 0 {
                mode.fill(span, amplitudes, &mut self.phases);
                write_phasor(&self.phases[0][..end], phasor);
                write_planes(end, amplitudes, &self.phases, phasor, out);
            }
            for ComplexBlock { re, im } in out {
                re[end..padded(block.len())].fill(0.0);
                im[end..padded(block.len())].fill(0.0);
            }
        }
        self.mixing.add_parts(&self.modes, &block, &mut self.components)
    }
}

#[inline(never)]
fn write_phasor(turns: &[f64], phasor: &mut ComplexBlock) {
    phasor.re[..turns.len()].copy_from_slice(turns);
    Complex::write_halfway(&mut phasor.re[..turns.len()], &mut phasor.im);
    phasor.update(0..turns.len() / LANES, |half, _| half.doubled(Lanes::constant(1.0)).conj());
}

/// A mode and its derivatives, from those of its amplitude and of its phase.
#[inline(never)]
fn write_planes(
    length: usize,
    amplitudes: &[Block],
    phases: &[Block],
    phasor: &ComplexBlock,
    out: &mut [ComplexBlock],
) {
    let values = || phasor.groups(length).zip(Lanes::over(&amplitudes[0]));
    out[0].update(values(), |_, (phasor, amplitude)| phasor.scale(amplitude));
    for plane in 1..out.len() {
        let changes = Lanes::over(&amplitudes[plane]).zip(Lanes::over(&phases[plane]));
        out[plane].update(values().zip(changes), |_, ((phasor, amplitude), (size, turns))| {
            Complex::new(size, turns * amplitude * -TAU) * phasor
        });
    }
}

impl SampledHarmonics<'_, f64> {
    /// For the block that was filled last. A quantity changes by the real part of the sum of each of
    /// `adjoints` times the conjugate of its component's change. This adds its derivatives by the
    /// numbers of the modes to `slopes`, which is shaped like them.
    pub fn pull_back(
        &self,
        block: Range<usize>,
        adjoints: &[ComplexBlock],
        slopes: &mut Harmonics<f64>,
    ) {
        let ComplexBlock { re: by_amplitude, im: by_phase } = &mut ComplexBlock::ZERO.clone();
        for (index, (mode, slopes)) in self.modes.iter().zip(slopes.summands_mut()).enumerate() {
            let span = mode.clip(&block);
            if span.is_empty() {
                continue;
            }
            let (adjoint, skipped) =
                (&adjoints[self.mixing.component_of(index)], span.start - block.start);
            for offset in (0..span.len()).step_by(LANES) {
                let product = self.phasors[index].at(offset).mul_conj(adjoint.at(skipped + offset));
                product.re.store(by_amplitude, offset);
                (product.im * Lanes::load(&self.amplitudes[index], offset) * TAU)
                    .store(by_phase, offset);
            }
            mode.pull_back(span, [by_amplitude, by_phase], slopes);
        }
    }
}

fn blocks_of(indices: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = indices.end;
    indices.step_by(BLOCK).map(move |start| start..end.min(start + BLOCK))
}

/// A [`Strain`] of any kind laid on a grid.
pub enum SampledStrain<'a> {
    Harmonics(SampledHarmonics<'a, f64>),
    Twisted(Box<SampledTwist<'a>>),
    Polarizations(&'a [f64], Range<usize>, Box<[ComplexBlock; 2]>),
}

impl<'a> Strain<'a> {
    pub fn on(self, grid: &'a Grid) -> SampledStrain<'a> {
        self.on_part(grid, 0..grid.len())
    }

    /// For a range of the grid's indices alone.
    pub fn on_part(self, grid: &'a Grid, part: Range<usize>) -> SampledStrain<'a> {
        let mut sampled = match self {
            Self::Mode(mode) => SampledHarmonics::of_modes(std::iter::once(mode), grid),
            Self::Harmonics(harmonics @ Harmonics { twist: Some(twist), .. }) => {
                return SampledStrain::Twisted(Box::new(SampledTwist::new(
                    harmonics, twist, grid, part,
                )));
            }
            Self::Harmonics(harmonics) => SampledHarmonics::new(harmonics, grid),
            Self::Polarizations(rows) => {
                return SampledStrain::Polarizations(rows, part, Box::new([ComplexBlock::ZERO; 2]));
            }
        };
        sampled.restrict(part);
        SampledStrain::Harmonics(sampled)
    }
}

impl SampledStrain<'_> {
    /// The indices outside which every component is zero.
    pub fn active(&self) -> Range<usize> {
        match self {
            Self::Harmonics(sampled) => sampled.active.clone(),
            Self::Twisted(sampled) => sampled.modes.active.clone(),
            Self::Polarizations(_, part, _) => part.clone(),
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        blocks_of(self.active())
    }

    /// Each component over a block.
    pub fn fill(&mut self, block: Range<usize>) -> &[ComplexBlock] {
        match self {
            Self::Harmonics(sampled) => sampled.fill(block),
            Self::Twisted(sampled) => sampled.fill(block),
            Self::Polarizations(rows, _, components) => {
                let parts = components.iter_mut().flat_map(|ComplexBlock { re, im }| [re, im]);
                for (part, row) in parts.zip(rows.chunks_exact(rows.len() / 4)) {
                    part[..block.len()].copy_from_slice(&row[block.clone()]);
                    Lanes::default().store(part, block.len());
                }
                &components[..]
            }
        }
    }

    /// See [`SampledHarmonics::pull_back`]. Given polarisations have no numbers.
    pub fn pull_back(
        &mut self,
        block: Range<usize>,
        adjoints: &[ComplexBlock],
        slopes: &mut Harmonics<f64>,
    ) {
        match self {
            Self::Harmonics(sampled) => sampled.pull_back(block, adjoints, slopes),
            Self::Twisted(sampled) => sampled.pull_back(block, adjoints, slopes),
            Self::Polarizations(..) => {}
        }
    }
}
