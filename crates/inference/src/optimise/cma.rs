//! The covariance matrix adaptation evolution strategy, with the constants of Hansen's tutorial
//! (arXiv:1604.00772) and a Cholesky factor for the matrix's root (Krause, Arbones and Igel 2016).

use chirpwave_math::Random;
use nalgebra::{DMatrix, DVector};
use std::collections::VecDeque;

/// The rates of learning, named as in the tutorial.
struct Rates {
    weights: Vec<f64>,
    mu_effective: f64,
    c_sigma: f64,
    d_sigma: f64,
    c_c: f64,
    c_1: f64,
    c_mu: f64,
    /// The mean length of a standard normal vector.
    expected_length: f64,
}

impl Rates {
    fn new(dimension: usize, population: usize) -> Self {
        let n = dimension as f64;
        let raw =
            (1..=population / 2).map(|rank| (0.5 * (population + 1) as f64 / rank as f64).ln());
        let weights: Vec<f64> =
            raw.clone().map(|weight| weight / raw.clone().sum::<f64>()).collect();
        let mu = 1.0 / weights.iter().map(|weight| weight * weight).sum::<f64>();
        let (c_sigma, c_1) = ((mu + 2.0) / (n + mu + 5.0), 2.0 / ((n + 1.3).powi(2) + mu));
        Self {
            weights,
            mu_effective: mu,
            c_sigma,
            d_sigma: 1.0 + 2.0 * (((mu - 1.0) / (n + 1.0)).sqrt() - 1.0).max(0.0) + c_sigma,
            c_c: (4.0 + mu / n) / (n + 4.0 + 2.0 * mu / n),
            c_1,
            c_mu: (2.0 * (mu - 1.75 + 1.0 / mu) / ((n + 2.0).powi(2) + mu)).min(1.0 - c_1),
            expected_length: n.sqrt() * (1.0 - 1.0 / (4.0 * n) + 1.0 / (21.0 * n * n)),
        }
    }
}

pub struct Cma {
    pub generation: usize,
    rates: Rates,
    mean: DVector<f64>,
    sigma: f64,
    covariance: DMatrix<f64>,
    /// The lower Cholesky factor, or none once rounding has ruined the covariance.
    root: Option<DMatrix<f64>>,
    sigma_path: DVector<f64>,
    covariance_path: DVector<f64>,
    /// This generation's standard normal vectors, and the same through `root`, in columns.
    normals: DMatrix<f64>,
    steps: DMatrix<f64>,
    points: Vec<f64>,
    /// The best value of each recent generation, and the middle one of the last.
    recent: VecDeque<f64>,
    median: f64,
}

impl Cma {
    pub fn new(mean: Vec<f64>, steps: &[f64], population: usize) -> Self {
        let n = mean.len();
        let root = DMatrix::from_diagonal(&DVector::from_column_slice(steps));
        Self {
            generation: 0,
            rates: Rates::new(n, population),
            mean: DVector::from_vec(mean),
            sigma: 1.0,
            covariance: root.map(|step| step * step),
            root: Some(root),
            sigma_path: DVector::zeros(n),
            covariance_path: DVector::zeros(n),
            normals: DMatrix::zeros(n, population),
            steps: DMatrix::zeros(n, population),
            points: Vec::new(),
            recent: VecDeque::new(),
            median: f64::NEG_INFINITY,
        }
    }

    fn history_length(&self) -> usize {
        10 + 30 * self.mean.len() / self.normals.ncols()
    }

    pub fn has_converged(&self, tolerance: f64) -> bool {
        let values = || self.recent.iter().copied().chain([self.median]);
        let range =
            values().fold(f64::NEG_INFINITY, f64::max) - values().fold(f64::INFINITY, f64::min);
        self.root.is_none()
            || (self.recent.len() == self.history_length() && (range < tolerance || range.is_nan()))
    }

    /// A generation of points, end to end.
    pub fn sample(&mut self, random: &mut Random) -> &[f64] {
        self.points.clear();
        let Some(root) = &self.root else { return &self.points };
        self.normals.iter_mut().for_each(|normal| *normal = random.normal());
        for (normal, mut step) in self.normals.column_iter().zip(self.steps.column_iter_mut()) {
            step.gemv(1.0, root, &normal, 0.0);
            self.points
                .extend(self.mean.iter().zip(&step).map(|(mean, step)| mean + self.sigma * step));
        }
        &self.points
    }

    pub fn update(&mut self, values: &[f64]) {
        let mut ranking: Vec<usize> = (0..values.len()).collect();
        ranking.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        self.generation += 1;
        self.median = values[ranking[values.len() / 2]];
        self.recent.push_front(values[ranking[0]]);
        self.recent.truncate(self.history_length());

        let Rates { ref weights, mu_effective, c_sigma, d_sigma, c_c, c_1, c_mu, expected_length } =
            self.rates;
        let gain = |rate: f64| (rate * (2.0 - rate) * mu_effective).sqrt();
        self.sigma_path *= 1.0 - c_sigma;
        self.covariance_path *= 1.0 - c_c;
        self.covariance *= 1.0 - c_1 - c_mu;
        let parents = || ranking.iter().zip(weights);
        for (&index, &weight) in parents() {
            let step = self.steps.column(index);
            self.mean.axpy(self.sigma * weight, &step, 1.0);
            self.sigma_path.axpy(gain(c_sigma) * weight, &self.normals.column(index), 1.0);
            self.covariance.syger(c_mu * weight, &step, &step, 1.0);
        }
        // While the step is growing fast, the path would stretch the covariance too.
        let length = self.sigma_path.norm() / expected_length;
        let warmed = (1.0 - (1.0 - c_sigma).powi(2 * self.generation.min(1000) as i32)).sqrt();
        if length < warmed * (1.4 + 2.0 / (self.mean.len() + 1) as f64) {
            parents().for_each(|(&index, &weight)| {
                self.covariance_path.axpy(gain(c_c) * weight, &self.steps.column(index), 1.0)
            });
        }
        self.covariance.syger(c_1, &self.covariance_path, &self.covariance_path, 1.0);
        self.sigma *= (c_sigma / d_sigma * (length - 1.0)).min(1.0).exp();
        self.confine();
        self.root = self.covariance.clone().cholesky().map(|factor| factor.unpack());
    }

    /// Along an axis on which nothing depends, the spread would grow without bound.
    fn confine(&mut self) {
        const WIDEST: f64 = 0.5;
        for axis in 0..self.mean.len() {
            let shrink = WIDEST / (self.sigma * self.covariance[(axis, axis)].sqrt());
            if shrink < 1.0 {
                self.covariance.row_mut(axis).scale_mut(shrink);
                self.covariance.column_mut(axis).scale_mut(shrink);
                self.covariance_path[axis] *= shrink;
            }
        }
    }
}
