use chirpwave_math::fft::{ComplexFft, real_forward, real_inverse};
use chirpwave_math::{
    Complex, CubicSpline, Dual, Interpolant, Lanes, Panel, Random, Real, polynomial,
    scaled_bessel_i0, solve,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::TAU;

fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

fn every_function<T: Real>(x: T) -> T {
    let (sin, cos) = x.sin_cos();
    let (turn, _) = x.sin_cos_turns();
    (x.sqrt() + x.cbrt() * x.ln() - x.atan()).square() / (sin * cos + 2.0) + (-x).exp() * turn
        - x.powf(1.3) / 3.0
        + x.pow(3).recip()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn sine_and_cosine_of_turns_agree_with_std(whole in -100_000..100_000, part in -0.5..0.5) {
        let turns: f64 = f64::from(whole) + part;
        let (sin, cos) = ((turns - f64::from(whole)) * TAU).sin_cos();
        let (s, c) = Lanes::constant(turns).sin_cos_turns();
        prop_assert!((s.lane(3) - sin).abs() < 2e-15 && (c.lane(7) - cos).abs() < 2e-15);
    }

    #[test]
    fn functions_of_lanes_agree_with_std(power in -30.0..30.0_f64) {
        let x = power.exp();
        let lanes = Lanes::constant(x);
        prop_assert!((lanes.atan().lane(0) - x.atan()).abs() < 1e-15);
        prop_assert!(((-lanes).atan().lane(1) + x.atan()).abs() < 1e-15);
        let small = Lanes::SMALL_TANGENT * power / 30.0;
        prop_assert!((Lanes::constant(small).small_atan().lane(0) - small.atan()).abs() < 2e-16);
        for any in [x.powi(23), 1.0 + 1e-3 * x.min(1e3)] {
            prop_assert!((Lanes::constant(any).ln().lane(0) - any.ln()).abs() <= 5e-16 * any.ln().abs());
        }
        prop_assert!((lanes.cbrt().lane(2) / x.cbrt() - 1.0).abs() < 5e-16);
        prop_assert!((Real::cbrt(x) / x.cbrt() - 1.0).abs() < 5e-16);
        prop_assert!((lanes.ln().lane(3) - x.ln()).abs() < 1e-14);
        prop_assert!((Lanes::constant(power).exp().lane(4) / x - 1.0).abs() < 1e-15);
    }

    #[test]
    fn the_bessel_function_equals_its_integral(power in -8.0..9.0_f64) {
        let x = power.exp();
        let part = |panel: Panel| (((panel.nodes().sin_cos().1 - 1.0) * x).exp() * panel.weights()).sum();
        let integral = Panel::between(0.0, TAU / 2.0).split(400).map(part).sum::<f64>() * 2.0 / TAU;
        prop_assert!((scaled_bessel_i0(x) / integral - 1.0).abs() < 1e-9);
    }

    #[test]
    fn duals_give_the_slope_of_a_difference(x in 0.3..5.0) {
        let step = 1e-5;
        let slope = (every_function(x + step) - every_function(x - step)) / (2.0 * step);
        let scalar = every_function(Dual::<f64, 2>::variable(x, 1));
        let wide = every_function(Dual::<Lanes, 1>::variable(Lanes::constant(x), 0));
        prop_assert_eq!(scalar.tangent[0], 0.0);
        prop_assert!((scalar.tangent[1] - slope).abs() < 1e-7 * (1.0 + slope.abs()));
        prop_assert!((wide.tangent[0].lane(5) - scalar.tangent[1]).abs() < 1e-11);
    }
}

#[test]
fn the_exponential_of_lanes_underflows_to_zero() {
    assert_eq!(Lanes::constant(-1e5).exp().lane(0), 0.0);
}

#[test]
fn the_logarithm_of_lanes_keeps_the_special_values() {
    let values = [0.0, -1.0, f64::INFINITY, f64::NAN, 1.0, 3.0, f64::MAX, f64::MIN_POSITIVE];
    for (found, wanted) in
        Lanes::from_array(values).ln().to_array().into_iter().zip(values.map(f64::ln))
    {
        assert!(
            found == wanted
                || (found / wanted - 1.0).abs() < 5e-16
                || found.is_nan() && wanted.is_nan()
        );
    }
}

#[test]
fn an_interpolant_finds_a_known_polynomial_and_economises_it() {
    let known = [3.0, -1.0, 0.5, 0.25, -2.0, 1.5, 0.75, -0.125];
    let found = Interpolant::through(polynomial(Interpolant::nodes(), &known)).powers::<8>();
    assert!(found.iter().zip(known).all(|(a, b)| (a - b).abs() < 1e-13));
    // x^4 = T_4 / 8 + x^2 - 1/8
    let [a, b, c] = Interpolant::through(Interpolant::nodes().pow(4)).powers();
    assert!((a + 0.125).abs() + b.abs() + (c - 1.0).abs() < 1e-14);
}

#[test]
fn a_natural_spline_converges_at_fourth_order() {
    let error = |count: usize| {
        let knots: Vec<f64> = (0..=count).map(|i| TAU * i as f64 / count as f64).collect();
        let values: Vec<f64> = knots.iter().map(|x| x.sin()).collect();
        let spline = CubicSpline::natural(&knots, &values);
        let points = (0..1000).map(|i| TAU * f64::from(i) / 1000.0);
        points.map(|x| (spline.at(x) - x.sin()).abs()).fold(0.0, f64::max)
    };
    let order = (error(20) / error(40)).log2();
    assert!((order - 4.0).abs() < 0.1, "order {order}");
}

#[test]
fn elimination_finds_a_known_polynomial() {
    let rows = [1.0, 2.0, 4.0].map(|x: f64| [1.0, x, x * x]);
    let found = solve(rows, rows.map(|[_, x, xx]| 3.0 - 2.0 * x + 0.5 * xx));
    assert!(found.iter().zip([3.0, -2.0, 0.5]).all(|(a, b)| (a - b).abs() < 1e-14));
}

#[test]
fn transforms_equal_the_defining_sum() {
    let mut random = Random::new(1, 0);
    for length in [1, 2, 3, 4, 6, 15, 16, 74, 97, 100] {
        let samples: Vec<f64> = (0..length).map(|_| random.normal()).collect();
        let spectrum = real_forward(samples.clone());
        let mut backward = ComplexFft::inverse(length);
        backward.transform(samples.iter().map(|&x| Complex::new(x, 0.0)));
        for (k, &bin) in spectrum.iter().enumerate() {
            let sum = samples.iter().enumerate().fold(Complex::zero(), |sum, (n, &x)| {
                sum + Complex::from_turns(-((k * n) as f64) / length as f64).scale(x)
            });
            assert!((bin - sum).abs() < 1e-11 && (backward.output(k) - sum.conj()).abs() < 1e-11);
        }
        let again = real_inverse(spectrum, length);
        assert!(again.iter().zip(&samples).all(|(a, b)| (a / length as f64 - b).abs() < 1e-13));
    }
}

#[test]
fn streams_of_a_seed_repeat_and_differ() {
    let first = |seed, stream| Random::new(seed, stream).uniform();
    assert_eq!(first(1, 2), first(1, 2));
    assert!(first(1, 2) != first(2, 1) && first(1, 2) != first(1, 3));
}
