//! The post-Newtonian steps. Several columns of results come back end to end.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use chirpwave_waveforms::models::pn::stitch::{Join, Sweep};
use chirpwave_waveforms::models::pn::{
    self, Hybrid, PostNewtonian, RIRORIRO, Rate, Recipe, STANDARD, merger,
};
use chirpwave_waveforms::{Layout, ParameterSet, TimeDomainModel};
use tsify::Ts;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
impl Floats {
    pub fn count(&self) -> usize {
        self.0.len()
    }
}

/// The total mass and eta of a row.
#[wasm_bindgen(js_name = pnMasses)]
pub fn masses(rows: &Floats, given: u32) -> Thrown<Vec<f64>> {
    let layout = Layout::new(&pn::MASSES_ALONE, ParameterSet(given), ParameterSet::default())?;
    let row = rows.row(0);
    layout.check(&row).map_err(chirpwave_math::Error::from)?;
    let binary = layout.binary(|name| row[name]);
    Ok(vec![binary.total_mass, binary.masses.eta])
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

    /// x, the times, and the steps, which are one fewer.
    pub fn track(&self, start: f64, end: f64, tolerance: f64) -> Thrown<Floats> {
        let track = self.recipe.track(&self.rate, [start, end], tolerance)?;
        Ok(Floats([&track.x[..], &track.times(), &track.dt].concat()))
    }

    pub fn seconds(&self, times: &[f64]) -> Vec<f64> {
        self.recipe.in_seconds(times, self.mass)
    }

    /// The orbit's frequency, the wave's, and the phase.
    pub fn rotation(&self, x: &[f64], dt: &[f64]) -> Floats {
        let frequencies = self.recipe.frequencies(x, self.mass);
        Floats([&frequencies[..], &self.recipe.phase(&frequencies[..x.len()], dt)].concat())
    }

    pub fn separation(&self, x: &[f64]) -> Floats {
        Floats(self.recipe.separation(x, &self.rate, self.eta))
    }

    pub fn envelopes(&self, r: &[f64], radial: &[f64], omega: &[f64], distance: f64) -> Floats {
        Floats(self.recipe.envelopes([r, radial, omega], self.mass * self.eta, distance))
    }
}

#[wasm_bindgen(js_name = pnEnd)]
pub fn end(eta: f64, black_holes: bool) -> f64 {
    pn::end_x(eta, black_holes)
}

#[wasm_bindgen(js_name = pnPolarizations)]
pub fn polarizations(a1: &[f64], a2: &[f64], phase: &[f64]) -> Floats {
    Floats(pn::polarizations(a1, a2, phase))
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
pub fn merger_quasinormal(eta: f64) -> Vec<f64> {
    merger::quasinormal(eta).into()
}

#[wasm_bindgen(js_name = mergerCoefficients)]
pub fn merger_coefficients(eta: f64, spin: f64) -> Vec<f64> {
    merger::coefficients(eta, spin).into()
}

#[wasm_bindgen(js_name = mergerFrequency)]
pub fn merger_frequency(ringing: f64, b: f64, c: f64, kappa: f64) -> Floats {
    Floats(merger::frequency(ringing, b, c, kappa))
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

    /// The inspiral's first sample after the join, the merger's sample at it, and the delay.
    pub fn place(&self) -> Vec<f64> {
        vec![self.0.inspiral.next as f64, self.0.merger as f64, self.0.delay]
    }

    /// The merger's phase, A1 and A2, from the inspiral's columns and its own.
    pub fn continuation(
        &self,
        phase: &[f64],
        plus: &[f64],
        cross: &[f64],
        late_phase: &[f64],
        late_amplitude: &[f64],
    ) -> Floats {
        let from = (self.0.inspiral.of(phase), self.0.envelope([phase, plus, cross]));
        Floats(self.0.continuation(from, late_phase, late_amplitude))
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
