//! The derivatives of a network's sums by a binary's parameters and by the times of arrival.

use super::{Arrival, Network, Overlap, Workspace};
use chirpwave_math::{Complex, Dual, LANES, Lanes, Real};
use chirpwave_waveforms::{BLOCK, Block, Mode, Samples};
use std::f64::consts::TAU;
use std::ops::Range;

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

/// The blocks that one gradient needs. The first plane of each pair is the value.
struct Planes {
    amplitude: Vec<Block>,
    phase: Vec<Block>,
    /// The stations' terms of Z over the amplitude, and their weights of its square, added up.
    combined: [Block; 3],
}

impl Network {
    /// Each station's sums without its response, and the derivatives of ln L by the mode's variables.
    pub fn differentiate<const N: usize>(
        &self,
        mode: &Mode<Dual<f64, N>>,
        arrivals: &[Arrival],
        adjoint: &Adjoint,
        work: &mut Workspace,
    ) -> (Vec<ShiftedOverlap>, [f64; N]) {
        let zeros = [0.0; BLOCK + LANES];
        let mut planes = Planes {
            amplitude: vec![zeros; N + 1],
            phase: vec![zeros; N + 1],
            combined: [zeros; 3],
        };
        let mut overlaps = vec![ShiftedOverlap::default(); arrivals.len()];
        let mut gradient = [0.0; N];
        let samples = Samples::new(mode, &self.grid);
        for block in samples.blocks() {
            samples.fill(block.clone(), &mut planes.amplitude, &mut planes.phase);
            planes.load_phasor(&block, adjoint, work);
            for (index, (arrival, sums)) in arrivals.iter().zip(&mut overlaps).enumerate() {
                self.rotate(&block, arrival.time, Complex::new(1.0, 0.0), work);
                self.add_station(index, &block, arrival.response, adjoint, work, &mut planes, sums);
            }
            planes.contract(block.len().div_ceil(LANES), &mut gradient);
        }
        (overlaps, gradient)
    }

    #[inline(never)]
    #[allow(clippy::too_many_arguments, reason = "one loop over all of them")]
    fn add_station(
        &self,
        index: usize,
        block: &Range<usize>,
        response: Complex,
        adjoint: &Adjoint,
        work: &mut Workspace,
        planes: &mut Planes,
        sums: &mut ShiftedOverlap,
    ) {
        let station = &self.stations[index];
        let factor = Complex::constant(adjoint.filtered.mul_conj(response));
        let of_power = adjoint.norm * response.norm_sqr();
        let [re, im, weights] = &mut planes.combined;
        for (offset, bin) in block.clone().enumerate().step_by(LANES) {
            let term = station.data_at(bin) * work.rotation(offset) * work.strain(offset);
            let [own_re, own_im] = &mut work.rotation;
            term.scale(Lanes::load(&planes.amplitude[0], offset)).store(own_re, own_im, offset);
            (Complex::load(re, im, offset) + term * factor).store(re, im, offset);
            (Lanes::load(weights, offset) + Lanes::load(&station.weights, bin) * of_power)
                .store(weights, offset);
        }
        let frequencies = &self.grid.frequencies()[block.start..];
        let [(sum_re, moment_re), (sum_im, moment_im)] = work.rotation.each_ref().map(|part| {
            let terms =
                Lanes::over(part).zip(Lanes::over(frequencies)).take(block.len().div_ceil(LANES));
            let (sum, moment) = terms
                .fold(Default::default(), |(sum, moment): (Lanes, Lanes), (term, f)| {
                    (sum + term, moment + term * f)
                });
            (sum.sum(), moment.sum())
        });
        sums.overlap.filtered += Complex::new(sum_re, sum_im);
        sums.by_time += Complex::new(-moment_im, moment_re).scale(TAU);
        sums.overlap.norm += station.norm(block, &work.power);
    }
}

impl Planes {
    /// Puts the conjugate strain over the amplitude, and the amplitude's square, in the workspace.
    #[inline(never)]
    fn load_phasor(&mut self, block: &Range<usize>, adjoint: &Adjoint, work: &mut Workspace) {
        for (offset, bin) in block.clone().enumerate().step_by(LANES) {
            let mut phasor = Complex::from_turns(Lanes::load(&self.phase[0], offset));
            if let Some([re, im]) = &adjoint.kernel {
                phasor = phasor * Complex::load(re, im, bin);
            }
            phasor.store(&mut work.re, &mut work.im, offset);
            Lanes::load(&self.amplitude[0], offset).square().store(&mut work.power, offset);
            self.combined.iter_mut().for_each(|plane| Lanes::default().store(plane, offset));
        }
    }

    /// Adds a block's part of each derivative.
    #[inline(never)]
    fn contract(&mut self, groups: usize, gradient: &mut [f64]) {
        let [by_amplitude, by_phase, weights] = &mut self.combined;
        for offset in (0..groups * LANES).step_by(LANES) {
            let amplitude = Lanes::load(&self.amplitude[0], offset);
            let of_power = Lanes::load(weights, offset) * amplitude * 2.0;
            (Lanes::load(by_amplitude, offset) + of_power).store(by_amplitude, offset);
            (Lanes::load(by_phase, offset) * amplitude * -TAU).store(by_phase, offset);
        }
        let dot = |a: &Block, b: &Block| {
            Lanes::over(a)
                .zip(Lanes::over(b))
                .take(groups)
                .fold(Lanes::default(), |sum, (a, b)| sum + a * b)
        };
        for (derivative, (amplitude, phase)) in
            gradient.iter_mut().zip(self.amplitude[1..].iter().zip(&self.phase[1..]))
        {
            *derivative += (dot(by_amplitude, amplitude) + dot(by_phase, phase)).sum();
        }
    }
}
