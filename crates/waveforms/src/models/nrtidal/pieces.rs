//! The corrections one by one, in Hz, radians and 1/Hz at 1 Mpc, from the terms that the model uses.

use super::Matter;
use crate::mode::planck_taper;
use crate::{BLOCK, Binary, Grid, Mode, SampledMode};
use chirpwave_math::{Dual, LANES, Lanes, Real};
use serde::Deserialize;
use std::f64::consts::{PI, TAU};
use tsify::Tsify;

/// An amplitude far above what tides add, in the units of a mode that is being built.
const BASELINE: f64 = 1e6;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Correction {
    Amplitude,
    Phase,
    SpinPhase,
}

/// A correction at each frequency. A phase is the paper's: the strain gains exp(-i phase).
pub fn sample(correction: Correction, binary: &Binary<f64>, grid: &Grid) -> Vec<f64> {
    let (matter, mut mode) = (Matter::new(binary), Mode::default());
    let (amplitude, phase) = (mode.amplitude.begin_piece(0.0), mode.phase.begin_piece(0.0));
    match correction {
        Correction::Amplitude => matter.add_amplitude(amplitude),
        Correction::Phase => matter.add_phase(phase),
        Correction::SpinPhase => matter.add_spin_phase(phase),
    }
    mode.scale_to(binary);
    let [amplitudes, phases] = amplitudes_and_phases(&mode, grid);
    if matches!(correction, Correction::Amplitude) { amplitudes } else { phases }
}

/// Lays every correction on a black-hole baseline h0 = amplitude exp(i phase) at a distance in Mpc.
/// The amplitude stays zero where it is.
pub fn apply(
    binary: &Binary<f64>,
    grid: &Grid,
    distance: f64,
    is_tapered: bool,
    [amplitudes, phases]: [&mut [f64]; 2],
) {
    // The corrections are linear in the baseline's amplitude, so two constant baselines fix them.
    let [[added, delays], [raised, _]] = [0.0, BASELINE].map(|baseline| {
        let mut mode = Mode::default();
        mode.amplitude.begin_piece(0.0).line(baseline, 0.0);
        mode.phase.begin_piece(0.0);
        Matter::new(binary).lay_on(&mut mode, is_tapered);
        mode.scale_to(binary);
        amplitudes_and_phases(&mode, grid)
    });
    let unit = BASELINE * Mode::amplitude_unit(binary);
    for (bin, (amplitude, phase)) in amplitudes.iter_mut().zip(phases).enumerate() {
        if *amplitude != 0.0 {
            *amplitude = *amplitude * (raised[bin] - added[bin]) / unit + added[bin] / distance;
        }
        *phase -= delays[bin];
    }
}

/// In 1/Hz and radians, at every frequency.
fn amplitudes_and_phases(mode: &Mode<f64>, grid: &Grid) -> [Vec<f64>; 2] {
    let sampled = SampledMode::new(mode, grid);
    let (mut amplitude, mut phase) = ([[0.0; BLOCK + LANES]], [[0.0; BLOCK + LANES]]);
    let (mut amplitudes, mut phases) = (vec![0.0; grid.len()], vec![0.0; grid.len()]);
    for block in sampled.blocks() {
        sampled.fill(block.clone(), &mut amplitude, &mut phase);
        for (offset, bin) in block.enumerate() {
            (amplitudes[bin], phases[bin]) = (amplitude[0][offset], phase[0][offset] * TAU);
        }
    }
    [amplitudes, phases]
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
