//! Finds the precessing sources that bins cannot follow.
//!
//! Within about a hundredth of equal masses, the MSA angles swing back and forth hundreds of times across the band.
//! So each source's rotation is interpolated in a few bins, and one that errs too much takes every frequency.

use super::{OrderBins, lagrange_weights};
use crate::network::Network;
use chirpwave_math::{LANES, Lanes, Real};
use chirpwave_waveforms::Harmonics;
use std::rc::Rc;

/// The bins that are tried are those below which these shares of the squared SNR lie.
const QUANTILES: [f64; LANES] = [0.002, 0.01, 0.03, 0.08, 0.2, 0.4, 0.65, 0.9];
/// The (2,2) mode goes as the fourth power of the rotation, and the noise may give 2.5 standard deviations.
const LEVER: f64 = 4.0 * 2.5;

pub struct Guard {
    pub full: Rc<Network>,
    /// The cube roots of the four edges about each bin, with their shares at its middle.
    nodes: [(Lanes, Lanes); 4],
    middles: Lanes,
    /// The squared SNR that each bin stands for, in units in which a sum of 1 is too much.
    weights: Lanes,
}

impl Guard {
    pub fn new(
        full: Rc<Network>,
        OrderBins { edges, power, .. }: &OrderBins,
        tolerance: f64,
    ) -> Option<Self> {
        if edges.len() < 4 {
            return None;
        }
        let total: f64 = power.iter().sum();
        let root = |index: usize| Real::cbrt(full.frequencies()[index]);
        let bins = QUANTILES.map(|share| {
            let mut rest = share * total;
            let index = power.iter().position(|power| {
                rest -= power;
                rest <= 0.0
            });
            let bin =
                edges.partition_point(|&edge| edge <= index.unwrap_or(0)).min(edges.len() - 1) - 1;
            let middle = edges[bin].midpoint(edges[bin + 1]);
            (middle, lagrange_weights(edges, bin)(middle))
        });
        let node = |at: usize| {
            (
                Lanes::from_fn(|lane| root(edges[bins[lane].1.0 + at])),
                Lanes::from_fn(|lane| bins[lane].1.1[at]),
            )
        };
        let share = |lane: usize| {
            0.5 * (QUANTILES.get(lane + 1).unwrap_or(&1.1)
                - lane.checked_sub(1).map_or(0.0, |before| QUANTILES[before]))
        };
        let (nodes, middles) =
            (std::array::from_fn(node), Lanes::from_fn(|lane| root(bins[lane].0)));
        Some(Self {
            nodes,
            middles,
            weights: Lanes::from_fn(share) * (total * (LEVER / tolerance).square()),
            full,
        })
    }

    /// Whether the bins can follow a source.
    pub fn allows(&self, harmonics: &Harmonics<f64>) -> bool {
        let Some(twist) = &harmonics.twist else { return true };
        let twist = twist.map(&|&number| Lanes::constant(number));
        let mut errors = twist.at(self.middles).parts();
        for (roots, shares) in self.nodes {
            errors
                .iter_mut()
                .zip(twist.at(roots).parts())
                .for_each(|(error, part)| *error -= part * shares);
        }
        errors.iter().map(|error| (error.square() * self.weights).sum()).sum::<f64>() < 1.0
    }
}
