//! Distance and redshift in a flat cosmology. The free functions are for [`Cosmology::PLANCK15`].

use chirpwave_math::{Chebyshev, LIGHT_SPEED, Lanes, Panel, Real, invert_increasing};
use std::sync::LazyLock;

const HUBBLE_DISTANCE: f64 = Cosmology::PLANCK15.hubble_distance;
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

#[derive(Clone, Copy, Debug)]
pub struct Cosmology {
    /// c / H_0, in Mpc.
    pub hubble_distance: f64,
    matter: f64,
    has_radiation: bool,
}

impl Cosmology {
    /// Planck 2015 (arXiv:1502.01589, table 4) with photons and one massive neutrino, as Astropy has it.
    pub const PLANCK15: Self = Self { has_radiation: true, ..Self::flat(67.74, 0.3075) };

    /// Of matter and a cosmological constant alone. H_0 is in km/s/Mpc.
    pub const fn flat(hubble_constant: f64, matter: f64) -> Self {
        Self {
            hubble_distance: LIGHT_SPEED / (1000.0 * hubble_constant),
            matter,
            has_radiation: false,
        }
    }

    /// The slope of the comoving distance by ln(1 + z), in Mpc.
    fn comoving_slope<T: Real>(&self, log_stretch: T) -> T {
        let (a, share) = ((-log_stretch).exp(), f64::from(self.has_radiation));
        let vacuum = 1.0 - self.matter - radiation(1.0) * share;
        a / (radiation(a) * share + a * self.matter + a.pow(4) * vacuum).sqrt()
            * self.hubble_distance
    }

    fn comoving_distance_at(&self, log_stretch: f64) -> f64 {
        integral(log_stretch, &|nodes| self.comoving_slope(nodes))
    }

    /// In Mpc, for a redshift from 0 to [`GREATEST_REDSHIFT`].
    pub fn luminosity_distance(&self, redshift: f64) -> f64 {
        (1.0 + redshift) * self.comoving_distance_at(redshift.ln_1p())
    }

    /// ln(1 + z) at the luminosity distance d_L for which ln(1 + d_L / d_H) is `x`.
    fn log_stretch_at(&self, x: f64) -> f64 {
        let distance = |log_stretch: f64| {
            let (stretch, comoving) = (log_stretch.exp(), self.comoving_distance_at(log_stretch));
            (stretch * comoving, stretch * (comoving + self.comoving_slope(log_stretch)))
        };
        invert_increasing(distance, x.exp_m1() * self.hubble_distance, [0.0, x + 0.1])
    }

    /// The integral of dV_c / (1 + z) within a luminosity distance in Mpc, over 4 pi / 3, in Mpc^3. It
    /// counts the events of a constant rate in each source's frame.
    pub fn dilated_cube(&self, distance: f64) -> f64 {
        let log_stretch = self.log_stretch_at((distance / self.hubble_distance).ln_1p());
        integral(log_stretch, &|nodes| {
            let comoving = Lanes::from_fn(|lane| self.comoving_distance_at(nodes.lane(lane)));
            comoving.square() * self.comoving_slope(nodes) * (-nodes).exp() * 3.0
        })
    }
}

/// From 0 to a value of ln(1 + z).
fn integral(log_stretch: f64, integrand: &dyn Fn(Lanes) -> Lanes) -> f64 {
    let panels = Panel::between(0.0, log_stretch).split(1 + (2.0 * log_stretch) as usize);
    panels.map(|panel| (integrand(panel.nodes()) * panel.weights()).sum()).sum()
}

pub fn luminosity_distance(redshift: f64) -> f64 {
    Cosmology::PLANCK15.luminosity_distance(redshift)
}

/// z over d_L / d_H, by ln(1 + d_L / d_H): a function that is nearly flat.
static INVERSE: LazyLock<Chebyshev> = LazyLock::new(|| {
    let ratio = |x: f64| Cosmology::PLANCK15.log_stretch_at(x).exp_m1() / x.exp_m1();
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
