//! The integral over extrinsic parameters, of the sources that a [`LikelihoodKernel`] is given.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use crate::likelihood::LikelihoodKernel;
use crate::priors::PriorSpace;
use crate::sampler::{restored, stored};
use chirpwave_inference::Marginals;
use chirpwave_inference::extrinsic::{Demand, Draws, Extrinsic, FIELDS, ModeIntegral, Proposal};
use chirpwave_math::Random;
use chirpwave_waveforms::ParameterSet;
use tsify::Ts;
use wasm_bindgen::prelude::*;

fn next_proposal(
    Draws { proposal, space, .. }: &Draws,
    (values, width): (&[f64], usize),
    beta: f64,
    demand: Ts<Demand>,
    [seed, stream]: [u64; 2],
) -> Thrown<Vec<u8>> {
    Ok(stored(&proposal.after(
        space,
        values,
        width,
        beta,
        from_js(demand)?,
        &mut Random::new(seed, stream),
    )))
}

#[wasm_bindgen]
pub struct ExtrinsicIntegral(Extrinsic);

#[wasm_bindgen]
impl ExtrinsicIntegral {
    #[wasm_bindgen(constructor)]
    pub fn new(
        kernel: &LikelihoodKernel,
        space: &PriorSpace,
        timing: &PriorSpace,
        marginals: Ts<Marginals>,
    ) -> Thrown<ExtrinsicIntegral> {
        Ok(Self(Extrinsic::new(&kernel.0, space.0.clone(), &timing.0, &from_js(marginals)?)?))
    }

    /// The names of the first numbers that [`Self::integrate`] gives.
    pub fn fields() -> Vec<String> {
        FIELDS.map(str::to_owned).into()
    }

    /// A proposal of `count` draws from the prior.
    #[wasm_bindgen(js_name = priorProposal)]
    pub fn prior_proposal(&self, count: usize) -> Vec<u8> {
        stored(&Proposal::from_prior(&self.0.draws.space, count))
    }

    /// The proposal to follow the present one.
    #[wasm_bindgen(js_name = nextProposal)]
    pub fn next_proposal(
        &self,
        values: &[f64],
        beta: f64,
        demand: Ts<Demand>,
        seed: u64,
        stream: u64,
    ) -> Thrown<Vec<u8>> {
        let width = FIELDS.len() + self.0.draws.space.axes.len();
        next_proposal(&self.0.draws, (values, width), beta, demand, [seed, stream])
    }

    #[wasm_bindgen(js_name = setProposal)]
    pub fn set_proposal(&mut self, bytes: &[u8]) -> Thrown<()> {
        self.0.draws.proposal = restored(bytes)?;
        Ok(())
    }

    /// Uses relative binning about a source if it can, and returns whether it does.
    #[wasm_bindgen(js_name = binAbout)]
    pub fn bin_about(
        &mut self,
        kernel: &mut LikelihoodKernel,
        rows: &Floats,
        given: u32,
    ) -> Thrown<bool> {
        let (needed, waveform, row) = (kernel.0.needed(), &mut kernel.0.waveform, rows.row(0));
        let is_loaded = waveform.load(ParameterSet(given), needed, &row).is_ok();
        Ok(self.0.bin_about(is_loaded.then_some(waveform), &row))
    }

    pub fn integrate(
        &mut self,
        kernel: &mut LikelihoodKernel,
        rows: &Floats,
        given: u32,
        seed: u64,
        stream: u64,
    ) -> Thrown<Vec<f64>> {
        let (needed, waveform, row) = (kernel.0.needed(), &mut kernel.0.waveform, rows.row(0));
        waveform.load(ParameterSet(given), needed, &row)?;
        Ok(self.0.integrate(waveform, &row, &mut Random::new(seed, stream)))
    }
}

/// The same for a built-in model with higher modes or precession. It places its own sources.
#[wasm_bindgen]
pub struct ExtrinsicModeIntegral(ModeIntegral);

#[wasm_bindgen]
impl ExtrinsicModeIntegral {
    #[wasm_bindgen(constructor)]
    pub fn new(
        kernel: &LikelihoodKernel,
        sources: &PriorSpace,
        space: &PriorSpace,
        timing: &PriorSpace,
        marginals: Ts<Marginals>,
        is_symmetric: bool,
    ) -> Thrown<ExtrinsicModeIntegral> {
        let spaces = [&sources.0, &space.0, &timing.0];
        Ok(Self(ModeIntegral::new(&kernel.0, spaces, &from_js(marginals)?, is_symmetric)?))
    }

    #[wasm_bindgen(js_name = priorProposal)]
    pub fn prior_proposal(&self, count: usize) -> Vec<u8> {
        stored(&Proposal::from_prior(&self.0.draws.space, count))
    }

    #[wasm_bindgen(js_name = nextProposal)]
    pub fn next_proposal(
        &self,
        values: &[f64],
        beta: f64,
        demand: Ts<Demand>,
        seed: u64,
        stream: u64,
    ) -> Thrown<Vec<u8>> {
        next_proposal(&self.0.draws, (values, self.0.width()), beta, demand, [seed, stream])
    }

    #[wasm_bindgen(js_name = setProposal)]
    pub fn set_proposal(&mut self, bytes: &[u8]) -> Thrown<()> {
        self.0.draws.proposal = restored(bytes)?;
        Ok(())
    }

    #[wasm_bindgen(js_name = allowBins)]
    pub fn allow_bins(&mut self, tolerance: f64, squared_snr: f64) {
        self.0.allow_bins(tolerance, squared_snr);
    }

    #[wasm_bindgen(js_name = setRivals)]
    pub fn set_rivals(&mut self, rows: &Floats, given: u32, count: usize) -> Thrown<()> {
        let rows: Vec<_> = (0..count).map(|index| rows.row(index)).collect();
        Ok(self.0.set_rivals(ParameterSet(given), &rows)?)
    }

    /// Uses relative binning about a source if that serves its rivals too, and returns whether it does.
    #[wasm_bindgen(js_name = binAbout)]
    pub fn bin_about(&mut self, rows: &Floats, given: u32) -> Thrown<bool> {
        Ok(self.0.bin_about(ParameterSet(given), rows.row(0))?)
    }

    pub fn integrate(
        &mut self,
        points: &[f64],
        count: usize,
        seed: u64,
        stream: u64,
    ) -> Thrown<Vec<f64>> {
        Ok(self.0.integrate(points, count, &mut Random::new(seed, stream))?)
    }
}
