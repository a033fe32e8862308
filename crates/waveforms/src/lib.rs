//! Gravitational-waveform models.
