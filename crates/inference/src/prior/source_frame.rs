//! The count of sources within a luminosity distance, if their rate is constant in comoving volume and in
//! their own time.

use chirpwave_math::{Chebyshev, Real, horner};
use chirpwave_signal::cosmology::Cosmology;
use serde::Deserialize;
use tsify::Tsify;

const TERMS: usize = 24;

/// A flat cosmology without radiation.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Tsify)]
pub struct FlatCosmology {
    /// In km/s/Mpc.
    #[serde(rename = "H0")]
    pub hubble_constant: f64,
    #[serde(rename = "Om0")]
    pub matter: f64,
}

impl FlatCosmology {
    /// Planck 2015 where none is given.
    pub fn or_default(given: Option<Self>) -> Cosmology {
        given.map_or(Cosmology::PLANCK15, |flat| Cosmology::flat(flat.hubble_constant, flat.matter))
    }
}

/// The logarithm of the count over d_L^3, as a polynomial in ln(1 + d_L / d_H).
#[derive(Clone, Copy, Debug, Default)]
pub struct SourceCount {
    hubble_distance: f64,
    scale: f64,
    coefficients: [f64; TERMS],
}

impl SourceCount {
    /// For distances up to `farthest`, in Mpc.
    pub fn new(cosmology: Cosmology, farthest: f64) -> Self {
        let hubble_distance = cosmology.hubble_distance;
        let scale = 2.0 / (farthest / hubble_distance).ln_1p();
        let shortfall = |x: f64| {
            let distance = ((x + 1.0) / scale).exp_m1() * hubble_distance;
            (cosmology.dilated_cube(distance) / distance.pow(3)).ln()
        };
        let monomials = Chebyshev::fit(shortfall, [-1.0, 1.0], TERMS).monomials();
        Self { hubble_distance, scale, coefficients: std::array::from_fn(|power| monomials[power]) }
    }

    #[inline(never)]
    pub fn within<T: Real>(&self, distance: T) -> T {
        let x = (distance / self.hubble_distance + 1.0).ln() * self.scale - 1.0;
        horner(&self.coefficients, x, T::constant).exp() * distance.pow(3)
    }
}
