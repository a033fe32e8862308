//! The polynomial through values at fixed shares of an interval.

use chirpwave_math::Real;

/// The most conditions that any polynomial of the model meets.
pub const MOST_NODES: usize = 8;

/// Turns `values` into the coefficients of the polynomial in x that has them at `start` + `width`
/// times each of `shares`. Where a share is repeated, the second value is the slope by x.
#[inline(never)]
pub fn interpolate<T: Real>(shares: &[f64], start: T, width: T, values: &mut [T]) {
    let (count, inverse) = (shares.len(), width.recip());
    // Newton's divided differences, by the share.
    let mut before = values[0];
    for node in 1..count {
        let (own, gap) = (values[node], shares[node] - shares[node - 1]);
        (values[node], before) =
            if gap == 0.0 { (own * width, before) } else { ((own - before) * gap.recip(), own) };
    }
    for order in 2..count {
        for node in (order..count).rev() {
            let gap = shares[node] - shares[node - order];
            values[node] = (values[node] - values[node - 1]) * gap.recip();
        }
    }
    // Multiplied out, by powers of x / width.
    let offset = start * inverse;
    for node in (0..count - 1).rev() {
        let root = offset + shares[node];
        for power in node..count - 1 {
            values[power] -= values[power + 1] * root;
        }
    }
    let mut scale = inverse;
    for value in &mut values[1..count] {
        *value *= scale;
        scale *= inverse;
    }
}

#[cfg(test)]
mod tests {
    use super::interpolate;

    #[test]
    fn recovers_a_cubic_from_the_values_and_slopes_at_two_ends() {
        // 1 - 2x + 3x^2 + x^3 at 1 and at 3.
        let mut values = [3.0, 7.0, 49.0, 43.0];
        interpolate(&[0.0, 0.0, 1.0, 1.0], 1.0, 2.0, &mut values);
        assert_eq!(values, [1.0, -2.0, 3.0, 1.0]);
    }
}
