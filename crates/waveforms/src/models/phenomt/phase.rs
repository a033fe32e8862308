//! The frequency of a mode after its inspiral, and the integral of it.

use super::ModeTable;
use super::numbers::{Sample, Scalar, exp, piecewise, series};
use crate::Binary;
use crate::physics::fit::FitPoint;
use crate::physics::remnant::Remnant;
use chirpwave_math::{Real, solve};
use std::f64::consts::TAU;

/// What the fits of one binary are evaluated from.
pub struct Inputs<C> {
    /// With body 1 the heavier.
    pub binary: Binary<C>,
    pub point: FitPoint<C>,
    pub remnant: Remnant<C>,
}

impl<C: Real> Inputs<C> {
    pub fn new(binary: Binary<C>) -> Self {
        Self { point: FitPoint::by_total_spin(&binary), remnant: Remnant::new(&binary), binary }
    }
}

/// The state of an inspiral where the merger takes over.
pub struct Handover<C> {
    pub time: C,
    pub phase: C,
    pub frequency: C,
    pub acceleration: C,
}

/// The merger and the ringdown of one mode's phase, which meet at t = 0.
#[derive(Clone, Copy)]
pub struct LatePhase<C> {
    pub start: C,
    pub damping: C,
    /// The merger's frequency, by powers of x = asinh(damping t).
    pub merger: [C; 5],
    /// Its integral is sinh x times the first of these polynomials, less cosh x times the second.
    integral: [[C; 5]; 2],
    pub ring: C,
    /// The ringdown's phase is ring t + depth ln(1 + weight exp(-rate t)).
    pub depth: C,
    pub weight: C,
    pub rate: C,
    /// Added to the phase of the merger, and of the ringdown.
    pub offsets: [C; 2],
}

/// x = asinh(z) and cosh x, for z <= 0.
#[inline(always)]
fn inverse_sinh<V: Real>(z: V) -> (V, V) {
    let cosh = (z.square() + 1.0).sqrt();
    (-(cosh - z).ln(), cosh)
}

impl<C: Scalar> LatePhase<C> {
    /// The merger passes through the fitted frequency at the time `fitted`.
    #[inline(never)]
    pub fn new(harmonic: &ModeTable, inputs: &Inputs<C>, from: &Handover<C>, fitted: C) -> Self {
        let (fits, point, zero) = (harmonic.fits, &inputs.point, C::constant(0.0));
        let ring = inputs.remnant.frequency(harmonic.ringing.frequency) * TAU;
        let damping = inputs.remnant.frequency(harmonic.ringing.damping) * TAU;
        let peak = fits.peak_frequency.at(point);
        let rate = fits.ringdown_frequency_rate.at(point);
        let weight = fits.ringdown_frequency_weight.at(point);
        let depth = (weight + 1.0) * (ring - peak) / (rate * weight);
        let linear = rate * (ring - peak) / ((weight + 1.0) * damping);

        let (x, cosh) = inverse_sinh(damping * from.time);
        let y = inverse_sinh(damping * fitted).0;
        let one = C::constant(1.0);
        let [w2, w3, w4] = solve(
            [[one, y, y.square()], [one, x, x.square()], [one * 2.0, x * 3.0, x.square() * 4.0]],
            [
                (fits.merger_frequency.at(point) - peak - linear * y) / y.square(),
                (from.frequency - peak - linear * x) / x.square(),
                (from.acceleration * cosh / damping - linear) / x,
            ],
        );
        let curved = w2 + w4 * 12.0;
        let integral = [
            [peak + curved * 2.0, linear + w3 * 6.0, curved, w3, w4],
            [linear + w3 * 6.0, curved * 2.0, w3 * 3.0, w4 * 4.0, zero],
        ];
        let (start, merger, offsets) = (from.time, [peak, linear, w2, w3, w4], [zero; 2]);
        let mut late =
            Self { start, damping, merger, integral, ring, depth, weight, rate, offsets };
        late.offsets[0] = from.phase - late.phase(&start);
        late.offsets[1] = late.offsets[0] - integral[1][0] / damping - late.phase(&zero);
        late
    }

    #[inline(never)]
    pub fn phase<V: Sample<C>>(&self, t: &V) -> V {
        let merger = || {
            let (x, cosh) = inverse_sinh(*t * V::of(self.damping));
            let [of_sinh, of_cosh] = &self.integral;
            let of_cosh = series(&of_cosh[..4], &x) * cosh * V::of(self.damping.recip());
            [series(of_sinh, &x) * *t - of_cosh + V::of(self.offsets[0])]
        };
        let ringdown = || {
            let lag = (self.transient(t) + 1.0).ln() * V::of(self.depth);
            [*t * V::of(self.ring) + lag + V::of(self.offsets[1])]
        };
        piecewise(t, V::constant(0.0), merger, ringdown)[0]
    }

    #[inline(always)]
    fn transient<V: Sample<C>>(&self, t: &V) -> V {
        exp(&(*t * V::of(-self.rate))) * V::of(self.weight)
    }

    /// The frequency and its derivative by time.
    #[inline(never)]
    pub fn motion<V: Sample<C>>(&self, t: &V) -> [V; 2] {
        let merger = || {
            let (x, cosh) = inverse_sinh(*t * V::of(self.damping));
            let [_, w1, w2, w3, w4] = self.merger;
            let slope = series(&[w1, w2 * 2.0, w3 * 3.0, w4 * 4.0], &x);
            [series(&self.merger, &x), slope * V::of(self.damping) / cosh]
        };
        let ringdown = || {
            let transient = self.transient(t);
            let pace = V::of(self.rate) / (transient + 1.0);
            let shortfall = transient * pace * V::of(self.depth);
            [V::of(self.ring) - shortfall, shortfall * pace]
        };
        piecewise(t, V::constant(0.0), merger, ringdown)
    }
}
