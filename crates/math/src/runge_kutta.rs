//! The Dormand-Prince 5(4) method (J. Comput. Appl. Math. 6, 19) for dy/dx = f(x).
//!
//! As the slope does not depend on y, no stage waits for another: all are one group of lanes.

use crate::{Lanes, Real};

/// The stages' places in a step. The seventh is at the sixth's, and the last lane is idle.
const NODES: [f64; 8] = [0.0, 0.2, 0.3, 0.8, 8.0 / 9.0, 1.0, 1.0, 1.0];
const FIFTH_ORDER: [f64; 8] =
    [35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0, 0.0, 0.0];
const FOURTH_ORDER: [f64; 8] = [
    5179.0 / 57600.0,
    0.0,
    7571.0 / 16695.0,
    393.0 / 640.0,
    -92097.0 / 339200.0,
    187.0 / 2100.0,
    1.0 / 40.0,
    0.0,
];

/// A step under this share of x would be lost in rounding.
const NARROWEST: f64 = 1e-13;

pub type Slope<'a> = &'a dyn Fn(&Lanes) -> Lanes;

/// One step: the change of y, an estimate of its error, and the slope where it ends.
pub fn step(slope: Slope, x: f64, width: f64) -> [f64; 3] {
    let slopes = slope(&(Lanes::from_array(NODES) * width + x));
    let [fifth, fourth] =
        [FIFTH_ORDER, FOURTH_ORDER].map(|weights| (slopes * Lanes::from_array(weights)).sum());
    [fifth * width, ((fifth - fourth) * width).abs(), slopes.lane(6)]
}

/// Steps from `start` up to exactly `end`, each with an error under `tolerance` times its change.
///
/// `widest` limits a step, given x and the slope there. `accept` takes each new x with the change of
/// y. The error is the x at which the slope was not finite and positive, or too steep to follow.
pub fn integrate_rising(
    slope: Slope,
    [start, end]: [f64; 2],
    tolerance: f64,
    widest: impl Fn(f64, f64) -> f64,
    mut accept: impl FnMut(f64, f64),
) -> Result<(), f64> {
    let (mut x, mut proposed) = (start, f64::INFINITY);
    let mut steepness = slope(&Lanes::constant(start)).lane(0);
    while x < end {
        let width = proposed.min(widest(x, steepness));
        // Two equal steps to finish, rather than a whole one and a sliver.
        let next = if end - x <= width { end } else { x + width.min(0.5 * (end - x)) };
        let [change, error, last] = step(slope, x, next - x);
        let resolved = width > NARROWEST * x.abs();
        if !(resolved && change > 0.0 && last > 0.0 && change.is_finite()) {
            return Err(x);
        }
        // The relative error goes as the fourth power of the width.
        proposed = (next - x) * (0.9 * (tolerance * change / error).sqrt().sqrt()).clamp(0.2, 5.0);
        if error <= tolerance * change {
            (x, steepness) = (next, last);
            accept(x, change);
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Newtonian chirp, whose integral from 1 to 3 is known.
    fn chirp(x: &Lanes) -> Lanes {
        x.pow(5).recip()
    }
    const EXACT: f64 = 0.25 * (1.0 - 1.0 / 81.0);

    #[test]
    fn converges_at_the_fifth_order() {
        let error = |steps: u32| {
            let width = 2.0 / f64::from(steps);
            let changes = (0..steps).map(|i| step(&chirp, 1.0 + f64::from(i) * width, width)[0]);
            (changes.sum::<f64>() - EXACT).abs()
        };
        let order = (error(64) / error(128)).log2();
        assert!((order - 5.0).abs() < 0.1, "order {order}");
    }

    #[test]
    fn adapts_its_steps_to_the_tolerance_and_ends_exactly() {
        let run = |tolerance| {
            let (mut steps, mut last, mut sum) = (0.0, 0.0, 0.0);
            let accept = |x, change| (steps, last, sum) = (steps + 1.0, x, sum + change);
            integrate_rising(&chirp, [1.0, 3.0], tolerance, |_, _| 1.0, accept).unwrap();
            assert_eq!(last, 3.0);
            assert!((sum / EXACT - 1.0).abs() < tolerance);
            steps
        };
        let growth: f64 = run(1e-12) / run(1e-8);
        assert!((growth - 10.0).abs() < 1.5, "{growth} times the steps");
    }

    #[test]
    fn stops_where_the_slope_diverges() {
        let pole = |x: &Lanes| (-*x + 2.0).recip();
        let stop = integrate_rising(&pole, [1.0, 3.0], 1e-9, |_, _| 0.1, |_, _| ()).unwrap_err();
        assert!((stop - 2.0).abs() <= 0.1);
    }
}
