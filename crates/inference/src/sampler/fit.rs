//! Fitting a mixture to weighted points by expectation-maximisation, from k-means++ seeds (Arthur
//! and Vassilvitskii 2007). Points that are held out choose the number of Gaussians.

use super::mixture::{Component, Mixture};
use super::weights::effective_sample_size;
use chirpwave_math::{Complex, Lanes, Random, Real};

const MOST_GAUSSIANS: usize = 110;
/// The weight of a second, finer fit that is blended in. A small mode hardly changes the score of the
/// held-out points, so the best fit may give it no Gaussian, and the chains would then lose it.
const SECOND_SHARE: f64 = 0.25;
const ITERATIONS: usize = 11;
/// No point weighs more than this many times the mean.
const MOST_WEIGHT: f64 = 5.0;
/// One point in this many is held out.
const HOLD: usize = 4;
/// The least share of the uniform component, which takes up the outliers.
const LEAST_UNIFORM: f64 = 1e-3;

/// Distinct points of the cube, with weights that add up to 1.
pub struct Cloud<'a> {
    periodic: &'a [bool],
    points: Vec<f64>,
    weights: Vec<f64>,
}

/// The weighted sums of one component, about its earlier mean.
#[derive(Clone)]
struct Moments {
    mass: Lanes,
    squared_mass: Lanes,
    first: Vec<Lanes>,
    second: Vec<Lanes>,
}

impl Moments {
    fn new(size: usize) -> Self {
        let zero = Lanes::default();
        let (first, second) = (vec![zero; size], vec![zero; size * size]);
        Self { mass: zero, squared_mass: zero, first, second }
    }

    #[inline]
    fn add(&mut self, weight: Lanes, offsets: &[Lanes]) {
        self.mass += weight;
        self.squared_mass += weight.square();
        for (axis, &offset) in offsets.iter().enumerate() {
            let weighted = weight * offset;
            self.first[axis] += weighted;
            let row = &mut self.second[axis * offsets.len()..][..=axis];
            row.iter_mut().zip(offsets).for_each(|(sum, &other)| *sum += weighted * other);
        }
    }

    /// The refitted component, or None if too few points belong to it. The fewer they are, the more
    /// its covariance is inflated.
    fn component(&self, earlier: &Component) -> Option<Component> {
        let (mass, size) = (self.mass.sum(), earlier.mean.len());
        let shaped = earlier.flat.iter().filter(|&&flat| !flat).count() as f64;
        if shaped == 0.0 {
            return Some(Component::uniform(size, mass.max(LEAST_UNIFORM)));
        }
        let count = Some(mass.square() / self.squared_mass.sum())
            .filter(|&count| count > 1.5 * shaped + 2.0 && mass > 1e-9)?;
        let shift: Vec<f64> = self.first.iter().map(|sum| sum.sum() / mass).collect();
        let covariance = |i: usize, j: usize| {
            let central =
                self.second[i.max(j) * size + i.min(j)].sum() / mass - shift[i] * shift[j];
            let padded = if i == j { central * (1.0 + 1e-10) + 1e-26 } else { central };
            padded * (1.0 + (1.5 * shaped + 4.0) / count)
        };
        let mean = earlier.mean.iter().zip(&shift).map(|(mean, shift)| mean + shift).collect();
        Component::new(mass, mean, earlier.flat.clone(), covariance)
    }
}

impl<'a> Cloud<'a> {
    /// Copies of a point become one, or they would pass for a narrow mode.
    pub fn new(periodic: &'a [bool], points: &[f64], weights: &[f64]) -> Self {
        let size = periodic.len();
        let point = |index: usize| &points[index * size..][..size];
        let mut places = std::collections::BTreeMap::new();
        let mut cloud = Self { periodic, points: Vec::new(), weights: Vec::new() };
        let total: f64 = weights.iter().sum();
        for (index, weight) in
            weights.iter().enumerate().filter(|&(_, &weight)| weight > 1e-12 * total)
        {
            let key = point(index).iter().fold(0_u64, |key, x| key.rotate_left(7) ^ x.to_bits());
            let place = *places.entry(key).or_insert_with(|| {
                cloud.points.extend(point(index));
                cloud.weights.push(0.0);
                cloud.weights.len() - 1
            });
            cloud.weights[place] += weight / total;
        }
        let most = MOST_WEIGHT / cloud.weights.len() as f64;
        cloud.weights.iter_mut().for_each(|weight| *weight = weight.min(most));
        cloud.part(|_| true)
    }

    /// The best mixture of at most `most` Gaussians. Where an axis looks uniform, a
    /// mixture that is flat along it competes too.
    pub fn fit(&self, most: usize, random: &mut Random) -> Mixture {
        let even = self.even_axes();
        let shaped = vec![false; even.len()];
        let masks = if even == shaped { vec![&shaped[..]] } else { vec![&even[..], &shaped] };
        self.fit_best(&masks, most, random)
    }

    /// Likewise, but flat along every axis from `shaped` on.
    pub fn fit_leading(&self, shaped: usize, most: usize, random: &mut Random) -> Mixture {
        let flat: Vec<bool> = (0..self.periodic.len()).map(|axis| axis >= shaped).collect();
        self.fit_best(&[&flat], most, random)
    }

    fn fit_best(&self, masks: &[&[bool]], most: usize, random: &mut Random) -> Mixture {
        let (training, held) = (self.part(|i| i % HOLD != 0), self.part(|i| i % HOLD == 0));
        let axes = self.periodic.len();
        let affordable =
            effective_sample_size(&training.weights) / (3 + 2 * axes + axes * axes / 3) as f64;
        let most = most.min(affordable as usize).clamp(1, MOST_GAUSSIANS);
        let mut sizes: Vec<usize> =
            [1, most / 16, most / 6, most * 2 / 5, most].map(|size| size.max(1)).into();
        sizes.dedup();
        let mut fits = vec![(0.0, Mixture::uniform(self.periodic))];
        for &flat in masks.iter().filter(|flat| flat.contains(&false) && self.weights.len() > 3) {
            for &size in &sizes {
                let mixture = training
                    .improve(training.seed(flat, size, random), size.pow(3).min(ITERATIONS));
                let densities =
                    mixture.clone().with_tails().log_densities(&held.points, held.weights.len());
                fits.push((densities.iter().zip(&held.weights).map(|(d, w)| d * w).sum(), mixture));
            }
        }
        let best = (0..fits.len())
            .fold(0, |best, index| if fits[index].0 > fits[best].0 { index } else { best });
        let chosen = self.improve(fits.remove(best).1, 3);
        match fits.pop() {
            Some((_, finest)) if sizes.len() > 2 => {
                chosen.blend(&self.improve(finest, 2), SECOND_SHARE)
            }
            _ => chosen,
        }
    }

    fn point(&self, index: usize) -> &[f64] {
        &self.points[index * self.periodic.len()..][..self.periodic.len()]
    }

    fn part(&self, is_kept: fn(usize) -> bool) -> Self {
        let kept = || (0..self.weights.len()).filter(|&index| is_kept(index));
        let total: f64 = kept().map(|index| self.weights[index]).sum();
        Self {
            periodic: self.periodic,
            points: kept().flat_map(|index| self.point(index)).copied().collect(),
            weights: kept().map(|index| self.weights[index] / total).collect(),
        }
    }

    /// The mean of exp(2 pi i `turns` x) along an axis.
    fn harmonic(&self, axis: usize, turns: f64) -> Complex {
        let terms = self.weights.iter().enumerate();
        terms.fold(Complex::zero(), |sum, (index, &weight)| {
            sum + Complex::from_turns(turns * self.point(index)[axis]).scale(weight)
        })
    }

    fn even_axes(&self) -> Vec<bool> {
        let noise = (2.5 / effective_sample_size(&self.weights).sqrt()).max(0.06);
        let is_even =
            |axis| [1.0, 2.0].iter().all(|&turns| self.harmonic(axis, turns).abs() < noise);
        (0..self.periodic.len()).map(is_even).collect()
    }

    fn offset(&self, axis: usize, from: f64, to: f64) -> f64 {
        to - from - if self.periodic[axis] { (to - from).round_ties_even() } else { 0.0 }
    }

    /// Narrow Gaussians at well-spread points, so that the first iteration hands each its neighbours.
    fn seed(&self, flat: &[bool], size: usize, random: &mut Random) -> Mixture {
        let (axes, count) = (0..flat.len(), self.weights.len());
        let weights = || self.weights.iter().copied();
        let mut centre = self.point(random.weighted(weights())).to_vec();
        for axis in axes.clone().filter(|&axis| self.periodic[axis] && size == 1) {
            centre[axis] = self.harmonic(axis, 1.0).arg() / std::f64::consts::TAU;
        }
        let spread = |axis: usize| -> f64 {
            let square =
                |index: usize| self.offset(axis, centre[axis], self.point(index)[axis]).square();
            (0..count).map(|index| square(index) * self.weights[index]).sum::<f64>() + 1e-26
        };
        let spreads: Vec<f64> = axes.clone().map(spread).collect();
        let (mut nearest, mut components) = (vec![f64::MAX; count], Vec::new());
        for _ in 0..size {
            for (index, nearest) in nearest.iter_mut().enumerate() {
                let along = |axis: usize| {
                    self.offset(axis, centre[axis], self.point(index)[axis]).square()
                        / spreads[axis]
                };
                *nearest = nearest.min(axes.clone().filter(|&axis| !flat[axis]).map(along).sum());
            }
            let covariance = |i: usize, j: usize| f64::from(i == j) * spreads[i] * 0.02;
            components.extend(Component::new(1.0, centre, flat.to_vec(), covariance));
            let next = random.weighted(weights().zip(&nearest).map(|(weight, far)| weight * far));
            centre = self.point(next).to_vec();
        }
        let mut mixture = self.improve(Mixture::of(self.periodic, components), 1);
        mixture.components.push(Component::uniform(flat.len(), 0.02));
        Mixture::of(self.periodic, mixture.components)
    }

    fn improve(&self, mut mixture: Mixture, iterations: usize) -> Mixture {
        let size = self.periodic.len();
        let mut offsets = vec![Lanes::default(); size];
        for _ in 0..iterations {
            let mut sums = vec![Moments::new(size); mixture.components.len()];
            mixture.for_each_group(
                &self.points,
                self.weights.len(),
                &mut |first, group, _, shares| {
                    let weights = Lanes::load_or_zero(&self.weights, first);
                    for ((sum, component), &share) in
                        sums.iter_mut().zip(&mixture.components).zip(shares)
                    {
                        if Lanes::any(Lanes::constant(1e-9).less_than(share)) {
                            mixture.offsets(&component.mean, group, &mut offsets);
                            sum.add(weights * share, &offsets);
                        }
                    }
                },
            );
            let fitted = sums
                .iter()
                .zip(&mixture.components)
                .filter_map(|(sum, component)| sum.component(component));
            mixture = Mixture::of(self.periodic, fitted.collect());
        }
        mixture
    }
}
