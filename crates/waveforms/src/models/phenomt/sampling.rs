//! A source at given times in seconds, a group of lanes at a time. The slices of one call are
//! equally long, and a whole number of groups.

use super::amplitude::Speed;
use super::numbers::{Sample, Scalar, piecewise};
use super::source::{ObservedMode, PhenomTHM, Slope};
use super::{INSPIRAL_END, MODES, ModeTable};
use chirpwave_math::{Complex, Dual, LANES, Lanes, Real};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// How a mode and its mirror are written.
#[derive(Clone, Copy)]
pub struct ModeOutput {
    /// Times the spherical harmonic, as a part of h+ - i hx.
    pub projected: bool,
    /// As real and imaginary parts, not as amplitude and phase.
    pub complex: bool,
}

/// The slowly changing quantities of the inspiral.
pub(super) struct Slow<V> {
    /// The orbital phase with `phase_c`, in turns.
    pub orbit: V,
    /// In the order of the source's modes.
    pub envelopes: [Complex<V>; MODES],
}

impl<C: Scalar> PhenomTHM<C> {
    #[inline(never)]
    pub(super) fn slow<V: Sample<C>>(&self, t: &V) -> Slow<V> {
        let [phase, frequency] = self.chirp.state(t);
        let (speed, mut envelopes) = (Speed::new(frequency), [Complex::zero(); MODES]);
        for (envelope, observed) in envelopes.iter_mut().zip(&self.observed) {
            *envelope = observed.mode.envelope(&speed);
        }
        Slow { orbit: (phase * 0.5 + V::of(self.phase_c)) * (1.0 / TAU), envelopes }
    }

    /// h+ and hx in the inspiral, where the powers of `once`, exp(-i orbital phase), serve every mode.
    #[inline(always)]
    pub(super) fn sum_inspiral<V: Sample<C>>(
        &self,
        once: Complex<V>,
        envelope: impl Fn(usize) -> Complex<V>,
    ) -> [V; 2] {
        let (mut power, mut m) = (once, 1);
        let mut sums = [V::constant(0.0); 2];
        for (index, ObservedMode { mode, weights, .. }) in self.observed.iter().enumerate() {
            while m < mode.harmonic.m {
                (power, m) = (power * once, m + 1);
            }
            // The modes come in the order of m, but for (2,1), which follows (2,2).
            let z = envelope(index) * if mode.harmonic.m == 1 { once } else { power };
            sums = [sums[0] + z.re * V::of(weights[0]), sums[1] + z.im * V::of(weights[1])];
        }
        sums
    }

    /// h+ and hx at a time in units of the total mass.
    #[inline(never)]
    pub(super) fn strain<V: Sample<C>>(&self, t: &V) -> [V; 2] {
        let early = || {
            let slow = self.slow(t);
            self.sum_inspiral(Complex::from_turns(-slow.orbit), |index| slow.envelopes[index])
        };
        let late = || {
            let mut sums = [V::constant(0.0); 2];
            for ObservedMode { mode, weights, .. } in &self.observed {
                let [amplitude, phase] = mode.late(&self.chirp, t);
                let angle = phase + V::of(self.phase_c * f64::from(mode.harmonic.m));
                let z = Complex::from_turns(angle * (-1.0 / TAU)).scale(amplitude);
                sums = [sums[0] + z.re * V::of(weights[0]), sums[1] + z.im * V::of(weights[1])];
            }
            sums
        };
        piecewise(t, V::constant(INSPIRAL_END), early, late)
    }
}

fn groups(times: &[f64]) -> impl Iterator<Item = (usize, Lanes)> {
    (0..).step_by(LANES).zip(Lanes::over(times))
}

impl PhenomTHM<f64> {
    pub fn polarizations(&self, times: &[f64], plus: &mut [f64], cross: &mut [f64]) {
        for (start, seconds) in groups(times) {
            let strain = self.strain(&(seconds / self.mass_seconds));
            strain[0].store(plus, start);
            strain[1].store(cross, start);
        }
    }

    /// Two rows for the mode, then two for its mirror.
    pub fn mode(
        &self,
        harmonic: &ModeTable,
        form: ModeOutput,
        times: &[f64],
        out: [&mut [f64]; 4],
    ) {
        let Some(observed) = self.observed(harmonic) else {
            return out.into_iter().for_each(|row| row.fill(0.0));
        };
        let half_turn_if = |odd: bool| if odd { PI } else { 0.0 };
        let own =
            half_turn_if(self.swapped && harmonic.m % 2 == 1) - harmonic.quarter_turns * FRAC_PI_2;
        let azimuth = f64::from(harmonic.m) * (FRAC_PI_2 - self.phase_c);
        let (factors, shift) =
            if form.projected { (observed.harmonics, own - azimuth) } else { ([1.0; 2], own) };
        let signs = [
            half_turn_if(factors[0] < 0.0),
            half_turn_if(factors[1] * harmonic.lm().parity() < 0.0),
        ];
        for (start, seconds) in groups(times) {
            let [amplitude, phase] =
                observed.mode.polar(&self.chirp, &(seconds / self.mass_seconds));
            for (side, sense) in [1.0, -1.0].into_iter().enumerate() {
                let size = amplitude * (factors[side].abs() * self.strain_scale);
                let mut pair = Complex::new(size, (phase + shift) * sense + signs[side]);
                if form.complex {
                    pair = Complex::from_turns(pair.im * (-1.0 / TAU)).scale(size);
                }
                pair.re.store(out[2 * side], start);
                pair.im.store(out[2 * side + 1], start);
            }
        }
    }
}

impl PhenomTHM<Slope> {
    /// The derivatives of h+ and hx by the source's variable.
    pub fn polarization_slopes(&self, times: &[f64], plus: &mut [f64], cross: &mut [f64]) {
        let rate = <Dual<Lanes, 1> as Sample<Slope>>::of(self.mass_seconds.recip());
        for (start, seconds) in groups(times) {
            let strain = self.strain(&(Dual::fixed(seconds) * rate));
            strain[0].tangent[0].store(plus, start);
            strain[1].tangent[0].store(cross, start);
        }
    }

    /// A mode's frequency in Hz, and the derivatives by time of that and of its amplitude. The
    /// source must have no variable. All three are zero for a mode that vanishes.
    pub fn evolution(&self, harmonic: &ModeTable, times: &[f64], out: [&mut [f64]; 3]) {
        let Some(ObservedMode { mode, .. }) = self.observed(harmonic) else {
            return out.into_iter().for_each(|row| row.fill(0.0));
        };
        let mass = self.mass_seconds.value;
        for (start, seconds) in groups(times) {
            let t = Dual::<Lanes, 1>::variable(seconds, 0) / mass;
            let frequency = mode.frequency(&self.chirp, &t) / (TAU * mass);
            frequency.value.store(out[0], start);
            frequency.tangent[0].store(out[1], start);
            (mode.size(&self.chirp, &t).tangent[0] * self.strain_scale.value).store(out[2], start);
        }
    }
}
