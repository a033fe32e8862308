//! Inner products with the components of each order m kept apart.
//!
//! Relative binning needs that, since each order has a reference of its own. So does an integral over
//! the phase, since an order goes as exp(i m `phase_c`).

use super::inner_products::ONE;
use super::{DetectorData, InnerProducts, Network, Responses, Workspace};
use chirpwave_math::{Complex, Lanes, padded};
use chirpwave_waveforms::{ComplexBlock, Component, Strain};
use std::ops::Range;

/// One more than the greatest order.
const ORDERS: usize = 8;

/// Which components belong together.
#[derive(Clone, Debug)]
pub struct Groups {
    /// The order of each group.
    pub orders: Vec<usize>,
    of_components: Vec<usize>,
}

impl Groups {
    /// A group for each order, unless a component has none.
    pub fn by_order(components: &[Component]) -> Option<Self> {
        let mut groups = Self { orders: Vec::new(), of_components: Vec::new() };
        for component in components {
            let order = component.order()? as usize;
            if !groups.orders.contains(&order) {
                groups.orders.push(order);
            }
            groups.of_components.extend(groups.orders.iter().position(|&known| known == order));
        }
        Some(groups)
    }

    /// One group of all, which no phase turns.
    pub fn whole(components: &[Component]) -> Self {
        Self { orders: vec![0], of_components: vec![0; components.len()] }
    }

    pub fn of(&self, component: usize) -> usize {
        self.of_components[component]
    }

    /// Writes each group's strain over a block, from the components and their weights in a detector.
    pub(crate) fn combine(
        &self,
        length: usize,
        components: &[ComplexBlock],
        weights: &[Complex],
        out: &mut [ComplexBlock],
    ) {
        for (group, strain) in out.iter_mut().enumerate() {
            let parts = components.iter().zip(weights.iter().copied()).zip(&self.of_components);
            strain.combine(length, parts.filter(|&(_, &of)| of == group).map(|(part, _)| part));
        }
    }
}

/// The inner products as trigonometric polynomials in a further orbital phase.
#[derive(Clone, Copy, Debug, Default)]
pub struct PhaseSeries {
    /// The factors of exp(-i m phase), by m.
    pub d_h: [Complex; ORDERS],
    /// The factors of exp(i k phase), by the difference k of two orders. Those of -k are their conjugates.
    pub h_h: [Complex; ORDERS],
}

impl PhaseSeries {
    pub fn at(&self, phase: f64) -> InnerProducts {
        let turn = Complex::from_turns(phase / std::f64::consts::TAU);
        let sum = |factors: &[Complex], turn: Complex| {
            factors.iter().rev().fold(Complex::zero(), |sum, &factor| sum * turn + factor)
        };
        InnerProducts {
            d_h: sum(&self.d_h, turn.conj()),
            h_h: 2.0 * sum(&self.h_h, turn).re - self.h_h[0].re,
        }
    }

    /// Adds the inner product of the strains of two different orders.
    pub fn add_cross_term(&mut self, [first, second]: [usize; 2], product: Complex) {
        self.h_h[first.abs_diff(second)] += if first > second { product } else { product.conj() };
    }

    /// The entry of `h_h` for two orders in this sequence.
    pub(super) fn between(&self, first: usize, second: usize) -> Complex {
        let entry = self.h_h[first.abs_diff(second)];
        if first >= second { entry } else { entry.conj() }
    }
}

/// One detector's weights at the bin edges for one order.
#[derive(Clone)]
pub struct BinnedOrder {
    pub alone: DetectorData,
    /// The real and imaginary parts of the weights of its product with the conjugate of each earlier order.
    pub cross_weights: Vec<[Vec<f64>; 2]>,
}

impl DetectorData {
    /// What a group's inner products with the data and with itself are taken with.
    #[inline]
    pub(crate) fn of_group(&self, group: usize) -> &Self {
        self.by_order.get(group).map_or(self, |binned| &binned.alone)
    }

    /// Calls `visit` for each group of lanes of a block, with the weights of the product of one
    /// group's strain with the conjugate of another's.
    #[inline(always)]
    pub(crate) fn for_cross_weights(
        &self,
        [first, second]: [usize; 2],
        block: &Range<usize>,
        mut visit: impl FnMut(usize, Complex<Lanes>),
    ) {
        let (zero, sign) = (Lanes::default(), if first > second { 1.0 } else { -1.0 });
        let offsets = (0..).step_by(chirpwave_math::LANES);
        match self.by_order.get(first.max(second)).filter(|_| first != second) {
            Some(binned) => {
                let parts = &binned.cross_weights[first.min(second)];
                let [re, im] = parts
                    .each_ref()
                    .map(|part| Lanes::over(&part[block.start..][..padded(block.len())]));
                offsets
                    .zip(re.zip(im))
                    .for_each(|(offset, (re, im))| visit(offset, Complex::new(re, im * sign)));
            }
            None => {
                let weights = self.of_group(first).weights_over(block);
                offsets
                    .zip(weights)
                    .for_each(|(offset, weight)| visit(offset, Complex::new(weight, zero)));
            }
        }
    }
}

impl Network {
    /// The inner products of all detectors together. Given `spectra`, each group's terms of (d|h) are added
    /// to its own spectrum instead of being summed.
    pub fn phase_series(
        &self,
        strain: Strain,
        groups: &Groups,
        responses: &Responses,
        work: &mut Workspace,
        spectra: &mut [[&mut [f64]; 2]],
    ) -> PhaseSeries {
        let (mut sampled, mut series) = (strain.on(&self.grid), PhaseSeries::default());
        let mut strains = std::mem::take(&mut work.groups);
        strains.resize(groups.orders.len(), ComplexBlock::ZERO);
        for block in sampled.blocks() {
            let components = sampled.fill(block.clone());
            for (index, detector) in self.detectors.iter().enumerate() {
                groups.combine(block.len(), components, responses.weights(index), &mut strains);
                self.rotate(&block, responses.times[index], ONE, work);
                for (group, (strain, &order)) in strains.iter().zip(&groups.orders).enumerate() {
                    let products = sum_group(
                        detector.of_group(group),
                        &block,
                        strain,
                        &work.rotation,
                        spectra.get_mut(group),
                    );
                    series.d_h[order] += products.d_h;
                    series.h_h[0].re += products.h_h;
                    for (earlier, other) in strains[..group].iter().enumerate() {
                        let product =
                            cross_term(detector, [group, earlier], &block, [strain, other]);
                        series.add_cross_term([order, groups.orders[earlier]], product);
                    }
                }
            }
        }
        work.groups = strains;
        series
    }
}

#[inline(never)]
fn sum_group(
    detector: &DetectorData,
    block: &Range<usize>,
    strain: &ComplexBlock,
    rotation: &ComplexBlock,
    spectrum: Option<&mut [&mut [f64]; 2]>,
) -> InnerProducts {
    let strains = || strain.groups(block.len());
    let terms = detector
        .data_over(block)
        .zip(rotation.groups(block.len()))
        .zip(strains())
        .map(|((d, turn), h)| (d * turn).mul_conj(h));
    let powers =
        detector.weights_over(block).zip(strains()).map(|(weight, h)| weight * h.norm_sqr());
    let h_h = powers.fold(Lanes::default(), |sum, power| sum + power).sum();
    let Some([re, im]) = spectrum else {
        return InnerProducts {
            d_h: terms.fold(Complex::zero(), |sum, term| sum + term).sum(),
            h_h,
        };
    };
    for (bin, term) in block.clone().step_by(chirpwave_math::LANES).zip(terms) {
        (Complex::load(re, im, bin) + term).store(re, im, bin);
    }
    InnerProducts { d_h: Complex::zero(), h_h }
}

#[inline(never)]
fn cross_term(
    detector: &DetectorData,
    pair: [usize; 2],
    block: &Range<usize>,
    [a, b]: [&ComplexBlock; 2],
) -> Complex {
    let mut sum = Complex::<Lanes>::zero();
    detector.for_cross_weights(pair, block, |offset, weight| {
        sum += weight * a.at(offset).mul_conj(b.at(offset))
    });
    sum.sum()
}
