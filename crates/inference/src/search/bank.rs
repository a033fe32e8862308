//! Covering the prior with templates, one to each cell of a lattice in the metric's coordinates.
//!
//! Trial points are drawn from the prior or near a template already found. The second kind floods
//! the corners, such as the lightest masses, that hold most of the cells and little of the prior.

use super::Search;
use super::metric::{Metric, Place};
use chirpwave_math::{Error, ErrorCode, Random, Result};
use chirpwave_waveforms::ParameterSet;
use std::collections::BTreeSet;

/// The side of a cell, in radians. A signal then loses about 5% of its SNR to the nearest template.
const CELL: f64 = 0.6;
const ROUND: usize = 1500;
/// The bank is complete once a smaller share than this of a round's trials finds a new cell.
const YIELD: f64 = 0.05;
/// The most that templates times frequencies may come to, which bounds the time of a search.
const MOST_WORK: f64 = 4e9;
const MOST_TEMPLATES: usize = 400_000;

fn cell(place: Place, side: f64) -> (i32, [i32; 4]) {
    (place.group, place.coordinates.map(|own| (own / side).round() as i32))
}

impl Search {
    /// The templates' points end to end, and whether they cover the prior.
    pub fn bank(&mut self, random: &mut Random) -> Result<(Vec<f64>, bool)> {
        let mut metric = Metric::new(&self.rough.network)?;
        let axes = self
            .space
            .axes_of(self.layout.used().without(ParameterSet::VIEW.and(ParameterSet::ARRIVAL)));
        let most = MOST_TEMPLATES.min((MOST_WORK / self.rough.network.grid.len() as f64) as usize);
        let (mut points, mut cells) = (Vec::new(), BTreeSet::new());
        for round in 0.. {
            let before = cells.len();
            for _ in 0..ROUND {
                let point = self.trial(&points, &axes, random);
                let place = self.load(&point).and_then(|_| metric.place(&self.mode));
                if place.is_some_and(|place| cells.insert(cell(place, CELL))) {
                    points.extend(point);
                }
            }
            let is_complete = ((cells.len() - before) as f64) < YIELD * ROUND as f64;
            if before > 0 && (is_complete || cells.len() >= most) {
                return Ok((points, is_complete));
            }
            if round == 50 && cells.is_empty() {
                break;
            }
        }
        Err(self.why_empty())
    }

    fn trial(&self, points: &[f64], axes: &[usize], random: &mut Random) -> Vec<f64> {
        let dimension = self.dimension();
        let mut point = vec![0.5; dimension];
        if points.is_empty() || random.uniform() < 0.15 {
            axes.iter().for_each(|&axis| point[axis] = random.uniform());
            return point;
        }
        let parent = &points[random.index(points.len() / dimension) * dimension..];
        for &axis in axes {
            let step = (-7.0 * random.uniform().powi(2)).exp() * 0.5 * random.normal();
            point[axis] = self.space.axes[axis].fold(parent[axis] + step);
        }
        point
    }

    fn why_empty(&mut self) -> Error {
        let middle = self.space.row(&vec![0.5; self.dimension()]);
        match middle.map(|row| self.model.write_row(&self.layout, &row, &mut self.mode)) {
            Some(Err(fault)) => fault.into(),
            _ => Error::new(
                ErrorCode::InvalidPrior,
                "No point of the prior both meets its constraints and has a signal in the band.",
                "Widen the constraints, allow lighter masses, or lower fMin.",
            ),
        }
    }

    /// Up to `count` of the best templates, no two of which are close neighbours.
    pub fn leaders(&mut self, points: &[f64], scores: &[f64], count: usize) -> Result<Vec<f64>> {
        let (mut metric, dimension) = (Metric::new(&self.rough.network)?, self.dimension());
        let mut ranking: Vec<usize> = (0..scores.len()).collect();
        ranking.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        let mut cells = BTreeSet::new();
        let distinct =
            ranking.iter().map(|index| &points[index * dimension..][..dimension]).filter(|point| {
                let place = self.load(point).and_then(|_| metric.place(&self.mode));
                place.is_some_and(|place| cells.insert(cell(place, 2.0 * CELL)))
            });
        Ok(distinct.take(count).flatten().copied().collect())
    }
}
