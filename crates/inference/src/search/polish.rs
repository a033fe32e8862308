//! From one template to a peak of the whole likelihood.
//!
//! The data fix the time at which the signal passes the loudest detector's best frequencies, not
//! `t_c`. So a point's coordinate of time is taken as an offset from that moment, and `t_c` follows
//! from it, the sky and the template. This leaves the coordinates nearly independent.

use super::Search;
use crate::network::{Arrival, Binning, Network, Overlap, Reference, Signal, Workspace};
use crate::{Climb, Effort};
use chirpwave_math::{LANES, Random};
use chirpwave_waveforms::Parameter::*;
use chirpwave_waveforms::{Mode, ParameterSet, Row};

const SKY: ParameterSet =
    ParameterSet::of(&[RightAscension, Declination, Polarization, Inclination]);
const SKY_TRIALS: usize = 1500;
const SKY_EFFORT: Effort = Effort { population: 12, generations: 60, tolerance: 0.02 };
/// The seconds in one unit of the coordinate of time.
const TIME_UNIT: f64 = 0.05;
const BINS: usize = 159;
/// Rounds end when one gains less than this.
const LEAST_GAIN: f64 = 0.01;

pub struct Peak {
    pub point: Vec<f64>,
    pub row: Row,
    pub log_likelihood: f64,
}

/// What turns a point's coordinate of time into `t_c`.
#[derive(Clone, Copy)]
struct Anchor {
    axis: Option<usize>,
    station: usize,
    /// When the signal passes `frequencies` at that station, in seconds after the trigger.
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

    /// Sets the row's `t_c`, and returns its arrivals. Sidereal time is taken at the trigger.
    fn arrive(&self, network: &Network, point: &[f64], lag: f64, row: &mut Row) -> Vec<Arrival> {
        let mut arrivals = network.arrivals(&row.with(Time, 0.0));
        let wanted = self.passage + self.axis.map_or(0.0, |axis| point[axis] * TIME_UNIT) - lag;
        row[Time] = (wanted - arrivals[self.station].time).clamp(self.limits[0], self.limits[1]);
        arrivals.iter_mut().for_each(|arrival| arrival.time += row[Time]);
        arrivals
    }
}

fn total(
    network: &Network,
    mode: &Mode<f64>,
    arrivals: &[Arrival],
    work: &mut Workspace,
) -> Overlap {
    let mut overlaps = Vec::new();
    network.overlaps(Signal::Mode(mode), arrivals, work, &mut overlaps);
    Overlap::total(overlaps.iter().zip(arrivals).map(|(own, arrival)| own.scaled(arrival.response)))
}

impl Search {
    /// Climbs from a template, or from an earlier peak, for at most `rounds` rounds.
    pub fn climb(
        &mut self,
        start: &[f64],
        effort: Effort,
        rounds: usize,
        seed: u64,
        stream: u64,
    ) -> Option<Peak> {
        let mut random = Random::new(seed, stream);
        let mut best: Option<Peak> = None;
        for _ in 0..rounds {
            let from = best.as_ref().map_or(start, |peak| &peak.point).to_vec();
            let Some(peak) = self.round(from, effort, &mut random) else { break };
            let gain = peak.log_likelihood
                - best.as_ref().map_or(f64::NEG_INFINITY, |own| own.log_likelihood);
            if gain > 0.0 {
                best = Some(peak);
            }
            if gain < LEAST_GAIN {
                break;
            }
        }
        best
    }

    fn round(&mut self, mut point: Vec<f64>, effort: Effort, random: &mut Random) -> Option<Peak> {
        self.load(&point)?;
        self.fine.run(Signal::Mode(&self.mode), [0.0; 2], &mut self.work);
        let anchor = self.anchor();
        anchor.axis.iter().for_each(|&axis| point[axis] = 0.0);
        let located = self.locate(&anchor, point, random);
        let rough = self.settle(&anchor, located)?;
        let polished = self
            .polish(&anchor, &rough, effort, random)
            .and_then(|point| self.settle(&anchor, point));
        // Far from its reference the heterodyned likelihood can mislead, so the exact one decides.
        Some(polished.filter(|own| own.log_likelihood > rough.log_likelihood).unwrap_or(rough))
    }

    /// For the mode that the fine filter has just run.
    fn anchor(&mut self) -> Anchor {
        let frequencies = self.network.frequencies();
        let (lowest, highest) = (frequencies[0], frequencies[frequencies.len() - 1]);
        let centre = (4.0 * lowest)
            .min(0.5 * (lowest + highest))
            .min(0.3 * self.mode.last_frequency())
            .max(lowest);
        let coincidence = self.fine.coincidence();
        let anchor = Anchor {
            axis: self.space.axes_of(ParameterSet::of(&[Time])).first().copied(),
            station: coincidence.station,
            passage: coincidence.time,
            frequencies: [0.6 * centre, 1.6 * centre],
            limits: self.limits.time,
        };
        Anchor { passage: anchor.passage + anchor.lag(&self.mode), ..anchor }
    }

    /// The best sky and orientation for the template, from the filter's series alone.
    fn locate(&self, anchor: &Anchor, start: Vec<f64>, random: &mut Random) -> Vec<f64> {
        let lag = anchor.lag(&self.mode);
        let value = |point: &[f64]| {
            let Some(mut row) = self.row(point) else { return f64::NEG_INFINITY };
            let arrivals = anchor.arrive(&self.network, point, lag, &mut row);
            let overlaps = arrivals
                .iter()
                .enumerate()
                .map(|(index, own)| self.fine.overlap(index, own.time).scaled(own.response));
            self.limits.maximise(Overlap::total(overlaps)).1
        };
        let mut axes = self.space.axes_of(SKY);
        let mut best = (value(&start), start);
        let mut trial = best.1.clone();
        for _ in 0..SKY_TRIALS * (self.network.stations.len() - 1).clamp(1, 3).pow(2) {
            axes.iter().for_each(|&axis| trial[axis] = random.uniform());
            let own = value(&trial);
            if own > best.0 {
                best = (own, trial.clone());
            }
        }
        axes.extend(anchor.axis);
        let climb = Climb::new(&best.1, &axes, None, SKY_EFFORT, random.fork());
        climb
            .run(&mut |points, values| {
                values.extend(points.chunks_exact(self.dimension()).map(value))
            })
            .best
    }

    /// A point with its best phase and distance, and its exact ln L.
    fn settle(&mut self, anchor: &Anchor, point: Vec<f64>) -> Option<Peak> {
        let mut row = self.load(&point)?;
        anchor.arrive(&self.network, &point, anchor.lag(&self.mode), &mut row);
        let total = total(&self.network, &self.mode, &self.network.arrivals(&row), &mut self.work);
        Some(Peak {
            point,
            row: self.limits.complete(row, total),
            log_likelihood: self.limits.maximise(total).1,
        })
    }

    /// Climbs in every coordinate from the peak that was settled last.
    fn polish(
        &mut self,
        anchor: &Anchor,
        from: &Peak,
        effort: Effort,
        random: &mut Random,
    ) -> Option<Vec<f64>> {
        let arrivals = self.network.arrivals(&from.row);
        let reference =
            Reference::new(&self.network, Signal::Mode(&self.mode), &arrivals, &mut self.work)
                .ok()?;
        let binned = reference.heterodyne(Binning::Count(BINS)).ok()?;
        let axes =
            self.space.axes_of(self.layout.used().without(ParameterSet::of(&[Distance, Phase])));
        let climb = Climb::new(&from.point, &axes, None, effort, random.fork());
        let dimension = self.dimension();
        let mut evaluate = |points: &[f64], values: &mut Vec<f64>| {
            for group in points.chunks(LANES * dimension) {
                let placed: Vec<Option<Row>> =
                    group.chunks_exact(dimension).map(|point| self.row(point)).collect();
                let rows: Vec<Row> = placed.iter().map(|row| row.unwrap_or(from.row)).collect();
                self.batch.write(&self.model, &self.layout, &rows);
                for (lane, (point, row)) in group.chunks_exact(dimension).zip(placed).enumerate() {
                    let value = row.zip(self.batch.mode(lane)).map(|(mut row, mode)| {
                        let arrivals = anchor.arrive(&binned, point, anchor.lag(mode), &mut row);
                        self.limits.maximise(total(&binned, mode, &arrivals, &mut self.work)).1
                    });
                    values.push(value.unwrap_or(f64::NEG_INFINITY));
                }
            }
        };
        Some(climb.run(&mut evaluate).best)
    }
}
