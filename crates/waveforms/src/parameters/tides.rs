//! The two spellings of tidal deformability (arXiv:1402.5156, equations 5 and 6).

use crate::Masses;
use chirpwave_math::{Real, polynomial};

/// A deformability this far below zero, relative to the pair's size, is rounding of zero.
const ROUNDING: f64 = 1e-9;

/// The linear map from the sum and the difference of `lambda_1` and `lambda_2` to `lambda_tilde`
/// and `delta_lambda_tilde`. Swapping the bodies changes the sign of `delta_lambda_tilde`.
pub struct Tides<T>([[T; 2]; 2]);

impl<T: Real> Tides<T> {
    pub fn new(&Masses { eta, delta, .. }: &Masses<T>) -> Self {
        Self([
            [
                polynomial(eta, &[1.0, 7.0, -31.0]) * (8.0 / 13.0),
                polynomial(eta, &[1.0, 9.0, -11.0]) * delta * (8.0 / 13.0),
            ],
            [
                polynomial(eta, &[1319.0, -13272.0, 8944.0]) * delta / 2638.0,
                polynomial(eta, &[1319.0, -15910.0, 32850.0, 3380.0]) / 2638.0,
            ],
        ])
    }

    pub fn to_tildes(&self, [first, second]: [T; 2]) -> [T; 2] {
        self.0.map(|[of_sum, of_difference]| {
            of_sum * (first + second) + of_difference * (first - second)
        })
    }

    pub fn to_lambdas(&self, [tilde, delta_tilde]: [T; 2]) -> [T; 2] {
        let [[a, b], [c, d]] = self.0;
        let twice_determinant = (a * d - b * c) * 2.0;
        let half_sum = (d * tilde - b * delta_tilde) / twice_determinant;
        let half_difference = (a * delta_tilde - c * tilde) / twice_determinant;
        let floor = (half_sum.abs() + half_difference.abs()) * -ROUNDING;
        [half_sum + half_difference, half_sum - half_difference].map(|lambda| {
            // Subtracting a constant keeps the derivatives.
            let [shortfall] = lambda.look_up(|value| [value.min(0.0)]);
            T::select(lambda.less_than(floor), lambda, lambda - shortfall)
        })
    }
}
