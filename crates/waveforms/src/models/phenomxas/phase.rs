//! The phase of IMRPhenomXAS.
//!
//! The fits give eta times the derivative of the paper's phase at chosen frequencies, and each
//! region's ansatz is made to pass through those values. A mode's phase has the opposite sign.

use super::{PhenomXAS, phase_fits as fits};
use crate::Binary;
use crate::mode::{Arctangent, Curve, Power};
use crate::physics::post_newtonian::Phasing;
use chirpwave_math::{Real, polynomial, solve};
use std::array::from_fn;
use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

/// The stationary phase's pi/4, and the sign of the harmonic.
pub(crate) const PHASE_AT_REFERENCE: f64 = -1.25 * PI;
const INSPIRAL_FIRST_NODE: f64 = 0.0026;
/// Gauss-Lobatto-Chebyshev points in [0, 1].
const FOUR_NODES: [f64; 4] = [0.0, 0.25, 0.75, 1.0];
const FIVE_NODES: [f64; 5] = [0.0, 0.5 - 0.5 * FRAC_1_SQRT_2, 0.5, 0.5 + 0.5 * FRAC_1_SQRT_2, 1.0];

fn nodes<T: Real, const N: usize>(shares: [f64; N], first: T, last: T) -> [T; N] {
    shares.map(|share| first + (last - first) * share)
}

/// The ringdown's derivative: a sum of f^(-1/3), f^-2, f^-4, a constant and a Lorentzian.
pub(crate) struct RingdownPhase<T> {
    third: T,
    inverse_square: T,
    inverse_fourth: T,
    /// The numerator of the Lorentzian, 1 / (damping^2 + (f - frequency)^2).
    resonance: T,
    /// The derivative at the first node, and at the ringdown frequency.
    at_start: T,
    at_resonance: T,
}

/// TaylorF2 with the spin-spin and cubic terms of 3.5PN and the spin-orbit tail of 4PN.
#[inline(never)]
pub(crate) fn phasing<T: Real>(binary: &Binary<T>) -> Phasing<T> {
    let eta = binary.masses.eta;
    let mutual = binary.spins[0] * binary.spins[1];
    let mut phasing = Phasing::new(binary);
    phasing.plain[7] += binary.sum_over_bodies(|body| {
        let even = polynomial(eta, &[14585.0, -44095.0, 680.0]);
        let own = (even + polynomial(eta, &[14585.0, -14925.0]) * body.delta) * body.spin.square();
        let mixed = (body.fraction * 84390.0 + eta * 120.0) * eta * mutual;
        (own + mixed) * body.spin / 48.0 - (body.fraction * body.spin).square() * (570.0 * PI)
    }) - eta * mutual * (1100.0 * PI);
    let tail = binary.sum_over_bodies(|body| {
        let even = polynomial(eta, &[1263141.0, -1588150.0, 94344.0]);
        (even + polynomial(eta, &[1263141.0, -357066.0]) * body.delta) * body.spin
    });
    phasing.add_4pn_tail(tail * (-5.0 * PI / 9072.0));
    phasing
}

impl<T: Real> PhenomXAS<'_, T> {
    pub(super) fn write_phase(
        &self,
        inspiral: Phasing<T>,
        reference: T,
        phase: &mut Curve<T>,
    ) -> RingdownPhase<T> {
        let (eta, zero) = (self.binary.masses.eta, T::constant(0.0));
        let (centre, damping) = (self.ringdown.frequency, self.ringdown.damping);
        let merger = (centre * 0.5 + self.innermost_frequency) * 0.6;
        let overlap = (merger - self.minimum_energy_frequency) * 0.03;
        let (start, end) = (self.minimum_energy_frequency - overlap, merger + overlap * 0.5);
        let scale = -eta.recip();
        let arctangent = |numerator: T, width: T| Arctangent {
            height: numerator / width * scale,
            centre,
            sharpness: width.recip(),
        };

        inspiral.write(eta, 12, &self.fitted_phase_orders(), phase);
        let ringdown = self.ringdown_phase(merger);
        let inspiral_slope = phase.last_piece_at(start).tangent[0] / scale;
        let [b1, b2, b3, b4] =
            self.intermediate_phase([start, end], inspiral_slope, &ringdown).map(|b| b * scale);
        phase
            .begin_piece(start)
            .logarithmic(&[b1])
            .polynomial(Power::Inverse, Power::Inverse, &[-b2, b3 / -2.0, b4 / -3.0])
            .arctangent(arctangent(ringdown.resonance * 4.0, damping * 2.0))
            .join();
        let inverse_powers = [-ringdown.inverse_square, zero, ringdown.inverse_fourth / -3.0];
        phase
            .begin_piece(end)
            .monomial(Power::TwoThirds, ringdown.third * scale * 1.5)
            .polynomial(Power::Inverse, Power::Inverse, &inverse_powers.map(|c| c * scale))
            .arctangent(arctangent(ringdown.resonance, damping))
            .join();

        // The fits place the peak of the strain at t = 0.
        let wanted_slope = self.fitted_delay() - fits::ALIGNMENT.at(&self.late);
        let slope = wanted_slope - phase.at(centre - damping).tangent[0];
        phase.anchor(reference, PHASE_AT_REFERENCE, slope);
        ringdown
    }

    /// The second derivative of the mode's phase, at a frequency in the ringdown.
    pub fn ringdown_curvature(&self, ringdown: &RingdownPhase<T>, frequency: T) -> T {
        let (x, bell) = (frequency.recip(), self.lorentzian(frequency, self.ringdown.damping));
        let even = (ringdown.inverse_square * 2.0 + ringdown.inverse_fourth * x.square() * 4.0)
            * x.square();
        let resonance = ringdown.resonance * bell.square() * (frequency - self.ringdown.frequency);
        ((ringdown.third * x.cbrt() / 3.0 + even) * x + resonance * 2.0) / self.binary.masses.eta
    }

    /// How long the fits' origin of time comes before the mode's, times 2 pi.
    pub fn fitted_delay(&self) -> T {
        (fits::PEAK_DELAY.at(&self.late) + 500.0) * TAU
    }

    /// The coefficients of Mf, (Mf)^(4/3), (Mf)^(5/3) and (Mf)^2 that give the fitted values.
    fn fitted_phase_orders(&self) -> [T; 4] {
        let [first, second, third, fourth] =
            fits::INSPIRAL.each_ref().map(|fit| fit.at(&self.early));
        let last = self.minimum_energy_frequency * 1.02;
        let rows = nodes(FOUR_NODES, T::constant(INSPIRAL_FIRST_NODE), last).map(|frequency| {
            let root = frequency.cbrt();
            [T::constant(1.0), root, root.square(), frequency]
        });
        let slopes = solve(rows, [first + third, second + third, third, fourth + third]);
        let scale = self.binary.masses.eta.recip() * (-5.0 / (128.0 * PI.powf(5.0 / 3.0)));
        from_fn(|order| slopes[order] * scale * (3.0 / (3 + order) as f64))
    }

    fn lorentzian(&self, frequency: T, width: T) -> T {
        (width.square() + (frequency - self.ringdown.frequency).square()).recip()
    }

    fn ringdown_phase(&self, first_node: T) -> RingdownPhase<T> {
        let (centre, damping) = (self.ringdown.frequency, self.ringdown.damping);
        let mut frequencies = nodes(FIVE_NODES, first_node, centre + damping * 1.25);
        frequencies[3] = centre;
        let [d12, d24, d34, v4, d54] = fits::RINGDOWN.each_ref().map(|fit| fit.at(&self.late));
        let values = [d12 + d24 + v4, d24 + v4, d34 + v4, v4, d54 + v4];
        let rows = frequencies.map(|f| {
            let inverse_square = f.square().recip();
            [
                T::constant(1.0),
                f.cbrt().recip(),
                inverse_square,
                inverse_square.square(),
                self.lorentzian(f, damping),
            ]
        });
        // The third and fourth nodes can coincide, so the two that never do come first.
        let order = [0, 4, 1, 3, 2];
        let [_, third, inverse_square, inverse_fourth, resonance] =
            solve(order.map(|i| rows[i]), order.map(|i| values[i]));
        RingdownPhase {
            third,
            inverse_square,
            inverse_fourth,
            resonance,
            at_start: values[0],
            at_resonance: v4,
        }
    }

    /// The coefficients of f^-1 to f^-4 in the derivative between the inspiral and the ringdown.
    fn intermediate_phase(
        &self,
        [start, end]: [T; 2],
        at_start: T,
        ringdown: &RingdownPhase<T>,
    ) -> [T; 4] {
        let [d2, d3, v2, d43] = fits::INTERMEDIATE.each_ref().map(|fit| fit.at(&self.late));
        let (second, third) = (d2 + ringdown.at_resonance, d3 + ringdown.at_resonance);
        let values = [at_start, second * 0.75 + v2 * 0.25, third, third + d43, ringdown.at_start];
        let frequencies = nodes(FIVE_NODES, start, end);
        let width = self.ringdown.damping * 2.0;
        let rest = from_fn(|node| {
            values[node] - ringdown.resonance * 4.0 * self.lorentzian(frequencies[node], width)
        });
        let rows = frequencies.map(|frequency| {
            let x = frequency.recip();
            [T::constant(1.0), x, x.square(), x.pow(3), x.pow(4)]
        });
        let [_, coefficients @ ..] = solve(rows, rest);
        coefficients
    }
}
