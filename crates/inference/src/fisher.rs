//! The Fisher matrix of a network: the inner products of a signal's derivatives.
//!
//! Forming those products would square the condition number. Near face-on, where the distance and
//! the inclination differ only in the fourth power of the angle, that loses the directions which
//! the sky position is correlated with. So the derivatives are reduced to a triangular factor R by
//! reflections, the matrix is R^T R, and its inverse comes from the singular values of R.

use crate::network::{ByExtrinsic, EXTRINSIC, Network, Responses};
use chirpwave_math::{Complex, Lanes, Real, Result};
use chirpwave_waveforms::{
    ComplexBlock, Layout, Model, Parameter, Planar, Row, SampledDerivatives,
};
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
        layout.variables(&EXTRINSIC)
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
        let distance = Parameter::Distance.index_in(variables.iter().copied());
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
    let (source, variables) = (model.differentiate(layout, row)?, Fisher::variables(layout));
    let responses = Responses::with_derivatives(network, &model.components(), row);
    let size = variables.len();
    let mut factor = DMatrix::zeros(size, size);
    let mut sampled = source.on(&network.grid);
    let mut changes = vec![ComplexBlock::ZERO; size];
    for block in sampled.blocks() {
        sampled.fill(block.clone());
        let frequencies = &network.grid.frequencies()[block.start..];
        let mut columns = vec![Vec::new(); size];
        for (index, detector) in network.detectors.iter().enumerate() {
            let response = (responses.weights(index), responses.times[index]);
            write_derivatives(
                &sampled,
                &variables[source.count..],
                response,
                frequencies,
                block.len(),
                &mut changes,
            );
            let whitening: Vec<Lanes> = detector.weights_over(&block).map(Lanes::sqrt).collect();
            for (column, change) in columns.iter_mut().zip(&changes) {
                let whitened = change.groups(block.len()).zip(&whitening);
                column.extend(whitened.flat_map(|(h, &weight)| [h.re * weight, h.im * weight]));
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

/// The derivatives of a detector's strain over a block, without the time shift that they all share:
/// first by the binary's parameters, and then by these `extrinsic` ones.
fn write_derivatives(
    sampled: &SampledDerivatives,
    extrinsic: &[Parameter],
    (weights, time): (&[Complex<ByExtrinsic>], ByExtrinsic),
    frequencies: &[f64],
    length: usize,
    out: &mut [ComplexBlock],
) {
    let write = |out: &mut ComplexBlock, of_components: usize, of_weights: usize| {
        let weights =
            weights.iter().map(|w| Complex::new(w.re.plane(of_weights), w.im.plane(of_weights)));
        out.combine(length, sampled.components(of_components).zip(weights));
    };
    let mut strain = ComplexBlock::ZERO;
    write(&mut strain, 0, 0);
    let (intrinsic, rest) = out.split_at_mut(out.len() - extrinsic.len());
    (1..).zip(intrinsic).for_each(|(plane, out)| write(out, plane, 0));
    for (name, out) in extrinsic.iter().zip(rest) {
        let plane = name.index_in(EXTRINSIC) + 1;
        write(out, 0, plane);
        out.update(strain.groups(length).zip(Lanes::over(frequencies)), |change, (h, f)| {
            change + Complex::new(h.im, -h.re).scale(f * (TAU * time.plane(plane)))
        });
    }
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
