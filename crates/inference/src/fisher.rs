//! The Fisher matrix of a network: the inner products of a signal's derivatives.
//!
//! Forming those products would square the condition number. Near face-on, where the distance and
//! the inclination differ only in the fourth power of the angle, that loses the directions which
//! the sky position is correlated with. So the derivatives are reduced to a triangular factor R by
//! reflections, the matrix is R^T R, and its inverse comes from the singular values of R.

use crate::network::{Arrival, EXTRINSIC, Network, View};
use chirpwave_math::{Complex, Dual, LANES, Lanes, Real, Result};
use chirpwave_waveforms::{BLOCK, INTRINSIC, Layout, Model, Parameter, Row, Samples};
use nalgebra::DMatrix;
use std::f64::consts::TAU;

/// The factor is good to about 1e-16, so below this share of the greatest singular value, the errors
/// along a direction have fewer than three digits. Such a direction counts as exactly degenerate.
const LEAST_SINGULAR_VALUE: f64 = 1e-13;
/// A parameter is degenerate if leaving the others free makes its error this many times greater.
const GREATEST_INFLATION: f64 = 1e6;
/// It is also degenerate if an exactly degenerate direction has more than this component along it.
const LEAST_COMPONENT: f64 = 1e-5;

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
        let whole = triangular_factor(network, model, layout, row)?;
        let variables = Self::variables(layout);
        let distance = variables.len() - EXTRINSIC.len();
        let snr = whole.column(distance).norm() * row[Parameter::Distance];
        let factor = DMatrix::from_fn(whole.nrows(), chosen.len(), |i, j| whole[(i, chosen[j])]);
        let product = |i, j| factor.column(i).dot(&factor.column(j));
        let matrix = DMatrix::from_fn(chosen.len(), chosen.len(), product);
        let (covariance, condition_number, degenerate) = invert(&factor, snr);
        Ok(Self {
            matrix: matrix.as_slice().to_vec(),
            covariance: covariance.as_slice().to_vec(),
            condition_number,
            degenerate: degenerate.into_iter().map(|index| variables[chosen[index]]).collect(),
            snr,
        })
    }
}

/// R for all variables.
fn triangular_factor(
    network: &Network,
    model: &Model,
    layout: &Layout,
    row: &Row,
) -> Result<DMatrix<f64>> {
    let (mode, count) = (model.differentiate(layout, row)?, layout.intrinsic().count());
    let view = View::of_variables(&network.clock, row);
    let size = count + EXTRINSIC.len();
    let mut factor = DMatrix::zeros(size, size);
    let mut amplitude = vec![[0.0; BLOCK + LANES]; INTRINSIC + 1];
    let mut phase = amplitude.clone();
    let samples = Samples::new(&mode, &network.grid);
    for block in samples.blocks() {
        samples.fill(block.clone(), &mut amplitude, &mut phase);
        let mut columns = vec![Vec::new(); size];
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
                let whitening = Lanes::load(&station.weights, bin).sqrt();
                for (column, change) in columns.iter_mut().zip(changes) {
                    column.extend([change.re * whitening, change.im * whitening]);
                }
            }
        }
        absorb_rows(&mut factor, &mut columns);
    }
    Ok(factor)
}

/// Updates a triangular factor for further rows, given by column, with Householder reflections.
fn absorb_rows(factor: &mut DMatrix<f64>, columns: &mut [Vec<Lanes>]) {
    let dot = |first: &[Lanes], second: &[Lanes]| {
        first.iter().zip(second).fold(Lanes::default(), |sum, (&a, &b)| sum + a * b).sum()
    };
    for k in 0..columns.len() {
        let (done, later) = columns.split_at_mut(k + 1);
        let (pivot, below) = (factor[(k, k)], dot(&done[k], &done[k]));
        if below < f64::MIN_POSITIVE {
            continue;
        }
        let length = (pivot * pivot + below).sqrt().copysign(pivot);
        let head = pivot + length;
        factor[(k, k)] = -length;
        for (j, column) in (k + 1..).zip(later) {
            let share = (head * factor[(k, j)] + dot(&done[k], column)) / (head * length);
            factor[(k, j)] -= share * head;
            column.iter_mut().zip(&done[k]).for_each(|(value, &along)| *value -= along * share);
        }
    }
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

/// The inverse of R^T R, its condition number, and the indices of the degenerate parameters.
fn invert(factor: &DMatrix<f64>, snr: f64) -> (DMatrix<f64>, f64, Vec<usize>) {
    let size = factor.ncols();
    // A derivative that is only rounding, as by iota when face-on, must not be scaled up to matter.
    let scales: Vec<f64> = (0..size)
        .map(|i| factor.column(i).norm())
        .map(|norm| if norm > 1e-13 * snr { norm.recip() } else { 0.0 })
        .collect();
    let scaled = DMatrix::from_fn(factor.nrows(), size, |i, j| factor[(i, j)] * scales[j]);
    let decomposed = scaled.try_svd_unordered(false, true, f64::EPSILON, 10_000);
    let Some((values, Some(directions))) = decomposed.map(|svd| (svd.singular_values, svd.v_t))
    else {
        let unknown = DMatrix::from_element(size, size, f64::INFINITY);
        return (unknown, f64::INFINITY, (0..size).collect());
    };
    let (resolved, flat): (Vec<usize>, Vec<usize>) =
        (0..size).partition(|&k| values[k] > LEAST_SINGULAR_VALUE * values.max());
    let inverse = |i: usize, j: usize| -> f64 {
        resolved.iter().map(|&k| directions[(k, i)] * directions[(k, j)] / values[k].powi(2)).sum()
    };
    let is_degenerate = |&i: &usize| {
        inverse(i, i).sqrt() > GREATEST_INFLATION
            || flat.iter().any(|&k| directions[(k, i)].abs() > LEAST_COMPONENT)
    };
    let degenerate: Vec<usize> = (0..size).filter(is_degenerate).collect();
    let covariance = DMatrix::from_fn(size, size, |i, j| {
        let is_unbounded = i == j && degenerate.contains(&i);
        if is_unbounded { f64::INFINITY } else { inverse(i, j) * (scales[i] * scales[j]) }
    });
    let ratio = if values.min() > 0.0 { values.max() / values.min() } else { f64::INFINITY };
    (covariance, ratio * ratio, degenerate)
}
