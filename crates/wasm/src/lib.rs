//! The bindings that ts/ calls. They convert and forward; the physics is in the other crates.

mod conditioning;
mod error;
mod floats;
mod rows;
mod spectra;
mod waveforms;
