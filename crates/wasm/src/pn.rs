//! The post-Newtonian steps.

use crate::error::{Thrown, from_js, results, to_js};
use crate::floats::{Column, Floats};
use chirpwave_waveforms::models::pn::stitch::{Join, Sweep};
use chirpwave_waveforms::models::pn::{
    self, Hybrid, PostNewtonian, RIRORIRO, Rate, Recipe, STANDARD, merger,
};
use chirpwave_waveforms::{Layout, ParameterSet, TimeDomainModel};
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    pub struct PnMasses {
        #[serde(rename = "M")]
        total_mass: f64,
        eta: f64,
    }

    pub struct PnTrack {
        x: Column,
        xtimes: Column,
        /// The steps, which are one fewer.
        dt: Column,
    }

    pub struct PnRotation {
        /// The orbit's angular frequency.
        omega: Column,
        /// The wave's frequency, in Hz.
        freq: Column,
        phase: Column,
    }

    pub struct PnSeparation {
        r: Column,
        rdot: Column,
    }

    pub struct PnEnvelopes {
        a1: Column,
        a2: Column,
    }

    pub struct PnPolarizations {
        plus: Column,
        cross: Column,
    }

    /// The fitted final spin, and the angular frequency at which such a hole rings.
    pub struct MergerRinging {
        sfin: f64,
        wqnm: f64,
    }

    pub struct MergerCoefficients {
        alpha: f64,
        b: f64,
        #[serde(rename = "C")]
        c: f64,
        kappa: f64,
    }

    pub struct MergerFrequency {
        fhat: Column,
        omega: Column,
    }

    pub struct JoinPlace {
        /// The inspiral's first sample after the join.
        inspiral_index: usize,
        merger_index: usize,
        time_offset: f64,
    }

    pub struct Continuation {
        phase: Column,
        a1: Column,
        a2: Column,
    }
}

#[wasm_bindgen(js_name = pnMasses)]
pub fn masses(rows: &Floats, given: u32) -> Thrown<Ts<PnMasses>> {
    let layout = Layout::new(&pn::MASSES_ALONE, ParameterSet(given), ParameterSet::default())?;
    let row = rows.row(0);
    layout.check(&row).map_err(chirpwave_math::Error::from)?;
    let binary = layout.binary(|name| row[name]);
    Ok(to_js(&PnMasses { total_mass: binary.total_mass, eta: binary.masses.eta }))
}

/// The steps of the inspiral that depend on the recipe, for one binary.
#[wasm_bindgen]
pub struct PnInspiral {
    recipe: &'static Recipe,
    rate: Rate,
    mass: f64,
    eta: f64,
}

#[wasm_bindgen]
impl PnInspiral {
    #[wasm_bindgen(constructor)]
    pub fn new(mass: f64, eta: f64, riroriro: bool, higher_orders: bool) -> PnInspiral {
        let recipe = if riroriro { &RIRORIRO } else { &STANDARD };
        Self { recipe, rate: (recipe.rate)(mass, eta, higher_orders), mass, eta }
    }

    pub fn start(&self, frequency: f64) -> f64 {
        self.recipe.start_x(self.mass, frequency)
    }

    pub fn rate(&self, x: &[f64]) -> Vec<f64> {
        self.rate.over(x)
    }

    pub fn track(&self, start: f64, end: f64, tolerance: f64) -> Thrown<Ts<PnTrack>> {
        let track = self.recipe.track(&self.rate, [start, end], tolerance)?;
        let [x, xtimes, dt] = [&track.x[..], &track.times(), &track.dt].map(Column::of);
        Ok(to_js(&PnTrack { x, xtimes, dt }))
    }

    pub fn seconds(&self, times: &[f64]) -> Vec<f64> {
        self.recipe.in_seconds(times, self.mass)
    }

    pub fn rotation(&self, x: &[f64], dt: &[f64]) -> Ts<PnRotation> {
        let frequencies = self.recipe.frequencies(x, self.mass);
        let [omega, freq] = Column::split(&frequencies);
        let phase = Column::of(&self.recipe.phase(&frequencies[..x.len()], dt));
        to_js(&PnRotation { omega, freq, phase })
    }

    pub fn separation(&self, x: &[f64]) -> Ts<PnSeparation> {
        let [r, rdot] = Column::split(&self.recipe.separation(x, &self.rate, self.eta));
        to_js(&PnSeparation { r, rdot })
    }

    pub fn envelopes(
        &self,
        r: &[f64],
        radial: &[f64],
        omega: &[f64],
        distance: f64,
    ) -> Ts<PnEnvelopes> {
        let both = self.recipe.envelopes([r, radial, omega], self.mass * self.eta, distance);
        let [a1, a2] = Column::split(&both);
        to_js(&PnEnvelopes { a1, a2 })
    }
}

#[wasm_bindgen(js_name = pnEnd)]
pub fn end(eta: f64, black_holes: bool) -> f64 {
    pn::end_x(eta, black_holes)
}

#[wasm_bindgen(js_name = pnPolarizations)]
pub fn polarizations(a1: &[f64], a2: &[f64], phase: &[f64]) -> Ts<PnPolarizations> {
    let [plus, cross] = Column::split(&pn::polarizations(a1, a2, phase));
    to_js(&PnPolarizations { plus, cross })
}

#[wasm_bindgen(js_name = pnAmplitude)]
pub fn amplitude(plus: &[f64], cross: &[f64]) -> Vec<f64> {
    pn::amplitude(plus, cross)
}

#[wasm_bindgen(js_name = mergerTimes)]
pub fn merger_times() -> Vec<f64> {
    merger::times()
}

#[wasm_bindgen(js_name = mergerQuasinormal)]
pub fn merger_quasinormal(eta: f64) -> Ts<MergerRinging> {
    let [sfin, wqnm] = merger::quasinormal(eta);
    to_js(&MergerRinging { sfin, wqnm })
}

#[wasm_bindgen(js_name = mergerCoefficients)]
pub fn merger_coefficients(eta: f64, spin: f64) -> Ts<MergerCoefficients> {
    let [alpha, b, c, kappa] = merger::coefficients(eta, spin);
    to_js(&MergerCoefficients { alpha, b, c, kappa })
}

#[wasm_bindgen(js_name = mergerFrequency)]
pub fn merger_frequency(ringing: f64, b: f64, c: f64, kappa: f64) -> Ts<MergerFrequency> {
    let [fhat, omega] = Column::split(&merger::frequency(ringing, b, c, kappa));
    to_js(&MergerFrequency { fhat, omega })
}

#[wasm_bindgen(js_name = mergerDifferences)]
pub fn merger_differences(values: &[f64]) -> Vec<f64> {
    merger::differences(values)
}

#[wasm_bindgen(js_name = mergerPhase)]
pub fn merger_phase(omega: &[f64]) -> Vec<f64> {
    merger::phase(omega)
}

#[wasm_bindgen(js_name = mergerAmplitude)]
pub fn merger_amplitude(alpha: f64, omega: &[f64], shortfall: &[f64], slope: &[f64]) -> Vec<f64> {
    merger::amplitude(alpha, [omega, shortfall, slope])
}

#[wasm_bindgen]
pub struct PnJoin(Join);

#[wasm_bindgen]
impl PnJoin {
    #[wasm_bindgen(constructor)]
    pub fn new(
        times: &[f64],
        omega: &[f64],
        late_times: &[f64],
        late_omega: &[f64],
    ) -> Thrown<PnJoin> {
        let merger = Sweep { times: late_times, omega: late_omega };
        Ok(Self(Join::new(Sweep { times, omega }, merger)?))
    }

    pub fn place(&self) -> Ts<JoinPlace> {
        let Join { inspiral, merger, delay, .. } = &self.0;
        to_js(&JoinPlace {
            inspiral_index: inspiral.next,
            merger_index: *merger,
            time_offset: *delay,
        })
    }

    /// The merger's phase, A1 and A2, from the inspiral's columns and its own.
    pub fn continuation(
        &self,
        phase: &[f64],
        plus: &[f64],
        cross: &[f64],
        late_phase: &[f64],
        late_amplitude: &[f64],
    ) -> Ts<Continuation> {
        let from = (self.0.inspiral.of(phase), self.0.envelope([phase, plus, cross]));
        let [phase, a1, a2] = Column::split(&self.0.continuation(from, late_phase, late_amplitude));
        to_js(&Continuation { phase, a1, a2 })
    }
}

#[wasm_bindgen]
pub struct PnWaveform(Hybrid);

#[wasm_bindgen]
impl PnWaveform {
    #[wasm_bindgen(constructor)]
    pub fn new(
        settings: Ts<PostNewtonian>,
        f_min: f64,
        rows: &Floats,
        given: u32,
    ) -> Thrown<PnWaveform> {
        let layout =
            Layout::new(&PostNewtonian::INFO, ParameterSet(given), ParameterSet::OBSERVER)?;
        Ok(Self(Hybrid::new(&from_js(settings)?, f_min, &layout, &rows.row(0))?))
    }

    /// The first time, in seconds.
    pub fn start(&self) -> f64 {
        self.0.span[0]
    }

    pub fn end(&self) -> f64 {
        self.0.span[1]
    }

    #[wasm_bindgen(js_name = lastFrequency)]
    pub fn last_frequency(&self) -> f64 {
        self.0.last_frequency
    }

    pub fn polarizations(&self, times: &[f64]) -> Vec<f64> {
        self.0.polarizations(times)
    }
}
