//! Windows, spectra, time scales and detector geometry.

pub mod conditioning;
pub mod filter;
pub mod interpolation;
pub mod noise;
pub mod q_transform;
pub mod resampling;
pub mod spectrum;
pub mod window;
