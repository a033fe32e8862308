//! The metric of the template bank: coordinates in which the distance between two templates
//! measures their mismatch.
//!
//! The phase, less its best straight line, is projected on a few functions that are orthonormal
//! under the signal's power (Roulet et al. 2019, arXiv:1904.01683). Half the squared distance is
//! then the mismatch. Templates whose power lies at different frequencies get different functions.

use crate::network::Network;
use crate::products::orthonormalise;
use chirpwave_math::{LANES, Result};
use chirpwave_waveforms::{BLOCK, Block, Grid, Mode, SampledMode};
use std::collections::BTreeMap;
use std::f64::consts::TAU;

const NODES: usize = 48;
/// The line that time and phase absorb, then the powers of frequency that span the rest.
const POWERS: [f64; 2 + AXES] = [0.0, 1.0, -5.0 / 3.0, -2.0 / 3.0, 1.0 / 3.0, 5.0 / 3.0];
const AXES: usize = 4;
/// The width of a group, in the mean of ln f.
const GROUP_WIDTH: f64 = 0.3;
/// Groups also differ in the frequency above which this share of the power lies. A heavy binary can
/// have a light one's mean of ln f, but its functions give no weight to the light one's last cycles.
const TAIL_SHARE: f64 = 0.01;
/// That frequency is rounded to this many nodes.
const TAIL_NODES: usize = 6;

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub group: i32,
    /// In radians.
    pub coordinates: [f64; AXES],
}

pub struct Metric {
    grid: Grid,
    logarithms: Vec<f64>,
    /// What the squared amplitude at each node is multiplied by to give its share of the power.
    weights: Vec<f64>,
    /// For each group, the functions times its first template's shares of the power.
    projections: BTreeMap<i32, Vec<Vec<f64>>>,
    blocks: Box<[Block; 2]>,
}

impl Metric {
    pub fn new(network: &Network) -> Result<Self> {
        let frequencies = network.frequencies();
        let (lowest, highest) = (frequencies[0], frequencies[frequencies.len() - 1] * (1.0 + 1e-9));
        let width = (highest / lowest).ln() / NODES as f64;
        let logarithms: Vec<f64> =
            (0..NODES).map(|node| lowest.ln() + (node as f64 + 0.5) * width).collect();
        let mut weights = vec![0.0; NODES];
        for (frequency, power) in frequencies.iter().zip(network.inspiral_power()) {
            let node = (((frequency / lowest).ln() / width) as usize).min(NODES - 1);
            weights[node] += power * (logarithms[node] * (7.0 / 3.0)).exp();
        }
        let grid = Grid::new(&logarithms.iter().map(|log| log.exp()).collect::<Vec<f64>>())?;
        Ok(Self {
            grid,
            logarithms,
            weights,
            projections: BTreeMap::new(),
            blocks: Box::new([[0.0; BLOCK + LANES]; 2]),
        })
    }

    /// None for a signal without power in the band.
    pub fn place(&mut self, mode: &Mode<f64>) -> Option<Place> {
        let (amplitude, phase) = self.blocks.split_at_mut(1);
        // The phase is wanted at every node, also past the signal's end.
        let samples = SampledMode::new(mode, &self.grid);
        samples.fill(0..NODES, amplitude, phase);
        let mut power = [0.0; NODES];
        samples
            .active
            .clone()
            .for_each(|node| power[node] = self.weights[node] * amplitude[0][node].powi(2));
        let total: f64 = power.iter().sum();
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let centre =
            Some(dot(&power, &self.logarithms) / total).filter(|centre| centre.is_finite())?;
        let mut rest = TAIL_SHARE * total;
        let reaches_tail = |part: &f64| {
            rest -= part;
            rest < 0.0
        };
        let end = power.iter().rposition(reaches_tail)? / TAIL_NODES;
        let group = (centre / GROUP_WIDTH).floor() as i32 * NODES as i32 + end as i32;
        let projections = self.projections.entry(group).or_insert_with(|| {
            let shapes = POWERS
                .iter()
                .map(|exponent| self.logarithms.iter().map(|log| (log * exponent).exp()).collect());
            let weighted = |shape: &Vec<f64>| {
                shape.iter().zip(power).map(|(value, power)| value * power * TAU / total).collect()
            };
            orthonormalise(shapes, &power)[2..].iter().map(weighted).collect()
        });
        Some(Place {
            group,
            coordinates: std::array::from_fn(|axis| dot(&projections[axis], &phase[0])),
        })
    }
}
