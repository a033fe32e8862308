//! Many rows at once.

use super::Likelihood;
use crate::network::Responses;
use chirpwave_math::{LANES, Lanes, Result};
use chirpwave_waveforms::Parameter::Time;
use chirpwave_waveforms::{Layout, Model, ParameterSet, Row, gather};

/// Rows that wait to be evaluated together, one in each lane.
#[derive(Default)]
struct Group {
    rows: Vec<Row>,
    /// Where their results go.
    targets: Vec<usize>,
    responses: Responses<Lanes>,
}

impl Likelihood {
    /// ln L of each row under a built-in model, or minus infinity outside the domain. A caller's
    /// mistake stops the batch, and comes back with its row's index.
    pub fn evaluate_rows(
        &mut self,
        model: &Model,
        given: ParameterSet,
        rows: impl Iterator<Item = Row>,
        out: &mut [f64],
    ) -> Result<()> {
        let (layout, mut group) = (model.layout(given, self.needed())?, Group::default());
        // On a few bins the coefficients are most of the cost, so sources go into the lanes.
        let uses_lanes = self.network.band.is_none() && self.waveform.has_lanes();
        for (index, row) in rows.enumerate().take(out.len()) {
            let outcome = if uses_lanes {
                let row = self.neutral(row);
                layout.check(&row).and_then(|()| self.network.check_time(row[Time])).map(|()| {
                    group.rows.push(row);
                    group.targets.push(index);
                    f64::NEG_INFINITY
                })
            } else {
                self.evaluate(given, &row)
            };
            out[index] = match outcome {
                Err(fault) if fault.is_mistake() => return Err(fault.in_row(index)),
                outcome => outcome.unwrap_or(f64::NEG_INFINITY),
            };
            if group.rows.len() == LANES || (index + 1 == out.len() && !group.rows.is_empty()) {
                self.evaluate_group(&layout, &mut group, out);
            }
        }
        Ok(())
    }

    fn evaluate_group(&mut self, layout: &Layout, group: &mut Group, out: &mut [f64]) {
        let Group { rows, targets, responses } = group;
        self.waveform.load_lanes(layout, rows);
        responses.write(&self.network, self.waveform.components(), |name| gather(rows, name));
        for (lane, target) in targets.drain(..).enumerate() {
            if self.waveform.select_lane(lane) {
                responses.convert_into(&mut self.responses, |lanes| lanes.lane(lane));
                out[target] = self.value();
            }
        }
        rows.clear();
    }
}
