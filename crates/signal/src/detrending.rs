//! A high-pass filter that is accurate up to both ends of the data.
//!
//! A recursive filter has to invent what lies beyond the ends. Where the noise below the band is a
//! million times that in it, the error of that guess is as loud as the leakage that the filter is
//! meant to prevent. So this subtracts the spline of least squares, which needs nothing from outside.
//! With knots at a rate r, it removes what lies below r / 2. Of a wave at f above that, it takes the
//! share (r / f - 1) to the power 2 `ORDER`.

use chirpwave_math::{LANES, Lanes, Real};

/// One more than the spline's degree.
const ORDER: usize = 12;

/// B-splines on even knots over the samples, with the first and last knots repeated.
struct Basis {
    length: usize,
    intervals: usize,
}

impl Basis {
    /// The [`ORDER`] splines that are not zero in an interval, by the recursion of Cox and de Boor.
    /// `position` is in units of the knots' spacing.
    #[inline]
    fn values(&self, interval: usize, position: Lanes) -> [Lanes; ORDER] {
        let mut values = [Lanes::default(); ORDER];
        values[0] = Lanes::constant(1.0);
        for degree in 1..ORDER {
            let mut carried = Lanes::default();
            for (index, value) in values[..degree].iter_mut().enumerate() {
                let left = (interval + index + 1).saturating_sub(degree) as f64;
                let right = (interval + index + 1).min(self.intervals) as f64;
                let share = *value * (right - left).recip();
                *value = carried + share * (-position + right);
                carried = share * (position - left);
            }
            values[degree] = carried;
        }
        values
    }

    /// The groups of lanes of one interval: the first sample of each, and the splines there. They
    /// are zero in the lanes past the interval's end.
    fn groups(&self, interval: usize) -> impl Iterator<Item = (usize, [Lanes; ORDER])> {
        let step = self.intervals as f64 / self.length as f64;
        let edge = |knot: usize| (knot as u64 * self.length as u64).div_ceil(self.intervals as u64);
        let (first, end) = (edge(interval) as usize, edge(interval + 1) as usize);
        (first..end).step_by(LANES).map(move |start| {
            let indices = Lanes::ramp() + start as f64;
            let is_inside = indices.less_than(Lanes::constant(end as f64));
            let values = self.values(interval, indices * step);
            (start, values.map(|value| Lanes::select(is_inside, value, Lanes::default())))
        })
    }

    /// The Cholesky factor of the normal equations. Row i holds the columns from i on.
    fn factor(&self) -> Vec<[f64; ORDER]> {
        let mut rows = vec![[0.0; ORDER]; self.intervals + ORDER - 1];
        for interval in 0..self.intervals {
            let mut sums = [[Lanes::default(); ORDER]; ORDER];
            for (_, values) in self.groups(interval) {
                for (i, row) in sums.iter_mut().enumerate() {
                    for (sum, &other) in row.iter_mut().zip(&values[i..]) {
                        *sum += values[i] * other;
                    }
                }
            }
            for (row, sums) in rows[interval..].iter_mut().zip(sums) {
                row.iter_mut().zip(sums).for_each(|(entry, sum)| *entry += sum.sum());
            }
        }
        for i in 0..rows.len() {
            let pivot = rows[i][0].sqrt();
            let row = rows[i].map(|entry| entry / pivot);
            rows[i] = row;
            for (offset, below) in (1..ORDER).zip(&mut rows[i + 1..]) {
                for (entry, other) in below.iter_mut().zip(&row[offset..]) {
                    *entry -= row[offset] * other;
                }
            }
        }
        rows
    }

    /// The coefficients of the spline that is nearest to the samples.
    fn fit(&self, samples: &[f64]) -> Vec<f64> {
        let factor = self.factor();
        let mut solution = vec![0.0; factor.len() + ORDER];
        for interval in 0..self.intervals {
            let mut sums = [Lanes::default(); ORDER];
            for (start, values) in self.groups(interval) {
                let group = Lanes::load_or_zero(samples, start);
                sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value * group);
            }
            solution[interval..].iter_mut().zip(sums).for_each(|(total, sum)| *total += sum.sum());
        }
        for (i, row) in factor.iter().enumerate() {
            solution[i] /= row[0];
            (1..ORDER).for_each(|offset| solution[i + offset] -= row[offset] * solution[i]);
        }
        for (i, row) in factor.iter().enumerate().rev() {
            let known: f64 = (1..ORDER).map(|offset| row[offset] * solution[i + offset]).sum();
            solution[i] = (solution[i] - known) / row[0];
        }
        solution
    }
}

/// Takes out what varies more slowly than half of `knot_rate`, which is in knots a sample. Data with
/// too few samples between knots for a stable fit are left as they are.
pub fn remove_slow_part(samples: &mut [f64], knot_rate: f64) {
    let intervals = ((samples.len() as f64 * knot_rate) as usize).max(1);
    if samples.len() < 2 * ORDER * intervals {
        return;
    }
    let basis = Basis { length: samples.len(), intervals };
    let coefficients = basis.fit(samples);
    for interval in 0..intervals {
        for (start, values) in basis.groups(interval) {
            let terms = values.into_iter().zip(&coefficients[interval..]);
            let slow = terms.fold(Lanes::default(), |sum, (value, &weight)| sum + value * weight);
            samples[start..].iter_mut().zip(slow.to_array()).for_each(|(x, slow)| *x -= slow);
        }
    }
}
