//! A formula applied to equally long columns of samples.

use chirpwave_math::{LANES, Lanes};

/// Formulas have up to three inputs and two results.
pub type Formula<'a> = &'a dyn Fn(&[Lanes; 3]) -> [Lanes; 2];

/// The formula's first `results` columns, end to end.
pub fn tabulate(inputs: &[&[f64]], results: usize, formula: Formula) -> Vec<f64> {
    let length = inputs.iter().map(|column| column.len()).min().unwrap_or(0);
    let (mut outputs, mut given) = (vec![0.0; results * length], [Lanes::default(); 3]);
    for start in (0..length).step_by(LANES) {
        let whole = start + LANES <= length;
        for (lanes, column) in given.iter_mut().zip(inputs) {
            *lanes = match whole {
                true => Lanes::load(column, start),
                false => Lanes::from_fn(|lane| column[(start + lane).min(length - 1)]),
            };
        }
        for (output, lanes) in outputs.chunks_exact_mut(length).zip(formula(&given)) {
            match whole {
                true => lanes.store(output, start),
                false => output[start..].copy_from_slice(&lanes.to_array()[..length - start]),
            }
        }
    }
    outputs
}

/// The running sum from 0 of `term` of each interval between `length` samples.
pub fn running_sum(length: usize, term: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; length];
    for index in 1..length {
        sums[index] = sums[index - 1] + term(index - 1);
    }
    sums
}
