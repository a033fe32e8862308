//! The integral over extrinsic parameters. Sources come as a [`LikelihoodKernel`] stages them.

use crate::error::{Thrown, from_js};
use crate::floats::Floats;
use crate::likelihood::LikelihoodKernel;
use crate::priors::PriorSpace;
use crate::sampler::{restored, stored};
use chirpwave_inference::extrinsic::{Extrinsic, FIELDS, Views};
use chirpwave_math::Random;
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
pub struct ExtrinsicIntegral(Extrinsic);

#[wasm_bindgen]
impl ExtrinsicIntegral {
    #[wasm_bindgen(constructor)]
    pub fn new(
        kernel: &LikelihoodKernel,
        views: &PriorSpace,
        timing: &PriorSpace,
        marginals: JsValue,
    ) -> Thrown<ExtrinsicIntegral> {
        let (network, parts) =
            (kernel.inner.network.clone(), 1 + usize::from(kernel.model.is_none()));
        Ok(Self(Extrinsic::new(network, views.0.clone(), &timing.0, &from_js(marginals)?, parts)?))
    }

    pub fn fields() -> Vec<String> {
        FIELDS.map(str::to_owned).into()
    }

    /// A proposal of `count` views from the prior.
    #[wasm_bindgen(js_name = blindViews)]
    pub fn blind_views(&self, count: usize) -> Vec<u8> {
        stored(&Views::blind(&self.0.space, count))
    }

    /// The proposal to follow the present one.
    #[wasm_bindgen(js_name = nextViews)]
    pub fn next_views(
        &self,
        values: &[f64],
        beta: f64,
        least: usize,
        seed: u64,
        stream: u64,
    ) -> Vec<u8> {
        stored(&self.0.views.after(
            &self.0.space,
            values,
            beta,
            least,
            &mut Random::new(seed, stream),
        ))
    }

    #[wasm_bindgen(js_name = setViews)]
    pub fn set_views(&mut self, bytes: &[u8]) -> Thrown<()> {
        self.0.views = restored(bytes)?;
        Ok(())
    }

    pub fn focus(
        &mut self,
        kernel: &mut LikelihoodKernel,
        rows: &Floats,
        given: u32,
        strain: &Floats,
    ) -> Thrown<bool> {
        kernel.with_source(given, strain, |_, source| Ok(self.0.focus(source, &rows.row(0))))
    }

    pub fn integrate(
        &mut self,
        kernel: &mut LikelihoodKernel,
        rows: &Floats,
        given: u32,
        strain: &Floats,
        seed: u64,
        stream: u64,
    ) -> Thrown<Vec<f64>> {
        let mut random = Random::new(seed, stream);
        kernel.with_source(given, strain, |_, source| {
            self.0.integrate(source, &rows.row(0), &mut random)
        })
    }
}
