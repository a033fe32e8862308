//! The (3,2) mode, whose ringdown is a sum of the spheroidal (3,2) ringdown and the (2,2) one.

use super::Higher;
use super::fits::spheroidal as fits;
use super::interpolation::interpolate;
use crate::Mode;
use crate::mode::{Curve, Lorentzian, Power};
use crate::models::phenomxas::{CUTOFF, Ringing};
use crate::physics::remnant::SpinFit;
use chirpwave_math::{Complex, Real, polynomial, solve};
use std::f64::consts::PI;

/// A function's value and its first two derivatives, where the mixing starts.
type Jet<T> = [T; 3];

impl<T: Real> Higher<'_, T> {
    pub(super) fn mixing_start(&self) -> T {
        let dominant = &self.shared.dominant.ringdown;
        dominant.frequency - dominant.damping * 0.5
    }

    /// The mode up to [`Self::mixing_start`], and the two parts that continue it smoothly.
    #[inline(never)]
    pub(super) fn write_mixed(
        &self,
        ringing: &Ringing<T>,
        mode: &mut Mode<T>,
        parts: &mut [Mode<T>; 2],
    ) {
        let (start, spin) = (self.mixing_start(), self.shared.remnant.spin);
        let (of_22, of_32) = (share(&fits::SHARE_OF_22, spin), share(&fits::SHARE_OF_32, spin));
        let [spheroidal, dominant] = parts;
        let own = [
            self.write_spheroidal_amplitude(of_32.abs(), &mut spheroidal.amplitude),
            self.write_spheroidal_phase(argument(of_32.mul_conj(of_22)), &mut spheroidal.phase),
        ];
        let borrowed = self.write_dominant_part(ringing, of_22.abs() * spin, dominant);

        // The conjugate of the sum, and the derivatives of its logarithm.
        let (mut sum, mut slope, mut curvature) =
            (Complex::zero(), Complex::zero(), Complex::zero());
        for [[a0, a1, a2], [p0, p1, p2]] in [own, borrowed] {
            let turn = Complex::from_turns(p0 / (2.0 * PI));
            sum += turn.scale(a0);
            slope += turn * Complex::new(a1, a0 * p1);
            curvature += turn * Complex::new(a2 - a0 * p1.square(), a1 * p1 * 2.0 + a0 * p2);
        }
        let inverse = sum.conj().scale(sum.norm_sqr().recip());
        let rate = slope * inverse;
        let bend = (curvature * inverse).im - rate.re * rate.im * 2.0;

        self.write_early_amplitude(start, [sum.abs(), rate.re], &mut mode.amplitude);
        mode.amplitude.begin_piece(start);
        self.write_phase_before_mixing(start, [rate.im, bend], &mut mode.phase);
        let step = mode.phase.last_piece_at(start).value - argument(sum);
        for part in parts {
            part.phase.begin_shared().line(step, T::constant(0.0));
            part.cutoff = Some(T::constant(CUTOFF));
        }
    }

    /// A cubic through two fitted values, which joins the Lorentzian. All is times `weight`.
    #[inline(never)]
    fn write_spheroidal_amplitude(&self, weight: T, curve: &mut Curve<T>) -> Jet<T> {
        let (start, damping) = (self.mixing_start(), self.ringdown.damping);
        let [strength, decay, width] = &self.table.ringdown;
        let width = width.at(&self.shared.point);
        let ringdown = Lorentzian {
            height: self.fitted_amplitude(strength) * weight / (damping * width.square()),
            centre: self.ringdown.frequency,
            sharpness: (damping * width).recip(),
            decay: decay.at(&self.shared.point),
        };
        let end = self.ringdown.frequency - damping;
        let [value, rate, _] = ringdown.with_rates(end);
        let [first, second] = fits::ONSET.each_ref().map(|fit| self.fitted_amplitude(fit) * weight);
        let mut cubic = [first, second, value, value * rate];
        interpolate(&[0.0, 0.5, 1.0, 1.0], start, end - start, &mut cubic);
        curve.begin_piece(T::constant(0.0)).polynomial(Power::One, Power::Linear, &cubic);
        self.write_decay(end, ringdown, curve);
        let highest = cubic[3] * start * 3.0;
        [first, cubic[1] + (cubic[2] * 2.0 + highest) * start, (cubic[2] + highest) * 2.0]
    }

    /// Its shape comes from four fitted slopes, and its time and phase from those of the (2,2) mode.
    #[inline(never)]
    fn write_spheroidal_phase(&self, turn: T, phase: &mut Curve<T>) -> Jet<T> {
        let (point, zero) = (&self.shared.point, T::constant(0.0));
        let (own, dominant) = (&self.ringdown, &self.shared.dominant.ringdown);
        let nodes = [-1.5, -0.5, 0.5].map(|steps| own.frequency + own.damping * steps);
        let rows = [dominant.frequency, nodes[0], nodes[1], nodes[2]].map(|frequency| {
            let [unit, _, second, _, fourth, bell] = self.row(frequency);
            [unit, second, fourth, bell]
        });
        let [_, second, fourth, resonance] =
            solve(rows, fits::PHASE_SLOPES.each_ref().map(|fit| -fit.at(point)));
        phase
            .begin_piece(zero)
            .polynomial(Power::Inverse, Power::Inverse, &[-second, zero, fourth * (-1.0 / 3.0)])
            .arctangent(self.arctangent(resonance));

        let late = dominant.frequency + dominant.damping;
        let [_, _, x2, _, x4, bell] = self.row(late);
        let slope = self.shared.phase.last_piece_at(late).tangent[0]
            - fits::TIME_SHIFT.at(point)
            - (second * x2 + fourth * x4 + resonance * bell);
        let value =
            self.shared.phase.last_piece_at(dominant.frequency).value - fits::PHASE_SHIFT.at(point);
        phase.anchor(dominant.frequency, 0.0, slope);
        phase.line(value + turn, zero);

        let start = self.mixing_start();
        let (there, [_, x, _, x3, x4, _]) = (phase.last_piece_at(start), self.row(start));
        let curvature =
            resonance * self.bell_slope(start) - second * x3 * 2.0 - fourth * x4 * x * 4.0;
        [there.value, there.tangent[0], curvature]
    }

    /// The (2,2) ringdown times `weight`. Returns its amplitude and its phase.
    #[inline(never)]
    fn write_dominant_part(
        &self,
        ringing: &Ringing<T>,
        weight: T,
        part: &mut Mode<T>,
    ) -> [Jet<T>; 2] {
        let start = self.mixing_start();
        let ringdown =
            Lorentzian { height: ringing.amplitude.height * weight, ..ringing.amplitude };
        part.amplitude.begin_piece(T::constant(0.0)).lorentzian(Power::MinusSevenSixths, ringdown);
        part.phase.begin_as_last_of(self.shared.phase);

        let ([value, rate, bend], x) = (ringdown.with_rates(start), start.recip());
        let value = value * x * x.cbrt().sqrt();
        let (rate, bend) = (rate - x * (7.0 / 6.0), bend + x.square() * (7.0 / 6.0));
        let phase = part.phase.last_piece_at(start);
        let curvature = self.shared.dominant.ringdown_curvature(&ringing.phase, start);
        [
            [value, value * rate, value * (bend + rate.square())],
            [phase.value, phase.tangent[0], curvature],
        ]
    }
}

#[inline(never)]
fn share<T: Real>(fits: &[SpinFit; 2], spin: T) -> Complex<T> {
    let [re, im] = fits.map(|[above, below]| polynomial(spin, above) / polynomial(spin, below));
    Complex::new(re, im)
}

/// In radians, from -pi/2 to 3 pi/2.
#[inline(never)]
fn argument<T: Real>(number: Complex<T>) -> T {
    let angle = (number.im / (number.abs() + number.re.abs())).atan() * 2.0;
    T::select(number.re.less_than(T::constant(0.0)), -angle + PI, angle)
}
