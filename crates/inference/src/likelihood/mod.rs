//! The log likelihood ratio to noise, (d|h) - (h|h) / 2 summed over the detectors, with time, phase
//! and distance marginalised in any combination.

mod batch;
mod distance;
mod gradient;
mod reduction;
mod time;

use crate::Shape;
use crate::network::{Arrival, Binning, Network, Overlap, Reference, Signal, View, Workspace};
use chirpwave_math::{Random, Result};
use chirpwave_waveforms::Parameter::{Distance, Phase, Time};
use chirpwave_waveforms::{Fault, Layout, Mode, ModeBatch, Model, ParameterSet, Row};
pub(crate) use reduction::Reduction;
use serde::Deserialize;
use std::rc::Rc;
use time::TimeIntegral;

/// What is integrated out, each over its normalised prior.
#[derive(Clone, Copy, Debug, Default, Deserialize)]
pub struct Marginals {
    /// The range of `t_c`.
    pub time: Option<[f64; 2]>,
    pub phase: bool,
    pub distance: Option<Shape>,
}

/// Where a signal comes from.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Model(&'a Model, &'a Layout),
    /// As [`Signal::Polarizations`], with `phase_c` = 0 and `d_L` = 1 where those are marginalised.
    Polarizations(&'a [f64]),
}

pub struct Likelihood {
    pub network: Rc<Network>,
    reduction: Reduction,
    time: Option<TimeIntegral>,
    mode: Mode<f64>,
    batch: ModeBatch,
    sums: Sums,
}

/// The memory of one evaluation.
struct Sums {
    work: Box<Workspace>,
    arrivals: Vec<Arrival>,
    overlaps: Vec<Overlap>,
}

impl Sums {
    /// Each station's sums, with its response.
    fn by_station(&mut self, network: &Network, signal: Signal) -> impl Iterator<Item = Overlap> {
        network.overlaps(signal, &self.arrivals, &mut self.work, &mut self.overlaps);
        self.overlaps
            .iter()
            .zip(&self.arrivals)
            .map(move |(own, arrival)| own.scaled(signal.factor(arrival)))
    }
}

impl<'a> Source<'a> {
    fn signal(self, mode: &'a Mode<f64>) -> Signal<'a> {
        match self {
            Self::Model(..) => Signal::Mode(mode),
            Self::Polarizations(rows) => Signal::Polarizations(rows),
        }
    }
}

impl Likelihood {
    /// Time can be marginalised only on an even network.
    pub fn new(network: Rc<Network>, marginals: &Marginals) -> Result<Self> {
        Ok(Self {
            reduction: Reduction::new(marginals)?,
            time: marginals.time.map(|range| TimeIntegral::new(&network, range)).transpose()?,
            network,
            mode: Mode::default(),
            batch: ModeBatch::default(),
            sums: Sums { work: Workspace::new(), arrivals: Vec::new(), overlaps: Vec::new() },
        })
    }

    pub fn marginalised(&self) -> ParameterSet {
        let each = [
            (Time, self.time.is_some()),
            (Phase, self.reduction.phase),
            (Distance, self.reduction.distance.is_some()),
        ];
        each.iter()
            .filter(|own| own.1)
            .fold(ParameterSet::default(), |set, own| set.and(ParameterSet::of(&[own.0])))
    }

    /// The parameters that it needs besides the binary's.
    pub fn needed(&self) -> ParameterSet {
        ParameterSet::VIEW.and(ParameterSet::ARRIVAL).without(self.marginalised())
    }

    /// The row with stand-ins for what is marginalised.
    fn neutral(&self, mut row: Row) -> Row {
        for parameter in self.marginalised().iter() {
            row[parameter] = if parameter == Distance { 1.0 } else { 0.0 };
        }
        row
    }

    /// Checks a row, and readies its mode and its arrivals.
    fn load(&mut self, source: Source, row: &Row) -> std::result::Result<(), Fault> {
        let mut row = self.neutral(*row);
        match source {
            Source::Model(model, layout) => model.write_row(layout, &row, &mut self.mode)?,
            Source::Polarizations(_) => {
                if let Some(parameter) =
                    ParameterSet::ARRIVAL.iter().find(|&own| !own.allows(row[own]))
                {
                    return Err(Fault::Domain { parameter, value: row[parameter] });
                }
                ParameterSet::VIEW.iter().for_each(|unused| row[unused] = 1.0);
            }
        }
        self.network.check_time(row[Time])?;
        let view = View::new(&self.network.clock, |name| row[name]);
        self.sums.arrivals.clear();
        self.sums
            .arrivals
            .extend(self.network.stations.iter().map(|station| view.arrival(&station.site)));
        Ok(())
    }

    fn total(&mut self, source: Source) -> Overlap {
        Overlap::total(self.sums.by_station(&self.network, source.signal(&self.mode)))
    }

    /// The logarithm of the mean over time, if time is marginalised.
    fn integrate_time(&mut self, source: Source) -> Option<f64> {
        let (signal, sums) = (source.signal(&self.mode), &mut self.sums);
        Some(self.time.as_mut()?.integrate(
            &self.network,
            &self.reduction,
            signal,
            &mut sums.arrivals,
            &mut sums.work,
        ))
    }

    pub fn evaluate(&mut self, source: Source, row: &Row) -> std::result::Result<f64, Fault> {
        self.load(source, row)?;
        Ok(self.integrate_time(source).unwrap_or_else(|| {
            let total = self.total(source);
            self.reduction.log_likelihood(self.reduction.statistic(total.filtered), total.norm)
        }))
    }

    /// The row with what is marginalised drawn from its posterior, given the rest.
    pub fn recover(
        &mut self,
        source: Source,
        row: &Row,
        random: &mut Random,
    ) -> std::result::Result<Row, Fault> {
        self.load(source, row)?;
        self.integrate_time(source);
        let (time, filtered, norm) = match &mut self.time {
            Some(integral) => integral.draw(&self.reduction, random),
            None => {
                let total = self.total(source);
                (row[Time], total.filtered, total.norm)
            }
        };
        let [distance, phase] = self.reduction.draw(filtered, norm, random);
        Ok(row
            .with(Time, time)
            .with(Distance, distance.unwrap_or(row[Distance]))
            .with(Phase, phase.unwrap_or(row[Phase])))
    }

    /// Each station's sums. Meant for a likelihood that marginalises nothing.
    pub fn overlaps(
        &mut self,
        source: Source,
        row: &Row,
    ) -> std::result::Result<Vec<Overlap>, Fault> {
        self.load(source, row)?;
        Ok(self.sums.by_station(&self.network, source.signal(&self.mode)).collect())
    }

    /// See [`Network::filter_variances`].
    pub fn filter_variances(
        &mut self,
        source: Source,
        row: &Row,
    ) -> std::result::Result<Vec<f64>, Fault> {
        self.load(source, row)?;
        Ok(self.network.filter_variances(
            source.signal(&self.mode),
            &self.sums.arrivals,
            &mut self.sums.work,
        ))
    }

    /// The network binned about this source.
    pub fn heterodyne(&mut self, source: Source, row: &Row, binning: Binning) -> Result<Network> {
        self.load(source, row)?;
        let signal = source.signal(&self.mode);
        Reference::new(&self.network, signal, &self.sums.arrivals, &mut self.sums.work)?
            .heterodyne(binning)
    }
}
