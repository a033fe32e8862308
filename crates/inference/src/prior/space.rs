//! A joint prior as a map from the unit cube to parameters.

use super::chart::Chart;
use super::{Prior, Shape};
use crate::Network;
use chirpwave_math::{Error, ErrorCode, Random, Result};
use chirpwave_signal::sky_frame::SkyFrame;
use chirpwave_waveforms::Parameter::{self, *};
use chirpwave_waveforms::{Layout, ParameterSet, Row, Spins};
use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// Slots are those of a [`Row`], followed by one for each parameter that only a user's function knows.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct SpaceSettings {
    pub axes: Vec<AxisSettings>,
    /// A value for every slot, which stands unless an axis writes there.
    pub values: Vec<f64>,
    pub given: u32,
    pub constraints: Vec<Constraint>,
    /// If given, the slots of `dec` and `ra` are stated as the zenith and azimuth about a baseline.
    pub frame: Option<FrameSettings>,
    /// If given, the prior is not uniform in the cube, and [`Space::weigh`] gives its density.
    #[tsify(optional, type = "Chart | undefined")]
    pub chart: Option<Chart>,
}

#[derive(Deserialize, Tsify)]
pub struct AxisSettings {
    pub slot: usize,
    pub prior: Shape,
    pub periodic: bool,
}

#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct FrameSettings {
    pub baseline: [f64; 3],
    pub sidereal_time: f64,
}

/// Bounds on a quantity that follows from the binary.
#[derive(Deserialize, Tsify)]
pub struct Constraint {
    pub name: String,
    pub min: f64,
    pub max: f64,
}

#[derive(Clone, Copy)]
enum Derived {
    Spelling(Parameter),
    EffectiveSpin,
    PrecessingSpin,
}

#[derive(Clone, Copy)]
pub struct Axis {
    pub slot: usize,
    pub prior: Prior,
    pub periodic: bool,
}

#[derive(Clone)]
pub struct Space {
    pub axes: Vec<Axis>,
    pub given: ParameterSet,
    values: Vec<f64>,
    constraints: Vec<(Derived, [f64; 2])>,
    layout: Option<Layout>,
    frame: Option<(SkyFrame, f64)>,
    /// With what reads the masses.
    chart: Option<(Chart, Layout)>,
}

/// The share of the unit cube that meets the constraints.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct AllowedShare {
    pub share: f64,
    pub relative_error: f64,
}

impl Axis {
    /// Brings any number into the unit interval: around it if periodic, else by reflection.
    #[inline]
    pub fn fold(&self, coordinate: f64) -> f64 {
        if self.periodic {
            coordinate - coordinate.floor()
        } else {
            (coordinate - 2.0 * (0.5 * coordinate).round_ties_even()).abs()
        }
    }
}

impl Derived {
    /// The quantity, whether it depends on the spins, and whether it depends on the tides.
    fn named(name: &str) -> Result<(Self, bool, bool)> {
        match (name, Parameter::named(name)) {
            ("chi_eff", _) => Ok((Self::EffectiveSpin, true, false)),
            ("chi_p", _) => Ok((Self::PrecessingSpin, true, false)),
            (_, Some(parameter @ (Mass1 | Mass2 | ChirpMass | TotalMass | Eta | MassRatio))) => {
                Ok((Self::Spelling(parameter), false, false))
            }
            (_, Some(parameter @ (Lambda1 | Lambda2 | LambdaTilde | DeltaLambdaTilde))) => {
                Ok((Self::Spelling(parameter), false, true))
            }
            _ => Err(Error::new(
                ErrorCode::InvalidPrior,
                format!(
                    "{name} does not follow from the other parameters, so it takes no constraint."
                ),
                "Constrain a spelling of the masses or the tides, M, chi_eff or chi_p.",
            )),
        }
    }
}

impl Space {
    pub fn new(settings: SpaceSettings) -> Result<Self> {
        let given = ParameterSet(settings.given);
        let axis = |axis: &AxisSettings| {
            Ok(Axis { slot: axis.slot, prior: Prior::new(axis.prior)?, periodic: axis.periodic })
        };
        let (mut constraints, mut reads_spins, mut reads_tides) = (Vec::new(), false, false);
        for Constraint { name, min, max } in &settings.constraints {
            let (derived, spins, tides) = Derived::named(name)?;
            (reads_spins, reads_tides) = (reads_spins || spins, reads_tides || tides);
            constraints.push((derived, [*min, *max]));
        }
        let spins = if reads_spins { Spins::among(given) } else { Spins::None };
        let layout = || Layout::without_model(given, spins, reads_tides);
        let with_masses =
            |chart| Layout::without_model(given, Spins::None, false).map(|masses| (chart, masses));
        Ok(Self {
            chart: settings.chart.map(with_masses).transpose()?,
            axes: settings.axes.iter().map(axis).collect::<Result<_>>()?,
            given,
            values: settings.values,
            layout: (!constraints.is_empty()).then(layout).transpose()?,
            constraints,
            frame: settings
                .frame
                .map(|frame| (SkyFrame::about(frame.baseline), frame.sidereal_time)),
        })
    }

    /// The number of slots.
    pub fn width(&self) -> usize {
        self.values.len()
    }

    /// Writes the slots of a point, whose coordinates may be any numbers. False if a constraint fails.
    pub fn place(&self, point: &[f64], slots: &mut [f64]) -> bool {
        self.weigh(point, slots) > 0.0
    }

    /// The same, but it returns the prior's density in the cube, before the constraints are normalised.
    pub fn weigh(&self, point: &[f64], slots: &mut [f64]) -> f64 {
        slots.copy_from_slice(&self.values[..slots.len()]);
        for (axis, &coordinate) in self.axes.iter().zip(point) {
            slots[axis.slot] = axis.prior.quantile(axis.fold(coordinate));
        }
        if let Some((frame, sidereal_time)) = &self.frame {
            let (ra, dec) = (RightAscension as usize, Declination as usize);
            [slots[ra], slots[dec]] = frame.to_sky(slots[dec], slots[ra], *sidereal_time);
        }
        let weight = self.chart.map_or(1.0, |(chart, masses)| {
            chart.apply(&self.axes, point, &masses.binary(|name| slots[name as usize]), slots)
        });
        if self.allows(slots) { weight } else { 0.0 }
    }

    fn allows(&self, slots: &[f64]) -> bool {
        self.layout.is_none_or(|layout| {
            let binary = layout.binary(|name| slots[name as usize]);
            let spellings = binary.spellings();
            self.constraints.iter().all(|&(derived, [min, max])| {
                let value = match derived {
                    Derived::Spelling(parameter) => spellings[parameter],
                    Derived::EffectiveSpin => binary.effective_spin(),
                    Derived::PrecessingSpin => binary.precessing_spin(),
                };
                value >= min && value <= max
            })
        })
    }

    /// [`Space::place`], for a space without parameters outside the vocabulary.
    pub fn row(&self, point: &[f64]) -> Option<Row> {
        let mut row = Row::default();
        self.place(point, &mut row.0).then_some(row)
    }

    /// A Monte Carlo estimate. It draws until 100,000 points have met the constraints, or only 100
    /// once two million have been tried.
    pub fn allowed_share(&self) -> AllowedShare {
        const ROUND: usize = 8192;
        if self.constraints.is_empty() {
            return AllowedShare { share: 1.0, relative_error: 0.0 };
        }
        let (mut point, mut slots) = (vec![0.0; self.axes.len()], vec![0.0; self.width()]);
        let (mut passed, mut tried) = (0.0, 0.0);
        while passed < 1e5 && (tried < 2e6 || passed < 100.0) {
            let mut random = Random::new(0, tried as u64 / ROUND as u64);
            for _ in 0..ROUND {
                point.fill_with(|| random.uniform());
                passed += f64::from(self.place(&point, &mut slots));
            }
            tried += ROUND as f64;
        }
        AllowedShare {
            share: passed / tried,
            relative_error: f64::sqrt(1.0 / passed - 1.0 / tried),
        }
    }

    /// The indices of the axes that write to any of these parameters.
    pub fn axes_of(&self, parameters: ParameterSet) -> Vec<usize> {
        let is_among =
            |slot: usize| Parameter::ALL.get(slot).is_some_and(|&name| parameters.has(name));
        (0..self.axes.len()).filter(|&index| is_among(self.axes[index].slot)).collect()
    }

    pub fn prior_of(&self, parameter: Parameter) -> Option<&Prior> {
        self.axes.iter().find(|axis| axis.slot == parameter as usize).map(|axis| &axis.prior)
    }

    pub fn periodic(&self) -> Vec<bool> {
        self.axes.iter().map(|axis| axis.periodic).collect()
    }

    /// The range of `t_c`, which must lie inside a network's data.
    pub fn times_within(&self, network: &Network) -> Result<[f64; 2]> {
        let times = self.range(Time);
        network.check_time(times[0]).and(network.check_time(times[1])).map_err(|fault| {
            let error = Error::from(fault);
            let problem = format!("The prior's {}", error.problem);
            Error { code: ErrorCode::InvalidPrior, problem, ..error }
        })?;
        Ok(times)
    }

    /// The least and the greatest value of a parameter, which are equal if it is fixed.
    pub fn range(&self, parameter: Parameter) -> [f64; 2] {
        self.prior_of(parameter)
            .map_or([self.values[parameter as usize]; 2], |prior| [prior.min, prior.max])
    }
}
