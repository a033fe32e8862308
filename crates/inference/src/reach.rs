//! How far one right-angled detector sees a kind of source (Chen et al., arXiv:1709.08079).

use crate::orientation::Orientations;
use chirpwave_math::{Error, ErrorCode, Result, Tolerance, find_root};
use chirpwave_signal::cosmology::{GREATEST_REDSHIFT, luminosity_distance, redshift};

/// The volume is summed over this many shells, even in ln(1 + z).
const SHELLS: usize = 48;
/// For that sum the model is evaluated at steps of this in ln(1 + z), and interpolated.
const REDSHIFT_STEP: f64 = 0.05;
const HORIZON_TOLERANCE: Tolerance = Tolerance { absolute: 0.0, relative: 1e-6 };

/// Of sources with these inner products, in all directions and orientations, the share above a threshold SNR.
pub fn detected_share(products: &[f64], inclinations: usize, threshold: f64) -> f64 {
    Orientations::new(products, inclinations).detected(threshold)
}

pub struct Reach<'a> {
    /// What [`Orientations::new`] takes, for the masses that a redshift gives the source, but at 1 Mpc.
    pub products: &'a dyn Fn(f64) -> Vec<f64>,
    pub inclinations: usize,
    /// The SNR that counts as a detection.
    pub threshold: f64,
}

impl Reach<'_> {
    /// How much farther than `distance` a source with that distance's redshift would be seen.
    fn surplus(&self, distance: f64) -> f64 {
        let orientations =
            Orientations::new(&(self.products)(redshift(distance)), self.inclinations);
        orientations.loudest.sqrt() / self.threshold - distance
    }

    /// The luminosity distance in Mpc at which the source, overhead and at its best orientation, first
    /// falls to the threshold.
    pub fn horizon(&self) -> Result<f64> {
        let farthest = luminosity_distance(GREATEST_REDSHIFT);
        let (mut near, mut far, mut surplus) = (0.0, 0.0, self.surplus(0.0));
        while surplus > HORIZON_TOLERANCE.relative * far {
            if far == farthest {
                let problem =
                    format!("The source is still detected at a redshift of {GREATEST_REDSHIFT}.");
                return Err(Error::new(ErrorCode::OutOfRange, problem, "Raise the threshold."));
            }
            (near, far) = (far, farthest.min(far + 1.5 * surplus).min(4.0 * far + 1e4));
            surplus = self.surplus(far);
        }
        let root = || find_root(&|distance| self.surplus(distance), [near, far], HORIZON_TOLERANCE);
        Ok((surplus < 0.0).then(root).flatten().unwrap_or(far))
    }

    /// The radius in Mpc of a sphere as large as the comoving volume in which such sources are
    /// detected, with their rate slowed by 1 + z.
    pub fn range(&self) -> Result<f64> {
        let depth = redshift(self.horizon()?).ln_1p();
        let steps = (depth / REDSHIFT_STEP).ceil();
        if steps == 0.0 {
            return Ok(0.0);
        }
        let redshift_at = |share: f64| (share * depth).exp_m1();
        let nodes: Vec<Vec<f64>> = (0..=steps as usize)
            .map(|node| (self.products)(redshift_at(node as f64 / steps)))
            .collect();
        let comoving_cube = |z: f64| (luminosity_distance(z) / (1.0 + z)).powi(3);
        let of_shell = |shell: usize| {
            let [inner, z, outer] =
                [0.0, 0.5, 1.0].map(|x| redshift_at((shell as f64 + x) / SHELLS as f64));
            let place = (shell as f64 + 0.5) / SHELLS as f64 * steps;
            let neighbours = nodes[place as usize].iter().zip(&nodes[place as usize + 1]);
            let products: Vec<f64> = neighbours.map(|(a, b)| a + place.fract() * (b - a)).collect();
            let share = detected_share(
                &products,
                self.inclinations,
                self.threshold * luminosity_distance(z),
            );
            share * (comoving_cube(outer) - comoving_cube(inner)) / (1.0 + z)
        };
        Ok((0..SHELLS).map(of_shell).sum::<f64>().cbrt())
    }
}
