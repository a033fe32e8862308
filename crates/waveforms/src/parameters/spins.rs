//! The spellings of the spins, and with them of the line of sight.

use super::Parameter::{self, *};
use super::layout::{AGREEMENT, missing};
use super::{Fault, Orbit, ParameterSet, Role, Row, SpinAngles};
use crate::{Binary, Info, Orientation, Spins};
use chirpwave_math::{Complex, Real, Result};
use std::f64::consts::{PI, TAU};

pub(super) const ALIGNED: ParameterSet = ParameterSet::with_role(Role::AlignedSpin);
pub(super) const IN_PLANE: ParameterSet = ParameterSet::with_role(Role::InPlaneSpin);
pub(super) const ANGLES: ParameterSet = ParameterSet::with_role(Role::SpinAngle);
/// The angles that only say where the observer is.
const SIGHT: ParameterSet = ParameterSet::of(&[PhiJl, ThetaJn]);
pub(super) const CARTESIAN: ParameterSet =
    ALIGNED.union(IN_PLANE).union(ParameterSet::of(&[Inclination]));

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spelling {
    None,
    Aligned,
    /// For a precessing model.
    Cartesian,
    Angles,
}

impl Spins {
    /// The kind that a set of parameters gives in full.
    pub fn among(given: ParameterSet) -> Self {
        let has_all = |set: ParameterSet| set.without(given).0 == 0;
        if has_all(ANGLES.without(SIGHT)) || has_all(ALIGNED.union(IN_PLANE)) {
            Self::Precessing
        } else {
            Self::Aligned
        }
    }
}

impl Spelling {
    /// The spelling that is given, and what the caller then needs with the spins. Angles come first,
    /// since more follows from them.
    pub fn of(
        info: &Info,
        given: ParameterSet,
        needed: ParameterSet,
    ) -> Result<(Self, ParameterSet)> {
        let is_seen = needed.has(Inclination);
        let has_all = |set: ParameterSet| set.without(given).0 == 0;
        let has_any = |set: ParameterSet| set.intersection(given).0 != 0;
        let angles = if is_seen { ANGLES } else { ANGLES.without(SIGHT) };
        Ok(match info.spins {
            Spins::None => (Self::None, needed),
            Spins::Aligned => (Self::Aligned, needed.union(ALIGNED)),
            _ if has_all(angles) || (has_any(ANGLES) && !has_any(IN_PLANE)) => {
                (Self::Angles, needed.without(CARTESIAN).union(angles))
            }
            _ if has_any(ALIGNED.union(IN_PLANE)) => {
                (Self::Cartesian, needed.union(ALIGNED).union(IN_PLANE))
            }
            _ => {
                let choices = "s1_x to s2_z with iota, or a_1, a_2, tilt_1, tilt_2, phi_12 and phi_jl with theta_jn";
                return Err(missing(info.name, "the spins", choices));
            }
        })
    }

    pub fn precesses(self) -> bool {
        matches!(self, Self::Cartesian | Self::Angles)
    }

    /// Gives a binary its precessing spins, which are those at `frequency`, in Hz.
    #[inline(never)]
    pub fn orient<T: Real>(
        self,
        binary: &mut Binary<T>,
        frequency: f64,
        value: &dyn Fn(Parameter) -> T,
    ) {
        let phase = value(Phase);
        let (inclination, spins) = if self == Self::Angles {
            let velocity = (binary.mass_seconds() * (PI * frequency)).cbrt();
            Orbit { fractions: binary.masses.fractions, velocity, phase }.to_cartesian(
                &SpinAngles {
                    theta_jn: value(ThetaJn),
                    phi_jl: value(PhiJl),
                    tilts: [Tilt1, Tilt2].map(value),
                    phi_12: value(Phi12),
                    sizes: [Size1, Size2].map(value),
                },
            )
        } else {
            (
                value(Inclination),
                [[Spin1X, Spin1Y, Spin1], [Spin2X, Spin2Y, Spin2]].map(|names| names.map(value)),
            )
        };
        binary.spins = spins.map(|[_, _, z]| z);
        binary.orientation = Some(Orientation {
            in_plane: spins.map(|[x, y, _]| Complex::new(x, y)),
            inclination,
            phase,
        });
    }
}

/// Refuses a spin whose components are each within the domain, and together outside it.
pub(super) fn check_sizes(binary: &Binary<f64>) -> std::result::Result<(), Fault> {
    match (1..).zip(binary.spin_sizes()).find(|&(_, size)| size > 1.0 + 1e-12) {
        Some((body, value)) => Err(Fault::SpinSize { body, value }),
        None => Ok(()),
    }
}

/// Refuses a second spelling of the spins, among `redundant`, that is not the binary's. `used` says
/// whether the binary's line of sight and phase are known, which some of them depend on.
pub(super) fn check_agreement(
    binary: &Binary<f64>,
    frequency: f64,
    row: &Row,
    [used, redundant]: [ParameterSet; 2],
) -> std::result::Result<(), Fault> {
    let Some(Orientation { in_plane, inclination, phase }) = binary.orientation else {
        return Ok(());
    };
    let spins = [0, 1].map(|body| [in_plane[body].re, in_plane[body].im, binary.spins[body]]);
    let velocity = Real::cbrt(PI * binary.mass_seconds() * frequency);
    let angles = Orbit { fractions: binary.masses.fractions, velocity, phase }
        .to_angles(inclination, &spins);
    let is_seen = used.has(Inclination) || used.has(ThetaJn);
    let is_turned = is_seen && used.has(Phase);
    let across = in_plane.map(Complex::abs);
    // Each with how far the source moves as it changes by 1, which is 0 if it cannot be compared.
    let implied = [
        (Spin1, spins[0][2], 1.0),
        (Spin2, spins[1][2], 1.0),
        (Inclination, inclination, f64::from(is_seen)),
        (Spin1X, spins[0][0], f64::from(is_turned)),
        (Spin1Y, spins[0][1], f64::from(is_turned)),
        (Spin2X, spins[1][0], f64::from(is_turned)),
        (Spin2Y, spins[1][1], f64::from(is_turned)),
        (Size1, angles.sizes[0], 1.0),
        (Size2, angles.sizes[1], 1.0),
        (Tilt1, angles.tilts[0], angles.sizes[0]),
        (Tilt2, angles.tilts[1], angles.sizes[1]),
        (Phi12, angles.phi_12, across[0].min(across[1])),
        (ThetaJn, angles.theta_jn, f64::from(is_turned)),
        (
            PhiJl,
            angles.phi_jl,
            f64::from(is_turned) * binary.total_in_plane_spin().abs() * angles.theta_jn.sin(),
        ),
    ];
    for (parameter, implied, lever) in implied.into_iter().filter(|&(name, ..)| redundant.has(name))
    {
        let (value, difference) = (row[parameter], row[parameter] - implied);
        if (difference - TAU * (difference / TAU).round()).abs() * lever > SPIN_AGREEMENT {
            return Err(Fault::Conflict { parameter, value, implied });
        }
    }
    Ok(())
}

/// Rounding each of the angles to six decimals moves a component by a few times that.
const SPIN_AGREEMENT: f64 = 10.0 * AGREEMENT;
