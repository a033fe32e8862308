//! What a model is, and what follows from that for every model of the list in `models`.

use crate::waveform::VARIABLES_A_PASS;
use crate::waveform::spectrum::{Band, Signal};
use crate::{
    Binary, Component, Differentiated, Fault, Harmonics, Layout, ModeSet, Model, Parameter,
    ParameterSet, Planar, Row,
};
use chirpwave_math::{Dual, Error, ErrorCode, Real, Result};
use serde::Serialize;
use tsify::Tsify;

/// What a model needs and where it holds.
#[derive(Debug)]
pub struct Info {
    pub name: &'static str,
    pub spins: Spins,
    pub tides: bool,
    /// Every mode that it has. Its settings may choose fewer.
    pub modes: ModeSet,
    /// The greatest ratio of the heavier mass to the lighter that it evaluates.
    pub max_mass_ratio: f64,
    pub validity: Validity,
}

/// The spins that a model takes. Any others must be zero or left out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Spins {
    None,
    Aligned,
    /// As Cartesian components or as angles.
    Precessing,
}

/// The greatest values up to which a model's authors checked it.
#[derive(Debug)]
pub struct Validity {
    pub mass_ratio: f64,
    pub spin: f64,
    pub lambda: f64,
}

/// A model that gives the amplitude and the phase of each of its modes as functions of frequency.
pub trait FrequencyDomainModel {
    const INFO: Info;

    /// The modes that its settings choose.
    fn modes(&self) -> ModeSet {
        Self::INFO.modes
    }

    /// For a precessing model: the frequency at which the spins are given, in Hz.
    fn spin_frequency(&self) -> f64 {
        0.0
    }

    /// Adds each of [`Self::modes`] to `out`, in their order. Being generic, the one function serves
    /// a single binary, several in SIMD lanes, and derivatives. A precessing model also sets the twist.
    fn build<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>);
}

/// A model that gives h+ and hx as functions of time. Likelihoods get their Fourier transforms.
pub trait TimeDomainModel {
    const INFO: Info;

    /// The modes that its settings choose.
    fn modes(&self) -> ModeSet {
        Self::INFO.modes
    }

    /// The signal of a checked row, from early enough for a spectrum in the band.
    fn signal(&self, layout: &Layout, row: &Row, band: &Band) -> Result<Box<dyn Signal>>;
}

/// Makes the enum [`Model`], which hands each call to the model that it holds.
macro_rules! list_of_models {
    (
        frequency_domain: [$($folder:ident::$name:ident,)*]
        time_domain: [$($time_folder:ident::$time_name:ident,)*]
    ) => {
        use $crate::waveform::spectrum::{Band, Signal};
        use $crate::{Binary, FrequencyDomainModel, Harmonics, Info, Layout, ModeSet, Row, TimeDomainModel};
        $(use $folder::$name;)*
        $(use $time_folder::$time_name;)*

        /// A built-in model with its settings. In JavaScript it is plain data, which can go to a worker.
        #[allow(non_camel_case_types, clippy::upper_case_acronyms, reason = "the published names")]
        #[derive(Clone, Copy, Debug, serde::Deserialize, tsify::Tsify)]
        #[serde(tag = "name", content = "options")]
        pub enum Model {
            $($name($name),)*
            $($time_name($time_name),)*
        }

        impl Model {
            pub fn info(&self) -> &'static Info {
                match self {
                    $(Self::$name(_) => &$name::INFO,)*
                    $(Self::$time_name(_) => &$time_name::INFO,)*
                }
            }

            /// The modes that its settings choose.
            pub fn modes(&self) -> ModeSet {
                match self {
                    $(Self::$name(model) => model.modes(),)*
                    $(Self::$time_name(model) => model.modes(),)*
                }
            }

            pub(crate) fn spin_frequency(&self) -> f64 {
                match self {
                    $(Self::$name(model) => model.spin_frequency(),)*
                    _ => 0.0,
                }
            }

            pub fn is_frequency_domain(&self) -> bool {
                matches!(self, $(Self::$name(_))|*)
            }

            /// A time-domain model adds nothing.
            pub(crate) fn build<T: chirpwave_math::Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
                match self {
                    $(Self::$name(model) => model.build(binary, out),)*
                    _ => {}
                }
            }

            pub(crate) fn signal(
                &self,
                layout: &Layout,
                row: &Row,
                band: &Band,
            ) -> chirpwave_math::Result<Box<dyn Signal>> {
                match self {
                    $(Self::$time_name(model) => model.signal(layout, row, band),)*
                    _ => unreachable!("only a time-domain model is asked for its signal"),
                }
            }
        }
    };
}
pub(crate) use list_of_models;

impl Model {
    pub fn layout(&self, given: ParameterSet, needed: ParameterSet) -> Result<Layout> {
        let layout = Layout::new(self.info(), given, needed)?;
        if needed.has(Parameter::Inclination)
            && !needed.has(Parameter::Phase)
            && !layout.separates_phase()
        {
            let problem = "The phase cannot be marginalised at fixed Cartesian spins, since they turn with the orbit.";
            let remedy = "Give the spins as a_1, a_2, tilt_1, tilt_2, phi_12 and phi_jl, with theta_jn for iota.";
            return Err(Error::new(ErrorCode::UnsupportedPhysics, problem, remedy));
        }
        Ok(layout.with_spins_at(self.spin_frequency()))
    }

    pub fn components(&self) -> Vec<Component> {
        if self.info().spins == Spins::Precessing {
            return Component::circular(self.modes());
        }
        if self.is_frequency_domain() {
            return self.modes().iter().map(Component::Harmonic).collect();
        }
        let [lowest, highest] = self.modes().orders();
        Component::polarizations((lowest == highest).then_some(lowest))
    }

    /// Replaces the contents of `out` with this binary's modes, or with several binaries' in lanes.
    pub fn write<T: Real>(&self, binary: &Binary<T>, out: &mut Harmonics<T>) {
        out.clear();
        self.build(binary, out);
        out.scale_to(binary);
    }

    /// Checks a row and writes its modes.
    pub fn write_row(
        &self,
        layout: &Layout,
        row: &Row,
        out: &mut Harmonics<f64>,
    ) -> std::result::Result<(), Fault> {
        layout.check(row)?;
        self.write(&layout.binary(|name| row[name]), out);
        self.check(out)
    }

    /// Checks a row and gives its modes with derivatives. They are by each of [`Layout::intrinsic`].
    pub fn differentiate(&self, layout: &Layout, row: &Row) -> Result<Differentiated> {
        if !self.is_frequency_domain() {
            let problem = format!("The spectrum of {} has no exact derivatives.", self.info().name);
            let remedy = "Use a built-in frequency-domain model.";
            return Err(Error::new(ErrorCode::NotDifferentiable, problem, remedy));
        }
        layout.check(row)?;
        layout.check_derivatives(row)?;
        let count = layout.intrinsic().count();
        let pass = |first: usize| {
            let mut harmonics = Harmonics::default();
            let place = |name: Parameter| name.index_in(layout.intrinsic().skip(first));
            self.write(
                &layout.binary(|name| Dual::variable(row[name], place(name))),
                &mut harmonics,
            );
            self.check(&harmonics).map(|()| harmonics)
        };
        let passes = (0..count)
            .step_by(VARIABLES_A_PASS)
            .map(pass)
            .collect::<std::result::Result<_, _>>()?;
        Ok(Differentiated { passes, count })
    }

    /// Refuses modes that the fits have made infinite or undefined.
    fn check<T: Planar>(&self, harmonics: &Harmonics<T>) -> std::result::Result<(), Fault> {
        let model = self.info().name;
        if harmonics.is_finite() { Ok(()) } else { Err(Fault::Unphysical { model }) }
    }
}

impl Info {
    /// A sentence for each way in which a binary lies outside the model's range of validity.
    pub fn excesses(&self, binary: &Binary<f64>) -> Vec<String> {
        let Self { name, validity, .. } = self;
        let largest = |pair: [f64; 2]| pair[0].abs().max(pair[1].abs());
        let checks = [
            ("mass ratio", binary.masses.mass_ratio(), validity.mass_ratio),
            ("spin", largest(binary.spin_sizes()), validity.spin),
            ("tidal deformability", largest(binary.lambdas), validity.lambda),
        ];
        let beyond = checks.into_iter().filter(|&(_, value, limit)| value > limit * (1.0 + 1e-9));
        let sentence = |(what, value, limit)| {
            format!(
                "A {what} of {value:.3} is outside {name}'s calibrated range, which ends at {limit}."
            )
        };
        beyond.map(sentence).collect()
    }
}
