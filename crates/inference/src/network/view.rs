//! How each detector sees a source.

use chirpwave_math::{Complex, Dual, Real};
use chirpwave_signal::site::{Site, Wave};
use chirpwave_signal::time_scales::SiderealClock;
use chirpwave_waveforms::Parameter::{self, *};
use chirpwave_waveforms::{Row, inclination_factors};
use std::f64::consts::PI;

/// Every parameter of a [`View`].
pub const EXTRINSIC: [Parameter; 7] =
    [Distance, Phase, Inclination, RightAscension, Declination, Polarization, Time];

/// A source's place and orientation.
pub struct View<T> {
    wave: Wave<T>,
    time: T,
    inclination: [T; 2],
    /// exp(2 i phase_c) / d_L
    scale: Complex<T>,
}

/// A source at one detector.
#[derive(Clone, Copy, Debug)]
pub struct Arrival<T = f64> {
    /// F+ and Fx.
    pub pattern: [T; 2],
    /// The detector's strain over a dominant mode's.
    pub response: Complex<T>,
    /// In seconds after the trigger.
    pub time: T,
}

impl<T: Real> View<T> {
    #[inline]
    pub fn new(clock: &SiderealClock, value: impl Fn(Parameter) -> T) -> Self {
        let time = value(Time);
        let longitude = value(RightAscension) - clock.angle(time);
        Self {
            wave: Wave::new(longitude, value(Declination), value(Polarization)),
            time,
            inclination: inclination_factors(value(Inclination)),
            scale: Complex::from_turns(value(Phase) / PI).scale(value(Distance).recip()),
        }
    }

    #[inline]
    pub fn arrival(&self, site: &Site) -> Arrival<T> {
        let pattern = site.antenna_pattern(&self.wave);
        let response =
            Complex::new(pattern[0] * self.inclination[0], -pattern[1] * self.inclination[1]);
        Arrival {
            pattern,
            response: response * self.scale,
            time: self.time + site.delay(&self.wave),
        }
    }
}

impl<T> Arrival<T> {
    #[inline]
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Arrival<U> {
        Arrival {
            pattern: self.pattern.each_ref().map(&convert),
            response: Complex { re: convert(&self.response.re), im: convert(&self.response.im) },
            time: convert(&self.time),
        }
    }
}

impl View<Dual<f64, { EXTRINSIC.len() }>> {
    /// With derivatives by each of [`EXTRINSIC`].
    pub fn of_variables(clock: &SiderealClock, row: &Row) -> Self {
        let index = |name| EXTRINSIC.iter().position(|&own| own == name).unwrap_or(EXTRINSIC.len());
        Self::new(clock, |name| Dual::variable(row[name], index(name)))
    }
}
