//! The exact gradient of ln L.
//!
//! Duals carry the binary's parameters to the coefficients, and one pass back from the bins gives the
//! derivative by each coefficient. The other parameters reach the inner products only through each
//! detector's weights and time of arrival, so they cost one more sum.

use super::Likelihood;
use crate::network::{Adjoint, ByExtrinsic, EXTRINSIC, Responses};
use chirpwave_math::{Complex, Dual, Real, Result};
use chirpwave_waveforms::Parameter::{self, Time};
use chirpwave_waveforms::{Layout, Model, Row};

impl Likelihood {
    /// The parameters of [`Likelihood::gradient`], in its order.
    pub fn variables(&self, layout: &Layout) -> impl Iterator<Item = Parameter> + use<> {
        let needed = self.needed();
        layout.intrinsic().chain(EXTRINSIC.into_iter().filter(move |&name| needed.has(name)))
    }

    /// ln L, and its derivative by each variable in that variable's slot.
    pub fn gradient(&mut self, model: &Model, layout: &Layout, row: &Row) -> Result<(f64, Row)> {
        let row = &self.neutral(*row);
        let harmonics = model.differentiate(layout, row)?;
        self.network.check_time(row[Time])?;
        let responses = Responses::with_derivatives(&self.network, self.waveform.components(), row);
        responses.convert_into(&mut self.responses, |dual| dual.value);
        self.waveform.load_values(&harmonics);
        let (marginal, adjoint) = self.adjoint();
        let values = self.waveform.harmonics().expect("a model with derivatives has modes");
        let slopes = self.network.differentiate(values, &self.responses, &adjoint, &mut self.work);

        let mut change = ByExtrinsic::constant(0.0);
        for (detector, by_weights) in slopes.by_weights.iter().enumerate() {
            change += responses.times[detector] * slopes.by_times[detector];
            for (weight, slope) in responses.weights(detector).iter().zip(by_weights) {
                change += weight.re * slope.re + weight.im * slope.im;
            }
        }
        let mut gradient = Row::default();
        let by_binary = layout.intrinsic().zip(harmonics.chain(&slopes.by_harmonics));
        for (parameter, derivative) in by_binary.chain(EXTRINSIC.into_iter().zip(change.tangent)) {
            gradient[parameter] += derivative;
        }
        Ok((marginal.unwrap_or(slopes.total.d_h.re - 0.5 * slopes.total.h_h), gradient))
    }

    /// Where something is marginalised, the adjoint depends on the inner products, so a first pass
    /// finds them and ln L.
    fn adjoint(&mut self) -> (Option<f64>, Adjoint) {
        if self.marginalised.0 == 0 {
            return (None, Adjoint { d_h: Complex::new(1.0, 0.0), h_h: -0.5, kernel: None });
        }
        if let (Some(value), Some(integral)) = (self.integrate_time(), &self.time) {
            return (Some(value), integral.adjoint(&self.network, &self.marginalisation));
        }
        let (total, marginalisation) = (self.total(), &self.marginalisation);
        let Dual { value, tangent: [by_statistic, by_h_h] } =
            marginalisation.differentiate(marginalisation.statistic(total.d_h), total.h_h);
        let d_h = marginalisation.direction(total.d_h).scale(by_statistic);
        (Some(value), Adjoint { d_h, h_h: by_h_h, kernel: None })
    }
}
