//! The root of a function between two points where its signs differ.

/// How well a result must be known: to `absolute` plus `relative` times its size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tolerance {
    pub absolute: f64,
    pub relative: f64,
}

/// Far more than halving any interval of doubles down to rounding would take here.
const MOST_STEPS: usize = 400;

/// Chandrupatla's method: inverse quadratic interpolation where the last three points show it to
/// be safe, else bisection. `None` if the signs at the ends agree or a value is NaN.
pub fn find_root(f: &dyn Fn(f64) -> f64, ends: [f64; 2], tolerance: Tolerance) -> Option<f64> {
    let [mut newest, mut opposite] = ends.map(|x| (x, f(x)));
    if let Some(exact) = [newest, opposite].into_iter().find(|end| end.1 == 0.0) {
        return Some(exact.0);
    }
    if (newest.1 < 0.0) == (opposite.1 < 0.0) || (newest.1 - opposite.1).is_nan() {
        return None;
    }
    let mut share = 0.5;
    for _ in 0..MOST_STEPS {
        let x = newest.0 + share * (opposite.0 - newest.0);
        let next = (x, f(x));
        if next.1.is_nan() {
            return None;
        }
        let same_side = (next.1 < 0.0) == (newest.1 < 0.0);
        let dropped = if same_side { newest } else { std::mem::replace(&mut opposite, newest) };
        newest = next;
        let best = if newest.1.abs() < opposite.1.abs() { newest } else { opposite };
        let wanted = tolerance.absolute + tolerance.relative.max(4.0 * f64::EPSILON) * best.0.abs();
        let least = 0.5 * wanted / (opposite.0 - newest.0).abs();
        if best.1 == 0.0 || least >= 0.5 {
            return Some(best.0);
        }
        share = interpolated(newest, opposite, dropped).max(least).min(1.0 - least);
    }
    Some(newest.0)
}

/// Where to look next, as a share of the way from the first point to the second.
fn interpolated((a, fa): (f64, f64), (b, fb): (f64, f64), (c, fc): (f64, f64)) -> f64 {
    let (place, height) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
    if height * height < place && (1.0 - height) * (1.0 - height) < 1.0 - place {
        fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
    } else {
        0.5
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    const TIGHT: Tolerance = Tolerance { absolute: 0.0, relative: 0.0 };

    #[test]
    fn finds_a_smooth_root_in_far_fewer_steps_than_bisection() {
        let calls = Cell::new(0);
        let cubic = |x: f64| {
            calls.set(calls.get() + 1);
            x * x * x - 2.0
        };
        assert!((find_root(&cubic, [0.0, 10.0], TIGHT).unwrap() - 2f64.cbrt()).abs() < 1e-14);
        assert!(calls.get() < 18, "{} calls", calls.get());
    }

    #[test]
    fn finds_a_jump_and_refuses_ends_of_one_sign() {
        let step = |x: f64| if x < 0.3 { -1.0 } else { 1.0 };
        assert!((find_root(&step, [0.0, 1.0], TIGHT).unwrap() - 0.3).abs() < 1e-15);
        assert_eq!(find_root(&step, [0.5, 1.0], TIGHT), None);
    }
}
