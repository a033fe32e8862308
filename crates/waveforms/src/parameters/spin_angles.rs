//! The spins of a precessing binary as angles about its total angular momentum J (Farr et al. 2014,
//! arXiv:1404.7070) and as vectors, in LALSuite's conventions.
//!
//! The vectors' z axis is the orbital angular momentum L, and the line of sight has the azimuth
//! pi/2 less the orbital phase. L is Newtonian in direction and has its 1PN size.

use chirpwave_math::{Complex, Real};
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

type Vector<T> = [T; 3];

/// The orbit at the reference frequency.
pub struct Orbit<T> {
    /// Each body's share of the total mass.
    pub fractions: [T; 2],
    /// (pi M f)^(1/3)
    pub velocity: T,
    pub phase: T,
}

pub struct SpinAngles<T> {
    pub theta_jn: T,
    pub phi_jl: T,
    pub tilts: [T; 2],
    pub phi_12: T,
    pub sizes: [T; 2],
}

#[inline(never)]
fn unit_vector<T: Real>(polar: T, azimuth: T) -> Vector<T> {
    let ((sin, cos), (y, x)) = (polar.sin_cos(), azimuth.sin_cos());
    [sin * x, sin * y, cos]
}

/// The polar angle and the azimuth.
#[inline(never)]
fn angles<T: Real>([x, y, z]: Vector<T>) -> [T; 2] {
    [Complex::new(x, y).abs_or_zero().atan2(z), y.atan2(x)]
}

impl<T: Real> Orbit<T> {
    /// Three axes of which the last is J. L lies at the azimuth pi among them.
    fn total_frame(&self, spins: &[Vector<T>; 2]) -> [Vector<T>; 3] {
        let [first, second] = self.fractions;
        let eta = first * second;
        let mut total: Vector<T> =
            from_fn(|i| first.square() * spins[0][i] + second.square() * spins[1][i]);
        total[2] += eta / self.velocity * (self.velocity.square() * (eta / 6.0 + 1.5) + 1.0);
        let [polar, azimuth] = angles(total);
        let ((sin, cos), (y, x)) = (polar.sin_cos(), azimuth.sin_cos());
        [[cos * x, cos * y, -sin], [-y, x, T::constant(0.0)], [sin * x, sin * y, cos]]
    }

    /// The inclination and the two spins.
    #[inline(never)]
    pub fn to_cartesian(&self, given: &SpinAngles<T>) -> (T, [Vector<T>; 2]) {
        let azimuths = [T::constant(0.0), given.phi_12];
        let spins: [Vector<T>; 2] = from_fn(|body| {
            unit_vector(given.tilts[body], azimuths[body]).map(|x| x * given.sizes[body])
        });
        let frame = self.total_frame(&spins);
        let [x, y, z] = unit_vector(given.theta_jn, -given.phi_jl + 1.5 * PI);
        let [inclination, azimuth] =
            angles(from_fn(|i| x * frame[0][i] + y * frame[1][i] + z * frame[2][i]));
        let (sin, cos) = (-(self.phase + azimuth) + FRAC_PI_2).sin_cos();
        (inclination, spins.map(|[x, y, z]| [x * cos - y * sin, x * sin + y * cos, z]))
    }
}

impl Orbit<f64> {
    /// A spin of zero has a tilt of zero.
    pub fn to_angles(&self, inclination: f64, spins: &[Vector<f64>; 2]) -> SpinAngles<f64> {
        let sight = unit_vector(inclination, FRAC_PI_2 - self.phase);
        let [theta_jn, azimuth] =
            angles(self.total_frame(spins).map(|axis| (0..3).map(|i| axis[i] * sight[i]).sum()));
        // Adding zero turns -0 into 0, whose angle is 0 and not pi.
        let [first, second] = spins.map(|spin| angles(spin.map(|x| x + 0.0)));
        SpinAngles {
            theta_jn,
            phi_jl: (1.5 * PI - azimuth).rem_euclid(TAU),
            tilts: [first[0], second[0]],
            phi_12: (second[1] - first[1]).rem_euclid(TAU),
            sizes: spins.map(|[x, y, z]| x.hypot(y).hypot(z)),
        }
    }
}
