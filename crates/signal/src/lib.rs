//! Windows, spectra, time scales and detector geometry.

pub mod interpolation;
pub mod noise;
pub mod spectrum;
pub mod window;
