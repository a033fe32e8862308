//! The derivatives of ln L by the numbers of a source's modes and by the detectors' responses.

use super::inner_products::ONE;
use super::{DetectorData, Groups, InnerProducts, Network, PhaseSeries, Responses, Workspace};
use chirpwave_math::{Complex, LANES, Lanes, Real, padded};
use chirpwave_waveforms::{
    BLOCK, Block, ComplexBlock, Differentiated, Harmonics, Mode, SampledMode, Strain,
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

/// A mean of [`Adjoint`]s at several orbital phases, as it bears on each group of components.
pub struct GroupAdjoint<'a> {
    groups: &'a Groups,
    /// The factor of each term of the inner products' own series.
    series: PhaseSeries,
    /// Where time is marginalised, one for each group. They then hold the factors of (d|h).
    kernels: Vec<[Vec<f64>; 2]>,
}

impl<'a> GroupAdjoint<'a> {
    pub fn new(groups: &'a Groups) -> Self {
        Self { groups, series: PhaseSeries::default(), kernels: Vec::new() }
    }

    fn of_data(&self, group: usize) -> Complex {
        self.series.d_h[self.groups.orders[group]]
    }

    pub fn add(&mut self, phase: f64, share: f64, adjoint: &Adjoint) {
        let turn = |order: usize| Complex::from_turns(order as f64 * phase / TAU).scale(share);
        (0..)
            .zip(&mut self.series.h_h)
            .for_each(|(order, sum)| *sum += turn(order).scale(adjoint.h_h));
        for (group, &order) in self.groups.orders.iter().enumerate() {
            let factor = adjoint.d_h.mul_conj(turn(order));
            let Some([re, im]) = &adjoint.kernel else {
                self.series.d_h[order] += factor;
                continue;
            };
            self.series.d_h[order] = ONE;
            self.kernels
                .resize_with(self.groups.orders.len(), || [(); 2].map(|()| vec![0.0; re.len()]));
            let [sum_re, sum_im] = &mut self.kernels[group];
            for bin in (0..re.len()).step_by(LANES) {
                (Complex::load(sum_re, sum_im, bin)
                    + Complex::load(re, im, bin) * Complex::constant(factor))
                .store(sum_re, sum_im, bin);
            }
        }
    }
}

/// The derivatives of ln L by all that the inner products are made of.
pub struct Slopes {
    /// The adjoint's linear form of the inner products, which is ln L if nothing is marginalised.
    pub value: f64,
    /// By each variable of the binary.
    pub by_binary: Vec<f64>,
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
    /// `harmonics` are the values of `source`.
    pub fn differentiate(
        &self,
        source: &Differentiated,
        harmonics: &Harmonics<f64>,
        responses: &Responses,
        adjoint: &GroupAdjoint,
        work: &mut Workspace,
    ) -> Slopes {
        let mut sums = vec![ShiftedProducts::default(); self.detectors.len()];
        let mut by_weights = vec![vec![Complex::zero(); responses.weights(0).len()]; sums.len()];
        let mut by_modes = harmonics.map(|_| 0.0);
        let by_binary = match harmonics.strain() {
            Strain::Mode(mode) if !self.is_binned_by_order() => {
                self.add_mode(mode, responses, adjoint, work, &mut sums, by_modes.first_mut());
                for (index, sum) in sums.iter_mut().enumerate() {
                    let (weight, InnerProducts { d_h, h_h }) =
                        (responses.weights(index)[0], sum.products);
                    let factor = adjoint.of_data(0);
                    by_weights[index][0] =
                        d_h * factor + weight.scale(2.0 * adjoint.series.h_h[0].re * h_h);
                    (sum.products.d_h, sum.by_time) =
                        (d_h * factor.mul_conj(weight), sum.by_time * factor.mul_conj(weight));
                }
                source.chain(&by_modes, None)
            }
            strain => {
                let mut sampled = strain.on(&self.grid);
                let mut adjoints = vec![ComplexBlock::ZERO; responses.weights(0).len()];
                for block in sampled.blocks() {
                    let components = sampled.fill(block.clone());
                    adjoints.iter_mut().for_each(|adjoint| adjoint.combine(block.len(), []));
                    for (index, (sum, by_weights)) in
                        sums.iter_mut().zip(&mut by_weights).enumerate()
                    {
                        let weights = responses.weights(index);
                        self.rotate(&block, responses.times[index], ONE, work);
                        let residuals = self.residuals(
                            index,
                            &block,
                            (components, weights),
                            adjoint,
                            work,
                            sum,
                        );
                        for (k, (component, &weight)) in components.iter().zip(weights).enumerate()
                        {
                            let residual = || residuals[adjoint.groups.of(k)].groups(block.len());
                            let terms = residual().zip(component.groups(block.len()));
                            by_weights[k] += terms
                                .fold(Complex::zero(), |sum, (r, h)| sum + r.mul_conj(h))
                                .sum();
                            adjoints[k].update(residual(), |sum, r| {
                                sum + r.mul_conj(Complex::constant(weight))
                            });
                        }
                    }
                    sampled.pull_back(block, &adjoints, &mut by_modes);
                }
                source.chain(&by_modes, Some(&sampled))
            }
        };
        // The linear form has a part of the first degree in the weights, and one of the second.
        let weighted = by_weights
            .iter()
            .enumerate()
            .flat_map(|(index, slopes)| slopes.iter().zip(responses.weights(index)));
        let along_weights: f64 = weighted.map(|(slope, &weight)| slope.mul_conj(weight).re).sum();
        let value = 0.5 * (along_weights + sums.iter().map(|sum| sum.products.d_h.re).sum::<f64>());
        Slopes {
            value,
            by_binary,
            by_weights,
            by_times: sums.iter().map(|sum| sum.by_time.re).collect(),
        }
    }

    /// A single mode is the same in every detector but for its weight, which `sums` leave out.
    fn add_mode(
        &self,
        mode: &Mode<f64>,
        responses: &Responses,
        adjoint: &GroupAdjoint,
        work: &mut Workspace,
        sums: &mut [ShiftedProducts],
        slopes: &mut Mode<f64>,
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
            sampled.pull_back(block, planes.by_amplitude_and_phase(), slopes);
        }
    }

    /// The derivative of ln L by each group's strain in a detector: the weighted data less the weighted
    /// signal. The workspace holds the time shift. The data's terms, with their factors, are added to `sum`.
    #[inline(never)]
    fn residuals(
        &self,
        detector: usize,
        block: &Range<usize>,
        (components, weights): (&[ComplexBlock], &[Complex]),
        adjoint: &GroupAdjoint,
        work: &mut Workspace,
        sum: &mut ShiftedProducts,
    ) -> Vec<ComplexBlock> {
        let (detector, orders, length) =
            (&self.detectors[detector], &adjoint.groups.orders, block.len());
        work.groups.resize(orders.len(), ComplexBlock::ZERO);
        adjoint.groups.combine(length, components, weights, &mut work.groups);
        let mut residuals = vec![ComplexBlock::ZERO; orders.len()];
        for (group, residual) in residuals.iter_mut().enumerate() {
            let factor = Complex::constant(adjoint.of_data(group));
            let shifted =
                detector.of_group(group).data_over(block).zip(work.rotation.groups(length));
            residual.update(shifted, |_, (datum, rotation)| datum * rotation * factor);
            if let Some([re, im]) = adjoint.kernels.get(group) {
                residual.update(block.clone().step_by(LANES), |datum, bin| {
                    datum * Complex::load(re, im, bin)
                });
            }
            let pairs = residual.groups(length).zip(work.groups[group].groups(length));
            work.conjugate.update(pairs, |_, (datum, strain)| datum.mul_conj(strain));
            sum.add(self.frequencies_over(block), &work.conjugate);
            for (other, strain) in work.groups.iter().enumerate() {
                let factor = Complex::constant(
                    adjoint.series.between(orders[group], orders[other]).scale(2.0),
                );
                detector.for_cross_weights([group, other], block, |offset, weight| {
                    residual.set(
                        offset,
                        residual.at(offset) + strain.at(offset).mul_conj(weight * factor),
                    );
                });
            }
        }
        residuals
    }

    fn frequencies_over(&self, block: &Range<usize>) -> &[f64] {
        &self.grid.frequencies()[block.start..][..padded(block.len())]
    }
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
    fn load_phasor(&mut self, block: &Range<usize>, adjoint: &GroupAdjoint, work: &mut Workspace) {
        let phasor = &mut work.conjugate;
        Complex::write_halfway(&mut phasor.re[..padded(block.len())], &mut phasor.im);
        for offset in (0..block.len().min(BLOCK)).step_by(LANES) {
            phasor.set(offset, phasor.at(offset).doubled(Lanes::constant(1.0)));
            Lanes::load(&self.amplitude, offset).square().store(&mut work.power, offset);
        }
        if let Some([re, im]) = adjoint.kernels.first() {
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
        adjoint: &GroupAdjoint,
        work: &mut Workspace,
    ) {
        let factor = Complex::constant(adjoint.of_data(0).mul_conj(weight));
        let [re, im, of_powers] = &mut self.combined;
        for (group, (datum, phasor)) in
            detector.data_over(block).zip(work.conjugate.groups(BLOCK)).enumerate()
        {
            let offset = group * LANES;
            let term = datum * phasor * work.rotation.at(offset);
            work.rotation.set(offset, term.scale(Lanes::load(&self.amplitude, offset)));
            (Complex::load(re, im, offset) + term * factor).store(re, im, offset);
        }
        let of_power = adjoint.series.h_h[0].re * weight.norm_sqr();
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
