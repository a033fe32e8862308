//! What a component is, and how it enters h+ and hx.

use super::{Lm, ModeSet};
use crate::Parameter::{self, Distance, Inclination, Phase};
use crate::physics::spherical_harmonics::spin_weighted;
use chirpwave_math::{Complex, Real};
use std::f64::consts::{PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Component {
    /// A mode with its mirror, at 1 Mpc and `phase_c` = 0. It does not depend on the observer.
    Harmonic(Lm),
    /// h+ or a part of it, for the observer that the parameters give. With an order m, it goes as
    /// exp(i m `phase_c`).
    Plus { order: Option<i32> },
    /// The same for hx.
    Cross { order: Option<i32> },
    /// What the co-precessing modes of one order add to one circular polarisation, at 1 Mpc. The
    /// `handedness` is 1 for the one that is seen from above the orbit, and else -1.
    Circular { order: i32, handedness: f64 },
}

/// A component H adds `plus` `scale` H to h+, and -i `cross` `scale` H to hx.
#[derive(Clone, Copy, Debug)]
pub struct Projection<T> {
    pub plus: T,
    pub cross: T,
    pub scale: Complex<T>,
}

/// The factors of the dominant mode in h+ and in i hx.
pub fn inclination_factors<T: Real>(inclination: T) -> [T; 2] {
    let (_, cosine) = inclination.sin_cos();
    [(cosine.square() + 1.0) * 0.5, cosine]
}

/// The same for any mode: its harmonic and its mirror's, over the (2,2) harmonic on the axis.
#[inline(never)]
fn harmonic_factors<T: Real>(lm: Lm, inclination: T) -> [T; 2] {
    let unit = (0.8 * PI).sqrt();
    let direct = spin_weighted(lm.l, lm.m, inclination) * unit;
    let mirror = spin_weighted(lm.l, -lm.m, inclination) * (unit * lm.parity());
    [direct + mirror, direct - mirror]
}

impl Component {
    /// The components of a model of the dominant mode.
    pub const DOMINANT: &[Self] = &[Self::Harmonic(Lm::DOMINANT)];

    pub fn polarizations(order: Option<i32>) -> Vec<Self> {
        vec![Self::Plus { order }, Self::Cross { order }]
    }

    /// Two for each order, as the orders first come among the modes.
    pub fn circular(modes: ModeSet) -> Vec<Self> {
        let mut components = Vec::new();
        for Lm { m: order, .. } in modes.iter() {
            let pair = [1.0, -1.0].map(|handedness| Self::Circular { order, handedness });
            if !components.contains(&pair[0]) {
                components.extend(pair);
            }
        }
        components
    }

    /// The m for which its part of the strain goes as exp(i m `phase_c`), if there is one. With
    /// precession that holds at fixed spin angles, and not at fixed Cartesian spins.
    pub fn order(self) -> Option<i32> {
        match self {
            Self::Harmonic(Lm { m: order, .. }) | Self::Circular { order, .. } => Some(order),
            Self::Plus { order } | Self::Cross { order } => order,
        }
    }

    #[inline]
    pub fn projection<T: Real>(self, value: impl Fn(Parameter) -> T) -> Projection<T> {
        let (zero, one) = (T::constant(0.0), T::constant(1.0));
        match self {
            Self::Harmonic(lm) => {
                let [plus, cross] = match lm {
                    Lm::DOMINANT => inclination_factors(value(Inclination)),
                    _ => harmonic_factors(lm, value(Inclination)),
                };
                let turns = value(Phase) / (TAU / f64::from(lm.m));
                let scale = Complex::from_turns(turns).scale(value(Distance).recip());
                Projection { plus, cross, scale }
            }
            Self::Circular { handedness, .. } => {
                let scale = Complex::new(value(Distance).recip(), zero);
                Projection { plus: one, cross: T::constant(handedness), scale }
            }
            Self::Plus { .. } => {
                Projection { plus: one, cross: zero, scale: Complex::new(one, zero) }
            }
            Self::Cross { .. } => {
                Projection { plus: zero, cross: one, scale: Complex::new(zero, one) }
            }
        }
    }
}

impl<T: Real> Projection<T> {
    /// The component's weight in a detector with the antenna pattern F+, Fx.
    #[inline(always)]
    pub fn weight(&self, [plus, cross]: [T; 2]) -> Complex<T> {
        Complex::new(plus * self.plus, -cross * self.cross) * self.scale
    }
}
