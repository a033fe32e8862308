//! The one error of every crate. JavaScript receives it as a `ChirpwaveError`.

use std::fmt;

pub type Result<T> = std::result::Result<T, Error>;

/// The kinds of fault that Rust reports: a subset of `ErrorCode` in ts/errors.ts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorCode {
    InvalidArgument,
    MissingParameter,
    ConflictingParameters,
    UnsupportedPhysics,
    OutOfDomain,
    NotDifferentiable,
    InvalidPrior,
    InvalidData,
    OutOfRange,
    InvalidFile,
    LimitExceeded,
}

impl ErrorCode {
    pub fn name(self) -> &'static str {
        match self {
            Self::InvalidArgument => "INVALID_ARGUMENT",
            Self::MissingParameter => "MISSING_PARAMETER",
            Self::ConflictingParameters => "CONFLICTING_PARAMETERS",
            Self::UnsupportedPhysics => "UNSUPPORTED_PHYSICS",
            Self::OutOfDomain => "OUT_OF_DOMAIN",
            Self::NotDifferentiable => "NOT_DIFFERENTIABLE",
            Self::InvalidPrior => "INVALID_PRIOR",
            Self::InvalidData => "INVALID_DATA",
            Self::OutOfRange => "OUT_OF_RANGE",
            Self::InvalidFile => "INVALID_FILE",
            Self::LimitExceeded => "LIMIT_EXCEEDED",
        }
    }
}

/// What went wrong and what to do about it, each as a sentence.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{problem} {remedy}")]
pub struct Error {
    pub code: ErrorCode,
    pub problem: String,
    pub remedy: String,
    /// The offending number, where there is one.
    pub value: Option<f64>,
    /// The setting that is at fault, for callers that can do without it.
    pub subject: Option<&'static str>,
    /// The row of a batch that is at fault.
    pub row: Option<usize>,
}

impl Error {
    #[cold]
    pub fn new(code: ErrorCode, problem: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (problem, remedy) = (problem.into(), remedy.into());
        Self { code, problem, remedy, value: None, subject: None, row: None }
    }

    pub fn with_value(self, value: f64) -> Self {
        Self { value: Some(value), ..self }
    }
}

/// A number as JavaScript prints it, for messages: `1e-46` and `Infinity`, not 46 zeros and `inf`.
pub struct Shown(pub f64);

impl fmt::Display for Shown {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            f64::INFINITY => write!(formatter, "Infinity"),
            f64::NEG_INFINITY => write!(formatter, "-Infinity"),
            x if x == 0.0 || (1e-6..1e21).contains(&x.abs()) => write!(formatter, "{x}"),
            x => write!(formatter, "{x:e}"),
        }
    }
}
