//! Umbrella sampling: a bias towards small modes while the chains are tempered.
//!
//! A narrow mode that ends with most of the posterior can hold almost none of it on the way, and a
//! mode without chains is lost for good. So the chains' density is multiplied by a boost that gives
//! each component of a mixture a low power of its true share (Torrie and Valleau 1977).

use super::{Mixture, Points};
use chirpwave_math::{Lanes, Real};
use serde::{Deserialize, Serialize};

/// The boosted shares are this power of the true ones.
pub const POWER: f64 = 0.3;
/// The last fit stays in with this share, so that a mode survives one fit that misses it.
const LAST_SHARE: f64 = 0.15;
/// A mode with less than this share gets no further boost.
const LEAST_SHARE: f64 = 1e-8;

#[derive(Clone, Deserialize, Serialize)]
pub struct Umbrella {
    mixture: Mixture,
    /// How many of its components were fitted for it. The rest are the last umbrella's.
    fitted: usize,
    /// Each component's share of the density without the boost.
    shares: Vec<f64>,
}

impl Umbrella {
    /// `weights` make the points a sample of the density without any boost.
    pub fn new(
        mut mixture: Mixture,
        last: Option<&Self>,
        points: &Points,
        weights: &[f64],
    ) -> Self {
        let fitted = mixture.components.len();
        if let Some(last) = last {
            let kept = last.mixture.components[..last.fitted].to_vec();
            mixture = mixture.blend(&Mixture::of(&last.mixture.periodic, kept), LAST_SHARE);
        }
        let mut sums = vec![Lanes::default(); mixture.components.len()];
        mixture.for_each_group(&points.coordinates, points.count(), &mut |first, _, _, parts| {
            let weights = Lanes::load_or_zero(weights, first);
            sums.iter_mut().zip(parts).for_each(|(sum, &part)| *sum += part * weights);
        });
        let total: f64 = weights.iter().sum();
        Self {
            shares: sums.iter().map(|sum| sum.sum() / total + LEAST_SHARE).collect(),
            mixture,
            fitted,
        }
    }

    /// Zeros without an umbrella.
    pub fn log_boosts_of(umbrella: Option<&Self>, points: &Points) -> Vec<f64> {
        umbrella.map_or_else(|| vec![0.0; points.count()], |umbrella| umbrella.log_boosts(points))
    }

    fn log_boosts(&self, points: &Points) -> Vec<f64> {
        let boosts: Vec<f64> = self.shares.iter().map(|share| share.powf(POWER - 1.0)).collect();
        let mut logs = Vec::new();
        self.mixture.for_each_group(&points.coordinates, points.count(), &mut |_, _, _, parts| {
            let terms = parts.iter().zip(&boosts);
            let boost = terms.fold(Lanes::default(), |sum, (&part, &boost)| sum + part * boost);
            logs.extend(boost.ln().to_array());
        });
        logs.truncate(points.count());
        logs
    }

    /// The mixture with a power of the true shares: [`POWER`] matches the boosted density.
    pub fn mixture(&self, power: f64) -> Mixture {
        let mut components = self.mixture.components.clone();
        components
            .iter_mut()
            .zip(&self.shares)
            .for_each(|(component, share)| component.share = share.powf(power));
        Mixture::of(&self.mixture.periodic, components)
    }
}
