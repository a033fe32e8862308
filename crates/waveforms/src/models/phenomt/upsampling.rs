//! The inspiral on a grid with hundreds of samples in a cycle. There one sample in each group of
//! lanes is computed, and Lagrange's polynomial through the nearest eight of those gives the rest.

use super::source::PhenomTHM;
use chirpwave_math::{LANES, Lanes, Real, padded};
use std::array::from_fn;
use std::sync::LazyLock;

const POINTS: usize = 8;
/// How many of the points lie before a group's first sample.
const BEFORE: usize = POINTS / 2 - 1;
/// The most radians that a mode may turn between two points. The error is this to the eighth power
/// over 900, or 1e-9 of the mode.
const WIDEST_TURN: f64 = 0.175;
const FEWEST_GROUPS: usize = 32;

/// What each point adds to each sample of the group.
static WEIGHTS: LazyLock<[Lanes; POINTS]> = LazyLock::new(|| {
    let place = Lanes::ramp() / LANES as f64 + BEFORE as f64;
    from_fn(|own| {
        let others = (0..POINTS).filter(|&other| other != own).map(|other| other as f64);
        others.fold(Lanes::constant(1.0), |all, other| all * (place - other) / (own as f64 - other))
    })
});

impl PhenomTHM<f64> {
    /// Writes all of the times if their step is fine enough, and otherwise returns false.
    pub(super) fn upsample(&self, times: &[f64], step: f64, out: [&mut [f64]; 2]) -> bool {
        let (groups, stride) = (times.len() / LANES, step * LANES as f64);
        if groups < FEWEST_GROUPS {
            return false;
        }
        let count = padded(groups + POINTS - 1);
        let time_of = |point: usize| times[0] + (point as f64 - BEFORE as f64) * stride;
        let last = time_of(count - 1);
        let turn = || {
            let frequency = self.chirp.state(&(last / self.mass_seconds))[1] / self.mass_seconds;
            frequency * self.highest_order() / 2.0 * stride
        };
        if !(last < self.smooth_until() && turn() <= WIDEST_TURN) {
            return false;
        }
        let points: Vec<f64> = (0..count).map(time_of).collect();
        let [mut plus, mut cross] = [vec![0.0; count], vec![0.0; count]];
        self.dense_polarizations(&points, stride, &mut plus, &mut cross);
        [plus, cross].iter().zip(out).for_each(|(values, row)| spread(values, row));
        true
    }
}

#[inline(never)]
fn spread(values: &[f64], row: &mut [f64]) {
    let weights = &*WEIGHTS;
    for (group, near) in row.as_chunks_mut().0.iter_mut().zip(values.windows(POINTS)) {
        let pair = |at: usize| weights[at] * near[at] + weights[at + 1] * near[at + 1];
        *group = ((pair(0) + pair(2)) + (pair(4) + pair(6))).to_array();
    }
}
