//! The template bank: covering the prior with templates, one to each cell of a lattice in the metric's coordinates.
//!
//! Trial points are drawn from the prior or near a template already found. The second kind fills
//! the corners, such as the lightest masses, that hold most of the cells and little of the prior. A
//! trial inherits the sizes of its steps from its parent, so sizes that find new cells spread.

use super::metric::{Metric, Place};
use super::{Search, mode_of};
use chirpwave_math::{Error, ErrorCode, Random, Result};
use chirpwave_waveforms::ParameterSet;
use std::collections::BTreeSet;

/// The side of a cell, in radians. The nearest template then has about 95% of a signal's SNR.
const CELL: f64 = 0.6;
const ROUND: usize = 2000;
/// The bank is complete once a smaller share than this of a round's trials finds a new cell.
const LEAST_NEW_SHARE: f64 = 0.015;
/// The most that templates times frequencies may come to, which bounds the time of a search.
const MOST_WORK: f64 = 3e9;
/// What a template costs besides its frequencies, in frequencies.
const OVERHEAD: f64 = 20_000.0;

struct Template {
    point: Vec<f64>,
    /// The size along each intrinsic axis of the step that led here.
    steps: Vec<f64>,
}

fn cell(place: Place, side: f64) -> (i32, [i32; 4]) {
    (place.group, place.coordinates.map(|coordinate| (coordinate / side).round() as i32))
}

impl Search {
    /// The templates' points end to end, and whether they cover the prior.
    pub fn bank(&mut self, random: &mut Random) -> Result<(Vec<f64>, bool)> {
        let mut metric = Metric::new(&self.rough.network)?;
        let axes = self.space.axes_of(
            self.layout.used().without(ParameterSet::OBSERVER.union(ParameterSet::SKY_AND_TIME)),
        );
        let most = (MOST_WORK / (self.rough.network.grid.len() as f64 + OVERHEAD)) as usize;
        let (mut templates, mut cells) = (Vec::new(), BTreeSet::new());
        for round in 0.. {
            let before = cells.len();
            for _ in 0..ROUND {
                let trial = self.trial(&templates, &axes, random);
                let place =
                    self.load(&trial.point).and_then(|_| metric.place(mode_of(&self.waveform)));
                if place.is_some_and(|place| cells.insert(cell(place, CELL))) {
                    templates.push(trial);
                }
            }
            let is_complete = ((cells.len() - before) as f64) < LEAST_NEW_SHARE * ROUND as f64;
            if before > 0 && (is_complete || cells.len() >= most) {
                return Ok((
                    templates.into_iter().flat_map(|template| template.point).collect(),
                    is_complete,
                ));
            }
            if round == 50 && cells.is_empty() {
                break;
            }
        }
        Err(self.why_empty())
    }

    fn trial(&self, templates: &[Template], axes: &[usize], random: &mut Random) -> Template {
        let mut point = vec![0.5; self.dimension()];
        if templates.is_empty() || random.uniform() < 0.1 {
            axes.iter().for_each(|&axis| point[axis] = random.uniform());
            return Template {
                point,
                steps: axes.iter().map(|_| (-8.0 * random.uniform()).exp()).collect(),
            };
        }
        let parent = &templates[random.index(templates.len())];
        let steps: Vec<f64> =
            parent.steps.iter().map(|step| (step * random.normal().exp()).min(0.5)).collect();
        for (&axis, step) in axes.iter().zip(&steps) {
            point[axis] = self.space.axes[axis].fold(parent.point[axis] + step * random.normal());
        }
        Template { point, steps }
    }

    fn why_empty(&mut self) -> Error {
        let middle = self.space.row(&vec![0.5; self.dimension()]);
        match middle.map(|row| self.load_row(&row)) {
            Some(Err(fault)) => fault.into(),
            _ => Error::new(
                ErrorCode::InvalidPrior,
                "No point of the prior both meets its constraints and has a signal in the band.",
                "Widen the constraints, allow lighter masses, or lower fMin.",
            ),
        }
    }

    /// Up to `count` of the best templates, no two of which are close neighbours.
    pub fn best_templates(
        &mut self,
        points: &[f64],
        scores: &[f64],
        count: usize,
    ) -> Result<Vec<f64>> {
        let (mut metric, dimension) = (Metric::new(&self.rough.network)?, self.dimension());
        let mut ranking: Vec<usize> = (0..scores.len()).collect();
        ranking.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
        let mut cells = BTreeSet::new();
        let distinct =
            ranking.iter().map(|index| &points[index * dimension..][..dimension]).filter(|point| {
                let place = self.load(point).and_then(|_| metric.place(mode_of(&self.waveform)));
                place.is_some_and(|place| cells.insert(cell(place, 2.0 * CELL)))
            });
        Ok(distinct.take(count).flatten().copied().collect())
    }
}
