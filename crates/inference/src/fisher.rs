//! The Fisher matrix of a network: the inner products of a signal's derivatives.

use crate::network::{Arrival, EXTRINSIC, Network, View};
use chirpwave_math::{Complex, Dual, LANES, Lanes, Real, Result};
use chirpwave_waveforms::{BLOCK, INTRINSIC, Layout, Model, Parameter, Row, Samples};
use nalgebra::DMatrix;
use std::f64::consts::TAU;

/// The entries are good to about 1e-14, so below this share of the greatest eigenvalue, an
/// eigenvalue and the errors along its direction have fewer than two digits.
const LEAST_EIGENVALUE: f64 = 1e-12;
/// Eigenvalues are not known below this share of the greatest.
const ROUNDING: f64 = 1e-15;
/// A parameter is degenerate if those directions could add this share to its variance.
const LEAST_SHARE: f64 = 0.01;

pub struct Fisher {
    /// Symmetric, and so the same by rows and by columns.
    pub matrix: Vec<f64>,
    /// Its inverse. A parameter that takes part in a degeneracy has a variance of infinity.
    pub covariance: Vec<f64>,
    /// Of the matrix scaled to a unit diagonal, which does not depend on the units.
    pub condition_number: f64,
    pub degenerate: Vec<Parameter>,
    /// The network's optimal SNR.
    pub snr: f64,
}

impl Fisher {
    /// Every parameter that a matrix can have.
    pub fn variables(layout: &Layout) -> Vec<Parameter> {
        layout.intrinsic().chain(EXTRINSIC).collect()
    }

    /// For the variables with the given indices, the others held fixed.
    pub fn new(
        network: &Network,
        model: &Model,
        layout: &Layout,
        row: &Row,
        chosen: &[usize],
    ) -> Result<Self> {
        let whole = products(network, model, layout, row)?;
        let variables = Self::variables(layout);
        let distance = variables.len() - EXTRINSIC.len();
        let snr = whole[(distance, distance)].sqrt() * row[Parameter::Distance];
        let matrix =
            DMatrix::from_fn(chosen.len(), chosen.len(), |i, j| whole[(chosen[i], chosen[j])]);
        let (covariance, condition_number, degenerate) = invert(&matrix, snr);
        Ok(Self {
            matrix: matrix.as_slice().to_vec(),
            covariance: covariance.as_slice().to_vec(),
            condition_number,
            degenerate: degenerate.into_iter().map(|index| variables[chosen[index]]).collect(),
            snr,
        })
    }
}

/// The matrix of all variables.
fn products(network: &Network, model: &Model, layout: &Layout, row: &Row) -> Result<DMatrix<f64>> {
    let (mode, count) = (model.differentiate(layout, row)?, layout.intrinsic().count());
    let view = View::of_variables(&network.clock, row);
    let size = count + EXTRINSIC.len();
    let mut matrix = DMatrix::zeros(size, size);
    let mut amplitude = vec![[0.0; BLOCK + LANES]; INTRINSIC + 1];
    let mut phase = amplitude.clone();
    let samples = Samples::new(&mode, &network.grid);
    for block in samples.blocks() {
        samples.fill(block.clone(), &mut amplitude, &mut phase);
        let mut sums = vec![Lanes::default(); size * size];
        for station in &network.stations {
            let arrival = view.arrival(&station.site);
            for (offset, bin) in block.clone().enumerate().step_by(LANES) {
                let planes: Vec<[Lanes; 2]> = amplitude
                    .iter()
                    .zip(&phase)
                    .map(|(a, p)| [a, p].map(|own| Lanes::load(own, offset)))
                    .collect();
                let changes = derivatives(
                    &arrival,
                    &planes[..=count],
                    Lanes::load(network.grid.frequencies(), bin),
                );
                let weight = Lanes::load(&station.weights, bin);
                for (i, first) in changes.iter().enumerate() {
                    for (j, second) in changes[..=i].iter().enumerate() {
                        sums[i * size + j] += first.scale(weight).mul_conj(*second).re;
                    }
                }
            }
        }
        matrix += DMatrix::from_fn(size, size, |i, j| sums[i.max(j) * size + i.min(j)].sum());
    }
    Ok(matrix)
}

/// The derivatives of a detector's strain, without the phase factor that they all share. `planes`
/// has the amplitude and the phase, then their derivatives.
fn derivatives(
    arrival: &Arrival<Dual<f64, 7>>,
    planes: &[[Lanes; 2]],
    frequency: Lanes,
) -> Vec<Complex<Lanes>> {
    let (response, amplitude) =
        (Complex::constant(arrival.map(|dual| dual.value).response), planes[0][0]);
    let intrinsic = planes[1..]
        .iter()
        .map(|&[size, turns]| response * Complex::new(size, turns * amplitude * -TAU));
    let extrinsic = (0..EXTRINSIC.len()).map(|index| {
        let change = arrival.map(|dual| dual.tangent[index]);
        let delayed =
            response * Complex::new(Lanes::constant(0.0), frequency * (-TAU * change.time));
        (Complex::constant(change.response) + delayed).scale(amplitude)
    });
    intrinsic.chain(extrinsic).collect()
}

/// The inverse, the condition number and the indices of the degenerate parameters.
fn invert(matrix: &DMatrix<f64>, snr: f64) -> (DMatrix<f64>, f64, Vec<usize>) {
    let size = matrix.nrows();
    // A derivative that is only rounding, as by iota when face-on, must not be scaled up to matter.
    let scale = |i: usize| {
        if matrix[(i, i)].sqrt() > 1e-13 * snr { matrix[(i, i)].sqrt().recip() } else { 0.0 }
    };
    let scaled = DMatrix::from_fn(size, size, |i, j| matrix[(i, j)] * scale(i) * scale(j));
    let Some(eigen) = scaled.try_symmetric_eigen(f64::EPSILON, 10_000) else {
        return (
            DMatrix::from_element(size, size, f64::INFINITY),
            f64::INFINITY,
            (0..size).collect(),
        );
    };
    let (values, vectors) = (&eigen.eigenvalues, &eigen.eigenvectors);
    let is_sound = |k: &usize| values[*k] > LEAST_EIGENVALUE * values.max();
    let variance = |i: usize, sound: bool| -> f64 {
        let part = |k: usize| vectors[(i, k)].powi(2) / values[k].max(ROUNDING * values.max());
        (0..size).filter(|k| is_sound(k) == sound).map(part).sum()
    };
    let degenerate: Vec<usize> = (0..size)
        .filter(|&i| scale(i) == 0.0 || variance(i, false) > LEAST_SHARE * variance(i, true))
        .collect();
    let covariance = DMatrix::from_fn(size, size, |i, j| {
        let sound: f64 =
            (0..size).filter(is_sound).map(|k| vectors[(i, k)] * vectors[(j, k)] / values[k]).sum();
        if i == j && degenerate.contains(&i) { f64::INFINITY } else { sound * scale(i) * scale(j) }
    });
    let condition_number =
        if values.min() > 0.0 { values.max() / values.min() } else { f64::INFINITY };
    (covariance, condition_number, degenerate)
}
