//! Windows, spectra, time scales and detector geometry.
