//! Distance and redshift in the flat cosmology of Planck 2015 (arXiv:1502.01589, table 4), with
//! photons and one massive neutrino, as Astropy's `Planck15` has it.

use chirpwave_math::{Chebyshev, LIGHT_SPEED, Lanes, Panel, Real, invert_increasing};
use std::sync::LazyLock;

/// c / H_0, in Mpc.
const HUBBLE_DISTANCE: f64 = LIGHT_SPEED / 67_740.0;
const MATTER: f64 = 0.3075;
/// The share of photons at 2.7255 K.
const PHOTONS: f64 = 5.389_263_261_651_471e-5;
/// One massless neutrino species over the photons, with N_eff = 3.046.
const NEUTRINO: f64 = 0.227_107_317_66 * 3.046 / 3.0;
/// 0.06 eV over the neutrinos' temperature today.
const NEUTRINO_MASS: f64 = 357.912_120_967_380_3;

pub const GREATEST_REDSHIFT: f64 = 1000.0;

/// The density of photons and neutrinos over (1 + z)^4 (Komatsu et al. 2011, equation 26).
fn radiation<T: Real>(scale_factor: T) -> T {
    let massive = ((scale_factor * (0.3173 * NEUTRINO_MASS)).powf(1.83) + 1.0).powf(1.0 / 1.83);
    ((massive + 2.0) * NEUTRINO + 1.0) * PHOTONS
}

/// The slope of the comoving distance by ln(1 + z), in Mpc.
fn comoving_slope<T: Real>(log_stretch: T) -> T {
    let a = (-log_stretch).exp();
    let vacuum = 1.0 - MATTER - radiation(1.0);
    a / (radiation(a) + a * MATTER + a.pow(4) * vacuum).sqrt() * HUBBLE_DISTANCE
}

fn comoving_distance_at(log_stretch: f64) -> f64 {
    let panels = Panel::between(0.0, log_stretch).split(1 + (2.0 * log_stretch) as usize);
    panels.map(|panel| (comoving_slope::<Lanes>(panel.nodes()) * panel.weights()).sum()).sum()
}

/// In Mpc, for a redshift from 0 to [`GREATEST_REDSHIFT`].
pub fn luminosity_distance(redshift: f64) -> f64 {
    (1.0 + redshift) * comoving_distance_at(redshift.ln_1p())
}

/// z over d_L / d_H, by ln(1 + d_L / d_H): a function that is nearly flat.
static INVERSE: LazyLock<Chebyshev> = LazyLock::new(|| {
    let ratio = |x: f64| {
        let distance = |log_stretch: f64| {
            let (stretch, comoving) = (log_stretch.exp(), comoving_distance_at(log_stretch));
            (stretch * comoving, stretch * (comoving + comoving_slope(log_stretch)))
        };
        invert_increasing(distance, x.exp_m1() * HUBBLE_DISTANCE, [0.0, x + 0.1]).exp_m1()
            / x.exp_m1()
    };
    Chebyshev::fit(
        ratio,
        [0.0, (luminosity_distance(GREATEST_REDSHIFT) / HUBBLE_DISTANCE).ln_1p()],
        56,
    )
});

/// For a luminosity distance in Mpc, up to that of [`GREATEST_REDSHIFT`].
pub fn redshift<T: Real>(distance: T) -> T {
    let scaled = distance / HUBBLE_DISTANCE;
    INVERSE.at((scaled + 1.0).ln()) * scaled
}

/// The comoving volume within a luminosity distance, over 4 pi / 3, in Mpc^3.
pub fn comoving_cube<T: Real>(distance: T) -> T {
    (distance / (redshift(distance) + 1.0)).pow(3)
}
