//! From one template to a maximum of the whole likelihood.
//!
//! The data fix the time at which the signal passes the loudest detector's best frequencies, not
//! `t_c`. So a point's coordinate of time is taken as an offset from that moment, and `t_c` follows
//! from it, the sky and the template. This leaves the coordinates nearly independent.

use super::{Search, mode_of};
use crate::network::{Network, Responses};
use crate::relative_binning::{Binning, Reference};
use crate::{Effort, Optimiser};
use chirpwave_math::{LANES, Random};
use chirpwave_waveforms::Parameter::*;
use chirpwave_waveforms::{Component, Mode, ParameterSet, Row};

const SKY: ParameterSet =
    ParameterSet::of(&[RightAscension, Declination, Polarization, Inclination]);
const SKY_TRIALS: usize = 1500;
const SKY_EFFORT: Effort = Effort { population: 12, generations: 60, tolerance: 0.02 };
/// The seconds in one unit of the coordinate of time.
const TIME_UNIT: f64 = 0.05;
const BINS: usize = 159;
/// Rounds end when one gains less than this.
const LEAST_GAIN: f64 = 0.01;

pub struct Optimum {
    pub point: Vec<f64>,
    pub row: Row,
    pub log_likelihood: f64,
}

/// What turns a point's coordinate of time into `t_c`.
#[derive(Clone, Copy)]
struct Anchor {
    axis: Option<usize>,
    detector: usize,
    /// When the signal passes `frequencies` at that detector, in seconds after the trigger.
    passage: f64,
    frequencies: [f64; 2],
    limits: [f64; 2],
}

impl Anchor {
    /// The mean time at which a mode passes the frequencies.
    fn lag(&self, mode: &Mode<f64>) -> f64 {
        let [low, high] = self.frequencies;
        (mode.phase.at(high).value - mode.phase.at(low).value) / (high - low)
    }

    /// Sets the row's `t_c`, and writes its responses. Sidereal time is taken at the trigger.
    fn set_time(
        &self,
        network: &Network,
        point: &[f64],
        lag: f64,
        row: &mut Row,
        responses: &mut Responses,
    ) {
        row[Time] = 0.0;
        responses.write(network, Component::DOMINANT, |name| row[name]);
        let wanted = self.passage + self.axis.map_or(0.0, |axis| point[axis] * TIME_UNIT) - lag;
        row[Time] = (wanted - responses.times[self.detector]).clamp(self.limits[0], self.limits[1]);
        responses.delay(row[Time]);
    }
}

impl Search {
    /// Optimises from a template, or from an earlier optimum, for at most `rounds` rounds.
    pub fn optimise(
        &mut self,
        start: &[f64],
        effort: Effort,
        rounds: usize,
        seed: u64,
        stream: u64,
    ) -> Option<Optimum> {
        let mut random = Random::new(seed, stream);
        let mut best: Option<Optimum> = None;
        for _ in 0..rounds {
            let from = best.as_ref().map_or(start, |optimum| &optimum.point).to_vec();
            let Some(optimum) = self.round(from, effort, &mut random) else { break };
            let gain = optimum.log_likelihood
                - best.as_ref().map_or(f64::NEG_INFINITY, |optimum| optimum.log_likelihood);
            if gain > 0.0 {
                best = Some(optimum);
            }
            if gain < LEAST_GAIN {
                break;
            }
        }
        best
    }

    fn round(
        &mut self,
        mut point: Vec<f64>,
        effort: Effort,
        random: &mut Random,
    ) -> Option<Optimum> {
        self.load(&point)?;
        self.fine.run(self.waveform.strain(), &mut self.work);
        let anchor = self.anchor();
        anchor.axis.iter().for_each(|&axis| point[axis] = 0.0);
        let located = self.optimise_sky(&anchor, point, random);
        let rough = self.complete(&anchor, located)?;
        let refined = self
            .optimise_all(&anchor, &rough, effort, random)
            .and_then(|point| self.complete(&anchor, point));
        // Far from its reference the heterodyned likelihood can mislead, so the exact one decides.
        Some(
            refined
                .filter(|optimum| optimum.log_likelihood > rough.log_likelihood)
                .unwrap_or(rough),
        )
    }

    /// The anchor of the template that the fine filter was last run with.
    fn anchor(&mut self) -> Anchor {
        let frequencies = self.network.frequencies();
        let (lowest, highest) = (frequencies[0], frequencies[frequencies.len() - 1]);
        let centre = (4.0 * lowest)
            .min(0.5 * (lowest + highest))
            .min(0.3 * mode_of(&self.waveform).last_frequency())
            .max(lowest);
        let coincidence = self.fine.coincidence();
        let anchor = Anchor {
            axis: self.space.axes_of(ParameterSet::of(&[Time])).first().copied(),
            detector: coincidence.detector,
            passage: coincidence.time,
            frequencies: [0.6 * centre, 1.6 * centre],
            limits: self.limits.time,
        };
        Anchor { passage: anchor.passage + anchor.lag(mode_of(&self.waveform)), ..anchor }
    }

    /// The best sky and orientation for the template, from the filter's series alone.
    fn optimise_sky(&self, anchor: &Anchor, start: Vec<f64>, random: &mut Random) -> Vec<f64> {
        let lag = anchor.lag(mode_of(&self.waveform));
        let mut responses = Responses::default();
        let mut value = |point: &[f64]| {
            let Some(mut row) = self.row(point) else { return f64::NEG_INFINITY };
            anchor.set_time(&self.network, point, lag, &mut row, &mut responses);
            self.limits.maximise(self.fine.total(&responses, 0.0)).1
        };
        let mut axes = self.space.axes_of(SKY);
        let mut best = (value(&start), start);
        let mut trial = best.1.clone();
        for _ in 0..SKY_TRIALS * (self.network.detectors.len() - 1).clamp(1, 3).pow(2) {
            axes.iter().for_each(|&axis| trial[axis] = random.uniform());
            let height = value(&trial);
            if height > best.0 {
                best = (height, trial.clone());
            }
        }
        axes.extend(anchor.axis);
        let optimiser = Optimiser::new(&best.1, &axes, None, SKY_EFFORT, random.fork());
        optimiser
            .run(&mut |points, values| {
                values.extend(points.chunks_exact(self.dimension()).map(&mut value))
            })
            .best
    }

    /// A point with its best phase and distance, and its exact ln L.
    fn complete(&mut self, anchor: &Anchor, point: Vec<f64>) -> Option<Optimum> {
        let mut row = self.load(&point)?;
        anchor.set_time(
            &self.network,
            &point,
            anchor.lag(mode_of(&self.waveform)),
            &mut row,
            &mut Responses::default(),
        );
        let responses = Responses::new(&self.network, Component::DOMINANT, |name| row[name]);
        let total = self.network.total(self.waveform.strain(), &responses, &mut self.work);
        Some(Optimum {
            point,
            row: self.limits.complete(row, total),
            log_likelihood: self.limits.maximise(total).1,
        })
    }

    /// Optimises every coordinate with relative binning, about the point that was completed last.
    fn optimise_all(
        &mut self,
        anchor: &Anchor,
        from: &Optimum,
        effort: Effort,
        random: &mut Random,
    ) -> Option<Vec<f64>> {
        let mut responses =
            Responses::new(&self.network, Component::DOMINANT, |name| from.row[name]);
        let reference =
            Reference::new(&self.network, self.waveform.strain(), &responses, &mut self.work)
                .ok()?;
        let binned = reference.heterodyne(Binning::Count(BINS)).ok()?;
        let axes =
            self.space.axes_of(self.layout.used().without(ParameterSet::of(&[Distance, Phase])));
        let optimiser = Optimiser::new(&from.point, &axes, None, effort, random.fork());
        let dimension = self.dimension();
        let mut evaluate = |points: &[f64], values: &mut Vec<f64>| {
            for group in points.chunks(LANES * dimension) {
                let placed: Vec<Option<Row>> =
                    group.chunks_exact(dimension).map(|point| self.row(point)).collect();
                let rows: Vec<Row> = placed.iter().map(|row| row.unwrap_or(from.row)).collect();
                self.waveform.load_lanes(&self.layout, &rows);
                for (lane, (point, row)) in group.chunks_exact(dimension).zip(placed).enumerate() {
                    let value = row.filter(|_| self.waveform.select_lane(lane)).map(|mut row| {
                        let lag = anchor.lag(mode_of(&self.waveform));
                        anchor.set_time(&binned, point, lag, &mut row, &mut responses);
                        let total =
                            binned.total(self.waveform.strain(), &responses, &mut self.work);
                        self.limits.maximise(total).1
                    });
                    values.push(value.unwrap_or(f64::NEG_INFINITY));
                }
            }
        };
        Some(optimiser.run(&mut evaluate).best)
    }
}
