//! Inpainting (Zackay et al., arXiv:1908.05644, section IV): the samples in a hole are replaced by
//! those that make the data quietest. The data over their PSD are then zero in the hole, so nothing
//! that was there reaches a matched filter, and no edge is made from which lines could leak.

use crate::conditioning::Band;
use crate::spectrum;
use chirpwave_math::{Complex, LANES, Lanes, fft};
use std::ops::Range;

/// Frequencies outside the band have no weight, which makes the equations singular. This share of
/// their diagonal is added to it. Later sweeps remove the bias that this causes.
const RIDGE: f64 = 1e-9;
/// The number of sweeps over the holes. One is not enough, since spectral lines couple them weakly.
const SWEEPS: usize = 3;

fn dot(first: &[f64], second: &[f64]) -> f64 {
    let pairs = Lanes::over(first).zip(Lanes::over(second));
    let whole = first.len() / LANES * LANES;
    let rest: f64 = first[whole..].iter().zip(&second[whole..]).map(|(a, b)| a * b).sum();
    pairs.fold(Lanes::default(), |sum, (a, b)| sum + a * b).sum() + rest
}

/// Solves a symmetric Toeplitz system, given by its first column, by Levinson's recursion.
fn solve_toeplitz(column: &[f64], right: &[f64]) -> Vec<f64> {
    let size = right.len();
    // The prediction filter grows at its end, and its mirror image at its start.
    let [mut forward, mut backward, mut solution] = [(); 3].map(|()| vec![0.0; size]);
    (forward[0], backward[size - 1]) = (1.0, 1.0);
    let reversed: Vec<f64> = column[..size].iter().rev().copied().collect();
    let mut error = column[0];
    solution[0] = right[0] / error;
    for order in 1..size {
        let row = &reversed[size - 1 - order..size - 1];
        let reflection = -dot(row, &forward[..order]) / error;
        let mirror = &mut backward[size - 1 - order..];
        for (ahead, behind) in forward.iter_mut().zip(mirror.iter_mut()) {
            (*ahead, *behind) = (*ahead + reflection * *behind, *behind + reflection * *ahead);
        }
        error *= 1.0 - reflection * reflection;
        let step = (right[order] - dot(row, &solution[..order])) / error;
        solution.iter_mut().zip(mirror.iter()).for_each(|(x, behind)| *x += step * behind);
    }
    solution
}

impl Band {
    /// The series whose bins are these over the PSD.
    fn overwhitened(&self, bins: impl Iterator<Item = Complex>) -> Vec<f64> {
        let weighted = bins.zip(&self.psd).map(|(bin, power)| bin.scale(power.recip()));
        spectrum::inverse(self.placed(weighted), self.length, self.delta_t)
    }

    /// Fills holes, which are ranges of samples, and returns what that added to the windowed series.
    pub fn inpaint(&mut self, holes: &[Range<usize>]) -> Vec<f64> {
        let mut added = vec![0.0; self.length];
        let mut column = self.overwhitened(std::iter::repeat(Complex::new(self.delta_t, 0.0)));
        column[0] *= 1.0 + RIDGE;
        let holes = holes.iter().filter(|hole| !hole.is_empty());
        for hole in std::iter::repeat_n(holes, SWEEPS).flatten() {
            let seen = self.overwhitened(self.bins.iter().copied());
            let mut change = vec![0.0; self.length];
            for (index, excess) in hole.clone().zip(solve_toeplitz(&column, &seen[hole.clone()])) {
                added[index] -= excess;
                change[index] = -excess * self.delta_t;
            }
            let changes = fft::real_forward(change).into_iter().skip(self.first);
            self.bins.iter_mut().zip(changes).for_each(|(bin, change)| *bin += change);
        }
        added
    }
}
