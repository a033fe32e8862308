//! Which skies and orientations to try. They depend little on the binary, so one proposal, fitted
//! to those that earlier binaries chose, serves all.

use super::FIELDS;
use crate::Space;
use crate::sampler::{Cloud, Mixture};
use chirpwave_math::Random;
use serde::{Deserialize, Serialize};
use tsify::Tsify;

const MOST: usize = 8192;
/// The shares of the proposals that know the first two axes only, the first only, and none. These
/// are the sky and the delay between two detectors, which the near-symmetric modes have in common.
const SAFEGUARDS: [f64; 3] = [0.12, 0.1, 0.06];

/// How many draws an integral should rest on.
#[derive(Clone, Copy, Deserialize, Tsify)]
pub struct Demand {
    pub least: usize,
    /// Their effective number, at the posterior.
    pub effective: f64,
}

#[derive(Deserialize, Serialize)]
pub struct Proposal {
    pub(super) mixture: Mixture,
    pub(super) count: usize,
}

impl Proposal {
    /// From the prior.
    pub fn from_prior(space: &Space, count: usize) -> Self {
        Self { mixture: Mixture::uniform(&space.periodic()), count }
    }

    /// From the values that [`super::Extrinsic::integrate`] gave a population, `width` for each member, at the temperature
    /// 1 / `beta`. A hot population bears noisy integrals, and gets fewer draws.
    pub fn after(
        &self,
        space: &Space,
        values: &[f64],
        width: usize,
        beta: f64,
        Demand { least, effective: wanted }: Demand,
        random: &mut Random,
    ) -> Self {
        let periodic = space.periodic();
        let rows = || values.chunks_exact(width);
        let points: Vec<f64> =
            rows().flat_map(|row| &row[FIELDS.len()..][..periodic.len()]).copied().collect();
        let cloud = Cloud::new(&periodic, &points, &vec![1.0; rows().len()]);
        let mixture = cloud
            .fit(rows().len() / 35, random)
            .blend(&cloud.fit_leading(2, 3, random), SAFEGUARDS[0])
            .blend(&cloud.fit_leading(1, 3, random), SAFEGUARDS[1])
            .blend(&Mixture::uniform(&periodic), SAFEGUARDS[2])
            .with_tails();
        let effective = rows().map(|row| row[2]).sum::<f64>() / rows().len() as f64;
        let growth = ((1.0 + (wanted - 1.0) * beta) / effective).clamp(0.4, 2.5);
        Self { mixture, count: ((self.count as f64 * growth) as usize).clamp(least, MOST) }
    }
}
