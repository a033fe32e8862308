//! The density of directions on the sphere, and the area of its credible regions.
//!
//! Each sample carries a kernel with the shape of its nearest neighbours, so that the estimate
//! follows a thin ring or a small spot without a grid. A region is bounded by the level of density
//! that the right share of the samples exceeds, each without its own kernel. It therefore holds that
//! share of the posterior however rough the estimate is; roughness only makes it a little too large.

use crate::quantile;
use std::f64::consts::{PI, TAU};

type Vector = [f64; 3];

/// The area is the mean of 1 / density over about this many draws from the kernels.
const DRAWS: usize = 8000;
/// A kernel is shaped by this many neighbours times the root of the number of samples. More would
/// cut across the bend of a thin ring.
const NEIGHBOURS: f64 = 1.2;
/// This many consecutive directions share one list of nearby kernels.
const GROUP: usize = 16;
/// The variance of a kernel along any axis is at least this, in square radians.
const LEAST_VARIANCE: f64 = 1e-14;

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn squared_chord(a: Vector, b: Vector) -> f64 {
    let difference = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    dot(difference, difference)
}

fn directions(ra: &[f64], dec: &[f64]) -> Vec<Vector> {
    let unit = |(ra, dec): (&f64, &f64)| [dec.cos() * ra.cos(), dec.cos() * ra.sin(), dec.sin()];
    ra.iter().zip(dec).map(unit).collect()
}

/// Lambert's equal-area projection about a direction. The radius in its plane is the chord.
struct Chart {
    centre: Vector,
    axes: [Vector; 2],
}

impl Chart {
    /// The basis of Duff et al., JCGT 6(1), 2017, which has no singular direction.
    fn new(centre: Vector) -> Self {
        let [x, y, z] = centre;
        let sign = z.signum();
        let a = -1.0 / (sign + z);
        let first = [1.0 + sign * x * x * a, sign * x * y * a, -sign * x];
        Self { centre, axes: [first, [x * y * a, sign + y * y * a, -y]] }
    }

    fn place(&self, direction: Vector) -> [f64; 2] {
        let stretch = (2.0 / (1.0 + dot(self.centre, direction)).max(1e-12)).sqrt();
        self.axes.map(|axis| stretch * dot(axis, direction))
    }

    fn direction(&self, [u, v]: [f64; 2]) -> Option<Vector> {
        let square = u * u + v * v;
        let (along, across) = (1.0 - square / 2.0, (1.0 - square / 4.0).sqrt());
        let part = |at: usize| {
            along * self.centre[at] + across * (u * self.axes[0][at] + v * self.axes[1][at])
        };
        (square < 4.0).then(|| [part(0), part(1), part(2)])
    }
}

/// (4 / pi) (1 - r^2)^3 on the unit disc, whose variance is 1/10, mapped onto an ellipse.
struct Kernel {
    chart: Chart,
    /// The lower triangle of the map from the disc.
    shape: [f64; 3],
    /// No part of the ellipse is further from its centre.
    reach: f64,
    /// The share of the samples that lie at the centre.
    weight: f64,
    peak: f64,
}

impl Kernel {
    /// With the covariance of the `count` nearest of `all`.
    fn new(centre: Vector, weight: f64, all: &[Vector], count: usize) -> Self {
        let chart = Chart::new(centre);
        let mut chords: Vec<f64> = all.iter().map(|&other| squared_chord(other, centre)).collect();
        let furthest = quantile(&mut chords, count as f64 / all.len() as f64);
        let mut sums = [0.0; 6];
        for &near in all.iter().filter(|&&other| squared_chord(other, centre) <= furthest) {
            let [u, v] = chart.place(near);
            for (sum, term) in sums.iter_mut().zip([1.0, u, v, u * u, u * v, v * v]) {
                *sum += term;
            }
        }
        let [_, u, v, uu, uv, vv] = sums.map(|sum| sum / sums[0]);
        let a = (10.0 * (uu - u * u).max(LEAST_VARIANCE)).sqrt();
        let b = 10.0 * (uv - u * v) / a;
        let c = (10.0 * (vv - v * v) - b * b).max(10.0 * LEAST_VARIANCE).sqrt();
        let (shape, peak) = ([a, b, c], 4.0 / PI * weight / (a * c));
        Self { chart, shape, reach: dot(shape, shape).sqrt(), weight, peak }
    }

    fn density(&self, direction: Vector) -> f64 {
        let ([a, b, c], [u, v]) = (self.shape, self.chart.place(direction));
        let (x, y) = (u / a, (v - b * u / a) / c);
        self.peak * (1.0 - x * x - y * y).max(0.0).powi(3)
    }

    /// From a sequence that fills the square evenly: the multiples of two irrational numbers.
    fn draw(&self, index: usize) -> Option<Vector> {
        let [share, turns] =
            [0.754_877_666_2, 0.569_840_291].map(|step| (0.5 + step * index as f64).fract());
        let radius = (1.0 - share.sqrt().sqrt()).sqrt();
        let ([a, b, c], (sin, cos)) = (self.shape, (TAU * turns).sin_cos());
        self.chart.direction([a * radius * cos, radius * (b * cos + c * sin)])
    }
}

pub struct SkyDensity {
    kernels: Vec<Kernel>,
    /// The density at each sample, from the samples that lie elsewhere.
    at_samples: Vec<f64>,
    /// The density at each draw, and the steradians that the draw stands for.
    at_draws: Vec<(f64, f64)>,
}

impl SkyDensity {
    /// The cost goes as the square of the number of samples. Copies of one count as its weight.
    pub fn new(ra: &[f64], dec: &[f64]) -> Self {
        let samples = directions(ra, dec);
        let (mut distinct, mut copies) = (Vec::new(), Vec::new());
        for &sample in &samples {
            if let Some(at) = distinct.iter().position(|&other| other == sample) {
                copies[at] += 1;
            } else {
                distinct.push(sample);
                copies.push(1);
            }
        }
        let neighbours = (NEIGHBOURS * (distinct.len() as f64).sqrt()) as usize;
        let kernels = distinct.iter().zip(&copies).map(|(&centre, &count)| {
            Kernel::new(centre, count as f64 / samples.len() as f64, &distinct, neighbours)
        });
        let mut sky = Self { kernels: kernels.collect(), at_samples: vec![], at_draws: vec![] };
        let each = DRAWS / distinct.len().max(1) + 1;
        for (index, (kernel, &count)) in sky.kernels.iter().zip(&copies).enumerate() {
            let mut places = vec![kernel.chart.centre];
            places.extend((0..each).filter_map(|draw| kernel.draw(index * each + draw)));
            let densities = sky.in_group(&places);
            sky.at_samples.extend(std::iter::repeat_n(densities[0] - kernel.peak, count));
            let share = kernel.weight / each as f64;
            sky.at_draws.extend(densities[1..].iter().map(|&density| (density, share / density)));
        }
        sky
    }

    fn in_group(&self, places: &[Vector]) -> Vec<f64> {
        let middle = places[0];
        let radius =
            places.iter().map(|&place| squared_chord(place, middle)).fold(0.0, f64::max).sqrt();
        let mut densities = vec![0.0; places.len()];
        for kernel in &self.kernels {
            let is_within =
                |place, reach: f64| squared_chord(kernel.chart.centre, place) < reach * reach;
            if !is_within(middle, radius + kernel.reach) {
                continue;
            }
            for (density, &place) in densities.iter_mut().zip(places) {
                if is_within(place, kernel.reach) {
                    *density += kernel.density(place);
                }
            }
        }
        densities
    }

    /// Per steradian. It is quickest if consecutive directions are near each other.
    pub fn density(&self, ra: &[f64], dec: &[f64]) -> Vec<f64> {
        directions(ra, dec).chunks(GROUP).flat_map(|group| self.in_group(group)).collect()
    }

    /// The density at the edge of the region that holds `probability`.
    pub fn level(&self, probability: f64) -> f64 {
        quantile(&mut self.at_samples.clone(), 1.0 - probability)
    }

    /// Of that region, in steradians.
    pub fn area(&self, probability: f64) -> f64 {
        let level = self.level(probability).max(f64::MIN_POSITIVE);
        let inside = self.at_draws.iter().filter(|&&(density, _)| density >= level);
        inside.map(|&(_, area)| area).sum::<f64>().min(2.0 * TAU)
    }
}
