//! The hot loops: waveform, projection and inner products, fused block by block.

use super::{DetectorData, Network, Responses};
use chirpwave_math::{Complex, LANES, Lanes, Real, padded};
use chirpwave_waveforms::{BLOCK, Block, ComplexBlock, Mode, SampledMode, Strain};
use std::ops::{Add, Range};
use std::slice::from_mut;

pub(crate) const ONE: Complex = Complex { re: 1.0, im: 0.0 };

/// The inner products of a signal h with the data d and with itself.
#[derive(Clone, Copy, Debug, Default)]
pub struct InnerProducts {
    /// 4 df times the sum of d conj(h) / S, whose real part is (d|h).
    pub d_h: Complex,
    pub h_h: f64,
}

impl InnerProducts {
    /// Those of `factor` times the signal.
    #[inline]
    pub fn scaled(self, factor: Complex) -> Self {
        Self { d_h: self.d_h.mul_conj(factor), h_h: self.h_h * factor.norm_sqr() }
    }

    /// The sum over detectors.
    #[inline]
    pub fn total(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::default(), Self::add)
    }
}

impl Add for InnerProducts {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { d_h: self.d_h + other.d_h, h_h: self.h_h + other.h_h }
    }
}

/// The memory that the hot loops work in.
pub struct Workspace {
    /// One block of a signal's conjugate.
    pub(crate) conjugate: ComplexBlock,
    /// Its squared modulus.
    pub(crate) power: Block,
    pub(crate) rotation: ComplexBlock,
    products: Vec<InnerProducts>,
    /// A strain for each group of components.
    pub(super) groups: Vec<ComplexBlock>,
}

impl Workspace {
    pub fn new() -> Box<Self> {
        Box::new(Self {
            conjugate: ComplexBlock::ZERO,
            power: [0.0; BLOCK + LANES],
            rotation: ComplexBlock::ZERO,
            products: Vec::new(),
            groups: Vec::new(),
        })
    }

    #[inline(never)]
    fn load_mode(&mut self, sampled: &SampledMode<f64>, block: Range<usize>) {
        let (groups, ComplexBlock { re, im }) = (block.len().div_ceil(LANES), &mut self.conjugate);
        sampled.fill(block, from_mut(&mut self.power), from_mut(re));
        Complex::write_halfway(&mut re[..groups * LANES], im);
        let parts = re.as_chunks_mut().0.iter_mut().zip(im.as_chunks_mut().0);
        for ((re, im), power) in parts.zip(&mut self.power.as_chunks_mut().0[..groups]) {
            let amplitude = Lanes::from_array(*power);
            let strain =
                Complex::new(Lanes::from_array(*re), Lanes::from_array(*im)).doubled(amplitude);
            (*re, *im, *power) =
                (strain.re.to_array(), strain.im.to_array(), amplitude.square().to_array());
        }
    }

    /// Loads the sum of a block's components, each times its weight.
    #[inline(never)]
    pub(crate) fn load_sum<'a>(
        &mut self,
        length: usize,
        parts: impl IntoIterator<Item = (&'a ComplexBlock, Complex)>,
    ) {
        self.conjugate.combine(length, parts);
        let powers = self.power.as_chunks_mut().0.iter_mut();
        powers.zip(self.conjugate.groups(length)).for_each(|(p, h)| *p = h.norm_sqr().to_array());
        self.conjugate.im[..padded(length)].iter_mut().for_each(|im| *im = -*im);
    }
}

impl Network {
    /// Calls `visit` with each detector's index and each block, with the workspace holding the signal
    /// there before its time shift. The detector's strain is that times the factor that comes with it,
    /// which lets all detectors share the block of a single mode.
    pub(crate) fn for_each_block(
        &self,
        strain: Strain,
        responses: &Responses,
        work: &mut Workspace,
        mut visit: impl FnMut(usize, &Range<usize>, Complex, &mut Workspace),
    ) {
        let detectors = 0..self.detectors.len();
        if let Strain::Mode(mode) = strain {
            let sampled = SampledMode::new(mode, &self.grid);
            for block in sampled.blocks() {
                work.load_mode(&sampled, block.clone());
                detectors.clone().for_each(|at| visit(at, &block, responses.weights(at)[0], work));
            }
            return;
        }
        let mut sampled = strain.on(&self.grid);
        for block in sampled.blocks() {
            let components = sampled.fill(block.clone());
            for detector in detectors.clone() {
                let weights = responses.weights(detector).iter().copied();
                work.load_sum(block.len(), components.iter().zip(weights));
                visit(detector, &block, ONE, work);
            }
        }
    }

    /// Each detector's inner products with the signal at its time of arrival.
    pub fn inner_products<'a>(
        &self,
        strain: Strain,
        responses: &Responses,
        work: &'a mut Workspace,
    ) -> &'a [InnerProducts] {
        work.products.clear();
        work.products.resize(self.detectors.len(), InnerProducts::default());
        if let (Strain::Mode(mode), None) = (strain, self.band) {
            self.add_uneven_products(mode, &responses.times, work);
        } else {
            self.for_each_block(strain, responses, work, |index, block, _, work| {
                let detector = &self.detectors[index];
                let d_h = self.correlate(detector, block, work, responses.times[index]);
                let h_h = detector.norm(block, &work.power);
                work.products[index] = work.products[index] + InnerProducts { d_h, h_h };
            });
        }
        if let Strain::Mode(_) = strain {
            for (index, products) in work.products.iter_mut().enumerate() {
                *products = products.scaled(responses.weights(index)[0]);
            }
        }
        &work.products
    }

    /// [`Self::inner_products`], summed over the detectors.
    #[inline]
    pub fn total(
        &self,
        strain: Strain,
        responses: &Responses,
        work: &mut Workspace,
    ) -> InnerProducts {
        InnerProducts::total(self.inner_products(strain, responses, work).iter().copied())
    }

    /// No recurrence gives the time shift on an uneven grid, so it joins the mode's own phase.
    #[inline(never)]
    fn add_uneven_products(&self, mode: &Mode<f64>, times: &[f64], work: &mut Workspace) {
        let Workspace { conjugate, power, rotation, products, .. } = work;
        let ComplexBlock { re: amplitudes, im: phases } = conjugate;
        let sampled = SampledMode::new(mode, &self.grid);
        for block in sampled.blocks() {
            let groups = block.len().div_ceil(LANES);
            sampled.fill(block.clone(), from_mut(amplitudes), from_mut(phases));
            let powers = power.as_chunks_mut().0[..groups].iter_mut();
            powers.zip(Lanes::over(amplitudes)).for_each(|(p, size)| *p = size.square().to_array());
            for ((detector, &time), products) in
                self.detectors.iter().zip(times).zip(&mut *products)
            {
                let frequencies = Lanes::over(&self.grid.frequencies()[block.start..]);
                let turns = rotation.re.as_chunks_mut().0[..groups].iter_mut();
                for (turns, (phase, f)) in turns.zip(Lanes::over(phases).zip(frequencies)) {
                    *turns = (f * time + phase).to_array();
                }
                Complex::write_halfway(&mut rotation.re[..groups * LANES], &mut rotation.im);
                let halves = rotation.groups(block.len()).zip(Lanes::over(amplitudes));
                let mut sum = Complex::<Lanes>::zero();
                for (datum, (half, size)) in detector.data_over(&block).zip(halves) {
                    sum += datum * half.doubled(size);
                }
                products.d_h += sum.sum();
                products.h_h += detector.norm(&block, power);
            }
        }
    }

    /// Adds every detector's terms of [`InnerProducts::d_h`] to one spectrum, and returns (h|h).
    pub fn coherent_spectrum(
        &self,
        strain: Strain,
        responses: &Responses,
        work: &mut Workspace,
        spectrum: &mut [&mut [f64]; 2],
    ) -> f64 {
        let mut h_h = 0.0;
        self.for_each_block(strain, responses, work, |index, block, factor, work| {
            let detector = &self.detectors[index];
            h_h += detector.norm(block, &work.power) * factor.norm_sqr();
            self.rotate(block, responses.times[index], factor.conj(), work);
            detector.add_terms(block, work, spectrum);
        });
        h_h
    }

    /// For each of K components in each detector, adds the terms of [`InnerProducts::d_h`] at one time
    /// of arrival to `spectra[detector K + k]`, and writes (H_k|H_j) to `h_h[(detector K + k) K + j]`
    /// for j up to k.
    pub fn component_spectra(
        &self,
        strain: Strain,
        time: f64,
        work: &mut Workspace,
        spectra: &mut [[&mut [f64]; 2]],
        h_h: &mut [Complex],
    ) {
        h_h.fill(Complex::zero());
        let count = spectra.len() / self.detectors.len();
        let mut add =
            |k: usize, block: &Range<usize>, work: &Workspace, earlier: &[ComplexBlock]| {
                for (index, detector) in self.detectors.iter().enumerate() {
                    let row = &mut h_h[(index * count + k) * count..];
                    detector.add_terms(block, work, &mut spectra[index * count + k]);
                    row[k].re += detector.norm(block, &work.power);
                    for (product, other) in row.iter_mut().zip(earlier) {
                        *product += detector.cross_term(block, &work.conjugate, other).conj();
                    }
                }
            };
        if let Strain::Mode(mode) = strain {
            let sampled = SampledMode::new(mode, &self.grid);
            for block in sampled.blocks() {
                work.load_mode(&sampled, block.clone());
                self.rotate(&block, time, ONE, work);
                add(0, &block, work, &[]);
            }
            return;
        }
        let mut sampled = strain.on(&self.grid);
        for block in sampled.blocks() {
            let components = sampled.fill(block.clone());
            self.rotate(&block, time, ONE, work);
            for (k, component) in components.iter().enumerate() {
                work.load_sum(block.len(), [(component, ONE)]);
                add(k, &block, work, &components[..k]);
            }
        }
    }

    /// For each detector, the variance over all times of arrival of the matched filter of its data less
    /// the signal, relative to what Gaussian noise with its PSD would give (by Parseval's theorem).
    pub fn filter_variances(
        &self,
        strain: Strain,
        responses: &Responses,
        work: &mut Workspace,
    ) -> Vec<f64> {
        let mut sums = vec![(Lanes::default(), 0.0); self.detectors.len()];
        self.for_each_block(strain, responses, work, |index, block, factor, work| {
            let detector = &self.detectors[index];
            sums[index].1 += detector.norm(block, &work.power);
            self.rotate(block, responses.times[index], ONE, work);
            for (offset, bin) in block.clone().enumerate().step_by(LANES) {
                let power = Lanes::load(&detector.weights, bin) * Lanes::load(&work.power, offset);
                let term =
                    detector.data_at(bin) * work.conjugate.at(offset) * work.rotation.at(offset);
                sums[index].0 += (term - Complex::constant(factor).scale(power)).norm_sqr();
            }
        });
        sums.iter()
            .map(|&(power, norm)| if norm > 0.0 { power.sum() / (2.0 * norm) } else { 0.0 })
            .collect()
    }

    /// Writes `factor` exp(2 pi i f time) over a block. An even grid takes it from a recurrence,
    /// anchored anew in each block.
    #[inline(never)]
    pub(crate) fn rotate(
        &self,
        block: &Range<usize>,
        time: f64,
        factor: Complex,
        work: &mut Workspace,
    ) {
        let frequencies = &self.grid.frequencies()[block.start..][..padded(block.len())];
        let factor = Complex::<Lanes>::constant(factor);
        let Some(band) = self.band else {
            let rotation = |_, frequency: Lanes| Complex::from_turns(frequency * time) * factor;
            return work.rotation.update(Lanes::over(frequencies), rotation);
        };
        let step = Complex::constant(Complex::from_turns(LANES as f64 * band.spacing * time));
        let mut rotation = Complex::from_turns(Lanes::load(frequencies, 0) * time) * factor;
        let ComplexBlock { re, im } = &mut work.rotation;
        for (re, im) in
            re[..frequencies.len()].as_chunks_mut().0.iter_mut().zip(im.as_chunks_mut().0)
        {
            (*re, *im) = (rotation.re.to_array(), rotation.im.to_array());
            rotation = rotation * step;
        }
    }

    /// The sum over a block of d conj(h) exp(2 pi i f time). On an even grid it is a polynomial in
    /// the rotation from one lane to the next, which Horner's rule sums.
    #[inline(never)]
    pub(crate) fn correlate(
        &self,
        detector: &DetectorData,
        block: &Range<usize>,
        work: &Workspace,
        time: f64,
    ) -> Complex {
        let terms =
            detector.data_over(block).zip(work.conjugate.groups(block.len())).map(|(d, h)| d * h);
        let frequencies = &self.grid.frequencies()[block.start..];
        let mut sum = Complex::<Lanes>::zero();
        let Some(band) = self.band else {
            for (term, frequency) in terms.zip(Lanes::over(frequencies)) {
                sum += term * Complex::from_turns(frequency * time);
            }
            return sum.sum();
        };
        let step = Complex::constant(Complex::from_turns(LANES as f64 * band.spacing * time));
        for term in terms.rev() {
            sum = sum * step + term;
        }
        (sum * Complex::from_turns(Lanes::load(frequencies, 0) * time)).sum()
    }
}

impl DetectorData {
    #[inline(always)]
    pub(crate) fn data_over(
        &self,
        block: &Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Complex<Lanes>> + ExactSizeIterator {
        let [re, im] = self.data.each_ref().map(|part| &part[block.start..][..padded(block.len())]);
        Lanes::over(re).zip(Lanes::over(im)).map(|(re, im)| Complex::new(re, im))
    }

    #[inline(always)]
    pub(crate) fn weights_over(&self, block: &Range<usize>) -> impl Iterator<Item = Lanes> {
        Lanes::over(&self.weights[block.start..][..padded(block.len())])
    }

    /// A block's part of (h|h).
    #[inline]
    pub(crate) fn norm(&self, block: &Range<usize>, power: &Block) -> f64 {
        let terms = self.weights_over(block).zip(Lanes::over(power));
        terms.fold(Lanes::default(), |sum, (weight, power)| sum + weight * power).sum()
    }

    /// A block's part of the weighted sum of the product of two series.
    #[inline(never)]
    pub(crate) fn cross_term(
        &self,
        block: &Range<usize>,
        a: &ComplexBlock,
        b: &ComplexBlock,
    ) -> Complex {
        let terms = self.weights_over(block).zip(a.groups(block.len()).zip(b.groups(block.len())));
        terms.fold(Complex::zero(), |sum, (weight, (a, b))| sum + (a * b).scale(weight)).sum()
    }

    /// Adds the data times the workspace's conjugate and rotation to a spectrum.
    #[inline]
    fn add_terms(&self, block: &Range<usize>, work: &Workspace, [re, im]: &mut [&mut [f64]; 2]) {
        for (offset, bin) in block.clone().enumerate().step_by(LANES) {
            let term = self.data_at(bin) * work.conjugate.at(offset) * work.rotation.at(offset);
            (Complex::load(re, im, bin) + term).store(re, im, bin);
        }
    }
}
