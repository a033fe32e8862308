//! The phase of the (2,2) mode, from which every mode's inspiral follows.

use super::MODE_TABLES;
use super::fits::inspiral::{COALESCENCE_TIME, FREQUENCIES};
use super::numbers::{Sample, Scalar, log_slope, piecewise, series};
use super::phase::{Handover, Inputs, LatePhase};
use super::post_newtonian::{FREQUENCY_LOG, ORDERS, frequency_series};
use chirpwave_math::{Real, Tolerance, find_root, solve};

/// The collocation points of the inspiral, in theta = (-eta t / 5)^(-1/8).
pub const THETAS: [f64; 6] = [0.33, 0.45, 0.55, 0.65, 0.75, 0.82];
const INSPIRAL_END_THETA: f64 = 0.81;
const MERGER_THETA: f64 = 0.95;
const TERMS: usize = ORDERS + THETAS.len();

/// TaylorT3, with six further powers that take it through the collocation points.
pub struct Inspiral<C> {
    pub eta: C,
    /// The frequency over theta^3 / 4, by powers of theta.
    pub series: [C; TERMS],
    /// The phase times eta theta^5 / 10 without its logarithms, by powers of theta.
    integral: [C; TERMS],
    pub offset: C,
    /// The frequencies at [`THETAS`].
    pub collocation: [C; THETAS.len()],
    /// When TaylorT3 alone would diverge.
    pub coalescence: C,
}

impl<C: Scalar> Inspiral<C> {
    fn new(inputs: &Inputs<C>) -> Self {
        let (eta, zero) = (inputs.binary.masses.eta, C::constant(0.0));
        let coalescence = COALESCENCE_TIME.at(&inputs.point) / eta;
        let (series, collocation) = ([zero; TERMS], [zero; THETAS.len()]);
        let mut own =
            Self { eta, series, integral: series, offset: zero, collocation, coalescence };
        own.series[..ORDERS].copy_from_slice(&frequency_series(&inputs.binary));

        let (mut matrix, mut rest) = ([collocation; THETAS.len()], collocation);
        for (index, theta) in THETAS.into_iter().enumerate() {
            let time = own.time_of(theta);
            own.collocation[index] = match index {
                0 => own.motion(&(time - coalescence))[0],
                _ => FREQUENCIES[index - 1].at(&inputs.point),
            };
            rest[index] = (own.collocation[index] - own.motion(&time)[0]) * (4.0 / theta.pow(11));
            matrix[index] = std::array::from_fn(|power| C::constant(theta.pow(power as u32)));
        }
        own.series[ORDERS..].copy_from_slice(&solve(matrix, rest));
        for power in (0..TERMS).filter(|&power| power != 5) {
            own.integral[power] = own.series[power] / (power as f64 - 5.0);
        }
        own.integral[6] = own.integral[6] - FREQUENCY_LOG;
        own
    }

    pub fn time_of(&self, theta: f64) -> C {
        self.eta.recip() * (-5.0 / theta.pow(8))
    }

    #[inline(always)]
    fn inverse_theta<V: Sample<C>>(&self, t: &V) -> V {
        (*t * V::of(self.eta * -0.2)).sqrt().sqrt().sqrt()
    }

    /// The phase and the frequency.
    #[inline(never)]
    fn state<V: Sample<C>>(&self, t: &V) -> [V; 2] {
        let inverse = self.inverse_theta(t);
        let theta = inverse.recip();
        let (log, cube) = (theta.ln(), theta.pow(3));
        let of_log = theta * FREQUENCY_LOG + V::of(self.series[5]);
        let phase = series(&self.integral, &theta) * inverse.square().square() * inverse;
        let frequency = series(&self.series, &theta) + cube.square() * log * FREQUENCY_LOG;
        let scale = V::of(self.eta.recip() * 10.0);
        [(phase + of_log * log) * scale + V::of(self.offset), frequency * cube * 0.25]
    }

    /// The frequency and its derivative by time.
    #[inline(never)]
    fn motion<V: Sample<C>>(&self, t: &V) -> [V; 2] {
        let (frequency, theta) = (self.state(t)[1], self.inverse_theta(t).recip());
        let cube = theta.pow(3);
        let of_log = cube.square() * (theta.ln() * 6.0 + 1.0) * FREQUENCY_LOG;
        let slope = (log_slope(&self.series, &theta) + of_log) * cube * 0.25 + frequency * 3.0;
        [frequency, slope / (*t * -8.0)]
    }
}

pub struct Chirp<C> {
    pub inspiral: Inspiral<C>,
    pub late: LatePhase<C>,
}

impl<C: Scalar> Chirp<C> {
    pub fn new(inputs: &Inputs<C>) -> Self {
        let inspiral = Inspiral::new(inputs);
        let time = inspiral.time_of(INSPIRAL_END_THETA);
        let [frequency, acceleration] = inspiral.motion(&time);
        let from = Handover { time, phase: inspiral.state(&time)[0], frequency, acceleration };
        let late = LatePhase::new(&MODE_TABLES[0], inputs, &from, inspiral.time_of(MERGER_THETA));
        Self { inspiral, late }
    }

    /// Shifts the phase so that it is zero at this time.
    pub fn anchor(&mut self, time: C) {
        let phase = self.state(&time)[0];
        self.inspiral.offset -= phase;
        self.late.offsets = self.late.offsets.map(|offset| offset - phase);
    }

    /// The phase and the frequency.
    #[inline(never)]
    pub fn state<V: Sample<C>>(&self, t: &V) -> [V; 2] {
        let late = || [self.late.phase(t), self.late.motion(t)[0]];
        piecewise(t, V::of(self.late.start), || self.inspiral.state(t), late)
    }

    /// The frequency and its derivative by time.
    #[inline(never)]
    pub fn motion<V: Sample<C>>(&self, t: &V) -> [V; 2] {
        piecewise(t, V::of(self.late.start), || self.inspiral.motion(t), || self.late.motion(t))
    }

    pub fn peak_frequency(&self) -> f64 {
        self.late.merger[0].value()
    }

    /// When the frequency is `target`, if that is before the peak. The derivatives of the root are
    /// those that keep its equation true.
    pub fn time_at(&self, target: C, tolerance: Tolerance) -> Option<C> {
        let frequency = |t| self.state(&C::constant(t))[1].value();
        let root = crossing(&frequency, target.value(), self.inspiral.eta.value(), 0.0, tolerance)?;
        let [reached, acceleration] = self.motion(&C::constant(root));
        let miss = target - reached;
        Some((miss - miss.value()) / acceleration.value() + root)
    }

    /// [`Self::time_at`] as LALSuite and phentax have it for the start and for the reference phase.
    /// Before the first collocation point they count from where TaylorT3 diverges, not from the peak.
    pub fn nominal_time_at(&self, target: C, tolerance: Tolerance) -> Option<C> {
        let (time, early) = (self.time_at(target, tolerance)?, self.inspiral.time_of(THETAS[0]));
        Some(C::select(time.less_than(early), (time + self.inspiral.coalescence).min(early), time))
    }
}

/// When a frequency that rises from zero in the far past passes `target`, if it does by `latest`.
pub fn crossing(
    frequency: &dyn Fn(f64) -> f64,
    target: f64,
    eta: f64,
    latest: f64,
    tolerance: Tolerance,
) -> Option<f64> {
    let newtonian = -5.0 / eta * Real::powf(4.0 * target, -8.0 / 3.0);
    let mut guesses = (1..16).map(|doublings| (newtonian - 50.0) * f64::from(1 << doublings));
    let earliest = guesses.find(|&t| frequency(t) < target)?;
    find_root(&|t| frequency(t) - target, [earliest, latest], tolerance)
}
