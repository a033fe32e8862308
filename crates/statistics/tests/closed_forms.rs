//! Each estimate and test against a closed form.

use chirpwave_statistics::calibration::{binomial_quantile, combined, uniformity};
use chirpwave_statistics::{Histogram, SkyDensity, quantile, unwrapped};
use std::f64::consts::{PI, TAU};

fn expect_near(found: f64, exact: f64, tolerance: f64) {
    assert!((found - exact).abs() <= tolerance, "{found} for {exact}");
}

/// Points that fill a standard normal distribution in the plane evenly: a sunflower's spiral.
fn normal_points(count: usize) -> (Vec<f64>, Vec<f64>) {
    let point = |index: usize| {
        let radius = (-2.0 * (1.0 - (index as f64 + 0.5) / count as f64).ln()).sqrt();
        let (sin, cos) = (index as f64 * PI * (3.0 - 5f64.sqrt())).sin_cos();
        (radius * cos, radius * sin)
    };
    (0..count).map(point).unzip()
}

fn placed(offsets: &[f64], mean: f64, sigma: f64) -> Vec<f64> {
    offsets.iter().map(|offset| mean + sigma * offset).collect()
}

#[test]
fn a_quantile_interpolates_between_the_nearest_values() {
    for (probability, exact) in [(0.0, 1.0), (0.25, 1.75), (0.5, 3.0), (0.9, 6.8), (1.0, 8.0)] {
        expect_near(quantile(&mut [8.0, 1.0, 4.0, 2.0], probability), exact, 1e-14);
    }
    assert!(quantile(&mut [], 0.5).is_nan());
}

#[test]
fn angles_across_the_end_of_their_range_come_back_in_one_piece() {
    let whole = placed(&normal_points(500).0, 0.1, 0.2);
    let wrapped: Vec<f64> = whole.iter().map(|angle| angle.rem_euclid(TAU)).collect();
    unwrapped(&wrapped, TAU)
        .iter()
        .zip(&whole)
        .for_each(|(&found, &exact)| expect_near(found, exact, 1e-14));
    let even: Vec<f64> = (0..500).map(|index| f64::from(index) * TAU / 500.0).collect();
    assert_eq!(unwrapped(&even, TAU), even);
}

#[test]
fn a_histogram_has_the_density_and_the_levels_of_a_gaussian() {
    let (x, y) = normal_points(20_000);
    let (x, y) = (placed(&x, 0.45, 0.08), placed(&y, 0.55, 0.1));
    let (histogram, peak) = (Histogram::new(&x, &y, 100, 90), 1.0 / (TAU * 0.08 * 0.1));
    expect_near(histogram.values.iter().sum::<f64>() / 9000.0, 1.0, 1e-9);
    expect_near(histogram.values[49 * 100 + 45] / peak, 1.0, 0.04);
    for probability in [0.5, 0.9] {
        expect_near(histogram.level(&x, &y, probability) / (peak * (1.0 - probability)), 1.0, 0.04);
    }
}

#[test]
fn a_histogram_does_not_sag_at_a_bound() {
    let even: Vec<f64> = (0..4000).map(|index| (f64::from(index) + 0.5) / 4000.0).collect();
    Histogram::new(&even, &even, 40, 1)
        .values
        .iter()
        .for_each(|&density| expect_near(density, 1.0, 1e-3));
}

#[test]
fn a_gaussian_spot_has_its_area_on_the_sky() {
    let (x, y) = normal_points(1500);
    let sky = SkyDensity::new(&placed(&x, 2.0, 0.03 / 0.6_f64.cos()), &placed(&y, 0.6, 0.01));
    for probability in [0.5_f64, 0.9] {
        let ratio = sky.area(probability) / (-TAU * 0.03 * 0.01 * (1.0 - probability).ln());
        // The estimate errs towards a region that is too large.
        assert!((1.0..1.1).contains(&ratio), "{ratio} at {probability}");
    }
}

#[test]
fn the_kolmogorov_smirnov_test_has_its_exact_p_values() {
    // Levels whose distance from the uniform distribution is `distance`.
    let p_value = |count: usize, distance: f64| {
        let level = |rank: usize| ((rank as f64 + 0.5) / count as f64).max(distance);
        uniformity(&(0..count).map(level).collect::<Vec<f64>>())
    };
    // Ruben and Gambino 1982: 2 (1 - d)^n from 1 - 1/n up, and 1 - n! (2 d - 1/n)^n up to 1/n.
    expect_near(p_value(5, 0.85), 2.0 * 0.15_f64.powi(5), 1e-15);
    expect_near(p_value(5, 0.18), 1.0 - 120.0 * 0.16_f64.powi(5), 1e-12);
    // The example of Marsaglia, Tsang and Wang 2003.
    expect_near(p_value(10, 0.274), 1.0 - 0.628_479_615_456_504_3, 1e-12);
    // Kolmogorov's limit has 5% of its weight above 1.3581.
    expect_near(p_value(250_000, 1.3581 / 500.0), 0.05, 2e-4);
}

#[test]
fn fishers_combination_is_the_tail_of_a_chi_squared() {
    expect_near(combined(&[0.3]), 0.3, 1e-15);
    expect_near(combined(&[0.3, 0.1]), 0.03 * (1.0 - 0.03_f64.ln()), 1e-15);
}

#[test]
fn a_binomial_quantile_steps_where_the_sums_do() {
    // With a chance of 1/4 in four trials, the sums are 81, 189, 243, 255 and 256 over 256.
    for (sum, successes) in [(80.0, 0), (82.0, 1), (188.0, 1), (190.0, 2), (244.0, 3), (255.5, 4)] {
        assert_eq!(binomial_quantile(4, 0.25, sum / 256.0), successes);
    }
}
