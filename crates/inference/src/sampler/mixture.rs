//! A mixture of Gaussians on the unit cube, which can be drawn from and whose density is known.
//!
//! A draw that leaves the cube, or lands over half a turn from its mean on a periodic axis, is
//! lost. The density is that of the draws that remain, and so integrates to less than 1.

use chirpwave_math::{LANES, Lanes, Random, Real};
use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};
use std::f64::consts::TAU;

#[derive(Clone, Deserialize, Serialize)]
pub struct Component {
    pub share: f64,
    pub(super) mean: Vec<f64>,
    /// The axes along which it is uniform.
    pub(super) flat: Vec<bool>,
    /// The Cholesky factor of the covariance and its inverse, by rows. The inverse's are zero
    /// where an axis is flat.
    root: Vec<f64>,
    whitener: Vec<f64>,
    log_height: f64,
}

#[derive(Clone, Deserialize, Serialize)]
pub struct Mixture {
    pub(super) periodic: Vec<bool>,
    pub(super) components: Vec<Component>,
}

/// Takes a group's first index, its coordinates, the logarithm of the density, and each component's
/// share of that density.
type Visit<'a> = dyn FnMut(usize, &[Lanes], Lanes, &[Lanes]) + 'a;

impl Component {
    /// None unless the covariance of the axes that are not flat is positive.
    pub fn new(
        share: f64,
        mean: Vec<f64>,
        flat: Vec<bool>,
        covariance: impl Fn(usize, usize) -> f64,
    ) -> Option<Self> {
        let size = mean.len();
        let entry = |i: usize, j| {
            if flat[i] || flat[j] { f64::from(i == j) / 12.0 } else { covariance(i, j) }
        };
        let lower = DMatrix::from_fn(size, size, entry).cholesky()?.unpack();
        let inverse = lower.solve_lower_triangular(&DMatrix::identity(size, size))?;
        let entries = || (0..size * size).map(|index| (index / size, index % size));
        let shaped = (0..size).filter(|&axis| !flat[axis]);
        let log_height: f64 = shaped.map(|axis| -(lower[(axis, axis)] * TAU.sqrt()).ln()).sum();
        log_height.is_finite().then(|| Self {
            share,
            root: entries().map(|at| lower[at]).collect(),
            whitener: entries().map(|at| if flat[at.0] { 0.0 } else { inverse[at] }).collect(),
            mean,
            flat,
            log_height,
        })
    }

    pub(super) fn uniform(dimension: usize, share: f64) -> Self {
        Self::new(share, vec![0.5; dimension], vec![true; dimension], |_, _| 0.0)
            .expect("a flat covariance is positive")
    }

    fn widened(&self, factor: f64, share: f64) -> Self {
        let shaped = self.flat.iter().filter(|&&flat| !flat).count();
        Self {
            share,
            root: self.root.iter().map(|entry| entry * factor).collect(),
            whitener: self.whitener.iter().map(|entry| entry / factor).collect(),
            log_height: self.log_height - shaped as f64 * factor.ln(),
            ..self.clone()
        }
    }

    /// Writes a normal vector with its covariance.
    pub(super) fn deviate(&self, random: &mut Random, out: &mut [f64]) {
        out.iter_mut().for_each(|normal| *normal = random.normal());
        for axis in (0..out.len()).rev() {
            let row = &self.root[axis * out.len()..][..=axis];
            out[axis] = row.iter().zip(&*out).map(|(entry, normal)| entry * normal).sum();
        }
    }
}

/// Up to [`LANES`] points from `first` on, by axis. Lanes past the last point repeat it.
pub(super) fn gather(points: &[f64], count: usize, first: usize, out: &mut [Lanes]) {
    let dimension = out.len();
    for (axis, lanes) in out.iter_mut().enumerate() {
        *lanes = Lanes::from_fn(|lane| points[(first + lane).min(count - 1) * dimension + axis]);
    }
}

impl Mixture {
    pub fn uniform(periodic: &[bool]) -> Self {
        Self::of(periodic, vec![Component::uniform(periodic.len(), 1.0)])
    }

    /// The shares may be in any unit.
    pub fn of(periodic: &[bool], mut components: Vec<Component>) -> Self {
        let total: f64 = components.iter().map(|component| component.share).sum();
        components.iter_mut().for_each(|component| component.share /= total);
        Self { periodic: periodic.to_vec(), components }
    }

    /// This with `share` of it given to another.
    pub fn blend(mut self, other: &Self, share: f64) -> Self {
        self.components.iter_mut().for_each(|component| component.share *= 1.0 - share);
        let scaled = |component: &Component| Component {
            share: component.share * share,
            ..component.clone()
        };
        self.components.extend(other.components.iter().map(scaled));
        self
    }

    /// With a broad copy of each Gaussian, since a proposal's tails must be heavier than its target's.
    pub fn with_tails(mut self) -> Self {
        const TAIL_SHARE: f64 = 0.14;
        let factor = 1.0 + 2.2 / (self.dimension() as f64 + 1.0).sqrt();
        for index in 0..self.components.len() {
            let component = &mut self.components[index];
            if component.flat.contains(&false) {
                let tail = component.widened(factor, component.share * TAIL_SHARE);
                component.share -= tail.share;
                self.components.push(tail);
            }
        }
        self
    }

    pub fn dimension(&self) -> usize {
        self.periodic.len()
    }

    /// Writes a draw. False if it is lost.
    pub fn draw(&self, random: &mut Random, point: &mut [f64]) -> bool {
        let mut rest = random.uniform();
        let chosen = self.components.iter().find(|component| {
            rest -= component.share;
            rest < 0.0
        });
        let component = chosen.unwrap_or(&self.components[0]);
        component.deviate(random, point);
        for (axis, coordinate) in point.iter_mut().enumerate() {
            if component.flat[axis] {
                *coordinate = random.uniform();
            } else if self.periodic[axis] && coordinate.abs() >= 0.5 {
                return false;
            } else {
                *coordinate += component.mean[axis];
            }
        }
        self.wrap(point)
    }

    /// Brings periodic coordinates into the cube. False if another lies outside it.
    pub(super) fn wrap(&self, point: &mut [f64]) -> bool {
        point.iter_mut().zip(&self.periodic).all(|(coordinate, &periodic)| {
            if periodic {
                *coordinate -= coordinate.floor();
            }
            (0.0..=1.0).contains(coordinate)
        })
    }

    /// Writes the way from a mean to the points, which on a periodic axis is the shorter one.
    #[inline]
    pub(super) fn offsets(&self, mean: &[f64], points: &[Lanes], out: &mut [Lanes]) {
        for (axis, offset) in out.iter_mut().enumerate() {
            *offset = points[axis] - mean[axis];
            if self.periodic[axis] {
                *offset -= offset.round();
            }
        }
    }

    /// Calls `visit` with each group of points.
    pub(super) fn for_each_group(&self, points: &[f64], count: usize, visit: &mut Visit) {
        let size = self.dimension();
        let zeros = |length| vec![Lanes::default(); length];
        let (mut group, mut offsets) = (zeros(size), zeros(size));
        let mut parts = zeros(self.components.len());
        let heights: Vec<f64> = self
            .components
            .iter()
            .map(|component| component.log_height + component.share.ln())
            .collect();
        for first in (0..count).step_by(LANES) {
            gather(points, count, first, &mut group);
            let mut greatest = Lanes::constant(f64::MIN);
            for ((part, component), &height) in parts.iter_mut().zip(&self.components).zip(&heights)
            {
                self.offsets(&component.mean, &group, &mut offsets);
                let mut square = Lanes::default();
                for axis in 0..size {
                    let row = component.whitener[axis * size..][..=axis].iter().zip(&offsets);
                    square += row.fold(Lanes::default(), |sum, (&w, &x)| sum + x * w).square();
                }
                *part = square * -0.5 + height;
                greatest = greatest.max(*part);
            }
            // The floor keeps products of shares clear of subnormal numbers, which are slow.
            let floor = Lanes::constant(-100.0);
            parts.iter_mut().for_each(|part| *part = (*part - greatest).max(floor).exp());
            let total = parts.iter().fold(Lanes::default(), |sum, &part| sum + part);
            let scale = total.recip();
            parts.iter_mut().for_each(|part| *part *= scale);
            visit(first, &group, greatest + total.ln(), &parts);
        }
    }

    pub fn log_densities(&self, points: &[f64], count: usize) -> Vec<f64> {
        let mut densities = Vec::with_capacity(count + LANES);
        self.for_each_group(points, count, &mut |_, _, density, _| {
            densities.extend(density.to_array())
        });
        densities.truncate(count);
        densities
    }
}
