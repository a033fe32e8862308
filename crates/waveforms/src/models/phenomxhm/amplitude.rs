//! The amplitude of a higher mode: a post-Newtonian inspiral, a polynomial bridge and a ringdown.

use super::Higher;
use super::interpolation::{MOST_NODES, interpolate};
use crate::mode::{Curve, Lorentzian, Power};
use crate::physics::fit::SumFit;
use chirpwave_math::{Real, horner, polynomial};

/// The cube roots of the inspiral's nodes, as shares of its last frequency: 1/2, 3/4 and 1.
const INSPIRAL_ROOTS: [f64; 3] = [0.793_700_525_984_099_8, 0.908_560_296_416_069_8, 1.0];
/// The symmetric mass ratio at a mass ratio of 20.
const CALIBRATED_ETA: f64 = 20.0 / 441.0;

impl<T: Real> Higher<'_, T> {
    /// A fitted amplitude, in a mode's units.
    #[inline(never)]
    pub(super) fn fitted_amplitude(&self, fit: &SumFit) -> T {
        fit.at(&self.shared.point).abs() * self.shared.amplitude_unit
    }

    /// The whole amplitude of a mode without mixing.
    #[inline(never)]
    pub(super) fn write_amplitude(&self, curve: &mut Curve<T>) {
        let ringdown = self.fitted_ringdown();
        let start = self.ringdown.frequency - self.ringdown.damping;
        let [value, rate, _] = ringdown.with_rates(start);
        self.write_early_amplitude(start, [value, rate], curve);
        self.write_decay(start, ringdown, curve);
    }

    /// The inspiral, and the bridge to `end`, where the amplitude has this value and logarithmic slope.
    #[inline(never)]
    pub(super) fn write_early_amplitude(
        &self,
        end: T,
        [value, rate]: [T; 2],

        curve: &mut Curve<T>,
    ) {
        let start = self.inspiral_end();
        self.write_inspiral(start, curve);
        // The polynomial is the amplitude times f^(7/6).
        let (nodes, width) = (self.table.bridge_nodes, end - start);
        let (left, mut fits) = (curve.last_piece_at(start), self.table.bridge.iter());
        let (mut values, mut lift) = ([value; MOST_NODES], value);
        for (index, &share) in nodes.iter().enumerate() {
            let frequency = start + width * share;
            let is_slope = index > 0 && nodes[index - 1] == share;
            let (amplitude, slope) = match share {
                0.0 => (left.value, left.tangent[0]),
                1.0 => (value, value * rate),
                _ => (self.fitted_amplitude(fits.next().expect("an inner node has a fit")), value),
            };
            values[index] = if is_slope {
                (slope + amplitude / frequency * (7.0 / 6.0)) * lift
            } else {
                lift = frequency * frequency.cbrt().sqrt();
                amplitude * lift
            };
        }
        interpolate(nodes, start, width, &mut values);
        curve.begin_piece(start).polynomial(
            Power::MinusSevenSixths,
            Power::Linear,
            &values[..nodes.len()],
        );
    }

    /// The mode's frequency at the orbit of least energy. Past the calibrated mass ratios it gives
    /// way to a fit for a test particle.
    fn inspiral_end(&self) -> T {
        let (binary, usual) = (self.shared.dominant.binary, self.minimum_energy_frequency());
        let eta = binary.masses.eta;
        let is_extreme = eta.less_than(T::constant(CALIBRATED_ETA));
        if !T::any(is_extreme) {
            return usual;
        }
        let is_swapped = binary.masses.delta.less_than(T::constant(0.0));
        let spin = T::select(is_swapped, binary.spins[1], binary.spins[0]);
        let particle =
            polynomial(spin, &[0.011671068725758493, -8.58396080377194e-5, 0.000316707064291237])
                * polynomial(eta, &[0.8447212540381764, 6.2873167352395125])
                / polynomial(spin, &[1.2857082764038923, -0.9977728883419751])
                * (1.25 * f64::from(self.table.lm.m));
        let share = (((eta - 0.0192234) / 0.002).exp() + 1.0).recip();
        T::select(is_extreme, usual + (particle - usual) * share, usual)
    }

    /// The modulus of the post-Newtonian series, and three further orders that give the fitted values.
    #[inline(never)]
    fn write_inspiral(&self, end: T, curve: &mut Curve<T>) {
        let (table, zero) = (self.table, T::constant(0.0));
        let mut series = [[zero; 7]; 2];
        for (own, fits) in series.iter_mut().zip([&table.series_real[..], &table.series_imaginary])
        {
            for (coefficient, fit) in own[7 - fits.len()..].iter_mut().zip(fits) {
                *coefficient = fit.at(&self.shared.point);
            }
        }
        let (last, mut orders) = (end.cbrt(), [zero; 3]);
        for ((order, fit), share) in orders.iter_mut().zip(&table.inspiral).zip(INSPIRAL_ROOTS) {
            let root = last * share;
            let square =
                series.iter().fold(zero, |sum, own| sum + horner(own, root, |c| c).square());
            let lift = root.pow(3) * root.sqrt();
            *order = (self.fitted_amplitude(fit) * lift - square.sqrt()) / lift.square();
        }
        interpolate(&INSPIRAL_ROOTS, zero, last, &mut orders);
        curve.begin_piece(zero).modulus(Power::MinusSevenSixths, series.as_flattened()).polynomial(
            Power::SevenSixths,
            Power::Third,
            &orders,
        );
    }

    /// The damped Lorentzian through the three fitted values. The last is lowered where none would fit.
    fn fitted_ringdown(&self) -> Lorentzian<T> {
        let [below, height, above] =
            self.table.ringdown.each_ref().map(|fit| self.fitted_amplitude(fit));
        let exponential = height * (height / below);
        let above = T::select(above.less_than(exponential), above, exponential * 0.5);
        let above = T::select(height.less_than(above), height * 0.5, above);
        let above = T::select(below.less_than(height), above.min(below), above);
        let (fall, rise) = ((below / above).sqrt(), below / height);
        let width = (rise / (fall - rise)).sqrt();
        Lorentzian {
            height,
            centre: self.ringdown.frequency,
            sharpness: (self.ringdown.damping * width).recip(),
            decay: width * fall.ln(),
        }
    }

    /// The Lorentzian from `start` on. Two damping frequencies above its centre it turns exponential.
    #[inline(never)]
    pub(super) fn write_decay(&self, start: T, ringdown: Lorentzian<T>, curve: &mut Curve<T>) {
        let tail = self.ringdown.frequency + self.ringdown.damping * 2.0;
        let [value, rate, _] = ringdown.with_rates(tail);
        curve.begin_piece(start).lorentzian(Power::One, ringdown);
        curve.begin_piece(tail).exponential(value, tail, -rate);
    }
}
