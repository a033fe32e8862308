//! One mode, as a real amplitude and a phase that are continuous throughout.

use super::amplitude::{EarlyAmplitude, LateAmplitude, Speed};
use super::chirp::Chirp;
use super::numbers::{Sample, Scalar, argument, piecewise};
use super::phase::{Handover, Inputs, LatePhase};
use super::{INSPIRAL_END, MERGER_POINT, ModeTable};
use chirpwave_math::Complex;

/// Its amplitude is for unit mass and distance, and its phase lacks the harmonic's quarter turns.
pub struct Multipole<C> {
    pub harmonic: &'static ModeTable,
    pub early: EarlyAmplitude<C>,
    pub amplitude: LateAmplitude<C>,
    pub phase: LatePhase<C>,
}

impl<C: Scalar> Multipole<C> {
    /// `None` for a mode that vanishes, as those of odd m do when the two holes are alike.
    #[inline(never)]
    pub fn new(harmonic: &'static ModeTable, inputs: &Inputs<C>, chirp: &Chirp<C>) -> Option<Self> {
        let (early, time) =
            (EarlyAmplitude::new(harmonic, inputs, chirp), C::constant(INSPIRAL_END));
        let motion = chirp.motion(&time);
        let [last, growth] = early.with_growth(&motion);
        if last.norm_sqr().value() < f64::MIN_POSITIVE {
            return None;
        }
        let sign = 1f64.copysign(last.re.value());
        let amplitude = LateAmplitude::new(harmonic, inputs, sign, last.abs(), growth.re);
        let phase = if harmonic.is_dominant() {
            chirp.late
        } else {
            let ratio = f64::from(harmonic.m) / 2.0;
            let from = Handover {
                time,
                phase: chirp.state(&time)[0] * ratio - argument(last),
                frequency: motion[0] * ratio - growth.im,
                acceleration: motion[1] * ratio,
            };
            LatePhase::new(harmonic, inputs, &from, C::constant(MERGER_POINT))
        };
        Some(Self { harmonic, early, amplitude, phase })
    }

    pub fn is_finite(&self) -> bool {
        let sums = self.amplitude.merger.iter().chain(&self.amplitude.ringdown);
        let decays = self.phase.rate.value() > 0.0 && self.phase.damping.value() > 0.0;
        decays && sums.chain(&self.phase.offsets).all(|number| number.value().is_finite())
    }

    /// What multiplies exp(-i m times the orbital phase) in the inspiral. The phase of the (2,2)
    /// mode was calibrated as a whole, so its amplitude has no argument of its own.
    #[inline(always)]
    pub fn envelope<V: Sample<C>>(&self, speed: &Speed<V>) -> Complex<V> {
        let value = self.early.at(speed);
        if self.harmonic.is_dominant() {
            Complex::new(value.abs(), V::constant(0.0))
        } else {
            value
        }
    }

    /// The amplitude and the phase, from [`INSPIRAL_END`] on.
    #[inline(always)]
    pub fn late<V: Sample<C>>(&self, chirp: &Chirp<C>, t: &V) -> [V; 2] {
        let inspiral = || [chirp.state(t)[0]];
        let [phase] = piecewise(t, V::of(self.phase.start), inspiral, || [self.phase.phase(t)]);
        [self.amplitude.at(t), phase]
    }

    /// The amplitude and the phase.
    pub fn polar<V: Sample<C>>(&self, chirp: &Chirp<C>, t: &V) -> [V; 2] {
        let early = || {
            let [phase, frequency] = chirp.state(t);
            let envelope = self.envelope(&Speed::new(frequency));
            [envelope.abs(), phase * (f64::from(self.harmonic.m) / 2.0) - argument(envelope)]
        };
        piecewise(t, V::constant(INSPIRAL_END), early, || self.late(chirp, t))
    }

    /// The amplitude alone.
    pub fn size<V: Sample<C>>(&self, chirp: &Chirp<C>, t: &V) -> V {
        let early = || [self.early.at(&Speed::new(chirp.state(t)[1])).abs()];
        piecewise(t, V::constant(INSPIRAL_END), early, || [self.amplitude.at(t)])[0]
    }

    /// The derivative of the phase.
    pub fn frequency<V: Sample<C>>(&self, chirp: &Chirp<C>, t: &V) -> V {
        let early = || {
            let motion = chirp.motion(t);
            if self.harmonic.is_dominant() {
                return [motion[0]];
            }
            let turning = self.early.with_growth(&motion)[1].im;
            [motion[0] * (f64::from(self.harmonic.m) / 2.0) - turning]
        };
        piecewise(t, V::of(self.phase.start), early, || [self.phase.motion(t)[0]])[0]
    }
}
