//! The derivatives of ln L by the numbers of a source's modes and by the detectors' responses.

use super::inner_products::ONE;
use super::{DetectorData, InnerProducts, Network, Responses, Workspace};
use chirpwave_math::{Complex, LANES, Lanes, Real, padded};
use chirpwave_waveforms::{
    BLOCK, Block, ComplexBlock, Harmonics, Mode, SampledHarmonics, SampledMode, Strain,
};
use std::f64::consts::TAU;
use std::ops::Range;
use std::slice::from_mut;

/// How ln L changes with the network's total [`InnerProducts`]: by the real part of `d_h` times the
/// change of (d|h), plus `h_h` times that of (h|h).
pub struct Adjoint {
    pub d_h: Complex,
    pub h_h: f64,
    /// Where time is marginalised, a further factor of each frequency's term of (d|h).
    pub kernel: Option<[Vec<f64>; 2]>,
}

/// The derivatives of ln L by all that the inner products are made of.
pub struct Slopes {
    /// The inner products themselves, summed over the detectors.
    pub total: InnerProducts,
    /// Shaped like the source's modes.
    pub by_harmonics: Harmonics<f64>,
    /// For each detector and each component: ln L changes by the real part of this times the
    /// conjugate of the weight's change.
    pub by_weights: Vec<Vec<Complex>>,
    /// By each detector's time of arrival.
    pub by_times: Vec<f64>,
}

/// A detector's inner products, and the derivative of (d|h) by the time of arrival.
#[derive(Clone, Copy, Default)]
struct ShiftedProducts {
    products: InnerProducts,
    by_time: Complex,
}

/// The blocks that the gradient of a single mode needs.
struct Planes {
    amplitude: Block,
    /// The detectors' terms of (d|h) over the amplitude, and their weights of its square, added up.
    combined: [Block; 3],
}

impl Network {
    pub fn differentiate(
        &self,
        harmonics: &Harmonics<f64>,
        responses: &Responses,
        adjoint: &Adjoint,
        work: &mut Workspace,
    ) -> Slopes {
        let count = self.detectors.len();
        let mut slopes = Slopes {
            total: InnerProducts::default(),
            by_harmonics: harmonics.map(|_| 0.0),
            by_weights: vec![vec![Complex::zero(); responses.weights(0).len()]; count],
            by_times: Vec::new(),
        };
        let mut sums = vec![ShiftedProducts::default(); count];
        match harmonics.strain() {
            Strain::Mode(mode) => {
                self.add_mode(mode, responses, adjoint, work, &mut sums, &mut slopes)
            }
            _ => self.add_components(harmonics, responses, adjoint, work, &mut sums, &mut slopes),
        }
        slopes.total = InnerProducts::total(sums.iter().map(|sum| sum.products));
        slopes.by_times = sums.iter().map(|sum| (sum.by_time * adjoint.d_h).re).collect();
        slopes
    }

    /// A single mode is the same in every detector but for its weight, which the loops leave out.
    fn add_mode(
        &self,
        mode: &Mode<f64>,
        responses: &Responses,
        adjoint: &Adjoint,
        work: &mut Workspace,
        sums: &mut [ShiftedProducts],
        slopes: &mut Slopes,
    ) {
        let zeros = [0.0; BLOCK + LANES];
        let mut planes = Planes { amplitude: zeros, combined: [zeros; 3] };
        let sampled = SampledMode::new(mode, &self.grid);
        for block in sampled.blocks() {
            let phase = from_mut(&mut work.conjugate.re);
            sampled.fill(block.clone(), from_mut(&mut planes.amplitude), phase);
            planes.load_phasor(&block, adjoint, work);
            for (index, (detector, sum)) in self.detectors.iter().zip(&mut *sums).enumerate() {
                self.rotate(&block, responses.times[index], ONE, work);
                planes.add_detector(detector, &block, responses.weights(index)[0], adjoint, work);
                sum.add(self.frequencies_over(&block), &work.rotation);
                sum.products.h_h += detector.norm(&block, &work.power);
            }
            sampled.pull_back(
                block,
                planes.by_amplitude_and_phase(),
                slopes.by_harmonics.first_mut(),
            );
        }
        for (index, sum) in sums.iter_mut().enumerate() {
            let (weight, InnerProducts { d_h, h_h }) = (responses.weights(index)[0], sum.products);
            slopes.by_weights[index][0] = d_h * adjoint.d_h + weight.scale(2.0 * adjoint.h_h * h_h);
            (sum.products, sum.by_time) =
                (sum.products.scaled(weight), sum.by_time.mul_conj(weight));
        }
    }

    /// The derivative by a detector's strain is its weighted residual. That by a component is the sum
    /// of the residuals, each times the conjugate of the component's weight.
    fn add_components(
        &self,
        harmonics: &Harmonics<f64>,
        responses: &Responses,
        adjoint: &Adjoint,
        work: &mut Workspace,
        sums: &mut [ShiftedProducts],
        slopes: &mut Slopes,
    ) {
        let mut sampled = SampledHarmonics::new(harmonics, &self.grid);
        let mut residuals = vec![ComplexBlock::ZERO; self.detectors.len()];
        let mut adjoints = vec![ComplexBlock::ZERO; responses.weights(0).len()];
        for block in sampled.blocks() {
            let (length, components) = (block.len(), sampled.fill(block.clone()));
            for (index, (detector, residual)) in
                self.detectors.iter().zip(&mut residuals).enumerate()
            {
                work.load_sum(
                    length,
                    components.iter().zip(responses.weights(index).iter().copied()),
                );
                self.rotate(&block, responses.times[index], ONE, work);
                write_residual(detector, &block, adjoint, work, residual);
                sums[index].add(self.frequencies_over(&block), &work.rotation);
                sums[index].products.h_h += detector.norm(&block, &work.power);
                for (slope, component) in slopes.by_weights[index].iter_mut().zip(components) {
                    let terms = residual.groups(length).zip(component.groups(length));
                    *slope += terms.fold(Complex::zero(), |sum, (r, h)| sum + r.mul_conj(h)).sum();
                }
            }
            for (k, adjoint) in adjoints.iter_mut().enumerate() {
                let weights = (0..).map(|detector| responses.weights(detector)[k].conj());
                adjoint.combine(length, residuals.iter().zip(weights));
            }
            sampled.pull_back(block, &adjoints, &mut slopes.by_harmonics);
        }
    }

    fn frequencies_over(&self, block: &Range<usize>) -> &[f64] {
        &self.grid.frequencies()[block.start..][..padded(block.len())]
    }
}

/// It also leaves the detector's terms of (d|h) in the place of the workspace's rotation.
#[inline(never)]
fn write_residual(
    detector: &DetectorData,
    block: &Range<usize>,
    adjoint: &Adjoint,
    work: &mut Workspace,
    residual: &mut ComplexBlock,
) {
    if let Some([re, im]) = &adjoint.kernel {
        let bins = block.clone().step_by(LANES);
        work.rotation.update(bins, |rotation, bin| rotation * Complex::load(re, im, bin));
    }
    work.rotation.update(detector.data_over(block), |rotation, datum| rotation * datum);
    let strains = || work.conjugate.groups(block.len());
    let inputs = work.rotation.groups(block.len()).zip(strains()).zip(detector.weights_over(block));
    let factor = Complex::constant(adjoint.d_h);
    residual.update(inputs, |_, ((datum, conjugate), weight)| {
        datum * factor + conjugate.conj().scale(weight * (2.0 * adjoint.h_h))
    });
    work.rotation.update(strains(), |datum, conjugate| datum * conjugate);
}

impl ShiftedProducts {
    /// Adds a block's terms of (d|h).
    #[inline(never)]
    fn add(&mut self, frequencies: &[f64], terms: &ComplexBlock) {
        let [[sum_re, moment_re], [sum_im, moment_im]] = [&terms.re, &terms.im].map(|part| {
            let (mut sum, mut moment) = (Lanes::default(), Lanes::default());
            for (term, frequency) in Lanes::over(part).zip(Lanes::over(frequencies)) {
                (sum, moment) = (sum + term, moment + term * frequency);
            }
            [sum.sum(), moment.sum()]
        });
        self.products.d_h += Complex::new(sum_re, sum_im);
        self.by_time += Complex::new(-moment_im, moment_re).scale(TAU);
    }
}

impl Planes {
    /// Turns the workspace's phase into the conjugate strain over the amplitude, and squares that.
    #[inline(never)]
    fn load_phasor(&mut self, block: &Range<usize>, adjoint: &Adjoint, work: &mut Workspace) {
        let phasor = &mut work.conjugate;
        Complex::write_halfway(&mut phasor.re[..padded(block.len())], &mut phasor.im);
        for offset in (0..block.len().min(BLOCK)).step_by(LANES) {
            phasor.set(offset, phasor.at(offset).doubled(Lanes::constant(1.0)));
            Lanes::load(&self.amplitude, offset).square().store(&mut work.power, offset);
        }
        if let Some([re, im]) = &adjoint.kernel {
            phasor.update(block.clone().step_by(LANES), |value, bin| {
                value * Complex::load(re, im, bin)
            });
        }
        self.combined.as_flattened_mut().fill(0.0);
    }

    /// Leaves the detector's terms of (d|h) in the place of its rotation.
    #[inline(never)]
    fn add_detector(
        &mut self,
        detector: &DetectorData,
        block: &Range<usize>,
        weight: Complex,
        adjoint: &Adjoint,
        work: &mut Workspace,
    ) {
        let factor = Complex::constant(adjoint.d_h.mul_conj(weight));
        let [re, im, of_powers] = &mut self.combined;
        for (group, (datum, phasor)) in
            detector.data_over(block).zip(work.conjugate.groups(BLOCK)).enumerate()
        {
            let offset = group * LANES;
            let term = datum * phasor * work.rotation.at(offset);
            work.rotation.set(offset, term.scale(Lanes::load(&self.amplitude, offset)));
            (Complex::load(re, im, offset) + term * factor).store(re, im, offset);
        }
        let of_power = adjoint.h_h * weight.norm_sqr();
        for (sum, noise_weight) in
            of_powers.as_chunks_mut().0.iter_mut().zip(detector.weights_over(block))
        {
            *sum = (Lanes::from_array(*sum) + noise_weight * of_power).to_array();
        }
    }

    /// The derivatives of ln L by the amplitude and by the phase at each frequency.
    #[inline(never)]
    fn by_amplitude_and_phase(&mut self) -> [&mut Block; 2] {
        let [by_amplitude, by_phase, weights] = &mut self.combined;
        for offset in (0..BLOCK).step_by(LANES) {
            let amplitude = Lanes::load(&self.amplitude, offset);
            let of_power = Lanes::load(weights, offset) * amplitude * 2.0;
            (Lanes::load(by_amplitude, offset) + of_power).store(by_amplitude, offset);
            (Lanes::load(by_phase, offset) * amplitude * -TAU).store(by_phase, offset);
        }
        [by_amplitude, by_phase]
    }
}
