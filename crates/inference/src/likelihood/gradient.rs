//! The exact gradient of ln L.
//!
//! Duals carry the binary's parameters to the coefficients, and one pass back from the bins gives the
//! derivative by each coefficient. The other parameters reach the inner products only through each
//! detector's weights and time of arrival, so they cost one more sum.

use super::Likelihood;
use crate::network::{Adjoint, ByExtrinsic, EXTRINSIC, GroupAdjoint, InnerProducts, Responses};
use chirpwave_math::{Complex, Real, Result};
use chirpwave_waveforms::Parameter::{self, Time};
use chirpwave_waveforms::{Layout, Model, Row};

impl Likelihood {
    /// The parameters of [`Likelihood::gradient`], in its order.
    pub fn variables(&self, layout: &Layout) -> Vec<Parameter> {
        layout.variables(&EXTRINSIC)
    }

    /// ln L, and its derivative by each variable in that variable's slot.
    pub fn gradient(&mut self, model: &Model, layout: &Layout, row: &Row) -> Result<(f64, Row)> {
        let row = &self.neutral(*row);
        let source = model.differentiate(layout, row)?;
        self.network.check_time(row[Time])?;
        let responses = Responses::with_derivatives(&self.network, self.waveform.components(), row);
        responses.convert_into(&mut self.responses, |dual| dual.value);
        self.waveform.load_values(&source);
        let groups = self.groups.clone();
        let mut adjoint = GroupAdjoint::new(&groups);
        let marginal = self.write_adjoint(&mut adjoint);
        let values = self.waveform.harmonics().expect("a model with derivatives has modes");
        let slopes = self.network_in_use().clone().differentiate(
            &source,
            values,
            &self.responses,
            &adjoint,
            &mut self.work,
        );

        let mut change = ByExtrinsic::constant(0.0);
        for (detector, by_weights) in slopes.by_weights.iter().enumerate() {
            change += responses.times[detector] * slopes.by_times[detector];
            for (weight, slope) in responses.weights(detector).iter().zip(by_weights) {
                change += weight.re * slope.re + weight.im * slope.im;
            }
        }
        let mut gradient = Row::default();
        let by_binary = layout.intrinsic().zip(slopes.by_binary);
        for (parameter, derivative) in by_binary.chain(EXTRINSIC.into_iter().zip(change.tangent)) {
            gradient[parameter] += derivative;
        }
        Ok((marginal.unwrap_or(slopes.value), gradient))
    }

    /// Where something is marginalised, the adjoint depends on the inner products, so a first pass
    /// finds them and ln L.
    fn write_adjoint(&mut self, adjoint: &mut GroupAdjoint) -> Option<f64> {
        if self.marginalised.0 == 0 {
            adjoint.add(
                0.0,
                1.0,
                &Adjoint { d_h: Complex::new(1.0, 0.0), h_h: -0.5, kernel: None },
            );
            return None;
        }
        if self.sums_phases {
            let (series, integral) = self.integrate_phase(0.0);
            for (phase, share) in integral.nodes {
                self.value_at(&series, phase);
                adjoint.add(phase, share, &self.adjoint_at(series.at(phase)));
            }
            return Some(integral.value);
        }
        let over_time = self.integrate_time();
        let total = if over_time.is_some() { InnerProducts::default() } else { self.total() };
        adjoint.add(0.0, 1.0, &self.adjoint_at(total));
        Some(over_time.unwrap_or_else(|| self.marginalisation.log_likelihood_of(total)))
    }

    /// At these inner products; or where time is marginalised, for the integral that was taken last.
    fn adjoint_at(&self, InnerProducts { d_h, h_h }: InnerProducts) -> Adjoint {
        let marginalisation = &self.marginalisation;
        if let Some(integral) = &self.time {
            return integral.adjoint(&self.network, marginalisation);
        }
        let [by_statistic, by_h_h] =
            marginalisation.differentiate(marginalisation.statistic(d_h), h_h).tangent;
        Adjoint {
            d_h: marginalisation.direction(d_h).scale(by_statistic),
            h_h: by_h_h,
            kernel: None,
        }
    }
}
