//! Joining a merger to an inspiral. The times of the two are in any one unit.

use chirpwave_math::{Complex, Error, ErrorCode, Result};
use std::f64::consts::PI;

/// A rising frequency, at two or more ascending times.
#[derive(Clone, Copy)]
pub struct Sweep<'a> {
    pub times: &'a [f64],
    pub omega: &'a [f64],
}

/// A point between a sample and the one before it.
#[derive(Clone, Copy, Debug)]
pub struct Between {
    pub next: usize,
    share: f64,
}

impl Between {
    fn mix(self, before: f64, after: f64) -> f64 {
        before + self.share * (after - before)
    }

    pub fn of(self, column: &[f64]) -> f64 {
        self.mix(column[self.next - 1], column[self.next])
    }
}

impl Sweep<'_> {
    /// Where it passes a frequency, if it does.
    pub fn passing(self, omega: f64) -> Option<Between> {
        let next = self.omega.partition_point(|&own| own <= omega);
        let (before, after) = (self.omega[next.checked_sub(1)?], *self.omega.get(next)?);
        Some(Between { next, share: (omega - before) / (after - before) })
    }

    fn slope(self, index: usize) -> f64 {
        let (before, after) = (index.saturating_sub(1), (index + 1).min(self.times.len() - 1));
        (self.omega[after] - self.omega[before]) / (self.times[after] - self.times[before])
    }
}

/// Where the merger takes over.
#[derive(Clone, Copy, Debug)]
pub struct Join {
    /// The merger's first sample, and the point of the inspiral that has its frequency.
    pub merger: usize,
    pub inspiral: Between,
    /// Added to the merger's times.
    pub delay: f64,
}

impl Join {
    /// At the merger's sample whose frequency rises most nearly as fast as the inspiral's does there.
    pub fn new(inspiral: Sweep, merger: Sweep) -> Result<Self> {
        let mut best = (f64::INFINITY, None);
        for (index, &omega) in merger.omega.iter().enumerate() {
            let Some(at) = inspiral.passing(omega) else { continue };
            let slope = at.mix(inspiral.slope(at.next - 1), inspiral.slope(at.next));
            let mismatch = (slope - merger.slope(index)).abs();
            if mismatch < best.0 {
                let delay = at.of(inspiral.times) - merger.times[index];
                best = (mismatch, Some(Self { merger: index, inspiral: at, delay }));
            }
        }
        best.1.ok_or_else(|| {
            let problem = "The inspiral and the merger have no frequency in common.";
            let remedy = "Start the inspiral before the merger, and end it at endx(eta, \"BH\").";
            Error::new(ErrorCode::InvalidArgument, problem, remedy)
        })
    }

    /// The inspiral's A1 - i A2 here, from its phase, h+ and hx.
    pub fn envelope(&self, [phase, plus, cross]: [&[f64]; 3]) -> Complex {
        let at = |i: usize| Complex::new(plus[i], cross[i]) * Complex::from_turns(-phase[i] / PI);
        let (before, after) = (at(self.inspiral.next - 1), at(self.inspiral.next));
        Complex::new(self.inspiral.mix(before.re, after.re), self.inspiral.mix(before.im, after.im))
    }

    /// The merger's phase, A1 and A2, end to end, moved and scaled so that they go on from the
    /// inspiral's phase and its A1 - i A2.
    pub fn continuation(&self, from: (f64, Complex), phase: &[f64], amplitude: &[f64]) -> Vec<f64> {
        let (shift, factor) =
            (from.0 - phase[self.merger], from.1.scale(amplitude[self.merger].recip()));
        let scaled = |factor: f64| amplitude.iter().map(move |size| size * factor);
        phase
            .iter()
            .map(|own| own + shift)
            .chain(scaled(factor.re))
            .chain(scaled(-factor.im))
            .collect()
    }
}
