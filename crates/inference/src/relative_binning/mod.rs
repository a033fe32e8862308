//! Relative binning (Zackay, Dai and Venumadhav 2018, arXiv:1806.08792).
//!
//! The ratio of a signal to a nearby reference is smooth, so its values at a few bin edges fix it.
//! Each sum over frequencies then becomes a sum over the edges, with weights that are computed
//! once. The ratio is interpolated by the cubic through the four nearest edges, which costs nothing
//! more to evaluate than the paper's straight lines.

mod edges;
mod guard;
mod orders;

pub use guard::Guard;
pub use orders::{OrderBins, OrderReference, SourceRange};

use crate::network::{DetectorData, Network, Responses, Workspace};
use chirpwave_math::{Complex, Error, ErrorCode, LANES, Lanes, Real, Result, padded};
use chirpwave_signal::zoom::EvenBand;
use chirpwave_waveforms::{Grid, Strain};

/// The divisor of the ratio never falls below this share of a Newtonian inspiral with the
/// reference's SNR, so the ratio stays tame where the reference dies away.
const FLOOR: f64 = 0.05;

/// How many bins to use.
#[derive(Clone, Copy, Debug)]
pub enum Binning {
    Count(usize),
    /// As many as keep the error of ln L below this near the reference.
    Tolerance(f64),
}

/// The conjugate of a reference signal in each detector of an even network.
pub struct Reference<'a> {
    network: &'a Network,
    strains: Vec<Vec<Complex>>,
    /// The same with a floor under the modulus, and a phase that runs on where the strain ends.
    divisors: Vec<Vec<Complex>>,
    /// Each detector's (h|h).
    norms: Vec<f64>,
}

impl<'a> Reference<'a> {
    pub fn new(
        network: &'a Network,
        strain: Strain,
        responses: &Responses,
        work: &mut Workspace,
    ) -> Result<Self> {
        let length = network.grid.len();
        let mut strains =
            vec![vec![Complex::zero(); padded(length) + LANES]; network.detectors.len()];
        let mut norms = vec![0.0; network.detectors.len()];
        network.for_each_block(strain, responses, work, |index, block, factor, work| {
            // A detector that is blind to the reference still needs its shape.
            let factor = factor + Complex::new(1e-30, 0.0);
            norms[index] += network.detectors[index].norm(block, &work.power) * factor.norm_sqr();
            network.rotate(block, responses.times[index], factor.conj(), work);
            for (offset, bin) in block.clone().enumerate().step_by(LANES) {
                let strain = work.conjugate.at(offset) * work.rotation.at(offset);
                for (lane, target) in strains[index][bin..bin + LANES].iter_mut().enumerate() {
                    *target = Complex::new(strain.re.lane(lane), strain.im.lane(lane));
                }
            }
        });
        if !norms.iter().all(|&norm| norm > 0.0 && norm.is_finite()) {
            return Err(Error::new(
                ErrorCode::InvalidArgument,
                "The reference signal has no power in a detector's band.",
                "Give referenceParameters near the best fit, or a lower fMin.",
            ));
        }
        let newtonian = Lanes::map(network.frequencies(), |f| f.powf(-7.0 / 3.0));
        let floored = |((strain, detector), norm): ((&Vec<Complex>, &DetectorData), &f64)| {
            let unit: f64 = newtonian.iter().zip(&detector.weights).map(|(n, w)| n * w).sum();
            with_floor(strain, &newtonian, FLOOR * FLOOR * norm / unit)
        };
        let divisors = strains.iter().zip(&network.detectors).zip(&norms).map(floored).collect();
        Ok(Self { network, strains, divisors, norms })
    }

    /// The network on the edges of its bins.
    pub fn heterodyne(&self, binning: Binning) -> Result<Network> {
        let edges = match binning {
            Binning::Count(count) => self.edges(&self.edge_measure(), count),
            Binning::Tolerance(tolerance) => self.edges_within(tolerance),
        };
        self.on_edges(&edges, None)
    }

    /// The network on every `stride`-th frequency, which is even again.
    pub fn decimate(&self, stride: usize) -> Result<Network> {
        let edges: Vec<usize> = (0..self.network.grid.len()).step_by(stride).collect();
        let full = self.network.even_band();
        self.on_edges(
            &edges,
            Some(EvenBand { spacing: full.spacing * stride as f64, count: edges.len(), ..full }),
        )
    }

    fn on_edges(&self, edges: &[usize], band: Option<EvenBand>) -> Result<Network> {
        let frequencies: Vec<f64> =
            edges.iter().map(|&edge| self.network.frequencies()[edge]).collect();
        let detectors = (0..self.strains.len()).map(|index| self.summarise(index, edges)).collect();
        Ok(Network {
            grid: Grid::new(&frequencies)?,
            band,
            detectors,
            guard: None,
            ..*self.network
        })
    }

    /// One detector's weights at the edges.
    fn summarise(&self, index: usize, edges: &[usize]) -> DetectorData {
        let (full, strain, divisor) =
            (&self.network.detectors[index], &self.strains[index], &self.divisors[index]);
        let mut data = vec![Complex::zero(); edges.len()];
        let mut binned = DetectorData::silent(full.site, edges.len());
        let mut exact = Complex::zero();
        for_each_weight(edges, self.network.grid.len(), |bin, nearest, weights| {
            let (term, power) =
                (full.datum(bin) * divisor[bin], full.weights[bin] * divisor[bin].norm_sqr());
            exact += full.datum(bin) * strain[bin];
            for (node, &weight) in (nearest..).zip(weights) {
                data[node] += term.scale(weight);
                binned.weights[node] += power * weight;
            }
        });
        let (mut d_h, mut norm) = (Complex::zero(), 0.0);
        for (node, &edge) in edges.iter().enumerate() {
            let inverse_power = 1.0 / divisor[edge].norm_sqr();
            data[node] = data[node].mul_conj(divisor[edge]).scale(inverse_power);
            binned.weights[node] *= inverse_power;
            d_h += data[node] * strain[edge];
            norm += binned.weights[node] * strain[edge].norm_sqr();
        }
        // The floor leaves a small error even at the reference. Take it out, in the reference's own shape.
        let (missing, gain) = if norm > 0.0 {
            ((exact - d_h).scale(1.0 / norm), self.norms[index] / norm)
        } else {
            (Complex::zero(), 1.0)
        };
        for (node, &edge) in edges.iter().enumerate() {
            binned.set_datum(
                node,
                data[node] + missing.mul_conj(strain[edge]).scale(binned.weights[node]),
            );
            binned.weights[node] *= gain;
        }
        binned
    }
}

fn with_floor(strain: &[Complex], newtonian: &[f64], floor: f64) -> Vec<Complex> {
    let one = Complex::new(1.0, 0.0);
    let (mut phasor, mut step) = (one, one);
    let divisor = |(value, newtonian): (&Complex, &f64)| {
        let (power, floor) = (value.norm_sqr(), floor * newtonian);
        if power > 1e-12 * floor {
            let next = value.scale(1.0 / power.sqrt());
            (phasor, step) = (next, next.mul_conj(phasor));
        } else {
            phasor = phasor * step;
        }
        phasor.scale((power + floor).sqrt())
    };
    strain.iter().zip(newtonian).map(divisor).collect()
}

/// For an index of the even grid in the bin that follows an edge: the first of its nearest edges, and
/// their Lagrange weights. Where there are fewer than four edges, the last weights are zero.
#[inline]
fn lagrange_weights(edges: &[usize], bin: usize) -> impl Fn(usize) -> (usize, [f64; 4]) {
    let order = edges.len().min(4);
    let nearest = bin.saturating_sub(1).min(edges.len() - order);
    // A missing edge is a factor of 1 in every weight.
    let distances = move |index: usize| -> [f64; 4] {
        std::array::from_fn(
            |i| if i < order { index as f64 - edges[nearest + i] as f64 } else { 1.0 },
        )
    };
    let products = |[a, b, c, d]: [f64; 4]| [b * (c * d), a * (c * d), (a * b) * d, (a * b) * c];
    let scales: [f64; 4] = std::array::from_fn(|i| {
        if i < order { 1.0 / products(distances(edges[nearest + i]))[i] } else { 0.0 }
    });
    move |index| {
        let numerators = products(distances(index));
        (nearest, std::array::from_fn(|i| numerators[i] * scales[i]))
    }
}

/// Calls `visit` with every index of the even grid, the first of its nearest edges, and their weights.
pub(crate) fn for_each_weight(
    edges: &[usize],
    length: usize,
    mut visit: impl FnMut(usize, usize, &[f64]),
) {
    for (bin, &start) in edges.iter().enumerate() {
        let weights_at = lagrange_weights(edges, bin);
        for index in start..edges.get(bin + 1).copied().unwrap_or(length) {
            let (nearest, weights) = weights_at(index);
            visit(index, nearest, &weights[..edges.len().min(4)]);
        }
    }
}
