//! Gravitational-waveform models.
//!
//! Every model, in every detector, has the form h(f) = sum over k of w_k H_k(f) exp(-2 pi i f t):
//! a few components H_k that depend on the binary, and weights w_k that depend on how it is seen.
//!
//! A [`Layout`] reads a [`Binary`] from a row of parameters, however they were spelled. A
//! frequency-domain [`Model`] turns the binary into [`Harmonics`], with a [`Mode`] for each (l, m):
//! an amplitude and a phase, each a short list of terms. A time-domain model gives the Fourier
//! transforms of h+ and hx. A [`Waveform`] holds either, or a user's arrays, and is all that plans
//! and likelihoods see: its [`Component`]s say what the weights are, and its [`Strain`] is
//! evaluated on a [`Grid`] block by block.

mod binary;
pub mod conditioning;
mod mode;
mod model;
pub mod models;
mod parameters;
pub mod physics;
mod plan;
mod timing;
mod waveform;

pub use binary::{Binary, Body, Masses, Orientation};
pub use mode::{BLOCK, Block, Grid, Mode, Planar, SampledMode};
pub use model::{FrequencyDomainModel, Info, Spins, TimeDomainModel, Validity};
pub use models::Model;
pub use parameters::{
    Fault, Layout, Orbit, Parameter, ParameterSet, Role, Row, SpinAngles, Tides, gather,
};
pub use plan::Plan;
pub use timing::Timing;
pub use waveform::{
    ComplexBlock, Component, Differentiated, Harmonics, Lm, ModeSet, Projection,
    SampledDerivatives, SampledHarmonics, SampledStrain, Sampling, Strain, VARIABLES_A_PASS,
    Waveform, inclination_factors, spectrum,
};
