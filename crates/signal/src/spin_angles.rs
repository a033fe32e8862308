//! The spins of a precessing binary as angles about its total angular momentum J (Farr et al. 2014,
//! arXiv:1404.7070) and as vectors, in LALSuite's conventions.
//!
//! The vectors' z axis is the orbital angular momentum L, and the line of sight has the azimuth
//! pi/2 less the orbital phase. L is Newtonian in direction and has its 1PN size.

use crate::site::Vector;
use crate::sky_frame::{angles, unit_vector};
use std::array::from_fn;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The orbit at the reference frequency.
pub struct Orbit {
    /// Each body's share of the total mass.
    pub fractions: [f64; 2],
    /// (pi M f)^(1/3)
    pub velocity: f64,
    pub phase: f64,
}

pub struct SpinAngles {
    pub theta_jn: f64,
    pub phi_jl: f64,
    pub tilts: [f64; 2],
    pub phi_12: f64,
    pub sizes: [f64; 2],
}

impl Orbit {
    /// Three axes of which the last is J. L lies at the azimuth pi among them.
    fn total_frame(&self, spins: &[Vector; 2]) -> [Vector; 3] {
        let [first, second] = self.fractions;
        let eta = first * second;
        let mut total: Vector =
            from_fn(|i| first * first * spins[0][i] + second * second * spins[1][i]);
        total[2] += eta / self.velocity * (1.0 + self.velocity.powi(2) * (1.5 + eta / 6.0));
        let [polar, azimuth] = angles(total);
        [
            unit_vector(polar + FRAC_PI_2, azimuth),
            unit_vector(FRAC_PI_2, azimuth + FRAC_PI_2),
            unit_vector(polar, azimuth),
        ]
    }

    /// The inclination and the two spins.
    pub fn to_cartesian(&self, given: &SpinAngles) -> (f64, [Vector; 2]) {
        let spins = |turn: f64| -> [Vector; 2] {
            from_fn(|body| {
                unit_vector(given.tilts[body], turn + body as f64 * given.phi_12)
                    .map(|x| x * given.sizes[body])
            })
        };
        let frame = self.total_frame(&spins(0.0));
        let sight = unit_vector(given.theta_jn, 1.5 * PI - given.phi_jl);
        let [inclination, azimuth] =
            angles(from_fn(|i| (0..3).map(|axis| sight[axis] * frame[axis][i]).sum()));
        (inclination, spins(FRAC_PI_2 - self.phase - azimuth))
    }

    /// A spin of zero has a tilt of zero.
    pub fn to_angles(&self, inclination: f64, spins: &[Vector; 2]) -> SpinAngles {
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
