//! Spherical harmonics of spin weight -2.

use chirpwave_math::Real;
use std::f64::consts::PI;

fn factorial(n: i32) -> f64 {
    (2..=n).map(f64::from).product()
}

/// The harmonic at azimuth 0, where it is real, for l >= 2 and |m| <= l. It is Wigner's
/// d^l_{m,2}, normalised over the sphere.
#[inline(never)]
pub fn spin_weighted<T: Real>(l: i32, m: i32, polar_angle: T) -> T {
    let (sin, cos) = (polar_angle * 0.5).sin_cos();
    let product = |numbers: [i32; 4]| numbers.into_iter().map(factorial).product::<f64>();
    let norm = (f64::from(2 * l + 1) / (4.0 * PI) * product([l + m, l - m, l + 2, l - 2])).sqrt();
    let mut sum = T::constant(0.0);
    for k in (m - 2).max(0)..=(l + m).min(l - 2) {
        let size = norm / product([l + m - k, l - 2 - k, k, k + 2 - m]);
        let of_sine = 2 * k + 2 - m;
        let powers = sin.pow(of_sine as u32) * cos.pow((2 * l - of_sine) as u32);
        sum += powers * if k % 2 == 0 { size } else { -size };
    }
    sum
}
