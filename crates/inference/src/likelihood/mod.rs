//! The log likelihood ratio to noise, (d|h) - (h|h) / 2 summed over the detectors, with time, phase
//! and distance marginalised in any combination.

mod batch;
mod distance;
mod gradient;
mod marginalisation;
mod time;

use crate::Shape;
use crate::network::{InnerProducts, Network, Responses, Workspace};
use crate::relative_binning::{Binning, Reference};
use chirpwave_math::{Random, Result};
use chirpwave_waveforms::Parameter::{Distance, Phase, Time};
use chirpwave_waveforms::{Fault, Model, ParameterSet, Row, Sampling, Waveform};
pub(crate) use marginalisation::Marginalisation;
use serde::Deserialize;
use std::rc::Rc;
use time::TimeIntegral;
use tsify::Tsify;

/// What is integrated out, each over its normalised prior.
#[derive(Clone, Copy, Debug, Default, Deserialize, Tsify)]
pub struct Marginals {
    /// The range of `t_c`.
    #[tsify(optional, type = "readonly [number, number] | undefined")]
    pub time: Option<[f64; 2]>,
    pub phase: bool,
    #[tsify(optional, type = "Shape | undefined")]
    pub distance: Option<Shape>,
}

/// Its methods take a row of parameters, with the set of the slots that are `given`. Those of a
/// user's model take its strain to have `phase_c` = 0 and `d_L` = 1 where these are marginalised.
pub struct Likelihood {
    pub network: Rc<Network>,
    pub waveform: Waveform,
    marginalisation: Marginalisation,
    marginalised: ParameterSet,
    time: Option<TimeIntegral>,
    responses: Responses,
    work: Box<Workspace>,
}

type Evaluated<T> = std::result::Result<T, Fault>;

impl Likelihood {
    /// Without a model it is for a user's. Time can be marginalised only on an even network.
    pub fn new(network: Rc<Network>, model: Option<Model>, marginals: &Marginals) -> Result<Self> {
        let sampling =
            Sampling { delta_f: network.resolution, f_min: network.frequencies()[0], onset: 0.0 };
        let choices = [
            (Time, marginals.time.is_some()),
            (Phase, marginals.phase),
            (Distance, marginals.distance.is_some()),
        ];
        Ok(Self {
            marginalisation: Marginalisation::new(marginals)?,
            marginalised: choices
                .into_iter()
                .filter_map(|(name, is_on)| is_on.then_some(name))
                .collect(),
            time: marginals.time.map(|range| TimeIntegral::new(&network, range)).transpose()?,
            waveform: Waveform::new(model, &network.grid, sampling),
            network,
            responses: Responses::default(),
            work: Workspace::new(),
        })
    }

    /// The parameters that it needs besides the binary's.
    pub fn needed(&self) -> ParameterSet {
        ParameterSet::EXTRINSIC.without(self.marginalised)
    }

    /// The row with stand-ins for what is marginalised.
    fn neutral(&self, mut row: Row) -> Row {
        for parameter in self.marginalised.iter() {
            row[parameter] = if parameter == Distance { 1.0 } else { 0.0 };
        }
        row
    }

    /// Checks a row, and readies its waveform and the detectors' responses.
    fn load(&mut self, given: ParameterSet, row: &Row) -> Evaluated<()> {
        let row = self.neutral(*row);
        self.waveform.load(given, self.needed(), &row)?;
        self.network.check_time(row[Time])?;
        self.responses.write(&self.network, self.waveform.components(), |name| row[name]);
        Ok(())
    }

    fn total(&mut self) -> InnerProducts {
        self.network.total(self.waveform.strain(), &self.responses, &mut self.work)
    }

    /// The logarithm of the mean over time, if time is marginalised.
    fn integrate_time(&mut self) -> Option<f64> {
        Some(self.time.as_mut()?.integrate(
            &self.network,
            &self.marginalisation,
            self.waveform.strain(),
            &mut self.responses,
            &mut self.work,
        ))
    }

    /// ln L of the source that is loaded.
    fn value(&mut self) -> f64 {
        self.integrate_time().unwrap_or_else(|| {
            let total = self.total();
            self.marginalisation.log_likelihood_of(total)
        })
    }

    pub fn evaluate(&mut self, given: ParameterSet, row: &Row) -> Evaluated<f64> {
        self.load(given, row)?;
        Ok(self.value())
    }

    /// The row with what is marginalised drawn from its posterior, given the rest.
    pub fn recover(
        &mut self,
        given: ParameterSet,
        row: &Row,
        random: &mut Random,
    ) -> Evaluated<Row> {
        self.load(given, row)?;
        self.integrate_time();
        let (time, products) = match &mut self.time {
            Some(integral) => integral.draw(&self.marginalisation, random),
            None => (row[Time], self.total()),
        };
        let [distance, phase] = self.marginalisation.draw(products, random);
        Ok(row
            .with(Time, time)
            .with(Distance, distance.unwrap_or(row[Distance]))
            .with(Phase, phase.unwrap_or(row[Phase])))
    }

    /// Each detector's inner products, with what [`Network::filter_variances`] gives. It is meant for a
    /// likelihood that marginalises nothing.
    pub fn by_detector(
        &mut self,
        given: ParameterSet,
        row: &Row,
    ) -> Evaluated<Vec<(InnerProducts, f64)>> {
        self.load(given, row)?;
        let Self { network, responses, work, waveform, .. } = self;
        let variances = network.filter_variances(waveform.strain(), responses, work);
        let products = network.inner_products(waveform.strain(), responses, work);
        Ok(products.iter().copied().zip(variances).collect())
    }

    /// The network binned about this source.
    pub fn heterodyne(
        &mut self,
        given: ParameterSet,
        row: &Row,
        binning: Binning,
    ) -> Result<Network> {
        self.load(given, row)?;
        Reference::new(&self.network, self.waveform.strain(), &self.responses, &mut self.work)?
            .heterodyne(binning)
    }
}
