//! The corrections one by one, in Hz, radians and 1/Hz at 1 Mpc, from the terms that the model uses.

use super::Matter;
use crate::mode::planck_taper;
use crate::{BLOCK, Binary, Grid, Mode, Samples};
use chirpwave_math::{Dual, LANES, Lanes, Real};
use serde::Deserialize;
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Piece {
    Amplitude,
    Phase,
    SpinPhase,
}

/// A correction at each frequency. A phase is the paper's: the strain gains exp(-i phase).
pub fn sample(piece: Piece, binary: &Binary<f64>, grid: &Grid) -> Vec<f64> {
    let (matter, mut mode) = (Matter::new(binary), Mode::default());
    let (amplitude, phase) = (mode.amplitude.begin_piece(0.0), mode.phase.begin_piece(0.0));
    match piece {
        Piece::Amplitude => matter.add_amplitude(amplitude),
        Piece::Phase => matter.add_phase(phase),
        Piece::SpinPhase => matter.add_spin_phase(phase),
    }
    mode.scale_to(binary);
    let samples = Samples::new(&mode, grid);
    let (mut amplitude, mut phase) = ([[0.0; BLOCK + LANES]], [[0.0; BLOCK + LANES]]);
    let mut values = vec![0.0; samples.active.start];
    for block in samples.blocks() {
        samples.fill(block.clone(), &mut amplitude, &mut phase);
        // One of the two is zero.
        values.extend((0..block.len()).map(|index| amplitude[0][index] + phase[0][index] * TAU));
    }
    values
}

/// In Hz.
pub fn merger_frequency(binary: &Binary<f64>) -> f64 {
    Matter::new(binary).merger_frequency() / binary.mass_seconds()
}

/// 2 sqrt(5 / 64 pi) M^2 / d in geometric units, in 1/Hz at 1 Mpc: what IMRPhenomD's dimensionless
/// amplitude is multiplied by.
pub fn amplitude_prefactor(binary: &Binary<f64>) -> f64 {
    Mode::amplitude_unit(binary) / ((2.0 * binary.masses.eta / 3.0).sqrt() * PI.powf(-1.0 / 6.0))
}

/// The taper that starts at `start`, or its derivative by `start`.
pub fn taper(frequencies: &[f64], start: f64, derivative: bool) -> Vec<f64> {
    Lanes::map(frequencies, |frequency| {
        let taper = planck_taper(
            Dual::<Lanes, 1>::fixed(frequency),
            Dual::variable(Lanes::constant(start), 0),
        );
        if derivative { taper.tangent[0] } else { taper.value }
    })
}
