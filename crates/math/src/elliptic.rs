//! Jacobi's elliptic sine and its inverse, for a parameter m = k^2 from 0 to below 1.
//!
//! Both use the descending Landen transformation (DLMF 22.7.i), whose modulus falls to zero as a
//! square at each step. A step at a modulus of zero changes nothing, so lanes do not affect each other.

use crate::Real;

/// Enough for m = 1 - 1e-15.
const MOST_STEPS: usize = 10;
/// Below this parameter, the next modulus is lost in a sum with 1.
const NEGLIGIBLE: f64 = 2e-16;

/// The moduli after each step, and how many there are.
#[inline(always)]
fn moduli<T: Real>(parameter: T) -> ([T; MOST_STEPS], usize) {
    let (mut moduli, mut count) = ([T::constant(0.0); MOST_STEPS], 0);
    let mut parameter = parameter.min(T::constant(1.0 - 1e-15));
    while count < MOST_STEPS && T::any(T::constant(NEGLIGIBLE).less_than(parameter)) {
        moduli[count] = parameter / ((-parameter + 1.0).sqrt() + 1.0).square();
        parameter = moduli[count].square();
        count += 1;
    }
    (moduli, count)
}

/// sn(u | m)
#[inline(never)]
pub fn jacobi_sn<T: Real>(u: T, parameter: T) -> T {
    let (moduli, count) = moduli(parameter);
    let stretch = moduli[..count].iter().fold(T::constant(1.0), |product, &k| product * (k + 1.0));
    let sine = (u / (stretch * std::f64::consts::TAU)).sin_cos_turns().0;
    moduli[..count].iter().rev().fold(sine, |sn, &k| (k + 1.0) * sn / (k * sn.square() + 1.0))
}

/// The incomplete integral F(phi | m), for phi from 0 to pi/2 with this sine and cosine.
#[inline(never)]
pub fn elliptic_f<T: Real>(mut sine: T, mut cosine: T, mut parameter: T) -> T {
    let (moduli, count) = moduli(parameter);
    let mut stretch = T::constant(1.0);
    for &k in &moduli[..count] {
        let dn = (cosine.square() + (-parameter + 1.0) * sine.square()).sqrt();
        let next = sine * 2.0 / ((k + 1.0) * (dn + 1.0));
        let lifted = k * next.square();
        cosine = cosine * (lifted + 1.0) / (-(k * lifted) + 1.0).sqrt();
        (sine, parameter, stretch) = (next, k.square(), stretch * (k + 1.0));
    }
    sine.atan2(cosine) * stretch
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_integral_is_that_of_the_midpoint_rule_and_the_sine_inverts_it() {
        for (phi, m) in [(0.3, 0.0), (1.1, 1e-3), (1.5, 0.4), (0.9, 0.97), (1.57, 0.999)] {
            let steps = 200_000;
            let height = |i: i32| {
                (1.0 - m * f64::sin((f64::from(i) + 0.5) * phi / f64::from(steps)).powi(2))
                    .sqrt()
                    .recip()
            };
            let expected = (0..steps).map(height).sum::<f64>() * phi / f64::from(steps);
            let integral = elliptic_f(f64::sin(phi), f64::cos(phi), m);
            assert!((integral - expected).abs() < 1e-9, "{integral} against {expected}");
            assert!((jacobi_sn(integral, m) - f64::sin(phi)).abs() < 1e-13);
        }
    }
}
