//! The phase of a higher mode: the (2,2) inspiral stretched by m / 2, a fitted bridge and a ringdown.

use super::fits::common::SIGN_21;
use super::{Higher, ODD_QUADRUPOLE};
use crate::mode::{Arctangent, Curve, Power};
use crate::physics::fit::Spin;
use chirpwave_math::{Real, solve};
use std::f64::consts::PI;

/// The nodes of the bridge, as shares of its length. The second is (2 - sqrt 3) / 4.
const NODES: [f64; 6] = [0.0, 0.066_987_298_107_780_68, 0.25, 0.5, 0.75, 0.875];
/// Below this symmetric mass ratio, and above this total spin, the model chooses other nodes.
const EXTREME_ETA: f64 = 0.05;
const HIGH_SPIN: f64 = 0.8;

/// The bridge's derivative: a constant, powers of 1 / f and the resonance's Lorentzian.
struct Bridge<T> {
    constant: T,
    /// The coefficients of f^-1 to f^-4.
    powers: [T; 4],
    resonance: T,
}

/// A frequency, and the derivative of the phase there.
type Node<T> = (T, T);

impl<T: Real> Higher<'_, T> {
    /// The whole phase of a mode without mixing.
    #[inline(never)]
    pub(super) fn write_phase(&self, phase: &mut Curve<T>) {
        let (lm, [inverse, resonance]) = (self.table.lm, self.shared.ringdown_phase);
        let weight = if lm.l == lm.m { 2.0 } else { f64::from(lm.m) / 3.0 };
        let slope = self.write_early_phase(&self.plain_bridge(), phase);
        phase
            .begin_piece(self.ringdown.frequency - self.ringdown.damping)
            .monomial(Power::Inverse, inverse * weight)
            .arctangent(self.arctangent(-resonance))
            .join();
        self.align(slope, phase);
        if lm == ODD_QUADRUPOLE {
            let zero = T::constant(0.0);
            let is_negative = SIGN_21.at(&self.shared.point).less_than(zero);
            phase.line(T::select(is_negative, zero, T::constant(PI)), zero);
        }
    }

    /// The phase of a mixed mode, up to `end`, where it has these two derivatives. A line follows.
    #[inline(never)]
    pub(super) fn write_phase_before_mixing(
        &self,
        end: T,
        derivatives: [T; 2],
        phase: &mut Curve<T>,
    ) {
        let slope = self.write_early_phase(&self.mixed_bridge(end, derivatives), phase);
        phase.begin_piece(end).join();
        self.align(slope, phase);
    }

    pub(super) fn arctangent(&self, height: T) -> Arctangent<T> {
        Arctangent {
            height,
            centre: self.ringdown.frequency,
            sharpness: self.ringdown.damping.recip(),
        }
    }

    /// The derivative of an arctangent of height 1.
    #[inline(never)]
    pub(super) fn bell(&self, frequency: T) -> T {
        let damping = self.ringdown.damping;
        damping / (damping.square() + (frequency - self.ringdown.frequency).square())
    }

    pub(super) fn bell_slope(&self, frequency: T) -> T {
        self.bell(frequency).square() * (self.ringdown.frequency - frequency)
            / self.ringdown.damping
            * 2.0
    }

    /// The inspiral and the bridge. Returns the slope that the whole curve lacks.
    #[inline(never)]
    fn write_early_phase(&self, bridge: &Bridge<T>, phase: &mut Curve<T>) -> T {
        let [b1, b2, b3, b4] = bridge.powers;
        phase.begin_stretched(self.shared.phase, self.stretch());
        phase
            .begin_piece(self.minimum_energy_frequency())
            .logarithmic(&[b1])
            .polynomial(Power::Inverse, Power::Inverse, &[-b2, b3 * -0.5, b4 * (-1.0 / 3.0)])
            .arctangent(self.arctangent(bridge.resonance))
            .join();
        bridge.constant - phase.last_slope()
    }

    /// Adds the line of this slope that makes the mode m / 2 times the (2,2) mode at one moment of
    /// the inspiral, but for the stationary phase's constant and the harmonic's.
    #[inline(never)]
    fn align(&self, slope: T, phase: &mut Curve<T>) {
        let (stretch, last) = (self.stretch(), self.minimum_energy_frequency());
        let frequency = T::select(self.is_extreme(), last, last * 0.6);
        let constant = PI * (2.0 * stretch + 0.75 * (1.0 - stretch));
        let mut offset = -slope * frequency + constant;
        // The first piece is the (2,2) inspiral, which only the later of those moments lies beyond.
        if T::any(self.is_extreme()) {
            let gap = self.shared.phase.at(frequency / stretch).value * stretch
                - phase.at(frequency).value;
            offset += T::select(self.is_extreme(), gap, T::constant(0.0));
        }
        phase.begin_shared().line(offset, slope);
    }

    fn is_extreme(&self) -> T::Mask {
        self.shared.dominant.binary.masses.eta.less_than(T::constant(EXTREME_ETA))
    }

    /// One of [`NODES`], for a bridge that is fitted up to `end`.
    #[inline(never)]
    fn node(&self, index: usize, end: T) -> Node<T> {
        let first = self.minimum_energy_frequency() * self.shared.first_node;
        let slope = self.shared.delay - self.table.phase_slopes[index].at(&self.shared.point);
        (first + (end - first) * NODES[index], slope)
    }

    /// Through five of the six nodes.
    #[inline(never)]
    fn plain_bridge(&self) -> Bridge<T> {
        let (lm, spin) = (self.table.lm, self.shared.point.spin(Spin::Total));
        let (zero, one) = (T::constant(0.0), T::constant(1.0));
        let mut nodes: [Node<T>; 6] =
            std::array::from_fn(|index| self.node(index, self.ringdown.frequency));
        let is_high = T::constant(HIGH_SPIN).less_than(spin);
        if lm == ODD_QUADRUPOLE && T::any(is_high) {
            // The first fits are poor here, so the (2,2) mode gives the steps from the third.
            let dominant = |index: usize| self.shared.phase.at(nodes[index].0 * 2.0).tangent[0];
            let offset = nodes[2].1 - dominant(2);
            let slopes =
                [0, 1].map(|index| T::select(is_high, dominant(index) + offset, nodes[index].1));
            [nodes[0].1, nodes[1].1] = slopes;
        }

        // The fifth node is left out, or else the third or the fourth makes way for it.
        let of_spin = T::select(is_high, one, zero);
        let of_mode = match (lm.l, lm.m) {
            (2, 1) => zero,
            (3, 3) => T::select(spin.less_than(zero), one, of_spin),
            _ => of_spin,
        };
        let drops_third = T::select(self.is_extreme(), one, of_mode);
        for (index, is_shifted) in [(2, drops_third), (3, drops_third + of_spin)] {
            let (own, next, mask) = (nodes[index], nodes[index + 1], zero.less_than(is_shifted));
            nodes[index] = (T::select(mask, next.0, own.0), T::select(mask, next.1, own.1));
        }
        nodes[4] = nodes[5];

        let rows = std::array::from_fn(|index| {
            let [unit, first, second, _, fourth, bell] = self.row(nodes[index].0);
            [unit, first, second, fourth, bell]
        });
        let [constant, b1, b2, b4, resonance] =
            solve(rows, std::array::from_fn(|index| nodes[index].1));
        Bridge { constant, powers: [b1, b2, zero, b4], resonance }
    }

    /// Through four nodes, and with the ringdown's two derivatives at its end.
    #[inline(never)]
    fn mixed_bridge(&self, end: T, [slope, curvature]: [T; 2]) -> Bridge<T> {
        let (mut rows, mut values) = ([self.row(end); 6], [curvature; 6]);
        for index in 0..4 {
            let (frequency, slope) = self.node(index, end);
            (rows[index], values[index]) = (self.row(frequency), slope);
        }
        // At extreme mass ratios a fit gives the shape, and the bridge is then moved to the ringdown.
        values[4] = slope;
        if T::any(self.is_extreme()) {
            values[4] = T::select(self.is_extreme(), self.node(4, end).1, slope);
        }
        for (power, entry) in rows[5].iter_mut().enumerate() {
            *entry = *entry / end * -(power as f64);
        }
        rows[5][5] = self.bell_slope(end);
        let [constant, powers @ .., resonance] = solve(rows, values);
        Bridge { constant: constant + (slope - values[4]), powers, resonance }
    }

    /// Each function of a [`Bridge`] at one frequency.
    #[inline(never)]
    pub(super) fn row(&self, frequency: T) -> [T; 6] {
        let x = frequency.recip();
        let square = x.square();
        [T::constant(1.0), x, square, square * x, square.square(), self.bell(frequency)]
    }
}
