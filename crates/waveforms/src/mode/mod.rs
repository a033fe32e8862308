//! One mode of a waveform as data, which one set of kernels evaluates for every model.
//!
//! A model writes a [`Curve`] for the amplitude and one for the phase, in terms of Mf. [`Mode`]
//! folds the mass into their coefficients, after which they depend on a frequency only through
//! the [`Power`]s that a [`Grid`] has stored.

mod adjoint;
mod curve;
mod dense;
mod grid;
mod pass;
mod planar;
mod power;
mod sampled;
mod term;
mod tide;

pub use curve::Curve;
pub use grid::Grid;
pub use planar::Planar;
pub use power::{Frequency, Power};
pub use sampled::{BLOCK, Block, SampledMode};
pub use term::{Arctangent, Lorentzian};
pub use tide::{Tide, logistic};

use crate::Binary;
use crate::physics::constants::MEGAPARSEC_SECONDS;
use chirpwave_math::{Real, planck_step};
use std::f64::consts::{PI, TAU};

/// The Planck taper of a mode ends at this multiple of the frequency where it starts.
pub const TAPER_END: f64 = 1.2;

/// One mode of a source at 1 Mpc with `phase_c` = 0: A(f) exp(-2 pi i Psi(f)). Every mode is scaled
/// as the (2,2) mode is, which equals h+ for an observer on the axis.
///
/// While a model builds it, frequencies are Mf, the phase is in radians, and the amplitude is in
/// units in which the leading order is (Mf)^(-7/6). [`Mode::scale_to`] makes them Hz, turns and 1/Hz.
#[derive(Clone, Debug)]
pub struct Mode<T> {
    pub amplitude: Curve<T>,
    pub phase: Curve<T>,
    /// The strain is zero above this frequency.
    pub cutoff: Option<T>,
    /// Where the amplitude starts to fall to zero by a Planck taper.
    pub taper: Option<T>,
    /// Whether the amplitude is zero wherever its curve is negative.
    pub is_clipped: bool,
}

impl<T> Default for Mode<T> {
    fn default() -> Self {
        Self {
            amplitude: Curve::default(),
            phase: Curve::default(),
            cutoff: None,
            taper: None,
            is_clipped: false,
        }
    }
}

impl<T: Real> Mode<T> {
    /// Empties it and keeps its memory.
    pub(crate) fn clear(&mut self) {
        self.amplitude.clear();
        self.phase.clear();
        (self.cutoff, self.taper, self.is_clipped) = (None, None, false);
    }

    /// The unit of amplitude while a model builds a mode, in 1/Hz at 1 Mpc.
    pub(crate) fn amplitude_unit(binary: &Binary<T>) -> T {
        let leading = (5.0 / 24.0_f64).sqrt() * PI.powf(-2.0 / 3.0);
        binary.masses.eta.sqrt() * binary.mass_seconds().square() * (leading / MEGAPARSEC_SECONDS)
    }

    pub(crate) fn scale_to(&mut self, binary: &Binary<T>) {
        let seconds = binary.mass_seconds();
        let mass = Frequency::new(seconds);
        self.amplitude.rescale(&mass, Self::amplitude_unit(binary));
        self.phase.rescale(&mass, T::constant(1.0 / TAU));
        self.cutoff = self.cutoff.map(|frequency| frequency / seconds);
        self.taper = self.taper.map(|frequency| frequency / seconds);
    }

    /// Copies it into `target` with each number converted, as when one lane is taken out.
    pub fn convert_into<U>(&self, target: &mut Mode<U>, convert: impl Fn(&T) -> U) {
        self.amplitude.convert_into(&mut target.amplitude, &convert);
        self.phase.convert_into(&mut target.phase, &convert);
        target.cutoff = self.cutoff.as_ref().map(&convert);
        target.taper = self.taper.as_ref().map(&convert);
        target.is_clipped = self.is_clipped;
    }

    /// When the signal passes `frequency`, in seconds: negative before the model's origin of time.
    pub fn time_at(&self, frequency: T) -> T {
        self.phase.at(frequency).tangent[0]
    }
}

impl<T: Planar> Mode<T> {
    pub fn is_finite(&self) -> bool {
        self.amplitude.is_finite() && self.phase.is_finite()
    }

    /// The frequency in Hz above which the strain is zero.
    pub fn last_frequency(&self) -> f64 {
        let cutoff = self.cutoff.map_or(f64::INFINITY, |frequency| frequency.plane(0));
        self.taper.map_or(cutoff, |start| cutoff.min(start.plane(0) * TAPER_END))
    }
}

/// 1 up to `start`, 0 from [`TAPER_END`] times `start`, and smooth to all orders between.
#[inline(always)]
pub fn planck_taper<T: Real>(frequency: T, start: T) -> T {
    planck_step((-(frequency / start) + TAPER_END) / (TAPER_END - 1.0))
}
