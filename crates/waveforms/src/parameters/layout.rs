//! Reading a source from the parameters that a caller chose to give.

use super::Parameter::{self, *};
use super::spins::{self, ALIGNED, ANGLES, CARTESIAN, IN_PLANE, Spelling};
use super::{Fault, ParameterSet, Role, Row, Tides};
use crate::{Binary, Info, Masses, ModeSet, Spins, Validity};
use chirpwave_math::{Error, ErrorCode, Real, Result};

type Pair = [Parameter; 2];

/// In the order of preference.
const MASS_SPELLINGS: [Pair; 5] = [
    [Mass1, Mass2],
    [ChirpMass, Eta],
    [ChirpMass, MassRatio],
    [TotalMass, Eta],
    [TotalMass, MassRatio],
];
const TIDE_SPELLINGS: [Pair; 2] = [[Lambda1, Lambda2], [LambdaTilde, DeltaLambdaTilde]];
const MASSES: ParameterSet = ParameterSet::with_role(Role::Mass);
const TIDES: ParameterSet = ParameterSet::with_role(Role::Tide);
/// How far two spellings may differ, relative to their size.
pub(super) const AGREEMENT: f64 = 1e-6;

/// Which slots of a row describe the source, and which are only checked.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    info: &'static Info,
    masses: Pair,
    tides: Option<Pair>,
    spins: Spelling,
    /// The frequency at which precessing spins are given, in Hz.
    spin_frequency: f64,
    used: ParameterSet,
    /// Second spellings, which must agree with the first.
    redundant: ParameterSet,
    /// Physics that the model lacks, which must be zero.
    unsupported: ParameterSet,
    /// The parameters whose derivatives the caller does not read.
    held: ParameterSet,
}

/// Lets a binary be read without a model.
const fn any_model(spins: Spins, tides: bool) -> Info {
    Info {
        name: "the conversion",
        spins,
        tides,
        modes: ModeSet::DOMINANT,
        max_mass_ratio: f64::MAX,
        validity: Validity { mass_ratio: f64::MAX, spin: 1.0, lambda: f64::MAX },
    }
}
/// By its spins, and then by whether it has tides.
static ANY_MODEL: [[Info; 2]; 3] = [
    [any_model(Spins::None, false), any_model(Spins::None, true)],
    [any_model(Spins::Aligned, false), any_model(Spins::Aligned, true)],
    [any_model(Spins::Precessing, false), any_model(Spins::Precessing, true)],
];

/// The parameters of physics that a model lacks. They are known, so that a value other than 0 is refused.
fn lacking(info: &Info) -> ParameterSet {
    let spins = match info.spins {
        Spins::None => ALIGNED.union(IN_PLANE),
        Spins::Aligned => IN_PLANE,
        Spins::Precessing => ParameterSet(0),
    };
    let tides = if info.tides { ParameterSet(0) } else { TIDES };
    spins.union(tides).union(ParameterSet::with_role(Role::Orbit))
}

impl Layout {
    /// For reading the masses, and such spins and tides as are asked for, whatever else is given.
    pub fn without_model(given: ParameterSet, spins: Spins, tides: bool) -> Result<Self> {
        let info = &ANY_MODEL[spins as usize][usize::from(tides)];
        // Nothing that can be read without an observer depends on the frequency.
        Ok(Self::new(info, given.without(lacking(info)), ParameterSet(0))?.with_spins_at(20.0))
    }

    pub fn with_spins_at(self, spin_frequency: f64) -> Self {
        Self { spin_frequency, ..self }
    }

    /// `needed` is what the caller requires besides the binary, such as [`ParameterSet::OBSERVER`].
    pub fn new(info: &'static Info, given: ParameterSet, needed: ParameterSet) -> Result<Self> {
        let spelling = |choices: &[Pair]| {
            choices.iter().copied().find(|pair| pair.iter().all(|&name| given.has(name)))
        };
        let masses = spelling(&MASS_SPELLINGS).ok_or_else(|| {
            missing(
                info.name,
                "two mass parameters",
                "m_1 and m_2, M_c and eta, or M_c and q; the total mass M may replace M_c",
            )
        })?;
        let choices = "lambda_1 and lambda_2, or lambda_tilde and delta_lambda_tilde (0 and 0 for black holes)";
        let no_tides = || missing(info.name, "two tidal parameters", choices);
        let tides =
            info.tides.then(|| spelling(&TIDE_SPELLINGS).ok_or_else(no_tides)).transpose()?;
        let (spins, needed) = Spelling::of(info, given, needed)?;
        needed.require(given, info.name)?;

        let used = needed.union(masses.into_iter().chain(tides.into_iter().flatten()).collect());
        let unsupported = lacking(info).intersection(given);
        let of_spins = if spins.precesses() { CARTESIAN.union(ANGLES) } else { ParameterSet(0) };
        let redundant = MASSES
            .union(TIDES)
            .union(of_spins)
            .intersection(given)
            .without(used)
            .without(unsupported);
        Ok(Self {
            info,
            masses,
            tides,
            spins,
            spin_frequency: 0.0,
            used,
            redundant,
            unsupported,
            held: ParameterSet(0),
        })
    }

    /// The same layout for a caller that reads no derivative by any of `held`.
    pub fn holding(self, held: ParameterSet) -> Self {
        Self { held, ..self }
    }

    /// The parameters that the result depends on.
    pub fn used(&self) -> ParameterSet {
        self.used
    }

    /// The parameters of the binary as they were spelled: masses, spins, then any tides. With precession
    /// the components depend on the line of sight and the phase, which then follow.
    pub fn intrinsic(&self) -> impl Iterator<Item = Parameter> + use<> {
        const CARTESIAN_ORDER: [Parameter; 6] = [Spin1X, Spin1Y, Spin1, Spin2X, Spin2Y, Spin2];
        let (used, precesses) = (self.used, self.spins.precesses());
        let spins = CARTESIAN_ORDER.into_iter().chain(ANGLES.iter());
        let observer = [Inclination, Phase].into_iter().filter(move |_| precesses);
        let rest = spins.chain(self.tides.into_iter().flatten()).chain(observer);
        self.masses.into_iter().chain(rest.filter(move |&name| used.has(name)))
    }

    /// [`Self::intrinsic`], and then those of `extrinsic` that the result depends on besides.
    pub fn variables(&self, extrinsic: &[Parameter]) -> Vec<Parameter> {
        let others = self.used.without(self.intrinsic().collect());
        self.intrinsic().chain(extrinsic.iter().copied().filter(|&name| others.has(name))).collect()
    }

    /// Whether each component of order m goes as exp(i m `phase_c`) while the other parameters are held.
    pub fn separates_phase(&self) -> bool {
        self.spins != Spelling::Cartesian
    }

    pub fn has_tides(&self) -> bool {
        self.tides.is_some()
    }

    /// Whether the row describes a source in the model's domain, in one consistent way.
    pub fn check(&self, row: &Row) -> std::result::Result<(), Fault> {
        let model = self.info.name;
        if let Some(parameter) = self.unsupported.iter().find(|&name| row[name] != 0.0) {
            return Err(Fault::Unsupported { model, parameter, value: row[parameter] });
        }
        self.used.union(self.redundant).check_domains(row)?;
        let masses = self.shares(|name| row[name]);
        let (value, limit) = (masses.mass_ratio(), self.info.max_mass_ratio);
        if value > limit * (1.0 + 1e-12) {
            return Err(Fault::MassRatio { model, value, limit });
        }
        let lambdas = self.lambdas(&masses, |name| row[name]);
        for (parameter, value) in [Lambda1, Lambda2].into_iter().zip(lambdas) {
            if !parameter.allows(value) {
                return Err(Fault::ImpliedTides { parameter, value });
            }
        }
        if self.spins == Spelling::Cartesian {
            spins::check_sizes(&self.binary(|name| row[name]))?;
        }
        if self.redundant.0 == 0 { Ok(()) } else { self.check_agreement(row) }
    }

    fn check_agreement(&self, row: &Row) -> std::result::Result<(), Fault> {
        let binary = self.binary(|name| row[name]);
        spins::check_agreement(&binary, self.spin_frequency, row, [self.used, self.redundant])?;
        let spellings = binary.spellings();
        for parameter in self.redundant.intersection(MASSES.union(TIDES)).iter() {
            let (value, implied) = (row[parameter], spellings[parameter]);
            let agrees = match parameter {
                // Near equal masses eta says little about q, so compare them as eta.
                MassRatio if self.masses[1] == Eta => {
                    let eta = Masses::from_ratio(value).eta;
                    value <= 1.0 + AGREEMENT && (eta / row[Eta] - 1.0).abs() <= AGREEMENT
                }
                DeltaLambdaTilde | Lambda1 | Lambda2 => {
                    (value - implied).abs() <= AGREEMENT * implied.abs().max(spellings[LambdaTilde])
                }
                _ => (value - implied).abs() <= AGREEMENT * implied,
            };
            if !agrees {
                return Err(Fault::Conflict { parameter, value, implied });
            }
        }
        Ok(())
    }

    fn shares<T: Real>(&self, value: impl Fn(Parameter) -> T) -> Masses<T> {
        match self.masses[1] {
            Mass2 => Masses::from_components(value(Mass1), value(Mass2)),
            Eta => Masses::from_eta(value(Eta)),
            _ => Masses::from_ratio(value(MassRatio)),
        }
    }

    fn lambdas<T: Real>(&self, masses: &Masses<T>, value: impl Fn(Parameter) -> T) -> [T; 2] {
        match self.tides {
            None => [T::constant(0.0); 2],
            Some(pair @ [Lambda1, _]) => pair.map(value),
            Some(pair) => Tides::new(masses).to_lambdas(pair.map(value)),
        }
    }

    pub fn chirp_mass(&self, row: &Row) -> f64 {
        let binary = Self { spins: Spelling::None, tides: None, ..*self }.binary(|name| row[name]);
        binary.total_mass * binary.masses.chirp_fraction()
    }

    /// The binary of a checked row, or of several in lanes.
    pub fn binary<T: Real>(&self, value: impl Fn(Parameter) -> T) -> Binary<T> {
        let masses = self.shares(&value);
        let total_mass = match self.masses[0] {
            Mass1 => value(Mass1) + value(Mass2),
            TotalMass => value(TotalMass),
            _ => value(ChirpMass) / masses.chirp_fraction(),
        };
        let lambdas = self.lambdas(&masses, &value);
        let zero = T::constant(0.0);
        let spins =
            if self.spins == Spelling::Aligned { [value(Spin1), value(Spin2)] } else { [zero; 2] };
        let mut binary = Binary { total_mass, masses, spins, lambdas, orientation: None };
        if self.spins.precesses() {
            let if_used = |name| if self.used.has(name) { value(name) } else { zero };
            self.spins.orient(&mut binary, self.spin_frequency, &if_used);
        }
        binary
    }

    /// Refuses a row at which a derivative that the caller reads does not exist.
    pub fn check_derivatives(&self, row: &Row) -> Result<()> {
        if self.masses[1] == Eta && row[Eta] >= 0.25 && !self.held.has(Eta) {
            let problem = "Derivatives by eta diverge at eta = 0.25, where the masses are equal.";
            let remedy = "Give the masses as m_1 and m_2 or as M_c and q, or hold eta fixed.";
            return Err(
                Error::new(ErrorCode::NotDifferentiable, problem, remedy).with_value(row[Eta])
            );
        }
        let tilting = IN_PLANE.union(ParameterSet::of(&[Size1, Size2, Tilt1, Tilt2]));
        let is_tilted = tilting.intersection(self.used).without(self.held).0 != 0;
        if is_tilted && self.binary(|name| row[name]).total_in_plane_spin().norm_sqr() == 0.0 {
            let problem = "Where J lies along L, a precessing waveform has no derivatives by the spins in the plane.";
            let remedy =
                "Tilt a spin a little, hold those parameters fixed, or use an aligned-spin model.";
            return Err(Error::new(ErrorCode::NotDifferentiable, problem, remedy));
        }
        Ok(())
    }
}

impl Binary<f64> {
    /// Its masses, spins and tides in every spelling.
    pub fn spellings(&self) -> Row {
        let mut row = Row::default();
        [row[Mass1], row[Mass2]] = self.masses.fractions.map(|share| share * self.total_mass);
        row[TotalMass] = self.total_mass;
        row[ChirpMass] = self.total_mass * self.masses.chirp_fraction();
        [row[Eta], row[MassRatio]] = [self.masses.eta, self.masses.q()];
        [row[Spin1], row[Spin2]] = self.spins;
        [row[Lambda1], row[Lambda2]] = self.lambdas;
        [row[LambdaTilde], row[DeltaLambdaTilde]] =
            Tides::new(&self.masses).to_tildes(self.lambdas);
        row
    }
}

impl ParameterSet {
    /// Refuses a row in which one of these lies outside its domain.
    #[inline]
    pub fn check_domains(self, row: &Row) -> std::result::Result<(), Fault> {
        match self.iter().find(|&name| !name.allows(row[name])) {
            Some(parameter) => Err(Fault::Domain { parameter, value: row[parameter] }),
            None => Ok(()),
        }
    }

    /// Refuses `given` unless it has all of these.
    pub fn require(self, given: Self, user: &str) -> Result<()> {
        if self.without(given).0 == 0 {
            return Ok(());
        }
        let names: Vec<&str> = self.without(given).iter().map(Parameter::name).collect();
        let them = if names.len() == 1 { "it a value" } else { "each a value" };
        Err(missing(user, &names.join(", "), them))
    }
}

#[cold]
pub(super) fn missing(user: &str, what: &str, choices: &str) -> Error {
    let problem = format!("The parameters lack {what}, which {user} needs here.");
    Error::new(ErrorCode::MissingParameter, problem, format!("Give {choices}."))
}
