//! Interpolating splines of degree 1 to 3 with not-a-knot ends, which are SciPy's
//! (de Boor, A Practical Guide to Splines, chapters X and XIII).

const MOST_DEGREE: usize = 3;

pub struct BSpline {
    degree: usize,
    knots: Vec<f64>,
    coefficients: Vec<f64>,
}

impl BSpline {
    /// Through more than `degree` points, with `x` strictly ascending.
    pub fn through(x: &[f64], y: &[f64], degree: usize) -> Self {
        let count = x.len();
        // An even degree has its knots between the points, and an odd one on them.
        let interior = (0..count - degree - 1)
            .map(|i| 0.5 * (x[i + degree.div_ceil(2)] + x[i + 1 + degree / 2]));
        let ends = |value| std::iter::repeat_n(value, degree + 1);
        let knots = ends(x[0]).chain(interior).chain(ends(x[count - 1])).collect();
        let mut spline = Self { degree, knots, coefficients: y.to_vec() };
        spline.solve(x);
        spline
    }

    /// The index of the first basis function that is not zero at `x`, and the values from it on.
    fn basis(&self, x: f64) -> (usize, [f64; MOST_DEGREE + 1]) {
        let interior = &self.knots[self.degree + 1..self.coefficients.len()];
        let first = interior.partition_point(|&knot| knot <= x);
        let span = first + self.degree;
        let mut values = [1.0, 0.0, 0.0, 0.0];
        for order in 1..=self.degree {
            for j in (0..order).rev() {
                let (left, right) = (self.knots[span + j + 1 - order], self.knots[span + j + 1]);
                let share = values[j] / (right - left);
                values[j + 1] += share * (x - left);
                values[j] = share * (right - x);
            }
        }
        (first, values)
    }

    /// Turns the values at `x` into coefficients. The banded matrix is totally positive, so
    /// elimination needs no pivoting.
    fn solve(&mut self, x: &[f64]) {
        // Each row after elimination, from its diagonal on, with the diagonal scaled to 1.
        let mut upper: Vec<[f64; MOST_DEGREE + 1]> = Vec::with_capacity(x.len());
        for (i, &point) in x.iter().enumerate() {
            let (first, basis) = self.basis(point);
            let mut row = [0.0; 2 * MOST_DEGREE + 1];
            row[..basis.len()].copy_from_slice(&basis);
            for (offset, pivot_row) in upper[first..].iter().enumerate() {
                let factor = row[offset];
                row[offset..].iter_mut().zip(pivot_row).for_each(|(a, b)| *a -= factor * b);
                self.coefficients[i] -= factor * self.coefficients[first + offset];
            }
            let diagonal = row[i - first];
            self.coefficients[i] /= diagonal;
            upper.push(std::array::from_fn(|j| row[i - first + j] / diagonal));
        }
        for (i, row) in upper.iter().enumerate().rev() {
            let later = row[1..].iter().zip(&self.coefficients[i + 1..]);
            self.coefficients[i] -= later.map(|(a, c)| a * c).sum::<f64>();
        }
    }

    pub fn at(&self, x: f64) -> f64 {
        let (first, basis) = self.basis(x);
        basis.iter().zip(&self.coefficients[first..]).map(|(b, c)| b * c).sum()
    }
}
