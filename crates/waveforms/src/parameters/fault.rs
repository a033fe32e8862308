//! Why a row cannot be evaluated. Words are made only when someone asks for them.

use super::Parameter;
use chirpwave_math::{Error, ErrorCode, Shown};

#[derive(Clone, Debug, PartialEq)]
pub enum Fault {
    Domain {
        parameter: Parameter,
        value: f64,
    },
    /// The heavier mass over the lighter is past what the model allows.
    MassRatio {
        model: &'static str,
        value: f64,
        limit: f64,
    },
    /// The components of a body's spin give it a size above 1.
    SpinSize {
        body: usize,
        value: f64,
    },
    /// The tilde spelling implies a deformability outside its domain.
    ImpliedTides {
        parameter: Parameter,
        value: f64,
    },
    /// The model's fits give no finite waveform for these masses and spins.
    Unphysical {
        model: &'static str,
    },
    /// A frequency that the (2,2) mode does not reach before its peak, in Hz.
    PastPeak {
        name: &'static str,
        value: f64,
        peak: f64,
    },
    /// `t_c` puts the merger outside the data, where it would wrap around.
    OutsideData {
        value: f64,
        earliest: f64,
        latest: f64,
    },
    Conflict {
        parameter: Parameter,
        value: f64,
        implied: f64,
    },
    Unsupported {
        model: &'static str,
        parameter: Parameter,
        value: f64,
    },
    /// A fault too rare for its words to cost anything.
    Other(Box<Error>),
}

impl Fault {
    /// Whether the fault is the caller's mistake, and so stops a batch. The others are places that
    /// a sampler may wander into, and give an invalid row.
    pub fn is_mistake(&self) -> bool {
        self.code() != ErrorCode::OutOfDomain
    }

    /// The error for a fault in one row of a batch.
    pub fn in_row(self, index: usize) -> Error {
        Error { row: Some(index), ..self.into() }
    }

    fn code(&self) -> ErrorCode {
        match self {
            Self::Conflict { .. } => ErrorCode::ConflictingParameters,
            Self::Unsupported { .. } => ErrorCode::UnsupportedPhysics,
            Self::Other(error) => error.code,
            _ => ErrorCode::OutOfDomain,
        }
    }

    fn words(self) -> (String, String, Option<f64>) {
        let stated =
            |parameter: Parameter, value| format!("{} = {}", parameter.name(), Shown(value));
        match self {
            Self::Domain { parameter, value } => (
                format!("{} is out of range.", stated(parameter, value)),
                format!("Give {}.", parameter.wanted()),
                Some(value),
            ),
            Self::MassRatio { model, value, limit } => (
                format!("The mass ratio is {} to 1, out of range for {model}.", Shown(value)),
                format!("Give masses, q or eta with a ratio from 1 to {limit}."),
                Some(value),
            ),
            Self::SpinSize { body, value } => (
                format!("s{body}_x, s{body}_y and s{body}_z give a spin of size {}.", Shown(value)),
                "Give components whose squares add up to at most 1.".into(),
                Some(value),
            ),
            Self::ImpliedTides { parameter, value } => (
                format!("lambda_tilde and delta_lambda_tilde imply {}.", stated(parameter, value)),
                format!("Choose them so that each body has {}.", parameter.wanted()),
                Some(value),
            ),
            Self::Unphysical { model } => (
                format!("{model}'s fits give no physical remnant for these masses and spins."),
                "Move s1_z and s2_z away from 1, or the mass ratio towards 1.".into(),
                None,
            ),
            Self::PastPeak { name, value, peak } => (
                format!(
                    "{name} = {} Hz is past the peak, which this source reaches at {} Hz.",
                    Shown(value),
                    Shown(peak)
                ),
                format!("Give a lower {name}, or lighter masses."),
                Some(value),
            ),
            Self::OutsideData { value, earliest, latest } => (
                format!("{} puts the merger outside the data.", stated(Parameter::Time, value)),
                format!("Give seconds after the trigger time, from {earliest:.3} to {latest:.3}."),
                Some(value),
            ),
            Self::Conflict { parameter, value, implied } => (
                format!(
                    "{} contradicts the other parameters, which imply {}.",
                    stated(parameter, value),
                    Shown(implied)
                ),
                "Give one spelling, or values that agree to 1e-6.".into(),
                Some(value),
            ),
            Self::Unsupported { model, parameter, value } => (
                format!("{} is physics that {model} lacks.", stated(parameter, value)),
                "Set it to 0, leave it out, or use a model that has it.".into(),
                Some(value),
            ),
            Self::Other(error) => (error.problem, error.remedy, error.value),
        }
    }
}

impl From<Fault> for Error {
    #[cold]
    fn from(fault: Fault) -> Self {
        let code = fault.code();
        let subject = match &fault {
            Fault::PastPeak { name, .. } => Some(*name),
            Fault::Other(error) => error.subject,
            _ => None,
        };
        let (problem, remedy, value) = fault.words();
        Self { value, subject, ..Self::new(code, problem, remedy) }
    }
}

impl From<Error> for Fault {
    #[cold]
    fn from(error: Error) -> Self {
        Self::Other(Box::new(error))
    }
}
