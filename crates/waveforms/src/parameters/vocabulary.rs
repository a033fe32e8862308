//! The names of the parameters and the values that each may take.

use chirpwave_math::{LANES, Lanes};
use serde::Serialize;
use std::f64::consts::FRAC_PI_2;
use std::ops::{Index, IndexMut};
use tsify::Tsify;

/// Masses beyond these, in solar masses, are a mistake of units; the powers of them stay finite.
const MASSES: (f64, f64) = (1e-6, 1e12);
const ANY: (f64, f64) = (f64::MIN, f64::MAX);

/// What a parameter describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub enum Role {
    Mass,
    Tide,
    AlignedSpin,
    InPlaneSpin,
    /// The other spelling of the spins and of `iota`, which only a precessing model reads.
    SpinAngle,
    /// The shape of the orbit, which no built-in model has.
    Orbit,
    /// What turns a binary into h+ and hx.
    Observer,
    /// What turns h+ and hx into a detector's strain.
    SkyAndTime,
}

macro_rules! vocabulary {
    ($($variant:ident $name:literal $role:ident $domain:expr, $wanted:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Parameter { $($variant),* }

        impl Parameter {
            /// In the order of a [`Row`].
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            pub const fn role(self) -> Role {
                [$(Role::$role),*][self as usize]
            }

            /// The least and the greatest value.
            #[inline]
            pub fn domain(self) -> (f64, f64) {
                const DOMAINS: &[(f64, f64)] = &[$($domain),*];
                DOMAINS[self as usize]
            }

            /// The domain in words.
            pub fn wanted(self) -> &'static str {
                [$($wanted),*][self as usize]
            }
        }
    };
}

vocabulary! {
    Mass1 "m_1" Mass MASSES, "a positive mass in solar masses, from 1e-6 to 1e12";
    Mass2 "m_2" Mass MASSES, "a positive mass in solar masses, from 1e-6 to 1e12";
    ChirpMass "M_c" Mass MASSES, "a positive mass in solar masses, from 1e-6 to 1e12";
    TotalMass "M" Mass MASSES, "a positive mass in solar masses, from 1e-6 to 1e12";
    Eta "eta" Mass (f64::MIN_POSITIVE, 0.25 + 1e-12), "a symmetric mass ratio above 0 and at most 0.25";
    MassRatio "q" Mass (f64::MIN_POSITIVE, f64::MAX), "a positive mass ratio, m_2 / m_1";
    Lambda1 "lambda_1" Tide (0.0, 1e9), "a tidal deformability from 0 to 1e9";
    Lambda2 "lambda_2" Tide (0.0, 1e9), "a tidal deformability from 0 to 1e9";
    LambdaTilde "lambda_tilde" Tide (0.0, 1e10), "a tidal deformability from 0 to 1e10";
    DeltaLambdaTilde "delta_lambda_tilde" Tide ANY, "a finite number";
    Spin1 "s1_z" AlignedSpin (-1.0, 1.0), "a dimensionless spin from -1 to 1";
    Spin2 "s2_z" AlignedSpin (-1.0, 1.0), "a dimensionless spin from -1 to 1";
    Distance "d_L" Observer (1e-30, 1e30), "a positive distance in Mpc, from 1e-30 to 1e30";
    Phase "phase_c" Observer ANY, "a finite angle in radians";
    Inclination "iota" Observer ANY, "a finite angle in radians";
    RightAscension "ra" SkyAndTime ANY, "a finite angle in radians";
    Declination "dec" SkyAndTime (-FRAC_PI_2 - 1e-4, FRAC_PI_2 + 1e-4), "an angle in radians from -pi/2 to pi/2";
    Polarization "psi" SkyAndTime ANY, "a finite angle in radians";
    Time "t_c" SkyAndTime ANY, "a finite number of seconds after the trigger time";
    Spin1X "s1_x" InPlaneSpin (-1.0, 1.0), "a dimensionless spin from -1 to 1";
    Spin1Y "s1_y" InPlaneSpin (-1.0, 1.0), "a dimensionless spin from -1 to 1";
    Spin2X "s2_x" InPlaneSpin (-1.0, 1.0), "a dimensionless spin from -1 to 1";
    Spin2Y "s2_y" InPlaneSpin (-1.0, 1.0), "a dimensionless spin from -1 to 1";
    Eccentricity "eccentricity" Orbit (0.0, 0.0), "0";
    Size1 "a_1" SpinAngle (0.0, 1.0), "the size of a dimensionless spin, from 0 to 1";
    Size2 "a_2" SpinAngle (0.0, 1.0), "the size of a dimensionless spin, from 0 to 1";
    Tilt1 "tilt_1" SpinAngle ANY, "a finite angle in radians";
    Tilt2 "tilt_2" SpinAngle ANY, "a finite angle in radians";
    Phi12 "phi_12" SpinAngle ANY, "a finite angle in radians";
    PhiJl "phi_jl" SpinAngle ANY, "a finite angle in radians";
    ThetaJn "theta_jn" SpinAngle ANY, "a finite angle in radians";
}

impl Parameter {
    pub const COUNT: usize = Self::ALL.len();

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|parameter| parameter.name() == name)
    }

    /// Its place in a list of variables. One that is not there gets a place past that of any derivative.
    pub fn index_in(self, variables: impl IntoIterator<Item = Self>) -> usize {
        variables.into_iter().position(|variable| variable == self).unwrap_or(usize::MAX)
    }

    #[inline]
    pub fn allows(self, value: f64) -> bool {
        let (least, greatest) = self.domain();
        value >= least && value <= greatest
    }
}

/// A value for every parameter. Only the slots of a [`ParameterSet`] mean anything.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Row(pub [f64; Parameter::COUNT]);

impl Row {
    /// The rows of a flat buffer.
    pub fn all_in(values: &[f64]) -> impl ExactSizeIterator<Item = Self> {
        values.as_chunks().0.iter().map(|&slots| Self(slots))
    }

    pub fn with(mut self, parameter: Parameter, value: f64) -> Self {
        self[parameter] = value;
        self
    }
}

/// A parameter of up to [`LANES`] rows. Lanes past the last row repeat the first ones.
#[inline]
pub fn gather(rows: &[Row], parameter: Parameter) -> Lanes {
    match <&[Row; LANES]>::try_from(rows) {
        Ok(full) => Lanes::from_fn(|lane| full[lane][parameter]),
        Err(_) => Lanes::from_fn(|lane| rows[lane % rows.len()][parameter]),
    }
}

impl Index<Parameter> for Row {
    type Output = f64;
    #[inline(always)]
    fn index(&self, parameter: Parameter) -> &f64 {
        &self.0[parameter as usize]
    }
}

impl IndexMut<Parameter> for Row {
    #[inline(always)]
    fn index_mut(&mut self, parameter: Parameter) -> &mut f64 {
        &mut self.0[parameter as usize]
    }
}

const _: () = assert!(Parameter::COUNT < 32, "JavaScript builds a set with signed 32-bit shifts");

/// Bit i stands for the parameter in slot i.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ParameterSet(pub u32);

impl FromIterator<Parameter> for ParameterSet {
    fn from_iter<I: IntoIterator<Item = Parameter>>(parameters: I) -> Self {
        Self(parameters.into_iter().fold(0, |bits, parameter| bits | 1 << parameter as u32))
    }
}

impl ParameterSet {
    pub const OBSERVER: Self = Self::with_role(Role::Observer);
    pub const SKY_AND_TIME: Self = Self::with_role(Role::SkyAndTime);
    pub const EXTRINSIC: Self = Self::OBSERVER.union(Self::SKY_AND_TIME);

    pub const fn with_role(role: Role) -> Self {
        let (mut bits, mut slot) = (0, 0);
        while slot < Parameter::COUNT {
            bits |= ((Parameter::ALL[slot].role() as u32 == role as u32) as u32) << slot;
            slot += 1;
        }
        Self(bits)
    }

    pub const fn of(parameters: &[Parameter]) -> Self {
        match parameters {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub const fn has(self, parameter: Parameter) -> bool {
        self.0 >> parameter as u32 & 1 == 1
    }

    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    pub const fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    #[inline]
    pub fn iter(self) -> impl Iterator<Item = Parameter> {
        let mut rest = self.0;
        std::iter::from_fn(move || {
            let slot = rest.trailing_zeros() as usize;
            rest &= rest.wrapping_sub(1);
            Parameter::ALL.get(slot).copied()
        })
    }
}
