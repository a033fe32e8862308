//! Prior distributions of one parameter, and [`Space`], which joins them.

mod chart;
mod source_frame;
mod space;

#[cfg(test)]
pub use space::AxisSettings;
pub use space::{AllowedShare, Space, SpaceSettings};

use chirpwave_math::{Dual, Error, ErrorCode, Real, Result, Shown, invert_increasing};
use chirpwave_signal::cosmology::{GREATEST_REDSHIFT, comoving_cube, luminosity_distance};
use serde::Deserialize;
use source_frame::{FlatCosmology, SourceCount};
use std::f64::consts::{FRAC_PI_2, PI, SQRT_2, TAU};
use tsify::Tsify;

/// Beyond this many standard deviations a normal density underflows.
const NORMAL_REACH: f64 = 37.0;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Tsify)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Form {
    Uniform,
    PowerLaw {
        alpha: f64,
    },
    Sine,
    Cosine,
    TruncatedNormal {
        mean: f64,
        sigma: f64,
    },
    /// Of a luminosity distance in Mpc.
    ComovingVolume,
    /// Of a luminosity distance in Mpc, for a constant rate in the sources' own time.
    SourceFrame {
        #[tsify(optional, type = "FlatCosmology | undefined")]
        cosmology: Option<FlatCosmology>,
    },
    /// Of q, for masses that are flat in the plane of m_1 and m_2.
    ComponentsMassRatio,
    /// One component of an isotropic spin whose size is uniform up to the prior's maximum.
    AlignedSpin,
}

/// A prior as JavaScript states it.
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
pub struct Shape {
    pub form: Form,
    pub min: f64,
    pub max: f64,
}

/// A checked and normalised [`Shape`].
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    form: Form,
    pub min: f64,
    pub max: f64,
    /// [`Prior::primitive`] at `min`, and its rise from there to `max`.
    base: f64,
    mass: f64,
    /// For [`Form::SourceFrame`].
    count: SourceCount,
}

impl Prior {
    pub fn new(Shape { form, min, max }: Shape) -> Result<Self> {
        let refuse = |remedy: &str| {
            let problem =
                format!("A prior from {} to {} cannot be normalised.", Shown(min), Shown(max));
            Err(Error::new(ErrorCode::InvalidPrior, problem, remedy))
        };
        let (is_sound, remedy) = match form {
            _ if !(min < max && (max - min).is_finite()) => {
                (false, "Give finite bounds, the lower first; or a number, to fix the parameter.")
            }
            Form::PowerLaw { alpha } => (
                min > 0.0 || (min == 0.0 && alpha > -1.0),
                "Give a power law a positive lower bound, or 0 if alpha is above -1.",
            ),
            Form::Sine => (min >= 0.0 && max <= PI + 1e-12, "Give bounds between 0 and pi."),
            Form::Cosine => (
                min >= -FRAC_PI_2 - 1e-12 && max <= FRAC_PI_2 + 1e-12,
                "Give bounds between -pi/2 and pi/2.",
            ),
            Form::TruncatedNormal { sigma, .. } => (sigma > 0.0, "Give a positive sigma."),
            Form::ComovingVolume => (
                min >= 0.0 && max <= luminosity_distance(GREATEST_REDSHIFT),
                "Give distances in Mpc, from 0 to that of redshift 1000.",
            ),
            Form::SourceFrame { cosmology } => (
                min >= 0.0
                    && max <= FlatCosmology::or_default(cosmology).luminosity_distance(100.0),
                "Give distances in Mpc, from 0 to that of redshift 100.",
            ),
            Form::ComponentsMassRatio => {
                (min > 0.0 && max <= 1.0, "Give bounds above 0 and at most 1.")
            }
            Form::AlignedSpin => {
                (min == -max && max <= 1.0, "Give a greatest spin above 0 and at most 1.")
            }
            Form::Uniform => (true, ""),
        };
        if !is_sound {
            return refuse(remedy);
        }
        let count = match form {
            Form::SourceFrame { cosmology } => {
                SourceCount::new(FlatCosmology::or_default(cosmology), max)
            }
            _ => SourceCount::default(),
        };
        let bare = Self { form, min, max, base: 0.0, mass: 1.0, count };
        let base = bare.primitive(min);
        let mass = bare.primitive(max) - base;
        if mass > 1e-290 && mass.is_finite() {
            Ok(Self { base, mass, ..bare })
        } else {
            refuse("Give bounds between which it has some weight.")
        }
    }

    /// A power law is evaluated in units of this value, so that a steep one does not overflow.
    fn pivot(&self, alpha: f64) -> f64 {
        if alpha > -1.0 { self.max } else { self.min }
    }

    /// An integral of [`Prior::shape`].
    fn primitive(&self, x: f64) -> f64 {
        match self.form {
            Form::Uniform => x,
            Form::PowerLaw { alpha: -1.0 } => (x / self.min).ln() * self.min,
            Form::PowerLaw { alpha } => {
                (x / self.pivot(alpha)).powf(alpha + 1.0) * self.pivot(alpha) / (alpha + 1.0)
            }
            Form::Sine => 2.0 * (0.5 * x).sin().powi(2),
            Form::Cosine => x.sin(),
            Form::TruncatedNormal { mean, sigma } => {
                // From the nearer tail, where the complementary error function keeps its digits.
                let side = if self.min > mean { 1.0 } else { -1.0 };
                -0.5 * side * libm::erfc(side * (x - mean) / (sigma * SQRT_2)) * sigma * TAU.sqrt()
            }
            Form::ComovingVolume => comoving_cube(x),
            Form::SourceFrame { .. } => self.count.within(x),
            Form::ComponentsMassRatio => mass_ratio_primitive(x),
            Form::AlignedSpin if x == 0.0 => 0.0,
            Form::AlignedSpin => x * (1.0 - (x.abs() / self.max).ln()),
        }
    }

    /// The density between the bounds, before it is normalised.
    #[inline]
    fn shape<T: Real>(&self, x: T) -> T {
        match self.form {
            Form::Uniform | Form::PowerLaw { alpha: 0.0 } => T::constant(1.0),
            Form::PowerLaw { alpha: 2.0 } => (x / self.max).square(),
            Form::PowerLaw { alpha } => (x / self.pivot(alpha)).powf(alpha),
            Form::Sine => x.sin_cos().0.abs(),
            Form::Cosine => x.sin_cos().1.abs(),
            Form::TruncatedNormal { mean, sigma } => (((x - mean) / sigma).square() * -0.5).exp(),
            Form::ComovingVolume => comoving_cube(Dual::<T, 1>::variable(x, 0)).tangent[0],
            Form::SourceFrame { .. } => self.count.within(Dual::<T, 1>::variable(x, 0)).tangent[0],
            Form::ComponentsMassRatio => ((x + 1.0).square() / x).powf(0.2) / x,
            Form::AlignedSpin => -(x.abs() / self.max).ln(),
        }
    }

    /// The density, for values between the bounds.
    #[inline]
    pub fn density_inside<T: Real>(&self, x: T) -> T {
        self.shape(x) * (1.0 / self.mass)
    }

    /// The same, but with the cosmological priors taken as Euclidean, which is far quicker.
    #[inline]
    pub fn rough_density<T: Real>(&self, x: T) -> T {
        match self.form {
            Form::ComovingVolume | Form::SourceFrame { .. } => x.square() * (1.0 / self.mass),
            _ => self.density_inside(x),
        }
    }

    pub fn density(&self, x: f64) -> f64 {
        if x < self.min || x > self.max { 0.0 } else { self.density_inside(x) }
    }

    pub fn cdf(&self, x: f64) -> f64 {
        ((self.primitive(x.clamp(self.min, self.max)) - self.base) / self.mass).clamp(0.0, 1.0)
    }

    /// The value below which a share `probability` of the prior lies.
    pub fn quantile(&self, probability: f64) -> f64 {
        let target = self.base + probability * self.mass;
        let value = match self.form {
            _ if probability <= 0.0 => self.min,
            _ if probability >= 1.0 => self.max,
            Form::Uniform => target,
            Form::PowerLaw { alpha: -1.0 } => self.min * (target / self.min).exp(),
            Form::PowerLaw { alpha } => {
                self.pivot(alpha)
                    * (target * (alpha + 1.0) / self.pivot(alpha)).powf(1.0 / (alpha + 1.0))
            }
            Form::Sine => 2.0 * (0.5 * target).sqrt().min(1.0).asin(),
            Form::Cosine => target.clamp(-1.0, 1.0).asin(),
            _ => invert_increasing(|x| (self.primitive(x), self.shape(x)), target, self.support()),
        };
        value.clamp(self.min, self.max)
    }

    /// The bounds, less any tails in which the density underflows.
    pub fn support(&self) -> [f64; 2] {
        match self.form {
            Form::TruncatedNormal { mean, sigma } => [
                self.min.max(mean - NORMAL_REACH * sigma),
                self.max.min(mean + NORMAL_REACH * sigma),
            ],
            _ => [self.min, self.max],
        }
    }

    /// How far below and above a positive `x` one panel of quadrature may reach and still resolve
    /// the density, also as a function of 1 / x.
    #[inline]
    pub fn smooth_reach(&self, x: f64) -> [f64; 2] {
        const RATIO: f64 = 3.0;
        let within = |width: f64| [(x - width).max(x / RATIO), (x + width).min(x * RATIO)];
        match self.form {
            Form::PowerLaw { alpha } if alpha.abs() > 3.0 => {
                let ratio = RATIO.powf(3.0 / alpha.abs());
                [x / ratio, x * ratio]
            }
            Form::TruncatedNormal { mean, sigma } => {
                within(sigma * (10.0 * sigma / (x - mean).abs()).min(2.5))
            }
            Form::Sine | Form::Cosine | Form::AlignedSpin => within(0.25 * (self.max - self.min)),
            _ => [x / RATIO, x * RATIO],
        }
    }
}

/// An integral of (1 + q)^(2/5) q^(-6/5), by the series of 2F1(-2/5, 1; 4/5; q / (1 + q)).
fn mass_ratio_primitive(q: f64) -> f64 {
    let (share, mut term, mut sum, mut index) = (q / (1.0 + q), 1.0_f64, 0.0, 0.0);
    while term.abs() > 1e-17 {
        sum += term;
        term *= share * (index - 0.4) / (index + 0.8);
        index += 1.0;
    }
    -5.0 * sum * ((1.0 + q).square() / q).powf(0.2)
}
