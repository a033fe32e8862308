//! Gravitational-waveform models.
//!
//! A [`Layout`] reads a [`Binary`] from a row of parameters, however they were spelled. A [`Model`]
//! turns the binary into a [`Mode`]: an amplitude and a phase, each a short list of terms whose
//! coefficients hold everything about the source. A [`Grid`] owns the powers of its frequencies,
//! and [`Samples`] evaluates a mode on a grid block by block, for a [`Plan`] or for a likelihood.

mod batch;
mod binary;
pub mod conditioning;
pub mod constants;
pub mod fit;
pub mod harmonics;
mod mode;
mod model;
pub mod nrtidal;
mod parameters;
mod phenom;
mod phenomd;
pub mod phenomt;
mod phenomxas;
mod plan;
pub mod pn;
mod post_newtonian;
pub mod remnant;
pub mod spectrum;
mod taylorf2;

pub use batch::{ModeBatch, gather};
pub use binary::{Binary, Body, Masses};
pub use mode::{BLOCK, Block, Grid, Mode, Planar, Samples};
pub use model::{Approximant, Calibration, INTRINSIC, Model, Traits};
pub use parameters::{Fault, Layout, Parameter, ParameterSet, Row, Tides};
pub use plan::{Plan, inclination_factors};
