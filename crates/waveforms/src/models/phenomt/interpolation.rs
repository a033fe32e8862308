//! The inspiral on a dense grid. Over a span that is short beside the time left, the orbital phase
//! and each envelope are polynomials, which one group of lanes determines.

use super::source::PhenomTHM;
use super::{INSPIRAL_END, MODES};
use chirpwave_math::{Complex, Interpolant, LANES, Lanes, Real, horner, padded, polynomial};

type Kernel = fn(&PhenomTHM<f64>, &[f64], &mut [f64], &mut [f64]);

/// From the cheapest for each sample: the greatest length of a span over the time from it to the end
/// of the inspiral, the fewest samples that repay its nodes, and the kernel for it.
const TIERS: [(f64, usize, Kernel); 3] = [
    (0.004, 64 * LANES, PhenomTHM::interpolate::<3>),
    (0.025, 24 * LANES, PhenomTHM::interpolate::<4>),
    (0.12, 3 * LANES, PhenomTHM::interpolate::<6>),
];

impl PhenomTHM<f64> {
    /// As [`Self::polarizations`] to 1e-8 of the peak, for times that ascend by `step`.
    pub fn dense_polarizations(
        &self,
        times: &[f64],
        step: f64,
        plus: &mut [f64],
        cross: &mut [f64],
    ) {
        if self.upsample(times, step, [plus, cross]) {
            return;
        }
        let (smooth_until, mut start) = (self.smooth_until(), 0);
        while start < times.len() {
            let (left, room) = ((smooth_until - times[start]) / step, times.len() - start);
            let tier = TIERS.iter().find_map(|&(share, fewest, kernel)| {
                let count = (share * left) as usize / LANES * LANES;
                (count >= fewest).then_some((count.min(room), kernel))
            });
            let Some((count, kernel)) = tier else { break };
            let span = start..start + count;
            kernel(self, &times[span.clone()], &mut plus[span.clone()], &mut cross[span]);
            start += count;
        }
        let ringdown_start = self.ringdown_start();
        let late = padded(times.partition_point(|&time| time < ringdown_start)).max(start);
        self.polarizations(&times[start..late], &mut plus[start..late], &mut cross[start..late]);
        self.ringdown(&times[late..], step, &mut plus[late..], &mut cross[late..]);
    }

    /// The time in seconds up to which every formula is smooth.
    pub(super) fn smooth_until(&self) -> f64 {
        INSPIRAL_END.min(self.chirp.late.start) * self.mass_seconds
    }

    /// With `N` terms for each envelope.
    #[inline(never)]
    fn interpolate<const N: usize>(&self, times: &[f64], plus: &mut [f64], cross: &mut [f64]) {
        let (first, last) = (times[0], times[times.len() - 1]);
        if first == last {
            return self.polarizations(times, plus, cross);
        }
        let (middle, half) = (0.5 * (first + last), 0.5 * (last - first));
        let slow = self.slow(&((Interpolant::nodes() * half + middle) / self.mass_seconds));
        let orbit = through::<LANES>(&(-slow.orbit + slow.orbit.lane(0).round()));
        let mut series = [[[0.0; N]; 2]; MODES];
        for (own, envelope) in series.iter_mut().zip(&slow.envelopes[..self.observed.len()]) {
            *own = [through(&envelope.re), through(&envelope.im)];
        }
        let place = |seconds: Lanes| (seconds - middle) * half.recip();
        for (seconds, turns) in Lanes::over(times).zip(plus.as_chunks_mut().0) {
            *turns = horner(&orbit, place(seconds), Lanes::constant).to_array();
        }
        Complex::write_halfway(plus, cross);
        let outputs = plus.as_chunks_mut().0.iter_mut().zip(cross.as_chunks_mut().0);
        for (seconds, (plus, cross)) in Lanes::over(times).zip(outputs) {
            let u = place(seconds);
            let half_angle = Complex::new(Lanes::from_array(*plus), Lanes::from_array(*cross));
            let envelope = |index: usize| {
                let [re, im] = &series[index];
                Complex::new(polynomial(u, re), polynomial(u, im))
            };
            let strain = self.sum_inspiral(half_angle.doubled(Lanes::constant(1.0)), envelope);
            (*plus, *cross) = (strain[0].to_array(), strain[1].to_array());
        }
    }
}

#[inline(never)]
fn through<const N: usize>(values: &Lanes) -> [f64; N] {
    Interpolant::through(*values).powers()
}
