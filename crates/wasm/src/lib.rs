//! The bindings that ts/ calls. They convert and forward; the physics is in the other crates.

mod checks;
mod conditioning;
mod conversions;
mod detectors;
mod error;
mod extrinsic;
#[cfg(target_arch = "wasm32")]
mod failure;
mod floats;
mod likelihood;
mod network;
mod optimise;
mod phenomt;
mod pn;
mod priors;
mod reach;
mod rows;
mod sampler;
mod series;
mod spectra;
mod statistics;
mod tapers;
mod tidal;
mod waveforms;
