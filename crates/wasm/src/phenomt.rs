//! IMRPhenomTHM. Samples pass through a buffer of five rows: the times, then the results.
//! A mode is its index in the model's list.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::Floats;
use crate::rows::names;
use chirpwave_math::{Error, Result, padded};
use chirpwave_waveforms::Parameter::Distance;
use chirpwave_waveforms::models::phenomt::{
    self, Describer, IMRPhenomTHM, INFO, MODE_TABLES, ModeOutput, PhenomTHM, Slope, TimeGrid,
};
use chirpwave_waveforms::physics::constants::{MEGAPARSEC_SECONDS, SOLAR_MASS_SECONDS};
use chirpwave_waveforms::physics::remnant::Remnant;
use chirpwave_waveforms::physics::spherical_harmonics::spin_weighted;
use chirpwave_waveforms::spectrum::Signal;
use chirpwave_waveforms::{Binary, Fault, Layout, ParameterSet, Plan};
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    pub struct FinalHole {
        /// As a share of the binary's total mass.
        mass: f64,
        spin: f64,
    }

    /// For unit mass and distance.
    pub struct ModePeak {
        /// At t = 0.
        angular_frequency: f64,
        amplitude: f64,
        time: f64,
    }

    /// Frequencies of a hole of unit mass.
    pub struct Quasinormal {
        ringing: f64,
        damping: f64,
        overtone_damping: f64,
    }

    pub struct UnitsInSeconds {
        solar_mass: f64,
        megaparsec: f64,
    }
}

/// How much of the observer a result depends on.
#[wasm_bindgen]
#[derive(Clone, Copy)]
pub enum Needs {
    Binary,
    Distance,
    Observer,
}

fn layout(given: u32, needs: Needs) -> Result<Layout> {
    let needed = match needs {
        Needs::Binary => ParameterSet::default(),
        Needs::Distance => ParameterSet::of(&[Distance]),
        Needs::Observer => ParameterSet::OBSERVER,
    };
    IMRPhenomTHM::layout(ParameterSet(given), needed)
}

/// The first `count` numbers of each of `N` equal rows.
fn rows_of<const N: usize>(buffer: &mut Floats, count: usize) -> [&mut [f64]; N] {
    let stride = buffer.0.len() / N;
    let mut rows = buffer.0.chunks_exact_mut(stride);
    std::array::from_fn(|_| rows.next().map_or(&mut [][..], |row| &mut row[..count]))
}

#[wasm_bindgen]
pub struct PhenomT(PhenomTHM<f64>);

#[wasm_bindgen]
impl PhenomT {
    #[wasm_bindgen(constructor)]
    pub fn new(
        settings: Ts<IMRPhenomTHM>,
        rows: &Floats,
        given: u32,
        needs: Needs,
    ) -> Thrown<PhenomT> {
        let source = PhenomTHM::new(&from_js(settings)?, &layout(given, needs)?, &rows.row(0));
        Ok(Self(source.map_err(Error::from)?))
    }

    /// One row of a batch, of which `rows` holds those from `first` on. Nothing if it is invalid.
    #[wasm_bindgen(js_name = ofRow)]
    pub fn of_row(
        settings: Ts<IMRPhenomTHM>,
        rows: &Floats,
        given: u32,
        first: usize,
        index: usize,
    ) -> Thrown<Option<PhenomT>> {
        let layout = layout(given, Needs::Observer)?;
        match PhenomTHM::new(&from_js(settings)?, &layout, &rows.row(index - first)) {
            Err(fault) if fault.is_mistake() => Err(fault.in_row(index).into()),
            outcome => Ok(outcome.ok().map(Self)),
        }
    }

    pub fn grid(&self, extent: Ts<phenomt::Extent>) -> Thrown<PhenomTGrid> {
        Ok(PhenomTGrid(TimeGrid::new(&self.0, &from_js(extent)?)?))
    }

    /// A `step` says that the times are uniform, and allows interpolation.
    pub fn polarizations(&self, buffer: &mut Floats, count: usize, step: Option<f64>) {
        let [times, plus, cross, _, _] = rows_of(buffer, padded(count));
        match step {
            Some(step) => self.0.dense_polarizations(times, step, plus, cross),
            None => self.0.polarizations(times, plus, cross),
        }
    }

    pub fn mode(
        &self,
        buffer: &mut Floats,
        count: usize,
        mode: usize,
        projected: bool,
        complex: bool,
    ) {
        let [times, out @ ..] = rows_of::<5>(buffer, padded(count));
        self.0.mode(&MODE_TABLES[mode], ModeOutput { projected, complex }, times, out);
    }

    #[wasm_bindgen(js_name = timeOfFrequency)]
    pub fn time_of_frequency(&self, mode: usize, frequency: f64) -> Thrown<f64> {
        Ok(self.0.time_of_frequency(&MODE_TABLES[mode], frequency)?)
    }

    #[wasm_bindgen(js_name = highestFrequency)]
    pub fn highest_frequency(&self) -> f64 {
        self.0.highest_frequency()
    }

    pub fn excesses(&self) -> Vec<String> {
        self.0.excesses()
    }

    pub fn unsoundness(&self) -> Option<String> {
        self.0.unsoundness()
    }

    /// Pairs of a name and its numbers, for the source or for one of its modes.
    #[wasm_bindgen(unchecked_return_type = "[name: string, numbers: number[]][]")]
    pub fn describe(&self, mode: Option<usize>) -> JsValue {
        let mut entries: Vec<(String, Vec<f64>)> = Vec::new();
        let entry: Describer = &mut |name, numbers| entries.push((name.into(), numbers.into()));
        match mode {
            Some(mode) => self.0.describe_mode(&MODE_TABLES[mode], entry),
            None => self.0.describe(entry),
        }
        serde_wasm_bindgen::to_value(&entries).unwrap_or_default()
    }
}

#[wasm_bindgen]
pub struct PhenomTGrid(TimeGrid);

#[wasm_bindgen]
impl PhenomTGrid {
    pub fn count(&self) -> f64 {
        self.0.count
    }

    pub fn step(&self) -> Option<f64> {
        self.0.step()
    }

    pub fn write(&self, buffer: &mut Floats, first: usize, count: usize) {
        self.0.write(first, &mut buffer.0[..padded(count)]);
    }
}

/// A source with its derivatives by one of [`Self::variables`], or else by time.
#[wasm_bindgen]
pub struct PhenomTSlopes(PhenomTHM<Slope>);

#[wasm_bindgen]
impl PhenomTSlopes {
    #[wasm_bindgen(constructor)]
    pub fn new(
        settings: Ts<IMRPhenomTHM>,
        rows: &Floats,
        given: u32,
        needs: Needs,
        variable: Option<usize>,
    ) -> Thrown<PhenomTSlopes> {
        let layout = layout(given, needs)?;
        let variable = variable.map(|index| Plan::variables(&layout)[index]);
        Ok(Self(PhenomTHM::varying(&from_js(settings)?, &layout, &rows.row(0), variable)?))
    }

    pub fn variables(given: u32) -> Thrown<Vec<String>> {
        Ok(names(Plan::variables(&layout(given, Needs::Observer)?)))
    }

    pub fn polarizations(&self, buffer: &mut Floats, count: usize) {
        let [times, plus, cross, _, _] = rows_of(buffer, padded(count));
        self.0.polarization_slopes(times, plus, cross);
    }

    pub fn evolution(&self, buffer: &mut Floats, count: usize, mode: usize) {
        let [times, out @ .., _] = rows_of::<5>(buffer, padded(count));
        self.0.evolution(&MODE_TABLES[mode], times, out);
    }
}

fn binary(rows: &Floats, given: u32) -> Result<Binary<f64>> {
    let (layout, row) = (layout(given, Needs::Binary)?, rows.row(0));
    layout.check(&row)?;
    Ok(layout.binary(|name| row[name]))
}

#[wasm_bindgen(js_name = phenomtRemnant)]
pub fn remnant(rows: &Floats, given: u32) -> Thrown<Ts<FinalHole>> {
    let Remnant { mass, spin, .. } = Remnant::new(&binary(rows, given)?);
    if spin.is_nan() {
        return Err(Error::from(Fault::Unphysical { model: INFO.name }).into());
    }
    Ok(to_js(&FinalHole { mass, spin }))
}

#[wasm_bindgen(js_name = phenomtPeak)]
pub fn peak(rows: &Floats, given: u32, mode: usize) -> Thrown<Ts<ModePeak>> {
    let [angular_frequency, amplitude, time] =
        phenomt::peak(&MODE_TABLES[mode], binary(rows, given)?);
    Ok(to_js(&ModePeak { angular_frequency, amplitude, time }))
}

/// The index after the last mode's stands for (2,0).
#[wasm_bindgen(js_name = phenomtQuasinormal)]
pub fn quasinormal(mode: usize, spin: f64) -> Ts<Quasinormal> {
    let [ringing, damping, overtone_damping] = phenomt::quasinormal(MODE_TABLES.get(mode), spin);
    to_js(&Quasinormal { ringing, damping, overtone_damping })
}

#[wasm_bindgen(js_name = spinWeightedHarmonic)]
pub fn spin_weighted_harmonic(l: i32, m: i32, polar_angle: f64) -> f64 {
    spin_weighted(l, m, polar_angle)
}

#[wasm_bindgen(js_name = unitsInSeconds)]
pub fn units_in_seconds() -> Ts<UnitsInSeconds> {
    to_js(&UnitsInSeconds { solar_mass: SOLAR_MASS_SECONDS, megaparsec: MEGAPARSEC_SECONDS })
}
