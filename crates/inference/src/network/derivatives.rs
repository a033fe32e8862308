//! The derivatives of a network's sums by a mode's numbers and by the times of arrival.

use super::sums::complex_lanes;
use super::{Arrival, Network, Overlap, Station, Workspace};
use chirpwave_math::{Complex, LANES, Lanes, Real, padded};
use chirpwave_waveforms::{BLOCK, Block, Mode, Samples};
use std::f64::consts::TAU;
use std::ops::Range;
use std::slice::from_mut;

/// How ln L changes with the network's total [`Overlap`]: by Re(`filtered` dZ) + `norm` d(h|h).
pub struct Adjoint {
    pub filtered: Complex,
    pub norm: f64,
    /// Where time is marginalised, a further factor of each frequency's term of Z.
    pub kernel: Option<[Vec<f64>; 2]>,
}

/// A station's sums, and the derivative of `filtered` by the time of arrival.
#[derive(Clone, Copy, Default)]
pub struct ShiftedOverlap {
    pub overlap: Overlap,
    pub by_time: Complex,
}

/// The blocks that one gradient needs.
struct Planes {
    amplitude: Block,
    /// The stations' terms of Z over the amplitude, and their weights of its square, added up.
    combined: [Block; 3],
}

impl Network {
    /// Each station's sums without its response, and the derivative of ln L by each of the mode's numbers.
    pub fn differentiate(
        &self,
        mode: &Mode<f64>,
        arrivals: &[Arrival],
        adjoint: &Adjoint,
        work: &mut Workspace,
    ) -> (Vec<ShiftedOverlap>, Mode<f64>) {
        let zeros = [0.0; BLOCK + LANES];
        let mut planes = Planes { amplitude: zeros, combined: [zeros; 3] };
        let mut overlaps = vec![ShiftedOverlap::default(); arrivals.len()];
        let mut slopes = Mode::default();
        mode.convert_into(&mut slopes, |_| 0.0);
        let samples = Samples::new(mode, &self.grid);
        for block in samples.blocks() {
            samples.fill(block.clone(), from_mut(&mut planes.amplitude), from_mut(&mut work.re));
            planes.load_phasor(&block, adjoint, work);
            for (index, (arrival, sums)) in arrivals.iter().zip(&mut overlaps).enumerate() {
                self.rotate(&block, arrival.time, Complex::new(1.0, 0.0), work);
                planes.add_station(&self.stations[index], &block, arrival.response, adjoint, work);
                sums.add(&self.grid.frequencies()[block.start..][..padded(block.len())], work);
                sums.overlap.norm += self.stations[index].norm(&block, &work.power);
            }
            samples.pull_back(block, planes.by_amplitude_and_phase(), &mut slopes);
        }
        (overlaps, slopes)
    }
}

impl ShiftedOverlap {
    /// Adds the terms that are in the place of the workspace's rotation.
    #[inline(never)]
    fn add(&mut self, frequencies: &[f64], work: &Workspace) {
        let mut sums = [[0.0; 2]; 2];
        for (own, part) in sums.iter_mut().zip(&work.rotation) {
            let (mut sum, mut moment) = (Lanes::default(), Lanes::default());
            for (term, frequency) in Lanes::over(part).zip(Lanes::over(frequencies)) {
                (sum, moment) = (sum + term, moment + term * frequency);
            }
            *own = [sum.sum(), moment.sum()];
        }
        let [[sum_re, moment_re], [sum_im, moment_im]] = sums;
        self.overlap.filtered += Complex::new(sum_re, sum_im);
        self.by_time += Complex::new(-moment_im, moment_re).scale(TAU);
    }
}

impl Planes {
    /// Turns the workspace's phase into the conjugate strain over the amplitude, and squares that.
    #[inline(never)]
    fn load_phasor(&mut self, block: &Range<usize>, adjoint: &Adjoint, work: &mut Workspace) {
        Complex::write_halfway(&mut work.re[..padded(block.len())], &mut work.im);
        for offset in (0..block.len().min(BLOCK)).step_by(LANES) {
            let phasor = work.strain(offset).doubled(Lanes::constant(1.0));
            phasor.store(&mut work.re, &mut work.im, offset);
            Lanes::load(&self.amplitude, offset).square().store(&mut work.power, offset);
        }
        if let Some([re, im]) = &adjoint.kernel {
            for (offset, bin) in block.clone().enumerate().step_by(LANES) {
                let phasor = work.strain(offset) * Complex::load(re, im, bin);
                phasor.store(&mut work.re, &mut work.im, offset);
            }
        }
        self.combined.as_flattened_mut().fill(0.0);
    }

    /// Leaves the station's terms of Z in the place of its rotation.
    #[inline(never)]
    fn add_station(
        &mut self,
        station: &Station,
        block: &Range<usize>,
        response: Complex,
        adjoint: &Adjoint,
        work: &mut Workspace,
    ) {
        let factor = Complex::constant(adjoint.filtered.mul_conj(response));
        let [re, im, weights] = &mut self.combined;
        let strains = complex_lanes([&work.re, &work.im], 0, BLOCK / LANES);
        let [own_re, own_im] = &mut work.rotation;
        for (group, (datum, strain)) in station.data_over(block).zip(strains).enumerate() {
            let offset = group * LANES;
            let term = datum * strain * Complex::load(own_re, own_im, offset);
            term.scale(Lanes::load(&self.amplitude, offset)).store(own_re, own_im, offset);
            (Complex::load(re, im, offset) + term * factor).store(re, im, offset);
        }
        let of_power = adjoint.norm * response.norm_sqr();
        let own = Lanes::over(&station.weights[block.start..][..padded(block.len())]);
        for (sum, weight) in weights.as_chunks_mut().0.iter_mut().zip(own) {
            *sum = (Lanes::from_array(*sum) + weight * of_power).to_array();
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
