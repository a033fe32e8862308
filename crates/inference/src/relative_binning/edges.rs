//! Where the bins of a heterodyned network lie, and how many it needs.

use super::Reference;
use crate::products::orthonormalise;
use chirpwave_math::{Complex, Lanes, Real};
use std::f64::consts::TAU;

/// The powers of frequency by which two nearby phases differ (arXiv:1806.08792, equation 8).
const POWERS: [f64; 5] = [1.0, -5.0 / 3.0, -2.0 / 3.0, 5.0 / 3.0, 7.0 / 3.0];
/// The tolerance holds for points whose ln L is within this of the reference's.
pub(super) const DEPTH: f64 = 15.0;
/// A detector with little signal does not pin the time of arrival, which may move this far, in seconds.
pub(super) const LOOSE_TIME: f64 = 0.01;
/// The probes are a sample of what signals do, so they must pass by this factor.
const SAFETY: f64 = 4.0;

/// A phase error in radians at each frequency, with each detector's exact sum under it.
struct Probe {
    phase: Vec<f64>,
    exact: Vec<(usize, Complex)>,
}

/// Independent ways in which a phase may differ from the reference's, each with this root mean square
/// under the reference's power.
pub(super) fn phase_shapes(frequencies: &[f64], power: &[f64], spread: f64) -> Vec<Vec<f64>> {
    let shapes = [0.0]
        .into_iter()
        .chain(POWERS)
        .map(|exponent| Lanes::map(frequencies, |f| f.powf(exponent)));
    orthonormalise(shapes, power)[1..]
        .iter()
        .map(|shape| shape.iter().map(|value| value * spread).collect())
        .collect()
}

impl Reference<'_> {
    fn power(&self, strains: &[Vec<Complex>]) -> Vec<f64> {
        let detectors = || self.network.detectors.iter().zip(strains);
        (0..self.network.grid.len())
            .map(|bin| detectors().map(|(s, h)| s.weights[bin] * h[bin].norm_sqr()).sum())
            .collect()
    }

    /// The reference's squared SNR at each frequency.
    pub fn signal_power(&self) -> Vec<f64> {
        self.power(&self.strains)
    }

    /// A cumulative measure along the grid that edges divide evenly.
    ///
    /// A cubic's error grows as the fourth power of the phase across its bin, and matters as much
    /// as the signal's power there. The sum is least when edges are as dense as the fifth root of
    /// power times slope^4, with the paper's bound for the slope of the phase.
    pub(super) fn edge_measure(&self) -> Vec<f64> {
        let frequencies = self.network.frequencies();
        let power = self.signal_power();
        let mut rest = 1e-3 * power.iter().sum::<f64>();
        let last = power.iter().rposition(|&power| {
            rest -= power;
            rest < 0.0
        });
        let ends = [frequencies[0], frequencies[last.unwrap_or(0)]];
        let slopes = Lanes::map(frequencies, |f| {
            let held = f.min(Lanes::constant(ends[1]));
            let term = |exponent: f64| {
                (held / ends[usize::from(exponent > 0.0)]).powf(exponent) * exponent.abs()
            };
            POWERS.into_iter().fold(Lanes::default(), |sum, exponent| sum + term(exponent)) / held
        });
        let errors: Vec<f64> = slopes
            .iter()
            .zip(self.power(&self.divisors))
            .map(|(s, p)| s.powi(4) * p + 1e-300)
            .collect();
        let mut measure = Lanes::map(&errors, |error| error.powf(0.2));
        let mut total = 0.0;
        for value in &mut measure {
            (*value, total) = (total, total + *value);
        }
        measure
    }

    /// The strictly ascending edges of `bins` bins, or every frequency if there are too few.
    pub(super) fn edges(&self, measure: &[f64], bins: usize) -> Vec<usize> {
        let last = measure.len() - 1;
        let bins = bins.min(last);
        let mut edges = vec![0];
        for edge in 1..=bins {
            let wanted =
                measure.partition_point(|&value| value < measure[last] * edge as f64 / bins as f64);
            edges.push(if edge == bins {
                last
            } else {
                wanted.clamp(edges[edge - 1] + 1, last - (bins - edge))
            });
        }
        edges
    }

    pub(super) fn edges_within(&self, tolerance: f64) -> Vec<usize> {
        let (measure, probes) = (self.edge_measure(), self.probes());
        let mut bins = 47;
        loop {
            let edges = self.edges(&measure, bins);
            if edges.len() == measure.len()
                || self.worst_error(&edges, &probes) * SAFETY <= tolerance
            {
                return edges;
            }
            // Edges come in whole lanes, and half as many again gain a factor of five.
            bins = chirpwave_math::padded(bins * 3 / 2) - 1;
        }
    }

    /// Phase errors that each cost [`DEPTH`] in ln L, in independent directions.
    fn probes(&self) -> Vec<Probe> {
        let (frequencies, power) = (self.network.frequencies(), self.signal_power());
        let spread = (2.0 * DEPTH / self.norms.iter().sum::<f64>()).sqrt().min(1.0);
        let probe = |shape: &[f64], scale: f64, detectors: Vec<usize>| {
            let phase: Vec<f64> = shape.iter().map(|value| value * scale).collect();
            let exact = |index: usize| {
                let (detector, strain) = (&self.network.detectors[index], &self.strains[index]);
                let term = |(bin, phase): (usize, &f64)| {
                    detector.datum(bin) * strain[bin] * Complex::from_turns(phase / TAU)
                };
                (
                    index,
                    phase
                        .iter()
                        .enumerate()
                        .map(term)
                        .fold(Complex::zero(), |sum, term| sum + term),
                )
            };
            Probe { exact: detectors.into_iter().map(exact).collect(), phase }
        };
        let all = || 0..self.norms.len();
        let mut probes: Vec<Probe> = phase_shapes(frequencies, &power, spread)
            .iter()
            .map(|shape| probe(shape, 1.0, all().collect()))
            .collect();
        probes.push(probe(
            frequencies,
            TAU * LOOSE_TIME,
            all().filter(|&index| self.norms[index] < 2.0 * DEPTH).collect(),
        ));
        probes
    }

    fn worst_error(&self, edges: &[usize], probes: &[Probe]) -> f64 {
        let binned: Vec<_> =
            (0..self.norms.len()).map(|index| self.summarise(index, edges)).collect();
        let error = |probe: &Probe| {
            let of_detector = |&(index, exact): &(usize, Complex)| {
                let term = |(node, &edge): (usize, &usize)| {
                    binned[index].datum(node)
                        * self.strains[index][edge]
                        * Complex::from_turns(probe.phase[edge] / TAU)
                };
                edges.iter().enumerate().map(term).fold(exact, |rest, term| rest - term).abs()
            };
            probe.exact.iter().map(of_detector).sum::<f64>()
        };
        probes.iter().map(error).fold(0.0, f64::max)
    }
}
