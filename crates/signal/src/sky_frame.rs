//! Sky angles about the baseline of two detectors (Romero-Shaw et al. 2020, arXiv:2006.00714).

use crate::site::Vector;
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, TAU};

pub type Matrix = [Vector; 3];

pub fn unit_vector(polar: f64, azimuth: f64) -> Vector {
    [polar.sin() * azimuth.cos(), polar.sin() * azimuth.sin(), polar.cos()]
}

/// The polar angle, and the azimuth in [0, 2 pi).
pub fn angles([x, y, z]: Vector) -> [f64; 2] {
    [x.hypot(y).atan2(z), y.atan2(x).rem_euclid(TAU)]
}

/// A rotation from a frame whose pole is a baseline to the Earth's frame.
#[derive(Clone, Copy, Debug)]
pub struct SkyFrame(pub Matrix);

impl SkyFrame {
    /// The frame of bilby and Jim: Rz(gamma) Ry(beta) Rz(alpha), which takes the z axis to `baseline`.
    pub fn about(baseline: Vector) -> Self {
        let [beta, gamma] = angles(baseline);
        let length = baseline.iter().map(|x| x * x).sum::<f64>().sqrt();
        let [x, y, z] = baseline.map(|component| component / length);
        let alpha = if x == 0.0 && y == 0.0 { 0.0 } else { (-y * z).atan2(x) };
        let (south, east) =
            (unit_vector(beta + FRAC_PI_2, gamma), unit_vector(FRAC_PI_2, gamma + FRAC_PI_2));
        let (sin, cos) = alpha.sin_cos();
        Self(from_fn(|i| {
            [south[i] * cos + east[i] * sin, east[i] * cos - south[i] * sin, [x, y, z][i]]
        }))
    }

    /// The polar angle and the longitude in the Earth's frame.
    pub fn to_earth(&self, zenith: f64, azimuth: f64) -> [f64; 2] {
        let local = unit_vector(zenith, azimuth);
        angles(self.0.map(|row| (0..3).map(|i| row[i] * local[i]).sum()))
    }

    /// Right ascension and declination.
    pub fn to_sky(&self, zenith: f64, azimuth: f64, sidereal_time: f64) -> [f64; 2] {
        let [polar, longitude] = self.to_earth(zenith, azimuth);
        [(longitude + sidereal_time).rem_euclid(TAU), FRAC_PI_2 - polar]
    }

    /// Zenith and azimuth.
    pub fn from_sky(&self, ra: f64, dec: f64, sidereal_time: f64) -> [f64; 2] {
        let earth = unit_vector(FRAC_PI_2 - dec, ra - sidereal_time);
        angles(from_fn(|column| (0..3).map(|i| self.0[i][column] * earth[i]).sum()))
    }
}
