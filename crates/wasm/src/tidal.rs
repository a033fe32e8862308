//! The pieces of NRTidalv2.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use chirpwave_math::{Error, Result};
use chirpwave_waveforms::Parameter::Distance;
use chirpwave_waveforms::nrtidal::pieces::{self, Piece};
use chirpwave_waveforms::nrtidal::{Matter, quadrupole};
use chirpwave_waveforms::{Binary, Fault, Grid, Layout, ParameterSet};
use wasm_bindgen::prelude::*;

fn binary(rows: &Floats, given: u32, spins: bool, tides: bool) -> Result<Binary<f64>> {
    let (layout, row) = (Layout::without_model(ParameterSet(given), spins, tides)?, rows.row(0));
    layout.check(&row)?;
    Ok(layout.binary(|name| if layout.used().has(name) { row[name] } else { 0.0 }))
}

fn distance(rows: &Floats, given: u32) -> Result<f64> {
    ParameterSet::of(&[Distance]).require(ParameterSet(given), "an amplitude")?;
    let value = rows.row(0)[Distance];
    if Distance.allows(value) {
        Ok(value)
    } else {
        Err(Error::from(Fault::Domain { parameter: Distance, value }))
    }
}

#[wasm_bindgen(js_name = tidalPiece)]
pub fn tidal_piece(
    piece: JsValue,
    frequencies: &[f64],
    rows: &Floats,
    given: u32,
) -> Thrown<Vec<f64>> {
    let piece: Piece = from_js(piece)?;
    let binary = binary(rows, given, matches!(piece, Piece::SpinPhase), true)?;
    let distance = if matches!(piece, Piece::Amplitude) { distance(rows, given)? } else { 1.0 };
    Ok(pieces::sample(piece, &binary, &Grid::new(frequencies)?)
        .iter()
        .map(|own| own / distance)
        .collect())
}

/// The merger frequency, then the tidal coupling.
#[wasm_bindgen(js_name = tidalScales)]
pub fn tidal_scales(rows: &Floats, given: u32) -> Thrown<Vec<f64>> {
    let binary = binary(rows, given, false, true)?;
    Ok(vec![pieces::merger_frequency(&binary), Matter::new(&binary).kappa])
}

#[wasm_bindgen(js_name = amplitudePrefactor)]
pub fn amplitude_prefactor(rows: &Floats, given: u32) -> Thrown<f64> {
    Ok(pieces::amplitude_prefactor(&binary(rows, given, false, false)?) / distance(rows, given)?)
}

#[wasm_bindgen(js_name = mergerTaper)]
pub fn merger_taper(frequencies: &[f64], start: f64, derivative: bool) -> Vec<f64> {
    pieces::taper(frequencies, start, derivative)
}

#[wasm_bindgen(js_name = spinQuadrupole)]
pub fn spin_quadrupole(lambda: f64) -> f64 {
    quadrupole(lambda)
}
