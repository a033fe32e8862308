//! Conversions between parameters, a row at a time. TypeScript has checked that the inputs are finite.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::{Column, Floats};
use chirpwave_math::{Error, Lanes};
use chirpwave_signal::cosmology;
use chirpwave_signal::sky_frame::SkyFrame;
use chirpwave_waveforms::physics::constants::SOLAR_MASS_SECONDS;
use chirpwave_waveforms::{Layout, Masses, Orbit, ParameterSet, SpinAngles, Spins};
use serde::Deserialize;
use std::f64::consts::PI;
use tsify::Ts;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

results! {
    pub struct NamedColumn {
        name: &'static str,
        values: Column,
    }
}

/// Fills in every spelling of the masses and the tides in each staged row, and returns each row's
/// effective spin. `first` is the index of the first row if they are a batch.
#[wasm_bindgen(js_name = fillSpellings)]
pub fn fill_spellings(
    rows: &mut Floats,
    given: u32,
    count: usize,
    first: Option<usize>,
    spins: bool,
    tides: bool,
) -> Thrown<Vec<f64>> {
    let layout = Layout::without_model(
        ParameterSet(given),
        if spins { Spins::Aligned } else { Spins::None },
        tides,
    )?;
    let mut effective_spins = Vec::new();
    for index in 0..count {
        let row = rows.row(index);
        layout
            .check(&row)
            .map_err(|fault| Error { row: first.map(|first| first + index), ..fault.into() })?;
        let binary = layout.binary(|name| row[name]);
        let mut all = binary.spellings();
        layout.intrinsic().for_each(|name| all[name] = row[name]);
        rows.set_row(index, &all);
        effective_spins.push(binary.effective_spin());
    }
    Ok(effective_spins)
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Conversion {
    ToEarth([[f64; 3]; 3]),
    ToSky([[f64; 3]; 3]),
    FromSky([[f64; 3]; 3]),
    SpinsToCartesian,
    SpinsToAngles,
}

impl Conversion {
    fn outputs(&self) -> &'static [&'static str] {
        match self {
            Self::ToEarth(_) => &["theta", "phi"],
            Self::ToSky(_) => &["ra", "dec"],
            Self::FromSky(_) => &["zenith", "azimuth"],
            Self::SpinsToCartesian => &["iota", "s1_x", "s1_y", "s1_z", "s2_x", "s2_y", "s2_z"],
            Self::SpinsToAngles => {
                &["theta_jn", "phi_jl", "tilt_1", "tilt_2", "phi_12", "a_1", "a_2"]
            }
        }
    }
}

fn orbit(&[chirp_mass, q, f_ref, phase]: &[f64; 4]) -> Orbit<f64> {
    let masses = Masses::from_ratio(q);
    let seconds = chirp_mass / masses.chirp_fraction() * SOLAR_MASS_SECONDS;
    Orbit { fractions: masses.fractions, velocity: (PI * seconds * f_ref).cbrt(), phase }
}

/// Each row has `width` inputs, in the order that ts/conversions gives.
#[wasm_bindgen]
pub fn convert(
    conversion: Ts<Conversion>,
    inputs: &[f64],
    width: usize,
) -> Thrown<Vec<Ts<NamedColumn>>> {
    let conversion: Conversion = from_js(conversion)?;
    let mut out = Vec::new();
    for row in inputs.chunks_exact(width) {
        match (&conversion, row) {
            (Conversion::ToEarth(frame), &[zenith, azimuth]) => {
                out.extend(SkyFrame(*frame).to_earth(zenith, azimuth))
            }
            (Conversion::ToSky(frame), &[zenith, azimuth, gmst]) => {
                out.extend(SkyFrame(*frame).to_sky(zenith, azimuth, gmst))
            }
            (Conversion::FromSky(frame), &[ra, dec, gmst]) => {
                out.extend(SkyFrame(*frame).from_sky(ra, dec, gmst))
            }
            (
                Conversion::SpinsToCartesian,
                &[theta_jn, phi_jl, tilt_1, tilt_2, phi_12, a_1, a_2, m, q, f, phase],
            ) => {
                let angles = SpinAngles {
                    theta_jn,
                    phi_jl,
                    tilts: [tilt_1, tilt_2],
                    phi_12,
                    sizes: [a_1, a_2],
                };
                let (iota, spins) = orbit(&[m, q, f, phase]).to_cartesian(&angles);
                out.push(iota);
                out.extend(spins.as_flattened());
            }
            (Conversion::SpinsToAngles, &[iota, x1, y1, z1, x2, y2, z2, m, q, f, phase]) => {
                let angles =
                    orbit(&[m, q, f, phase]).to_angles(iota, &[[x1, y1, z1], [x2, y2, z2]]);
                out.extend([
                    angles.theta_jn,
                    angles.phi_jl,
                    angles.tilts[0],
                    angles.tilts[1],
                    angles.phi_12,
                    angles.sizes[0],
                    angles.sizes[1],
                ]);
            }
            _ => unreachable!("TypeScript gives each conversion its own number of inputs"),
        }
    }
    let names = conversion.outputs();
    let column = |(offset, &name)| {
        let values: Vec<f64> = out.iter().skip(offset).step_by(names.len()).copied().collect();
        to_js(&NamedColumn { name, values: Column::of(&values) })
    };
    Ok(names.iter().enumerate().map(column).collect())
}

#[wasm_bindgen(js_name = distancesOfRedshifts)]
pub fn distances_of_redshifts(redshifts: &[f64]) -> Vec<f64> {
    redshifts.iter().map(|&redshift| cosmology::luminosity_distance(redshift)).collect()
}

#[wasm_bindgen(js_name = redshiftsOfDistances)]
pub fn redshifts_of_distances(distances: &[f64]) -> Vec<f64> {
    Lanes::map(distances, cosmology::redshift)
}

/// By rows.
#[wasm_bindgen(js_name = rotationAbout)]
pub fn rotation_about(x: f64, y: f64, z: f64) -> Vec<f64> {
    SkyFrame::about([x, y, z]).0.as_flattened().to_vec()
}
