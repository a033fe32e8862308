//! The best phase and distance within the prior, in closed form.

use crate::Space;
use crate::network::InnerProducts;
use chirpwave_math::Complex;
use chirpwave_waveforms::Parameter::{Distance, Phase, Time};
use chirpwave_waveforms::Row;
use std::f64::consts::PI;

pub struct Limits {
    phase: [f64; 2],
    distance: [f64; 2],
    pub time: [f64; 2],
}

impl Limits {
    pub fn new(space: &Space) -> Self {
        let (nearest, farthest) = Distance.domain();
        let distance = space.range(Distance).map(|limit| limit.clamp(nearest, farthest));
        Self { phase: space.range(Phase), distance, time: space.range(Time) }
    }

    /// The row at 1 Mpc with a phase of 0, which is what the other methods expect the inner products of.
    pub fn neutral(row: Row) -> Row {
        row.with(Distance, 1.0).with(Phase, 0.0)
    }

    /// The strain has a period of pi in the phase.
    fn best_phase(&self, d_h: Complex) -> f64 {
        let [low, high] = self.phase;
        let free = low + (0.5 * d_h.arg() - low).rem_euclid(PI);
        if free <= high {
            free
        } else if free - high < low + PI - free {
            high
        } else {
            low
        }
    }

    /// The best distance, and ln L there.
    pub fn maximise(&self, total: InnerProducts) -> (f64, f64) {
        let x = if self.phase[1] - self.phase[0] >= PI {
            total.d_h.abs()
        } else {
            total.d_h.mul_conj(Complex::from_turns(self.best_phase(total.d_h) / PI)).re
        };
        let free = if x > 0.0 { total.h_h / x } else { f64::INFINITY };
        let distance = free.clamp(self.distance[0], self.distance[1]);
        (distance, (x - 0.5 * total.h_h / distance) / distance)
    }

    /// The row with its best phase and distance.
    pub fn complete(&self, row: Row, total: InnerProducts) -> Row {
        row.with(Distance, self.maximise(total).0).with(Phase, self.best_phase(total.d_h))
    }
}
