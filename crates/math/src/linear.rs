//! Small linear systems over any [`Real`].

use crate::Real;

/// Solves `matrix x = right` by Gaussian elimination.
///
/// Lanes cannot each choose a pivot, so there is no pivoting: order the equations so that every
/// leading minor is far from singular, as it is for interpolation at distinct points.
pub fn solve<T: Real, const N: usize>(mut matrix: [[T; N]; N], mut right: [T; N]) -> [T; N] {
    for pivot in 0..N {
        let (done, below) = matrix.split_at_mut(pivot + 1);
        let pivot_row = &mut done[pivot];
        pivot_row[pivot] = pivot_row[pivot].recip();
        for (offset, row) in below.iter_mut().enumerate() {
            let factor = row[pivot] * pivot_row[pivot];
            for column in pivot + 1..N {
                row[column] -= pivot_row[column] * factor;
            }
            let change = right[pivot] * factor;
            right[pivot + 1 + offset] -= change;
        }
    }
    for pivot in (0..N).rev() {
        let known = (pivot + 1..N).map(|column| matrix[pivot][column] * right[column]);
        right[pivot] = known.fold(right[pivot], |rest, term| rest - term) * matrix[pivot][pivot];
    }
    right
}
