//! The pieces of NRTidalv2.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use chirpwave_math::Result;
use chirpwave_waveforms::Parameter::Distance;
use chirpwave_waveforms::models::nrtidal::pieces::{self, Correction};
use chirpwave_waveforms::models::nrtidal::{Matter, quadrupole};
use chirpwave_waveforms::{Binary, Grid, Layout, ParameterSet, Spins};
use tsify::Ts;
use wasm_bindgen::prelude::*;

fn binary(rows: &Floats, given: u32, spins: Spins, tides: bool) -> Result<Binary<f64>> {
    let (layout, row) = (Layout::without_model(ParameterSet(given), spins, tides)?, rows.row(0));
    layout.check(&row)?;
    Ok(layout.binary(|name| row[name]))
}

fn distance(rows: &Floats, given: u32) -> Result<f64> {
    let (needed, row) = (ParameterSet::of(&[Distance]), rows.row(0));
    needed.require(ParameterSet(given), "an amplitude")?;
    needed.check_domains(&row)?;
    Ok(row[Distance])
}

#[wasm_bindgen(js_name = tidalPiece)]
pub fn tidal_piece(
    piece: Ts<Correction>,
    frequencies: &[f64],
    rows: &Floats,
    given: u32,
) -> Thrown<Vec<f64>> {
    let piece = from_js(piece)?;
    let binary = binary(
        rows,
        given,
        if matches!(piece, Correction::SpinPhase) { Spins::Aligned } else { Spins::None },
        true,
    )?;
    let distance =
        if matches!(piece, Correction::Amplitude) { distance(rows, given)? } else { 1.0 };
    Ok(pieces::sample(piece, &binary, &Grid::new(frequencies)?)
        .iter()
        .map(|value| value / distance)
        .collect())
}

/// Replaces a baseline's amplitude and phase with those of the waveform with tides.
#[wasm_bindgen(js_name = applyTides)]
pub fn apply_tides(
    frequencies: &[f64],
    rows: &Floats,
    given: u32,
    is_tapered: bool,
    amplitude: &mut [f64],
    phase: &mut [f64],
) -> Thrown<()> {
    let (binary, grid) = (binary(rows, given, Spins::Aligned, true)?, Grid::new(frequencies)?);
    pieces::apply(&binary, &grid, distance(rows, given)?, is_tapered, [amplitude, phase]);
    Ok(())
}

#[wasm_bindgen(js_name = tidalMergerFrequency)]
pub fn tidal_merger_frequency(rows: &Floats, given: u32) -> Thrown<f64> {
    Ok(pieces::merger_frequency(&binary(rows, given, Spins::None, true)?))
}

#[wasm_bindgen(js_name = tidalCoupling)]
pub fn tidal_coupling(rows: &Floats, given: u32) -> Thrown<f64> {
    Ok(Matter::new(&binary(rows, given, Spins::None, true)?).kappa)
}

#[wasm_bindgen(js_name = amplitudePrefactor)]
pub fn amplitude_prefactor(rows: &Floats, given: u32) -> Thrown<f64> {
    Ok(pieces::amplitude_prefactor(&binary(rows, given, Spins::None, false)?)
        / distance(rows, given)?)
}

#[wasm_bindgen(js_name = mergerTaper)]
pub fn merger_taper(frequencies: &[f64], start: f64, derivative: bool) -> Vec<f64> {
    pieces::taper(frequencies, start, derivative)
}

#[wasm_bindgen(js_name = spinQuadrupole)]
pub fn spin_quadrupole(lambda: f64) -> f64 {
    quadrupole(lambda)
}
