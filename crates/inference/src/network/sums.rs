//! The hot loops: waveform, projection and sums, fused block by block.

use super::{Arrival, Network, Station};
use chirpwave_math::{Complex, LANES, Lanes, Real};
use chirpwave_waveforms::{BLOCK, Block, Mode, Samples};
use std::ops::Range;
use std::slice::from_mut;

/// What a network is asked about.
#[derive(Clone, Copy)]
pub enum Signal<'a> {
    /// The same in every detector but for a factor, its [`Arrival::response`], which the sums
    /// leave out.
    Mode(&'a Mode<f64>),
    /// Four equally long rows: the real and imaginary parts of h+, then of hx. Each has a lane of
    /// zeros past the grid's end.
    Polarizations(&'a [f64]),
}

impl Signal<'_> {
    /// What the sums of a detector leave out.
    #[inline]
    pub fn factor(&self, arrival: &Arrival) -> Complex {
        if matches!(self, Self::Mode(_)) { arrival.response } else { Complex::new(1.0, 0.0) }
    }
}

/// The sums of a signal h with the data d.
#[derive(Clone, Copy, Debug, Default)]
pub struct Overlap {
    /// 4 df sum of d conj(h) / S, whose real part is (d|h).
    pub filtered: Complex,
    /// (h|h)
    pub norm: f64,
}

impl Overlap {
    /// The sums of `factor` times the signal.
    #[inline]
    pub fn scaled(self, factor: Complex) -> Self {
        Self { filtered: self.filtered.mul_conj(factor), norm: self.norm * factor.norm_sqr() }
    }

    #[inline]
    pub fn total(parts: impl Iterator<Item = Self>) -> Self {
        parts.fold(Self::default(), |a, b| Self {
            filtered: a.filtered + b.filtered,
            norm: a.norm + b.norm,
        })
    }
}

/// One block of a signal's conjugate and of its squared modulus, and scratch for making them.
pub struct Workspace {
    pub(super) re: Block,
    pub(super) im: Block,
    pub(super) power: Block,
    pub(super) rotation: [Block; 2],
}

impl Workspace {
    pub fn new() -> Box<Self> {
        let zeros = [0.0; BLOCK + LANES];
        Box::new(Self { re: zeros, im: zeros, power: zeros, rotation: [zeros; 2] })
    }

    #[inline(never)]
    fn load_mode(&mut self, samples: &Samples<f64>, block: Range<usize>) {
        let groups = block.len().div_ceil(LANES);
        samples.fill(block, from_mut(&mut self.power), from_mut(&mut self.re));
        Complex::write_halfway(&mut self.re[..groups * LANES], &mut self.im);
        let parts = self.re.as_chunks_mut().0.iter_mut().zip(self.im.as_chunks_mut().0);
        for ((re, im), power) in parts.zip(&mut self.power.as_chunks_mut().0[..groups]) {
            let amplitude = Lanes::from_array(*power);
            let strain =
                Complex::new(Lanes::from_array(*re), Lanes::from_array(*im)).doubled(amplitude);
            (*re, *im, *power) =
                (strain.re.to_array(), strain.im.to_array(), amplitude.square().to_array());
        }
    }

    fn load_polarizations(&mut self, rows: &[f64], [plus, cross]: [f64; 2], block: Range<usize>) {
        let stride = rows.len() / 4;
        for (offset, index) in block.enumerate().step_by(LANES) {
            let row = |row: usize| Lanes::load(rows, row * stride + index);
            let strain =
                Complex::new(row(0) * plus + row(2) * cross, row(1) * plus + row(3) * cross).conj();
            strain.store(&mut self.re, &mut self.im, offset);
            strain.norm_sqr().store(&mut self.power, offset);
        }
    }

    #[inline(always)]
    pub(super) fn strain(&self, offset: usize) -> Complex<Lanes> {
        Complex::load(&self.re, &self.im, offset)
    }

    #[inline(always)]
    pub(super) fn rotation(&self, offset: usize) -> Complex<Lanes> {
        Complex::load(&self.rotation[0], &self.rotation[1], offset)
    }
}

/// The complex numbers of two parts, from `start` on, in `groups` groups.
#[inline(always)]
pub(super) fn complex_lanes<'a>(
    [re, im]: [&'a [f64]; 2],
    start: usize,
    groups: usize,
) -> impl DoubleEndedIterator<Item = Complex<Lanes>> + ExactSizeIterator + 'a {
    let range = start..start + groups * LANES;
    Lanes::over(&re[range.clone()])
        .zip(Lanes::over(&im[range]))
        .map(|(re, im)| Complex::new(re, im))
}

impl Network {
    /// Calls `visit` with each block of the signal as each station sees it, before any time shift.
    pub(super) fn for_each_block(
        &self,
        signal: Signal,
        arrivals: &[Arrival],
        work: &mut Workspace,
        mut visit: impl FnMut(usize, &Range<usize>, &mut Workspace),
    ) {
        match signal {
            Signal::Mode(mode) => {
                let samples = Samples::new(mode, &self.grid);
                for block in samples.blocks() {
                    work.load_mode(&samples, block.clone());
                    (0..arrivals.len()).for_each(|station| visit(station, &block, work));
                }
            }
            Signal::Polarizations(rows) => {
                for start in (0..self.grid.len()).step_by(BLOCK) {
                    let block = start..self.grid.len().min(start + BLOCK);
                    for (station, arrival) in arrivals.iter().enumerate() {
                        work.load_polarizations(rows, arrival.pattern, block.clone());
                        visit(station, &block, work);
                    }
                }
            }
        }
    }

    /// Each station's sums with the signal at its time of arrival, without [`Signal::factor`].
    pub fn overlaps(
        &self,
        signal: Signal,
        arrivals: &[Arrival],
        work: &mut Workspace,
        out: &mut Vec<Overlap>,
    ) {
        out.clear();
        out.resize(arrivals.len(), Overlap::default());
        if let (Signal::Mode(mode), None) = (signal, self.band) {
            return self.add_uneven_overlaps(mode, arrivals, work, out);
        }
        self.for_each_block(signal, arrivals, work, |index, block, work| {
            let station = &self.stations[index];
            out[index].filtered += self.correlate(station, block, work, arrivals[index].time);
            out[index].norm += station.norm(block, &work.power);
        });
    }

    /// No recurrence gives the time shift on an uneven grid, so it joins the mode's own phase.
    #[inline(never)]
    fn add_uneven_overlaps(
        &self,
        mode: &Mode<f64>,
        arrivals: &[Arrival],
        Workspace { re: amplitudes, im: phases, power, rotation: [re, im] }: &mut Workspace,
        out: &mut [Overlap],
    ) {
        let samples = Samples::new(mode, &self.grid);
        for block in samples.blocks() {
            let groups = block.len().div_ceil(LANES);
            samples.fill(block.clone(), from_mut(amplitudes), from_mut(phases));
            for (own, amplitude) in
                power.as_chunks_mut().0[..groups].iter_mut().zip(Lanes::over(amplitudes))
            {
                *own = amplitude.square().to_array();
            }
            for ((station, arrival), overlap) in self.stations.iter().zip(arrivals).zip(&mut *out) {
                let frequencies = Lanes::over(&self.grid.frequencies()[block.start..]);
                let shifted = Lanes::over(phases).zip(frequencies);
                for (own, (phase, f)) in re.as_chunks_mut().0[..groups].iter_mut().zip(shifted) {
                    *own = (f * arrival.time + phase).to_array();
                }
                Complex::write_halfway(&mut re[..groups * LANES], im);
                let halves = complex_lanes([re, im], 0, groups).zip(Lanes::over(amplitudes));
                let mut sum = Complex::<Lanes>::zero();
                for (datum, (half, size)) in station.data_over(&block).zip(halves) {
                    sum += datum * half.doubled(size);
                }
                overlap.filtered += sum.sum();
                overlap.norm += station.norm(&block, power);
            }
        }
    }

    /// Adds each station's terms of [`Overlap::filtered`], with its factor, to a spectrum: to
    /// `spectra[station]`, or all to one. Returns each station's (h|h) in `norms`, likewise.
    pub fn spectra(
        &self,
        signal: Signal,
        arrivals: &[Arrival],
        work: &mut Workspace,
        spectra: &mut [[&mut [f64]; 2]],
        norms: &mut [f64],
    ) {
        norms.fill(0.0);
        self.for_each_block(signal, arrivals, work, |index, block, work| {
            let (station, factor) = (&self.stations[index], signal.factor(&arrivals[index]));
            let target = index % spectra.len();
            norms[target] += station.norm(block, &work.power) * factor.norm_sqr();
            self.rotate(block, arrivals[index].time, factor.conj(), work);
            let [re, im] = &mut spectra[target];
            for (offset, bin) in block.clone().enumerate().step_by(LANES) {
                let term = station.data_at(bin) * work.strain(offset) * work.rotation(offset);
                (Complex::load(re, im, bin) + term).store(re, im, bin);
            }
        });
    }

    /// Writes `factor` exp(2 pi i f time) over a block. An even grid takes it from a recurrence,
    /// anchored anew in each block.
    #[inline(never)]
    pub(super) fn rotate(
        &self,
        block: &Range<usize>,
        time: f64,
        factor: Complex,
        work: &mut Workspace,
    ) {
        let frequencies = &self.grid.frequencies()[block.start..];
        let [re, im] = work
            .rotation
            .each_mut()
            .map(|part| &mut part.as_chunks_mut().0[..block.len().div_ceil(LANES)]);
        let (targets, factor) = (re.iter_mut().zip(im), Complex::<Lanes>::constant(factor));
        let Some(band) = self.band else {
            for ((re, im), frequency) in targets.zip(Lanes::over(frequencies)) {
                let rotation = Complex::from_turns(frequency * time) * factor;
                (*re, *im) = (rotation.re.to_array(), rotation.im.to_array());
            }
            return;
        };
        let step = Complex::constant(Complex::from_turns(LANES as f64 * band.spacing * time));
        let mut rotation = Complex::from_turns(Lanes::load(frequencies, 0) * time) * factor;
        for (re, im) in targets {
            (*re, *im) = (rotation.re.to_array(), rotation.im.to_array());
            rotation = rotation * step;
        }
    }

    /// The sum over a block of d conj(h) exp(2 pi i f time). On an even grid it is a polynomial in
    /// the rotation from one lane to the next, which Horner's rule sums.
    #[inline(never)]
    fn correlate(
        &self,
        station: &Station,
        block: &Range<usize>,
        work: &Workspace,
        time: f64,
    ) -> Complex {
        let groups = block.len().div_ceil(LANES);
        let data = station.data_over(block);
        let terms = data.zip(complex_lanes([&work.re, &work.im], 0, groups)).map(|(d, h)| d * h);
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

impl Station {
    #[inline(always)]
    pub(super) fn data_over(
        &self,
        block: &Range<usize>,
    ) -> impl DoubleEndedIterator<Item = Complex<Lanes>> + ExactSizeIterator {
        complex_lanes([&self.data[0], &self.data[1]], block.start, block.len().div_ceil(LANES))
    }

    #[inline]
    pub(super) fn norm(&self, block: &Range<usize>, power: &Block) -> f64 {
        let weights = Lanes::over(&self.weights[block.start..]).take(block.len().div_ceil(LANES));
        weights.zip(Lanes::over(power)).fold(Lanes::default(), |sum, (w, p)| sum + w * p).sum()
    }
}

impl Network {
    /// For each station, the variance over all times of arrival of the matched filter of its data less
    /// the signal, relative to what Gaussian noise with its PSD would give (by Parseval's theorem).
    pub fn filter_variances(
        &self,
        signal: Signal,
        arrivals: &[Arrival],
        work: &mut Workspace,
    ) -> Vec<f64> {
        let mut sums = vec![(Lanes::default(), 0.0); arrivals.len()];
        self.for_each_block(signal, arrivals, work, |index, block, work| {
            let station = &self.stations[index];
            let factor = signal.factor(&arrivals[index]);
            sums[index].1 += station.norm(block, &work.power);
            self.rotate(block, arrivals[index].time, Complex::new(1.0, 0.0), work);
            for (offset, bin) in block.clone().enumerate().step_by(LANES) {
                let own = Lanes::load(&station.weights, bin) * Lanes::load(&work.power, offset);
                let term = station.data_at(bin) * work.strain(offset) * work.rotation(offset);
                sums[index].0 += (term - Complex::constant(factor).scale(own)).norm_sqr();
            }
        });
        sums.iter()
            .map(|&(power, norm)| if norm > 0.0 { power.sum() / (2.0 * norm) } else { 0.0 })
            .collect()
    }
}
