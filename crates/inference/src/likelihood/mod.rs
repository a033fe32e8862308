//! The log likelihood ratio to noise, (d|h) - (h|h) / 2 summed over the detectors, with time, phase
//! and distance marginalised in any combination.

mod batch;
mod distance;
mod gradient;
mod marginalisation;
mod phase;
mod time;

use crate::Shape;
use crate::network::{Groups, InnerProducts, Network, PhaseSeries, Responses, Workspace};
use crate::relative_binning::{Binning, Guard, OrderReference, Reference};
use chirpwave_math::{Random, Result};
use chirpwave_waveforms::Parameter::{Distance, Phase, Time};
use chirpwave_waveforms::{Fault, Model, ParameterSet, Row, Sampling, Waveform};
pub(crate) use marginalisation::Marginalisation;
use phase::PhaseIntegral;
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
    /// Whether the phase is integrated numerically, as it is unless every component has m = 2.
    sums_phases: bool,
    /// By order, where the bins or the integral over the phase need that.
    groups: Groups,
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
        let waveform = Waveform::new(model, &network.grid, sampling);
        let by_order = Groups::by_order(waveform.components());
        let sums_phases =
            marginals.phase && by_order.as_ref().is_some_and(|groups| groups.orders != [2]);
        Ok(Self {
            marginalisation: Marginalisation::new(&Marginals {
                phase: marginals.phase && !sums_phases,
                ..*marginals
            })?,
            sums_phases,
            groups: by_order
                .filter(|_| sums_phases || network.is_binned_by_order())
                .unwrap_or_else(|| Groups::whole(waveform.components())),
            marginalised: choices
                .into_iter()
                .filter_map(|(name, is_on)| is_on.then_some(name))
                .collect(),
            time: marginals.time.map(|range| TimeIntegral::new(&network, range)).transpose()?,
            waveform,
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

    /// The network for the source that is loaded.
    fn network_in_use(&self) -> &Rc<Network> {
        let refuses =
            |guard: &&Guard| self.waveform.harmonics().is_some_and(|source| !guard.allows(source));
        self.network.guard.as_ref().filter(refuses).map_or(&self.network, |guard| &guard.full)
    }

    fn total(&mut self) -> InnerProducts {
        if self.network.is_binned_by_order() {
            return self.phase_series().at(0.0);
        }
        self.network.total(self.waveform.strain(), &self.responses, &mut self.work)
    }

    /// Where time is marginalised, its (d|h) is left with the integral over time.
    fn phase_series(&mut self) -> PhaseSeries {
        let network = &self.network_in_use().clone();
        let Self { waveform, groups, responses, work, .. } = self;
        match &mut self.time {
            Some(time) => time.filter_groups(network, waveform.strain(), groups, responses, work),
            None => network.phase_series(waveform.strain(), groups, responses, work, &mut []),
        }
    }

    /// ln L at one phase of a series, marginalised over the rest.
    fn value_at(&mut self, series: &PhaseSeries, phase: f64) -> f64 {
        let products = series.at(phase);
        match &mut self.time {
            Some(time) => time.integrate_at(&self.marginalisation, phase, products.h_h),
            None => self.marginalisation.log_likelihood_of(products),
        }
    }

    fn integrate_phase(&mut self, offset: f64) -> (PhaseSeries, PhaseIntegral) {
        let series = self.phase_series();
        (series, PhaseIntegral::new(offset, &mut |phase| self.value_at(&series, phase)))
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
        if self.sums_phases {
            return self.integrate_phase(0.0).1.value;
        }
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
        let summed = self.sums_phases.then(|| {
            let (series, integral) = self.integrate_phase(random.uniform());
            let phase = integral.draw(random);
            self.value_at(&series, phase);
            (phase, series.at(phase))
        });
        if summed.is_none() {
            self.integrate_time();
        }
        let (time, products) = match &mut self.time {
            Some(integral) => integral.draw(&self.marginalisation, random),
            None => (row[Time], summed.map_or_else(|| self.total(), |(_, products)| products)),
        };
        let [distance, phase] = self.marginalisation.draw(products, random);
        Ok(row
            .with(Time, time)
            .with(Distance, distance.unwrap_or(row[Distance]))
            .with(Phase, phase.or(summed.map(|(phase, _)| phase)).unwrap_or(row[Phase])))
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

    /// The network binned about this source. With `by_order` it is binned mode by mode, and then serves this
    /// built-in frequency-domain model alone.
    pub fn heterodyne(
        &mut self,
        given: ParameterSet,
        row: &Row,
        binning: Binning,
        by_order: bool,
    ) -> Result<Network> {
        self.load(given, row)?;
        let groups = Groups::by_order(self.waveform.components()).filter(|_| by_order);
        if let (Some(model), Some(groups)) = (self.waveform.model, &groups) {
            let binary = model.layout(given, self.needed())?.binary(|name| row[name]);
            let Self { network, responses, .. } = &*self;
            return OrderReference {
                network,
                model,
                binary,
                groups,
                responses,
                range: None,
                rivals: &[],
            }
            .heterodyne(binning)
            .map(|bins| match binning {
                Binning::Tolerance(tolerance) => {
                    Network { guard: Guard::new(network.clone(), &bins, tolerance), ..bins.network }
                }
                Binning::Count(_) => bins.network,
            });
        }
        Reference::new(&self.network, self.waveform.strain(), &self.responses, &mut self.work)?
            .heterodyne(binning)
    }
}
