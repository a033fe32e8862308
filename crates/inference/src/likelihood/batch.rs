//! Many rows at once.

use super::{Likelihood, Source};
use crate::network::{Arrival, Overlap, Signal, View};
use chirpwave_math::{LANES, Lanes};
use chirpwave_waveforms::Parameter::Time;
use chirpwave_waveforms::{Fault, Layout, Model, Row, gather};

impl Likelihood {
    /// ln L of each row, or minus infinity outside the domain. A caller's mistake stops the batch,
    /// and comes back with its row's index.
    pub fn evaluate_rows(
        &mut self,
        model: &Model,
        layout: &Layout,
        rows: impl Iterator<Item = Row>,
        out: &mut [f64],
    ) -> Result<(), (Fault, usize)> {
        let (mut group, mut targets) = (Vec::with_capacity(LANES), Vec::with_capacity(LANES));
        for (index, row) in rows.enumerate().take(out.len()) {
            // On a few bins the coefficients are most of the cost, so sources go into the lanes.
            let outcome = if self.network.band.is_some() {
                self.evaluate(Source::Model(model, layout), &row)
            } else {
                let row = self.neutral(row);
                layout.check(&row).and_then(|()| self.network.check_time(row[Time])).map(|()| {
                    group.push(row);
                    targets.push(index);
                    f64::NEG_INFINITY
                })
            };
            out[index] = match outcome {
                Err(fault) if fault.is_mistake() => return Err((fault, index)),
                outcome => outcome.unwrap_or(f64::NEG_INFINITY),
            };
            if group.len() == LANES || (index + 1 == out.len() && !group.is_empty()) {
                self.evaluate_group(model, layout, &group, &targets, out);
                group.clear();
                targets.clear();
            }
        }
        Ok(())
    }

    fn evaluate_group(
        &mut self,
        model: &Model,
        layout: &Layout,
        rows: &[Row],
        targets: &[usize],
        out: &mut [f64],
    ) {
        self.batch.write(model, layout, rows);
        let view = View::new(&self.network.clock, |name| gather(rows, name));
        let arrivals: Vec<Arrival<Lanes>> =
            self.network.stations.iter().map(|own| view.arrival(&own.site)).collect();
        for (lane, &target) in targets.iter().enumerate() {
            let Some(mode) = self.batch.mode(lane) else { continue };
            self.sums.arrivals.clear();
            self.sums.arrivals.extend(arrivals.iter().map(|own| own.map(|lanes| lanes.lane(lane))));
            let total = Overlap::total(self.sums.by_station(&self.network, Signal::Mode(mode)));
            out[target] =
                self.reduction.log_likelihood(self.reduction.statistic(total.filtered), total.norm);
        }
    }
}
