//! Relative binning mode by mode (Leslie, Dai and Pratten 2021, arXiv:2109.09872).
//!
//! Modes of different m beat against each other, and precession or a zero of the (2,1) mode can take a
//! detector's strain through zero. So the modes of each order are divided by a carrier of their own, which
//! is nowhere zero: a Newtonian amplitude with the phase of the reference's mode. What is left is smooth,
//! and holds the precession.

use super::edges::{DEPTH, LOOSE_TIME, phase_shapes};
use super::{Binning, for_each_weight, lagrange_weights};
use crate::network::{BinnedOrder, DetectorData, Groups, Network, Responses};
use chirpwave_math::{Complex, Error, ErrorCode, LANES, Lanes, Random, Real, Result, padded};
use chirpwave_waveforms::{Binary, ComplexBlock, Grid, Harmonics, Masses, Model};
use std::f64::consts::TAU;

const FIRST_BINS: usize = 15;
/// How many sources the bins are tried on, besides the reference.
const PROBES: usize = 11;
/// The noise moves ln L by the norm of the strain's error times a normal deviate, which is allowed this much.
const DEVIATES: f64 = 2.5;
/// The error allowed in the rotations of a precessing source, as a share of the tolerance over the squared SNR.
const ROTATION_SHARE: f64 = 0.02;

/// A source's strain in each detector and each group, over its carriers.
type Ratios = Vec<Vec<Vec<Complex>>>;

pub struct OrderReference<'a> {
    pub network: &'a Network,
    pub model: Model,
    pub binary: Binary<f64>,
    pub groups: &'a Groups,
    pub responses: &'a Responses,
    /// Set if the bins must serve a range of sources, and not only those that match the reference.
    pub range: Option<SourceRange>,
    /// Other binaries that fit the data. The bins must serve each of them, once it is moved in time to match.
    pub rivals: &'a [Binary<f64>],
}

/// Every binary whose chirp mass is near the reference's.
#[derive(Clone, Copy)]
pub struct SourceRange {
    /// How far the logarithm of the chirp mass may differ.
    pub breadth: f64,
    /// That of the loudest signal, which takes the place of the reference's.
    pub squared_snr: f64,
}

/// A network that is binned mode by mode, and what it was made from.
pub struct OrderBins {
    pub network: Network,
    /// Indices of the full grid.
    pub edges: Vec<usize>,
    /// The conjugate of each group's carrier on the full grid.
    pub carriers: Vec<Vec<Complex>>,
    /// The reference's squared SNR at each of those frequencies.
    pub power: Vec<f64>,
}

/// A source like those of the posterior, and a change of its phase at each frequency, in radians.
struct Probe {
    harmonics: Harmonics<f64>,
    dephasing: Vec<f64>,
    /// Set if it is divided by the reference's carriers, and not by its own: by how many seconds it is advanced first.
    advance: Option<f64>,
}

/// One probe's errors in one bin.
#[derive(Clone, Copy, Default)]
struct Miss {
    /// Of ln L, if the data were the probe.
    bias: f64,
    /// The squared norm of the error of the strain.
    variance: f64,
}

fn newtonian(frequencies: &[f64]) -> Vec<f64> {
    Lanes::map(frequencies, |f| f.powf(-7.0 / 6.0))
}

impl OrderReference<'_> {
    fn harmonics_of(&self, binary: &Binary<f64>) -> Harmonics<f64> {
        let mut harmonics = Harmonics::default();
        self.model.write(binary, &mut harmonics);
        harmonics
    }

    /// The conjugate of each group's carrier, without its amplitude.
    fn phasors(&self, harmonics: &Harmonics<f64>, grid: &Grid, delay: f64) -> Vec<Vec<Complex>> {
        let of_order = |&order: &usize| {
            let turns = harmonics.phase_of_order(order as i32, grid);
            turns
                .iter()
                .zip(grid.frequencies())
                .map(|(turns, f)| Complex::from_turns(turns + f * delay))
                .collect()
        };
        self.groups.orders.iter().map(of_order).collect()
    }

    /// Over its own carriers, or after an `advance` over the reference's.
    fn ratios(&self, harmonics: &Harmonics<f64>, grid: &Grid, advance: Option<f64>) -> Ratios {
        let shared = advance.map(|_| self.harmonics_of(&self.binary));
        let (phasors, sizes) = (
            self.phasors(shared.as_ref().unwrap_or(harmonics), grid, advance.unwrap_or(0.0)),
            newtonian(&grid.frequencies()[..grid.len()]),
        );
        let mut ratios = vec![
            vec![vec![Complex::zero(); grid.len()]; phasors.len()];
            self.network.detectors.len()
        ];
        let (mut sampled, mut strains) =
            (harmonics.strain().on(grid), vec![ComplexBlock::ZERO; phasors.len()]);
        for block in sampled.blocks() {
            let components = sampled.fill(block.clone());
            for (detector, ratios) in ratios.iter_mut().enumerate() {
                self.groups.combine(
                    block.len(),
                    components,
                    self.responses.weights(detector),
                    &mut strains,
                );
                for ((ratios, strain), phasors) in ratios.iter_mut().zip(&strains).zip(&phasors) {
                    for (offset, bin) in block.clone().enumerate() {
                        ratios[bin] = (Complex::new(strain.re[offset], strain.im[offset])
                            * phasors[bin])
                            .scale(1.0 / sizes[bin]);
                    }
                }
            }
        }
        ratios
    }

    /// The reference with another mass ratio, and with precession also other spins in the plane and another phase.
    fn neighbour(&self, random: &mut Random) -> Binary<f64> {
        let mut binary = self.binary;
        let mut masses = Masses::from_ratio(binary.masses.q() * (0.25 * random.normal()).exp());
        if let Some(SourceRange { breadth, .. }) = self.range {
            let mut either_way = || 2.0 * random.uniform() - 1.0;
            binary.total_mass *= breadth.copysign(either_way()).exp();
            binary.spins = [(); 2].map(|()| 0.8 * either_way());
            masses = Masses::from_ratio(0.6 + 0.4 * either_way());
        }
        binary.total_mass *= binary.masses.chirp_fraction() / masses.chirp_fraction();
        binary.masses = masses;
        let sizes = self.binary.spin_sizes();
        if let Some(orientation) = &mut binary.orientation {
            for (body, spin) in orientation.in_plane.iter_mut().enumerate() {
                // Black holes may spin at any rate, but neutron stars are taken to be about as slow as the reference.
                let most = if self.model.info().tides {
                    (2.0 * sizes[0].max(sizes[1])).min(0.99)
                } else {
                    0.99
                };
                let room = (most.square() - binary.spins[body].square()).max(0.0).sqrt();
                *spin = Complex::from_turns(random.uniform()).scale(room * random.uniform());
            }
            orientation.phase = TAU * random.uniform();
            orientation.inclination += 0.3 * random.normal();
        }
        binary
    }

    /// `power` is the reference's squared SNR at each frequency.
    fn probes(&self, power: &[f64]) -> Vec<Probe> {
        let frequencies = self.network.frequencies();
        let mut dephasings = phase_shapes(
            frequencies,
            power,
            (2.0 * DEPTH / power.iter().sum::<f64>()).sqrt().min(1.0),
        );
        // The fainter detectors do not pin the time of arrival.
        dephasings.push(frequencies.iter().map(|f| TAU * 0.1 * LOOSE_TIME * f).collect());
        if self.range.is_some() {
            dephasings = vec![vec![0.0; frequencies.len()]];
        }
        let mut random = Random::new(0, 0);
        let neighbours = (0..PROBES).map(|_| self.neighbour(&mut random)).collect::<Vec<_>>();
        let harmonics = [self.binary]
            .iter()
            .chain(&neighbours)
            .map(|binary| self.harmonics_of(binary))
            .collect::<Vec<_>>();
        let sound = harmonics.into_iter().filter(Harmonics::is_finite);
        let advance = self.range.map(|_| 0.0);
        let near = sound.zip(dephasings.iter().cycle()).map(|(harmonics, dephasing)| Probe {
            harmonics,
            dephasing: dephasing.clone(),
            advance,
        });
        let rivals = self
            .rivals
            .iter()
            .map(|binary| self.harmonics_of(binary))
            .filter(Harmonics::is_finite)
            .map(|harmonics| Probe {
                advance: Some(self.lag(&harmonics, power)),
                dephasing: vec![0.0; frequencies.len()],
                harmonics,
            });
        near.chain(rivals).collect()
    }

    /// How much later a source is than the reference, in seconds: the slope of the difference of their phases.
    fn lag(&self, harmonics: &Harmonics<f64>, power: &[f64]) -> f64 {
        let [own, other] = [harmonics, &self.harmonics_of(&self.binary)]
            .map(|source| source.phase_of_order(2, &self.network.grid));
        let frequencies = self.network.frequencies();
        let sum = |term: &dyn Fn(usize) -> f64| {
            (0..power.len()).map(|bin| power[bin] * term(bin)).sum::<f64>()
        };
        let mean = sum(&|bin| frequencies[bin]) / sum(&|_| 1.0);
        sum(&|bin| (frequencies[bin] - mean) * (own[bin] - other[bin]))
            / sum(&|bin| (frequencies[bin] - mean).square())
    }

    /// A probe's errors in each bin, from those at its middle. `points` are the edges with the middles between
    /// them, and `weights` each detector's Newtonian power in each bin.
    fn misses(
        &self,
        probe: &Probe,
        points: &[usize],
        grid: &Grid,
        weights: &[Vec<f64>],
        squared_snr: f64,
    ) -> Vec<Miss> {
        let edges: Vec<usize> = points.iter().copied().step_by(2).collect();
        let (mut misses, mut norm) = (vec![Miss::default(); edges.len() - 1], 0.0);
        for (ratios, weights) in
            self.ratios(&probe.harmonics, grid, probe.advance).iter_mut().zip(weights)
        {
            for (ratios, &order) in ratios.iter_mut().zip(&self.groups.orders) {
                for (ratio, &point) in ratios.iter_mut().zip(points) {
                    *ratio = *ratio
                        * Complex::from_turns(probe.dephasing[point] * order as f64 / (2.0 * TAU));
                }
                for (bin, (miss, weight)) in misses.iter_mut().zip(weights).enumerate() {
                    let (nearest, shares) = lagrange_weights(&edges, bin)(points[2 * bin + 1]);
                    let nodes = || ratios[2 * nearest..].iter().step_by(2).zip(shares);
                    let exact = ratios[2 * bin + 1];
                    let error = nodes()
                        .fold(Complex::zero(), |sum, (ratio, share)| sum + ratio.scale(share))
                        - exact;
                    let of_power =
                        nodes().map(|(ratio, share)| ratio.norm_sqr() * share).sum::<f64>()
                            - exact.norm_sqr();
                    // The error is about a parabola across the bin, whose mean is 2/3 of its top.
                    miss.bias += weight * (2.0 / 3.0) * (error.mul_conj(exact).re - 0.5 * of_power);
                    miss.variance += weight * (8.0 / 15.0) * error.norm_sqr();
                    norm += weight * exact.norm_sqr();
                }
            }
        }
        let scale = squared_snr / norm.max(f64::MIN_POSITIVE);
        misses
            .iter()
            .map(|miss| Miss { bias: miss.bias * scale, variance: miss.variance * scale })
            .collect()
    }

    /// Halves the worst bins until there are enough.
    fn edges(&self, binning: Binning, power: &[f64]) -> Result<Vec<usize>> {
        let (frequencies, probes) = (self.network.frequencies(), self.probes(power));
        let (sizes, last) = (newtonian(frequencies), frequencies.len() - 1);
        let (most, tolerance) = match binning {
            Binning::Count(count) => (count.min(last), 0.0),
            Binning::Tolerance(tolerance) => (last, tolerance),
        };
        let first = FIRST_BINS.min(most).max(1);
        let at_share = |edge: usize| {
            frequencies[0] * (frequencies[last] / frequencies[0]).powf(edge as f64 / first as f64)
        };
        let mut edges: Vec<usize> = (0..first)
            .map(|edge| frequencies.partition_point(|&f| f < at_share(edge)).min(last))
            .chain([last])
            .collect();
        edges.dedup();
        while edges.len() <= most {
            let points: Vec<usize> = edges
                .windows(2)
                .flat_map(|ends| [ends[0], ends[0].midpoint(ends[1])])
                .chain([last])
                .collect();
            let grid =
                Grid::new(&points.iter().map(|&point| frequencies[point]).collect::<Vec<_>>())?;
            let in_bins = |detector: &DetectorData| {
                edges
                    .windows(2)
                    .map(|ends| {
                        (ends[0]..ends[1])
                            .map(|bin| detector.weights[bin] * sizes[bin].square())
                            .sum()
                    })
                    .collect()
            };
            let weights: Vec<Vec<f64>> = self.network.detectors.iter().map(in_bins).collect();
            let (mut scores, mut worst) = (vec![0.0; edges.len() - 1], 0.0);
            for probe in &probes {
                let misses = self.misses(probe, &points, &grid, &weights, power.iter().sum());
                let scatter = misses
                    .iter()
                    .map(|miss| miss.variance)
                    .sum::<f64>()
                    .sqrt()
                    .max(f64::MIN_POSITIVE);
                worst = f64::max(
                    worst,
                    misses.iter().map(|miss| miss.bias).sum::<f64>().abs() + DEVIATES * scatter,
                );
                scores.iter_mut().zip(misses).for_each(|(score, miss)| {
                    *score += miss.bias.abs() + DEVIATES * miss.variance / scatter
                });
            }
            if worst <= tolerance && tolerance > 0.0 {
                break;
            }
            let mut wide: Vec<usize> =
                (0..scores.len()).filter(|&bin| edges[bin + 1] - edges[bin] > 1).collect();
            wide.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
            // Edges come in whole lanes.
            wide.truncate(
                padded(edges.len() + edges.len().div_ceil(8)).min(most + 1) - edges.len(),
            );
            edges.extend(wide.into_iter().map(|bin| points[2 * bin + 1]));
            edges.sort_unstable();
        }
        Ok(edges)
    }

    pub fn heterodyne(&self, binning: Binning) -> Result<OrderBins> {
        let (network, harmonics) = (self.network, self.harmonics_of(&self.binary));
        let sizes = newtonian(network.frequencies());
        let mut power = vec![0.0; sizes.len()];
        for (ratios, detector) in
            self.ratios(&harmonics, &network.grid, None).iter().zip(&network.detectors)
        {
            for (bin, power) in power.iter_mut().enumerate() {
                *power += detector.weights[bin]
                    * sizes[bin].square()
                    * ratios.iter().map(|ratios| ratios[bin].norm_sqr()).sum::<f64>();
            }
        }
        let squared_snr: f64 = power.iter().sum();
        if !(squared_snr > 0.0 && squared_snr.is_finite()) {
            let remedy = "Give referenceParameters near the best fit, or a lower fMin.";
            return Err(Error::new(
                ErrorCode::InvalidArgument,
                "The reference signal has no power in the band.",
                remedy,
            ));
        }
        let wanted = self.range.map_or(squared_snr, |range| range.squared_snr);
        power.iter_mut().for_each(|power| *power *= wanted / squared_snr);
        let edges = self.edges(binning, &power)?;
        let mut grid =
            Grid::new(&edges.iter().map(|&edge| network.frequencies()[edge]).collect::<Vec<_>>())?;
        if let Binning::Tolerance(tolerance) = binning {
            grid.tolerance = grid.tolerance.max(ROTATION_SHARE * tolerance / wanted.max(100.0));
        }
        let mut carriers = self.phasors(&harmonics, &network.grid, 0.0);
        for carrier in &mut carriers {
            carrier.iter_mut().zip(&sizes).for_each(|(z, &size)| *z = z.scale(size));
        }
        let summarise = |(detector, &time): (&DetectorData, &f64)| {
            let delayed = |carrier: &Vec<Complex>| {
                carrier
                    .iter()
                    .zip(network.frequencies())
                    .map(|(&z, f)| z * Complex::from_turns(f * time))
                    .collect()
            };
            summarise(detector, &carriers.iter().map(delayed).collect::<Vec<_>>(), &edges)
        };
        let detectors =
            network.detectors.iter().zip(&self.responses.times).map(summarise).collect();
        Ok(OrderBins {
            network: Network { grid, band: None, detectors, guard: None, ..*network },
            edges,
            carriers,
            power,
        })
    }
}

/// One detector's weights at the edges, from the conjugate of each order's carrier there.
fn summarise(full: &DetectorData, carriers: &[Vec<Complex>], edges: &[usize]) -> DetectorData {
    // The weights for a sum of `term` times a smooth function, which is then given times `divisor`.
    let weights = |term: &dyn Fn(usize) -> Complex, divisor: &dyn Fn(usize) -> Complex| {
        let mut sums = vec![Complex::zero(); edges.len()];
        for_each_weight(edges, carriers[0].len(), |bin, nearest, shares| {
            let term = term(bin) * divisor(bin);
            sums[nearest..]
                .iter_mut()
                .zip(shares)
                .for_each(|(sum, &share)| *sum += term.scale(share));
        });
        let mut parts = [(); 2].map(|()| vec![0.0; padded(edges.len()) + LANES]);
        for (node, (sum, &edge)) in sums.iter().zip(edges).enumerate() {
            let weight = sum.mul_conj(divisor(edge)).scale(1.0 / divisor(edge).norm_sqr());
            [parts[0][node], parts[1][node]] = [weight.re, weight.im];
        }
        parts
    };
    let of_order = |(group, carrier): (usize, &Vec<Complex>)| {
        let noise = |bin: usize| Complex::new(full.weights[bin], 0.0);
        let with = |other: &Vec<Complex>| weights(&noise, &|bin| other[bin].mul_conj(carrier[bin]));
        let (data, [own_weights, _]) =
            (weights(&|bin| full.datum(bin), &|bin| carrier[bin]), with(carrier));
        let alone =
            DetectorData { site: full.site, data, weights: own_weights, by_order: Vec::new() };
        BinnedOrder { alone, cross_weights: carriers[..group].iter().map(with).collect() }
    };
    DetectorData {
        by_order: carriers.iter().enumerate().map(of_order).collect(),
        ..DetectorData::silent(full.site, edges.len())
    }
}
