//! One binary under the model's settings, ready to be sampled.

use super::chirp::{Chirp, crossing};
use super::multipole::Multipole;
use super::numbers::Scalar;
use super::phase::Inputs;
use super::{END, IMRPhenomTHM, INFO, ModeTable};
use crate::Parameter::{self, Distance, Inclination, Phase};
use crate::physics::constants::MEGAPARSEC_SECONDS;
use crate::physics::spherical_harmonics::spin_weighted;
use crate::waveform::spectrum::{LATEST_FADE, Signal};
use crate::{Binary, Fault, Layout, Row};
use chirpwave_math::{Dual, Error, ErrorCode, Result, Shown};
use std::f64::consts::TAU;

/// A number with its derivative by one variable.
pub type Slope = Dual<f64, 1>;

/// A mode as the observer sees it.
pub(super) struct ObservedMode<C> {
    pub mode: Multipole<C>,
    /// The harmonics of m and of -m, at the inclination.
    pub harmonics: [C; 2],
    /// With z = amplitude exp(-i (phase + m phase_c)), the mode and its mirror add the first weight
    /// times Re z to h+, and the second times Im z to hx.
    pub weights: [C; 2],
}

pub struct PhenomTHM<C> {
    pub(super) settings: IMRPhenomTHM,
    pub(super) inputs: Inputs<C>,
    /// Whether the caller's body 2 is the heavier, which turns the orbit by pi.
    pub(super) swapped: bool,
    pub(super) mass_seconds: C,
    /// G M / (c^2 d_L)
    pub(super) strain_scale: C,
    pub(super) phase_c: C,
    pub(super) reference_time: C,
    pub(super) chirp: Chirp<C>,
    /// Those that do not vanish.
    pub(super) observed: Vec<ObservedMode<C>>,
}

/// The same binary with body 1 the heavier, as the fits need it.
pub(super) fn heavier_first<C: Scalar>(mut binary: Binary<C>) -> Binary<C> {
    if binary.masses.delta.value() < 0.0 {
        binary.masses.delta = -binary.masses.delta;
        binary.masses.fractions.reverse();
        binary.spins.reverse();
    }
    binary
}

/// A slot of the row, or a harmless stand-in where the layout does not use it.
fn slot(layout: &Layout, row: &Row, name: Parameter) -> f64 {
    if layout.used().has(name) { row[name] } else { f64::from(name == Distance) }
}

impl<C: Scalar> PhenomTHM<C> {
    fn build(
        settings: &IMRPhenomTHM,
        binary: Binary<C>,
        [distance, phase_c, inclination]: [C; 3],
    ) -> std::result::Result<Self, Fault> {
        let (swapped, mass_seconds) = (binary.masses.delta.value() < 0.0, binary.mass_seconds());
        let inputs = Inputs::new(heavier_first(binary));
        let mut chirp = Chirp::new(&inputs);
        let unphysical = Fault::Unphysical { model: INFO.name };
        if !chirp.late.offsets[1].value().is_finite() {
            return Err(unphysical);
        }
        let reference_time = match settings.f_ref {
            0.0 => mass_seconds.recip() * settings.t_ref,
            f_ref => nominal_time(&chirp, settings, mass_seconds, "fRef", f_ref)?,
        };
        chirp.anchor(reference_time);

        let strain_scale = mass_seconds / (distance * MEGAPARSEC_SECONDS);
        let mut observed = Vec::new();
        for harmonic in settings.harmonics() {
            let Some(mode) = Multipole::new(harmonic, &inputs, &chirp) else { continue };
            if !mode.is_finite() {
                return Err(unphysical);
            }
            let harmonics = [1, -1].map(|s| spin_weighted(harmonic.l, s * harmonic.m, inclination));
            let mirror = harmonics[1]
                * (harmonic.lm().parity() * f64::from(settings.include_negative_modes));
            // Each mode's quarter turns and the observer's azimuth of pi/2 add up to a half turn.
            let scale = if swapped && harmonic.m % 2 == 1 { strain_scale } else { -strain_scale };
            let weights = [(harmonics[0] + mirror) * scale, (mirror - harmonics[0]) * scale];
            observed.push(ObservedMode { mode, harmonics, weights });
        }
        let settings = *settings;
        Ok(Self {
            settings,
            inputs,
            swapped,
            mass_seconds,
            strain_scale,
            phase_c,
            reference_time,
            chirp,
            observed,
        })
    }

    pub(super) fn observed(&self, harmonic: &ModeTable) -> Option<&ObservedMode<C>> {
        self.observed.iter().find(|observed| observed.mode.harmonic.m == harmonic.m)
    }
}

/// When the (2,2) mode passes a frequency in Hz that the caller gave under `name`.
pub(super) fn nominal_time<C: Scalar>(
    chirp: &Chirp<C>,
    settings: &IMRPhenomTHM,
    mass_seconds: C,
    name: &'static str,
    value: f64,
) -> std::result::Result<C, Fault> {
    let peak = chirp.peak_frequency() / (TAU * mass_seconds.value());
    if value > peak {
        return Err(Fault::PastPeak { name, value, peak });
    }
    let target = (mass_seconds * (TAU * value)).min(chirp.late.merger[0]);
    chirp
        .nominal_time_at(target, settings.tolerance())
        .ok_or(Fault::Unphysical { model: INFO.name })
}

impl PhenomTHM<f64> {
    pub fn new(
        settings: &IMRPhenomTHM,
        layout: &Layout,
        row: &Row,
    ) -> std::result::Result<Self, Fault> {
        layout.check(row)?;
        let view = [Distance, Phase, Inclination].map(|name| slot(layout, row, name));
        Self::build(settings, layout.binary(|name| row[name]), view)
    }

    /// The greatest m of the chosen modes.
    pub(super) fn highest_order(&self) -> f64 {
        f64::from(self.settings.modes.orders()[1])
    }

    /// When a mode has this frequency, in seconds and Hz.
    pub fn time_of_frequency(&self, harmonic: &ModeTable, frequency: f64) -> Result<f64> {
        let ModeTable { l, m, .. } = harmonic;
        let refusal = |problem: String, remedy: &str| {
            Error::new(ErrorCode::OutOfDomain, problem, remedy).with_value(frequency)
        };
        let Some(ObservedMode { mode, .. }) = self.observed(harmonic) else {
            let problem = format!("The ({l},{m}) mode of two equal black holes is zero.");
            return Err(refusal(problem, "Ask for a mode of even m."));
        };
        let (unit, eta) = (TAU * self.mass_seconds, self.chirp.inspiral.eta);
        let at = |t: f64| mode.frequency(&self.chirp, &t);
        let time = crossing(&at, frequency * unit, eta, END, self.settings.tolerance());
        time.map(|time| time * self.mass_seconds).ok_or_else(|| {
            let (asked, last) = (Shown(frequency), Shown(at(END) / unit));
            let problem =
                format!("The ({l},{m}) mode never reaches {asked} Hz: it ends at {last} Hz.");
            refusal(problem, "Give a lower frequency.")
        })
    }

    /// A sentence for each way in which it lies outside the model's calibration.
    pub fn excesses(&self) -> Vec<String> {
        INFO.excesses(&self.inputs.binary)
    }
}

impl Signal for PhenomTHM<f64> {
    fn fade_end(&self, frequency: f64) -> Result<f64> {
        let target = TAU * frequency * self.mass_seconds * 2.0 / self.highest_order();
        let time = match target < self.chirp.state(&LATEST_FADE)[1] {
            true => self.chirp.time_at(target, self.settings.tolerance()),
            false => Some(LATEST_FADE),
        };
        Ok(time.ok_or(Fault::Unphysical { model: INFO.name })? * self.mass_seconds)
    }

    fn highest_frequency(&self) -> f64 {
        let rings = self.observed.iter().map(|observed| observed.mode.phase.ring);
        rings.fold(0.0, f64::max) / (TAU * self.mass_seconds)
    }

    fn end(&self) -> f64 {
        END * self.mass_seconds
    }

    fn write(&self, times: &[f64], step: f64, plus: &mut [f64], cross: &mut [f64]) {
        self.dense_polarizations(times, step, plus, cross);
    }
}

impl PhenomTHM<Slope> {
    /// With the derivatives by one parameter, or by none, which leaves them free for the time.
    pub fn varying(
        settings: &IMRPhenomTHM,
        layout: &Layout,
        row: &Row,
        variable: Option<Parameter>,
    ) -> Result<Self> {
        layout.check(row)?;
        layout
            .holding(layout.used().without(variable.into_iter().collect()))
            .check_derivatives(row)?;
        let value =
            |name| Slope::variable(slot(layout, row, name), usize::from(Some(name) != variable));
        let mut binary = layout.binary(value);
        if binary.masses.delta.value == 0.0 && binary.spins[0].value == binary.spins[1].value {
            // The odd modes vanish here and have no phase. Their derivatives are those a hair away.
            let [first, second] = &mut binary.spins;
            for number in [&mut binary.masses.delta, first, second] {
                number.value +=
                    1e-14 * number.tangent[0].signum() * f64::from(number.tangent[0] != 0.0);
            }
        }
        Ok(Self::build(settings, binary, [Distance, Phase, Inclination].map(value))?)
    }
}
