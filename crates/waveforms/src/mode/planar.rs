//! What lets one kernel fill a block of values, or that and a block for each derivative.

use super::Curve;
use chirpwave_math::{Dual, Lanes, Real};

/// The number type of one source: `f64`, or a dual whose derivatives get a block each.
pub trait Planar: Real {
    /// The same type over lanes of frequencies.
    type Wide: Real;
    /// The value and each derivative.
    const PLANES: usize;

    fn plane(&self, index: usize) -> f64;
    /// The curve itself, if it has no derivatives.
    fn plain(curve: &Curve<Self>) -> Option<&Curve<f64>>;
    fn from_planes(plane: impl Fn(usize) -> f64) -> Self;
    fn wide_from_planes(plane: impl Fn(usize) -> Lanes) -> Self::Wide;
    fn wide_plane(wide: &Self::Wide, index: usize) -> Lanes;

    #[inline(always)]
    fn widen(self) -> Self::Wide {
        Self::wide_from_planes(|index| Lanes::constant(self.plane(index)))
    }

    #[inline(always)]
    fn wide_fixed(value: Lanes) -> Self::Wide {
        Self::wide_from_planes(|index| if index == 0 { value } else { Lanes::constant(0.0) })
    }
}

impl Planar for f64 {
    type Wide = Lanes;
    const PLANES: usize = 1;

    #[inline(always)]
    fn plain(curve: &Curve<f64>) -> Option<&Curve<f64>> {
        Some(curve)
    }
    #[inline(always)]
    fn plane(&self, _: usize) -> f64 {
        *self
    }
    #[inline(always)]
    fn from_planes(plane: impl Fn(usize) -> f64) -> f64 {
        plane(0)
    }
    #[inline(always)]
    fn wide_from_planes(plane: impl Fn(usize) -> Lanes) -> Lanes {
        plane(0)
    }
    #[inline(always)]
    fn wide_plane(wide: &Lanes, _: usize) -> Lanes {
        *wide
    }
}

impl<const N: usize> Planar for Dual<f64, N> {
    type Wide = Dual<Lanes, N>;
    const PLANES: usize = N + 1;

    #[inline(always)]
    fn plain(_: &Curve<Self>) -> Option<&Curve<f64>> {
        None
    }
    #[inline(always)]
    fn plane(&self, index: usize) -> f64 {
        if index == 0 { self.value } else { self.tangent[index - 1] }
    }
    #[inline(always)]
    fn from_planes(plane: impl Fn(usize) -> f64) -> Self {
        Dual { value: plane(0), tangent: std::array::from_fn(|index| plane(index + 1)) }
    }
    #[inline(always)]
    fn wide_from_planes(plane: impl Fn(usize) -> Lanes) -> Self::Wide {
        let mut wide = Dual::fixed(plane(0));
        for index in 0..N {
            wide.tangent[index] = plane(index + 1);
        }
        wide
    }
    #[inline(always)]
    fn wide_plane(wide: &Self::Wide, index: usize) -> Lanes {
        if index == 0 { wide.value } else { wide.tangent[index - 1] }
    }
}
