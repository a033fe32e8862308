//! Likelihoods, priors, optimisers and the sampler.
//!
//! A [`Network`] holds the detectors' weighted data and takes inner products with a signal. A
//! [`Likelihood`] turns those into ln L and integrates over what is marginalised. A [`Space`] maps
//! the unit cube to parameters through their [`Prior`]s. [`Optimiser`] maximises any function, and
//! [`Search`] uses all of these to find a signal. [`sampler`] draws from any posterior, and
//! [`extrinsic`] gives it a likelihood with few dimensions left.

pub mod extrinsic;
mod fisher;
mod likelihood;
mod matched_filter;
mod network;
mod optimise;
mod orientation;
mod prior;
pub mod products;
pub mod reach;
mod relative_binning;
pub mod sampler;
mod search;

pub use fisher::Fisher;
pub use likelihood::{Likelihood, Marginals};
pub use network::{DetectorData, InnerProducts, Network, Observation};
pub use optimise::{Effort, Optimiser};
pub use prior::{AllowedShare, Prior, Shape, Space, SpaceSettings};
pub use relative_binning::Binning;
pub use search::{Optimum, Search};

#[cfg(test)]
mod tests;
