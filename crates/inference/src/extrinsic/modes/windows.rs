//! The times of arrival at which a clear signal may lie.

use crate::extrinsic::times::Heights;
use crate::network::Network;
use std::ops::Range;

/// A time is left out if ln L there stays this far below the peak.
const MARGIN: f64 = 16.0;
/// The seconds added at each end, since other sources peak at other times, above all if they precess.
const PADDING: f64 = 0.006;

pub struct Arrivals {
    /// The greatest sum of the detectors' heights, at times that one wave could have.
    pub score: f64,
    /// Each detector's height there.
    pub heights: Vec<f64>,
    pub windows: Vec<Range<f64>>,
}

impl Arrivals {
    pub fn new(network: &Network, Heights { values, samples, start, step }: &Heights) -> Self {
        let detectors = &network.detectors;
        // The most that each detector can add, given the arrival at one.
        let heights_given = |own: usize, index: usize| {
            values.chunks(*samples).zip(detectors).map(move |(heights, other)| {
                let reach = (other.site.light_time(&detectors[own].site) / step).ceil() as usize;
                heights[index.saturating_sub(reach)..(index + reach + 1).min(*samples)]
                    .iter()
                    .copied()
                    .fold(0.0, f64::max)
            })
        };
        let scores_of =
            |own: usize| (0..*samples).map(|index| heights_given(own, index).sum()).collect();
        let scores: Vec<Vec<f64>> = (0..detectors.len()).map(scores_of).collect();
        let best = |scores: &[f64]| {
            (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b])).unwrap_or(0)
        };
        let score = scores.iter().map(|scores| scores[best(scores)]).fold(f64::INFINITY, f64::min);
        let window = |scores: &Vec<f64>| {
            let matters = |&value: &f64| value > score - MARGIN;
            let ends = [scores.iter().position(matters), scores.iter().rposition(matters)];
            let [first, last] = ends.map(|index| start + index.unwrap_or(0) as f64 * step);
            first - PADDING..last + PADDING
        };
        Self {
            score,
            heights: heights_given(0, best(&scores[0])).collect(),
            windows: scores.iter().map(window).collect(),
        }
    }
}
