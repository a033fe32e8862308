//! The matched filters of a source's circular polarisations by relative binning.
//!
//! Near a clear signal, each source is first moved in time to where it matches the reference best, so only a short window of
//! times is needed. A filter is a cubic B-spline in time, whose coefficients are the product of a matrix with
//! the source at the bin edges. They are found a few at a time, when first asked for. Single precision is
//! enough, since the samples are reweighted by the exact likelihood.

use super::circular::{Circular, ORDERS};
use super::filters::{Filtered, Filters};
use crate::extrinsic::times::Heights;
use crate::network::{DetectorData, Network};
use crate::relative_binning::{OrderBins, for_each_weight};
use chirpwave_math::{Complex, LANES, Lanes, Real, Result, padded};
use chirpwave_waveforms::{Grid, Harmonics, Row};
use std::f64::consts::TAU;
use std::ops::Range;
use wide::f32x8;

/// The times of a source and of the reference are compared at this many frequencies.
const PIVOTS: usize = 2 * LANES;
/// The error in ln L that the splines may have.
const SPLINE_TOLERANCE: f64 = 0.04;
/// The most matrix elements for one order of one detector, over [`LANES`].
const LARGEST_MATRIX: usize = 60_000;

/// One detector's filters at the knots of its spline, which come in runs of [`LANES`].
struct Window {
    start: f64,
    /// For each run, each group and each edge: the real and the imaginary parts.
    matrix: Vec<[f32x8; 2]>,
    /// For each knot and each order: the real and the imaginary part for R, and then for L.
    knots: Vec<[f32; 4 * ORDERS]>,
    /// For each run, a bit for each group that has been computed.
    known: Vec<u8>,
}

pub struct BinnedFilters {
    network: Network,
    orders: Vec<usize>,
    pivots: Grid,
    /// The reference's phase at each pivot, and the weight of that pivot in the slope of a straight line.
    alignment: Vec<(f64, f64)>,
    /// Strains are multiplied by this, to keep them within the range of single precision.
    unit: f64,
    step: f64,
    windows: Vec<Window>,
    /// The loudest detector, if the bins are about a clear signal.
    loudest: Option<usize>,
    /// How much later than the reference the source that was run last is, in seconds.
    lag: f64,
    /// That source without its lag, by group and then by edge, laid out as an order of a knot.
    source: Vec<[f32; 4]>,
}

/// The longest step at which a spline's aliases are negligible.
fn spline_step(frequencies: &[f64], power: &[f64]) -> f64 {
    let error = |step: f64| {
        let alias = |f: f64| (f * step / (1.0 - f * step).max(f * step)).pow(4);
        frequencies.iter().zip(power).map(|(&f, power)| power * alias(f)).sum::<f64>()
    };
    let mut step = 0.25 / frequencies[0];
    while error(step) > SPLINE_TOLERANCE {
        step *= 0.85;
    }
    step
}

impl Window {
    fn new(
        full: &Network,
        detector: &DetectorData,
        bins: &OrderBins,
        times: &Range<f64>,
        [step, unit]: [f64; 2],
    ) -> Self {
        let (frequencies, start) = (full.frequencies(), times.start - step);
        let runs = Self::runs(times, step);
        // A spline passes each frequency weakened by this, which the data make up for.
        let gains = Lanes::map(frequencies, |f| {
            let turns = (f * (0.5 * step)).min(Lanes::constant(0.25));
            (turns.sin_cos_turns().0 / (turns * TAU)).pow(4)
        });
        let mut matrix = Vec::with_capacity(runs * bins.carriers.len() * bins.edges.len());
        for run in 0..runs {
            let times = (Lanes::ramp() + (run * LANES) as f64) * step + start;
            for carrier in &bins.carriers {
                let mut sums = vec![Complex::<Lanes>::zero(); bins.edges.len()];
                let [mut phasor, turn] =
                    [frequencies[0], full.resolution].map(|f| Complex::from_turns(times * f));
                for_each_weight(&bins.edges, frequencies.len(), |bin, nearest, shares| {
                    let term = phasor
                        * Complex::constant(
                            (detector.datum(bin) * carrier[bin]).scale(1.0 / gains[bin]),
                        );
                    sums[nearest..]
                        .iter_mut()
                        .zip(shares)
                        .for_each(|(sum, &share)| *sum += term.scale(Lanes::constant(share)));
                    phasor = phasor * turn;
                });
                matrix.extend(sums.iter().zip(&bins.edges).map(|(sum, &edge)| {
                    let weight = sum.mul_conj(Complex::constant(
                        carrier[edge].scale(1.0 / (carrier[edge].norm_sqr() * unit)),
                    ));
                    [weight.re, weight.im]
                        .map(|part| f32x8::from_array(part.to_array().map(|x| x as f32)))
                }));
            }
        }
        Self { start, matrix, knots: vec![[0.0; 4 * ORDERS]; runs * LANES], known: vec![0; runs] }
    }

    fn runs(times: &Range<f64>, step: f64) -> usize {
        (((times.end - times.start) / step) as usize + 4).div_ceil(LANES)
    }
}

/// The sums of each weight times the conjugates of R and of L.
#[inline(never)]
fn multiply(weights: &[[f32x8; 2]], source: &[[f32; 4]]) -> [[f32; LANES]; 4] {
    let mut sums = [f32x8::default(); 4];
    for (&[re, im], parts) in weights.iter().zip(source) {
        for side in [0, 2] {
            let [x, y] = [parts[side], parts[side + 1]].map(f32x8::splat);
            sums[side] += re * x + im * y;
            sums[side + 1] += im * x - re * y;
        }
    }
    sums.map(f32x8::to_array)
}

impl BinnedFilters {
    /// `times` are each detector's times of arrival that matter for the reference. None if the matrices would
    /// cost more than every frequency does.
    pub fn new(
        full: &Network,
        bins: OrderBins,
        orders: &[usize],
        reference: &Harmonics<f64>,
        times: &[Range<f64>],
        loudest: Option<usize>,
    ) -> Result<Option<Self>> {
        let (frequencies, total) = (full.frequencies(), bins.power.iter().sum::<f64>());
        let step = spline_step(frequencies, &bins.power);
        if times.iter().any(|times| Window::runs(times, step) * bins.edges.len() > LARGEST_MATRIX) {
            return Ok(None);
        }
        let (mut pivots, mut below) = (Vec::new(), 0.0);
        for (&frequency, power) in frequencies.iter().zip(&bins.power) {
            below += power / total;
            if pivots.len() < PIVOTS && below * PIVOTS as f64 > pivots.len() as f64 + 0.5 {
                pivots.push(frequency);
            }
        }
        let mean = pivots.iter().sum::<f64>() / pivots.len() as f64;
        let spread = pivots.iter().map(|f| (f - mean).square()).sum::<f64>().max(f64::MIN_POSITIVE);
        let grid = Grid::new(&pivots)?;
        let slopes = pivots.iter().map(|f| (f - mean) / spread);
        let unit = full
            .detectors
            .iter()
            .flat_map(|detector| &detector.weights)
            .copied()
            .fold(0.0, f64::max)
            .sqrt();
        let window = |(detector, times)| Window::new(full, detector, &bins, times, [step, unit]);
        Ok(Some(Self {
            alignment: reference.phase_of_order(2, &grid).into_iter().zip(slopes).collect(),
            windows: full.detectors.iter().zip(times).map(window).collect(),
            source: vec![[0.0; 4]; orders.len() * (padded(bins.edges.len()) + LANES)],
            network: bins.network,
            orders: orders.to_vec(),
            pivots: grid,
            unit,
            step,
            loudest,
            lag: 0.0,
        }))
    }

    /// How much later a source is than the reference in seconds, and by how many radians their phases then differ.
    pub fn compare(&self, harmonics: &Harmonics<f64>) -> [f64; 2] {
        let phases = harmonics.phase_of_order(2, &self.pivots);
        let differences =
            || phases.iter().zip(&self.alignment).map(|(own, (other, slope))| (own - other, slope));
        let lag: f64 = differences().map(|(difference, slope)| difference * slope).sum();
        let rests = || {
            differences()
                .zip(self.pivots.frequencies())
                .map(|((difference, _), f)| difference - lag * f)
        };
        let mean = rests().sum::<f64>() / phases.len() as f64;
        [
            lag,
            TAU * (rests().map(|rest| (rest - mean).square()).sum::<f64>() / phases.len() as f64)
                .sqrt(),
        ]
    }

    /// Computes a run of knots for the groups whose bits are set.
    #[inline]
    fn require(&mut self, detector: usize, run: usize, groups: u8) {
        let window = &mut self.windows[detector];
        let (missing, edges) = (groups & !window.known[run], self.network.grid.len());
        if missing == 0 {
            return;
        }
        window.known[run] |= groups;
        let sources = self.source.chunks(self.source.len() / self.orders.len());
        for (group, (source, order)) in
            sources.zip(&self.orders).enumerate().filter(|(group, _)| missing >> group & 1 == 1)
        {
            let sums = multiply(
                &window.matrix[(run * self.orders.len() + group) * edges..][..edges],
                source,
            );
            for (lane, knot) in window.knots[run * LANES..][..LANES].iter_mut().enumerate() {
                knot[4 * (order - 1)..][..4].copy_from_slice(&sums.each_ref().map(|sum| sum[lane]));
            }
        }
    }
}

impl Filters for BinnedFilters {
    fn run(&mut self, circular: &mut Circular, harmonics: &Harmonics<f64>, row: &Row) {
        self.lag = self.loudest.map_or(0.0, |_| self.compare(harmonics)[0]);
        self.windows.iter_mut().for_each(|window| window.known.fill(0));
        self.source.fill([0.0; 4]);
        let (frequencies, stride) =
            (self.network.grid.frequencies(), self.source.len() / self.orders.len());
        circular.run(&self.network, harmonics.strain(), row, &mut |block, groups| {
            for (offset, edge) in block.clone().enumerate().step_by(LANES) {
                let advance = Complex::from_turns(Lanes::load(frequencies, edge) * self.lag)
                    .scale(Lanes::constant(self.unit));
                for (sides, source) in groups.iter().zip(self.source.chunks_mut(stride)) {
                    let [right, left] = sides.each_ref().map(|side| side.at(offset) * advance);
                    let parts = [right.re, right.im, left.re, left.im].map(Lanes::to_array);
                    for (lane, target) in source[edge..][..LANES].iter_mut().enumerate() {
                        *target = [0, 1, 2, 3].map(|part| parts[part][lane] as f32);
                    }
                }
            }
        });
    }

    fn guides(&self) -> Range<usize> {
        self.loudest.map_or(0..self.windows.len(), |loudest| loudest..loudest + 1)
    }

    fn heights(&mut self, circular: &Circular, detectors: Range<usize>) -> Heights {
        let group = self.orders.iter().position(|&order| order == 2).unwrap_or(0);
        let Window { start, ref knots, .. } = self.windows[detectors.start];
        let (samples, mut values) =
            (knots.len() - 2, Vec::with_capacity(knots.len() * detectors.len()));
        for detector in detectors {
            (0..self.windows[detector].known.len())
                .for_each(|run| self.require(detector, run, 1 << group));
            let scale = 0.5 / 36.0 / circular.norms[detector].quadrupole.max(f64::MIN_POSITIVE);
            values.extend(self.windows[detector].knots.windows(3).map(|knots| {
                let value =
                    |part: usize| f64::from(knots[0][part] + 4.0 * knots[1][part] + knots[2][part]);
                (4..8).map(|part| value(part).square()).sum::<f64>() * scale
            }));
        }
        Heights { values, samples, start: start + self.step - self.lag, step: self.step }
    }

    fn at(&mut self, detector: usize, time: f64) -> Option<Filtered> {
        let place = (time + self.lag - self.windows[detector].start) / self.step - 1.0;
        if !(place >= 0.0 && place + 3.0 < self.windows[detector].knots.len() as f64) {
            return None;
        }
        let (first, all) = (place as usize, (1 << self.orders.len()) - 1);
        self.require(detector, first / LANES, all);
        self.require(detector, (first + 3) / LANES, all);
        let t = (place - first as f64) as f32;
        let outer = |t: f32| t * t * t / 6.0;
        let inner = |t: f32| (0.5 * t - 1.0) * t * t + 2.0 / 3.0;
        let mut sum = [0.0; 4 * ORDERS];
        for (knot, share) in self.windows[detector].knots[first..].iter().zip([
            outer(1.0 - t),
            inner(t),
            inner(1.0 - t),
            outer(t),
        ]) {
            sum.iter_mut().zip(knot).for_each(|(sum, part)| *sum += part * share);
        }
        let value = |at: usize| Complex::new(f64::from(sum[at]), f64::from(sum[at + 1]));
        Some([0, 4, 8, 12].map(|at| [value(at), value(at + 2)]))
    }
}
