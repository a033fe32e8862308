//! The matched filters of a source's circular polarisations, on every frequency and at every time.

use super::circular::{Circular, ORDERS, QUADRUPOLE};
use super::filters::{Filtered, Filters};
use crate::extrinsic::times::Heights;
use crate::network::{Network, Workspace};
use chirpwave_math::{Complex, LANES};
use chirpwave_signal::zoom::{Precision, Series, Zoom};
use chirpwave_waveforms::{Harmonics, Row};
use std::ops::Range;
use std::rc::Rc;

pub struct FullFilters {
    network: Rc<Network>,
    middle: f64,
    half_width: f64,
    /// R and L of each group of each detector.
    zooms: Vec<[Zoom; 2]>,
    /// By detector and by order. Those of an order that the model lacks are empty.
    series: Vec<[[Series; 2]; ORDERS]>,
    work: Box<Workspace>,
}

impl FullFilters {
    pub fn new(network: Rc<Network>, groups: usize, arrivals: &Range<f64>) -> Self {
        let half_width = 0.5 * (arrivals.end - arrivals.start);
        let zoom = |()| Zoom::new(network.even_band(), half_width, Precision::FINE);
        Self {
            middle: arrivals.start + half_width,
            half_width,
            zooms: (0..groups * network.detectors.len()).map(|_| [(); 2].map(zoom)).collect(),
            series: vec![Default::default(); network.detectors.len()],
            work: Workspace::new(),
            network,
        }
    }
}

impl Filters for FullFilters {
    fn run(&mut self, circular: &mut Circular, harmonics: &Harmonics<f64>, row: &Row) {
        let Self { network, zooms, work, .. } = self;
        let mut spectra: Vec<_> = zooms.iter_mut().flatten().map(Zoom::cleared_input).collect();
        circular.run(network, harmonics.strain(), row, &mut |block, groups| {
            network.rotate(block, self.middle, Complex::new(1.0, 0.0), work);
            for (detector, spectra) in
                network.detectors.iter().zip(spectra.chunks_mut(2 * groups.len()))
            {
                for (strain, [re, im]) in groups.iter().flatten().zip(spectra) {
                    for (offset, bin) in block.clone().enumerate().step_by(LANES) {
                        let datum = detector.data_at(bin) * work.rotation.at(offset);
                        datum.mul_conj(strain.at(offset)).store(re, im, bin);
                    }
                }
            }
        });
        let orders = &circular.groups.orders;
        for (zooms, series) in zooms.chunks_mut(orders.len()).zip(&mut self.series) {
            for (zooms, order) in zooms.iter_mut().zip(orders) {
                zooms
                    .iter_mut()
                    .zip(&mut series[order - 1])
                    .for_each(|(zoom, series)| zoom.transform(series));
            }
        }
    }

    fn guides(&self) -> Range<usize> {
        0..self.series.len()
    }

    fn heights(&mut self, circular: &Circular, detectors: Range<usize>) -> Heights {
        let any = &self.series[0][QUADRUPOLE][0];
        let window = any.index_of(-self.half_width)..any.index_of(self.half_width) + 2;
        let mut values = Vec::with_capacity(window.len() * detectors.len());
        for detector in detectors {
            let [right, left] = &self.series[detector][QUADRUPOLE];
            let scale = 0.5 / circular.norms[detector].quadrupole.max(f64::MIN_POSITIVE);
            values.extend(
                window
                    .clone()
                    .map(|at| (right.samples[at].norm_sqr() + left.samples[at].norm_sqr()) * scale),
            );
        }
        Heights {
            values,
            samples: window.len(),
            start: self.middle + any.time_of(window.start),
            step: any.step,
        }
    }

    fn at(&mut self, detector: usize, time: f64) -> Option<Filtered> {
        let offset = Some(time - self.middle)
            .filter(|offset| offset.abs() <= self.half_width * (1.0 + 1e-9))?;
        let value = |series: &Series| {
            if series.samples.is_empty() { Complex::zero() } else { series.at(offset, offset) }
        };
        Some(self.series[detector].each_ref().map(|sides| sides.each_ref().map(value)))
    }
}
