//! The exact gradient of ln L.
//!
//! Duals carry the binary's parameters to the coefficients, and one pass back from the bins gives the
//! derivative by each coefficient. The other parameters reach the sums
//! only through each detector's response and time of arrival, so they cost one more sum.

use super::{Likelihood, Source};
use crate::network::{Adjoint, EXTRINSIC, ShiftedOverlap, View};
use chirpwave_math::{Complex, Dual, Real, Result};
use chirpwave_waveforms::Parameter::{self, Time};
use chirpwave_waveforms::{Layout, Model, Row};

type Extrinsic = Dual<f64, { EXTRINSIC.len() }>;

impl Likelihood {
    /// The parameters of [`Likelihood::gradient`], in its order.
    pub fn variables(&self, layout: &Layout) -> impl Iterator<Item = Parameter> + use<> {
        let needed = self.needed();
        layout.intrinsic().chain(EXTRINSIC.into_iter().filter(move |&own| needed.has(own)))
    }

    /// ln L, and its derivative by each variable in that variable's slot.
    pub fn gradient(&mut self, model: &Model, layout: &Layout, row: &Row) -> Result<(f64, Row)> {
        let row = &self.neutral(*row);
        let mode = model.differentiate(layout, row)?;
        self.network.check_time(row[Time])?;
        let view = View::of_variables(&self.network.clock, row);
        let arrivals: Vec<_> =
            self.network.stations.iter().map(|station| view.arrival(&station.site)).collect();
        let (marginal, adjoint) = self.adjoint(Source::Model(model, layout), row)?;
        if marginal.is_none() {
            self.sums.arrivals =
                arrivals.iter().map(|arrival| arrival.map(|dual| dual.value)).collect();
        }
        mode.convert_into(&mut self.mode, |dual| dual.value);
        let (overlaps, slopes) = self.network.differentiate(
            &self.mode,
            &self.sums.arrivals,
            &adjoint,
            &mut self.sums.work,
        );

        let mut linear = Extrinsic::constant(0.0);
        for (arrival, ShiftedOverlap { overlap, by_time }) in arrivals.iter().zip(overlaps) {
            let (value, slope) = (overlap.filtered * adjoint.filtered, by_time * adjoint.filtered);
            let filtered = Complex::new(
                arrival.time.chain(value.re, slope.re),
                arrival.time.chain(value.im, slope.im),
            );
            linear += filtered.mul_conj(arrival.response).re
                + arrival.response.norm_sqr() * (overlap.norm * adjoint.norm);
        }
        let mut gradient = Row::default();
        for (parameter, derivative) in layout
            .intrinsic()
            .zip(mode.chain(&slopes))
            .chain(EXTRINSIC.into_iter().zip(linear.tangent))
        {
            gradient[parameter] = derivative;
        }
        Ok((marginal.unwrap_or(linear.value), gradient))
    }

    /// Where something is marginalised, the adjoint depends on the sums, so a first pass finds
    /// them and ln L, and leaves the arrivals that it used.
    fn adjoint(&mut self, source: Source, row: &Row) -> Result<(Option<f64>, Adjoint)> {
        if self.marginalised().0 == 0 {
            return Ok((
                None,
                Adjoint { filtered: Complex::new(1.0, 0.0), norm: -0.5, kernel: None },
            ));
        }
        self.load(source, row)?;
        if let (Some(value), Some(integral)) = (self.integrate_time(source), &self.time) {
            return Ok((Some(value), integral.adjoint(&self.network, &self.reduction)));
        }
        let total = self.total(source);
        let Dual { value, tangent: [by_x, by_norm] } =
            self.reduction.differentiate(self.reduction.statistic(total.filtered), total.norm);
        let filtered = self.reduction.direction(total.filtered).scale(by_x);
        Ok((Some(value), Adjoint { filtered, norm: by_norm, kernel: None }))
    }
}
