//! Windows, spectra, time scales and detector geometry.

pub mod checks;
pub mod conditioning;
pub mod cosmology;
pub mod detrending;
pub mod filter;
mod inpainting;
pub mod interpolation;
pub mod noise;
pub mod q_transform;
pub mod resampling;
pub mod site;
pub mod sky_frame;
pub mod spectrum;
pub mod synthesis;
pub mod time_scales;
pub mod welch;
pub mod window;
pub mod zoom;
