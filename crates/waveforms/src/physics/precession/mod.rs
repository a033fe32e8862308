//! Precession, as a twist of the modes of a frame that follows the orbit (arXiv:2004.06503).
//!
//! Euler angles lead from that frame to the one whose z axis is the total angular momentum J. They
//! come from [`Nnlo`] or [`Msa`], as functions of the velocity v = (pi M f)^(1/3) of the (2,2) mode.
//! A [`Twist`] joins them with the fixed rotation from J to the observer.

/// A struct of numbers and of arrays of them, with a `map` that converts each number.
macro_rules! numbers {
    ($(#[$doc:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_doc:meta])* $field_visibility:vis $field:ident $([$length:literal])?,)*
    }) => {
        $(#[$doc])*
        $visibility struct $name<T> {
            $($(#[$field_doc])* $field_visibility $field: numbers!(@type $($length)?),)*
        }

        impl<T> $name<T> {
            pub(super) fn map<U>(&self, convert: &dyn Fn(&T) -> U) -> $name<U> {
                $name { $($field: numbers!(@map self.$field, convert $(, $length)?),)* }
            }
        }
    };
    (@type) => { T };
    (@type $length:literal) => { [T; $length] };
    (@map $value:expr, $convert:ident) => { $convert(&$value) };
    (@map $value:expr, $convert:ident, $length:literal) => { $value.each_ref().map($convert) };
}

mod msa;
mod nnlo;
mod spin_cubic;

pub use msa::Msa;
pub use nnlo::Nnlo;

use crate::{Binary, Planar};
use chirpwave_math::{Complex, Real, Rotation, horner};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The rotation Rz(alpha) Ry(beta) Rz(-epsilon), but for constants in alpha and epsilon.
#[derive(Clone, Copy, Debug)]
pub struct Euler<T> {
    pub alpha: T,
    pub epsilon: T,
    /// The cosine and the sine of beta / 2.
    pub half_beta: [T; 2],
}

/// c0 / v^3 + c1 / v^2 + c2 / v + c3 ln v + c4 v
#[inline(always)]
fn angle_series<T: Real>([c0, c1, c2, c3, c4]: &[T; 5], v: T, inverse: T, logarithm: T) -> T {
    ((*c0 * inverse + *c1) * inverse + *c2) * inverse + *c3 * logarithm + *c4 * v
}

/// The size of the orbital angular momentum over M^2: eta / v times 1 + v^2 (c0 + c1 v + ...).
#[inline(always)]
fn orbital_momentum<T: Real>(newtonian: T, corrections: &[T; 5], v: T) -> T {
    newtonian * (horner(corrections, v, |c| c) * v.square() + 1.0)
}

/// Those corrections without spin, to 3PN.
pub fn orbital_corrections<T: Real>(eta: T) -> [T; 5] {
    let zero = T::constant(0.0);
    let third = [135.0 / 16.0, -6889.0 / 144.0 + 41.0 / 24.0 * PI * PI, 31.0 / 24.0, 7.0 / 1296.0];
    let [first, second, third] =
        [&[1.5, 1.0 / 6.0][..], &[27.0 / 8.0, -19.0 / 8.0, 1.0 / 24.0], &third]
            .map(|series| chirpwave_math::polynomial(eta, series));
    [first, zero, second, zero, third]
}

numbers! {
    /// What leads from the Euler angles to the observer.
    struct Frame {
        /// v over the cube root of the (2,2) mode's frequency in Hz.
        velocity_scale,
        /// What is taken from alpha and from epsilon.
        offsets[2],
        /// The parts of the rotation from the frame of J, turned so that L lies at the azimuth pi at the
        /// reference frequency, to the observer's.
        to_observer[4],
        /// The azimuth of J about L, at the reference frequency.
        azimuth,
        /// 1 where the NNLO angles stand in for MSA's, and else 0.
        falls_back,
    }
}

/// How one source's co-precessing frame is turned for its observer, at any frequency.
pub struct Twist<T> {
    /// With both kinds, each lane uses one.
    msa: Option<Msa<T>>,
    nnlo: Option<Nnlo<T>>,
    frame: Frame<T>,
}

impl<T: Real> Twist<T> {
    /// For a binary with body 1 the heavier, and MSA's angles where they hold. `nnlo` is asked for
    /// only if it is needed. `aligned_azimuth` stands in for that of a J with no part in the plane.
    #[inline(never)]
    pub fn new(
        binary: &Binary<T>,
        f_ref: f64,
        aligned_azimuth: T,
        msa: Option<Msa<T>>,
        nnlo: &dyn Fn() -> Nnlo<T>,
    ) -> Self {
        let (zero, half) = (T::constant(0.0), T::constant(0.5));
        let falls_back = msa.as_ref().map_or(T::constant(1.0), |msa| msa.has_failed);
        let nnlo = T::any(half.less_than(falls_back)).then(nnlo);
        let msa = msa.filter(|_| T::any(falls_back.less_than(half)));
        let velocity_scale = (binary.mass_seconds() * PI).cbrt();
        let frame = Frame {
            velocity_scale,
            offsets: [zero; 2],
            to_observer: [zero; 4],
            azimuth: zero,
            falls_back,
        };
        let mut twist = Self { msa, nnlo, frame };

        let velocity = velocity_scale * Real::cbrt(f_ref);
        let orbital =
            twist.either(|msa| [msa.reference_momentum], |nnlo| [nnlo.momentum(velocity)])[0];
        let in_plane = binary.total_in_plane_spin();
        let polar = in_plane.abs_or_zero().atan2(orbital + binary.total_spin());
        let is_tilted = zero.less_than(in_plane.norm_sqr());
        let azimuth = T::select(is_tilted, in_plane.im.atan2(in_plane.re), aligned_azimuth);
        let (at_reference, observer) = (twist.euler(velocity), binary.orientation());
        twist.frame.azimuth = azimuth;
        twist.frame.offsets = [at_reference.alpha, at_reference.epsilon - azimuth + FRAC_PI_2];
        twist.frame.to_observer = (Rotation::about_y(-observer.inclination)
            * Rotation::about_z(observer.phase + azimuth - FRAC_PI_2)
            * Rotation::about_y(polar))
        .parts();
        twist
    }

    /// Each lane's result under its own kind of angles.
    #[inline(always)]
    fn either<const N: usize>(
        &self,
        of_msa: impl Fn(&Msa<T>) -> [T; N],
        of_nnlo: impl Fn(&Nnlo<T>) -> [T; N],
    ) -> [T; N] {
        match (self.msa.as_ref().map(of_msa), self.nnlo.as_ref().map(of_nnlo)) {
            (Some(msa), Some(nnlo)) => {
                let holds = self.frame.falls_back.less_than(T::constant(0.5));
                std::array::from_fn(|index| T::select(holds, msa[index], nnlo[index]))
            }
            (msa, nnlo) => msa.or(nnlo).expect("a twist has one kind of angles at least"),
        }
    }

    /// The size of the remnant's spin, from what it would be without precession.
    pub fn final_spin(&self, binary: &Binary<T>, aligned: T) -> T {
        let [square] = self.either(
            |msa| [msa.final_spin_squared(aligned - binary.total_spin())],
            |nnlo| [nnlo.in_plane_spin.square() + aligned.square()],
        );
        let size = square.max(T::constant(1e-300)).sqrt().min(T::constant(1.0));
        T::select(aligned.less_than(T::constant(0.0)), -size, size)
    }

    #[inline(never)]
    fn euler(&self, velocity: T) -> Euler<T> {
        let parts = |Euler { alpha, epsilon, half_beta: [cos, sin] }| [alpha, epsilon, cos, sin];
        let [alpha, epsilon, cos, sin] =
            self.either(|msa| parts(msa.at(velocity)), |nnlo| parts(nnlo.at(velocity)));
        Euler {
            alpha: alpha - self.frame.offsets[0],
            epsilon: epsilon - self.frame.offsets[1],
            half_beta: [cos, sin],
        }
    }

    /// From the co-precessing frame to the observer's, when the (2,2) mode's frequency in Hz has this cube root.
    #[inline(never)]
    pub fn at(&self, root: T) -> Rotation<T> {
        let Euler { alpha, epsilon, half_beta: [cos, sin] } =
            self.euler(root * self.frame.velocity_scale);
        let a = Complex::from_turns((alpha - epsilon) * (0.5 / TAU)).scale(cos);
        let b = Complex::from_turns((alpha + epsilon) * (-0.5 / TAU)).scale(sin);
        Rotation::from_parts(self.frame.to_observer) * Rotation { a, b }
    }

    /// Alpha, beta and gamma in the same place, in the frame of J whose x-z plane has the observer.
    pub fn euler_angles(&self, root: T) -> [T; 3] {
        let Euler { alpha, epsilon, half_beta: [cos, sin] } =
            self.euler(root * self.frame.velocity_scale);
        let Rotation { a, b } = Rotation::from_parts(self.frame.to_observer);
        let sight = a * b;
        [alpha + sight.im.atan2(sight.re) + PI, sin.atan2(cos) * 2.0, -epsilon + FRAC_PI_2]
    }
}

impl<T> Twist<T> {
    /// The same with each number converted.
    pub fn map<U: Real>(&self, convert: &dyn Fn(&T) -> U) -> Twist<U> {
        let (frame, half) = (self.frame.map(convert), U::constant(0.5));
        Twist {
            msa: self
                .msa
                .as_ref()
                .filter(|_| U::any(frame.falls_back.less_than(half)))
                .map(|msa| msa.map(convert)),
            nnlo: self
                .nnlo
                .as_ref()
                .filter(|_| U::any(half.less_than(frame.falls_back)))
                .map(|nnlo| nnlo.map(convert)),
            frame,
        }
    }
}

impl<T: Planar> Twist<T> {
    pub fn is_finite(&self) -> bool {
        let numbers = self.frame.offsets.iter().chain(&self.frame.to_observer);
        numbers
            .flat_map(|number| (0..T::PLANES).map(|plane| number.plane(plane)))
            .all(f64::is_finite)
    }
}
