//! GPS time, UTC and sidereal time.

use chirpwave_math::Real;
use std::f64::consts::TAU;

const DAY: f64 = 86400.0;
/// 1980-01-06T00:00:00Z in Unix time.
const GPS_EPOCH: f64 = 315_964_800.0;
/// 2000-01-01T12:00:00Z in Unix time.
const J2000: f64 = 946_728_000.0;
/// How many seconds of sidereal time a Julian century gains on the solar day.
const GAIN_PER_CENTURY: f64 = 8_640_184.812_866;
const CENTURY: f64 = 36525.0 * DAY;

/// The GPS time at which each leap second began (IERS Bulletin C). The last was in 2016.
const LEAP_SECONDS: [u32; 18] = [
    46828800, 78364801, 109900802, 173059203, 252028804, 315187205, 346723206, 393984007,
    425520008, 457056009, 504489610, 551750411, 599184012, 820108813, 914803214, 1025136015,
    1119744016, 1167264017,
];

/// Unix time, in which a leap second repeats the second before it, and whether it is one.
pub fn gps_to_unix(gps: f64) -> (f64, bool) {
    let begun = LEAP_SECONDS.partition_point(|&leap| f64::from(leap) <= gps);
    let is_leap = begun > 0 && gps < f64::from(LEAP_SECONDS[begun - 1]) + 1.0;
    (gps + (GPS_EPOCH - begun as f64), is_leap)
}

pub fn unix_to_gps(unix: f64) -> f64 {
    let without_leaps = unix - GPS_EPOCH;
    let leaps = LEAP_SECONDS
        .iter()
        .zip(0..)
        .filter(|&(&leap, earlier)| f64::from(leap - earlier) <= without_leaps);
    without_leaps + leaps.count() as f64
}

/// Greenwich mean sidereal time around one moment, by the IAU 1982 expression with UTC for UT1, as
/// in LALSuite.
#[derive(Clone, Copy, Debug)]
pub struct SiderealClock {
    angle: f64,
}

impl SiderealClock {
    pub fn at(gps: f64) -> Self {
        // Whole seconds are split off, since a double resolves only 2e-7 s at these dates.
        let (unix, is_leap) = gps_to_unix(gps.floor());
        let (whole, fraction) = (unix + f64::from(is_leap) - J2000, gps - gps.floor());
        let centuries = (whole + fraction) / CENTURY;
        let drift = centuries * (GAIN_PER_CENTURY + centuries * (0.093104 - 6.2e-6 * centuries));
        let seconds = 67310.54841 + whole.rem_euclid(DAY) + fraction + drift;
        Self { angle: seconds.rem_euclid(DAY) * (TAU / DAY) }
    }

    /// In radians, `seconds` after the clock's moment.
    #[inline]
    pub fn angle<T: Real>(&self, seconds: T) -> T {
        seconds * (TAU / DAY * (1.0 + GAIN_PER_CENTURY / CENTURY)) + self.angle
    }
}
