use super::weights::bridge;
use super::*;
use std::f64::consts::TAU;

fn run(
    periodic: &[bool],
    seed: u64,
    log_likelihood: impl Fn(&[f64], &mut Random) -> f64,
) -> Outcome {
    let (size, mut noise) = (periodic.len(), Random::new(seed, 0));
    let settings = SamplerSettings {
        periodic: periodic.to_vec(),
        width: 1,
        population: 1500,
        goal: 2000.0,
        seed,
    };
    let mut sampler = Sampler::new(settings, Vec::new());
    while sampler.stage != Stage::Done {
        let values =
            sampler.ask().0.chunks(size).map(|point| log_likelihood(point, &mut noise)).collect();
        sampler.tell(values);
    }
    sampler.outcome()
}

fn log_normal(point: &[f64], mean: f64, sigma: f64) -> f64 {
    point.iter().map(|x| -0.5 * ((x - mean) / sigma).powi(2) - (sigma * TAU.sqrt()).ln()).sum()
}

#[test]
fn a_mixture_has_the_density_of_its_draws() {
    let covariance = |i: usize, j: usize| if i == j { 0.09 } else { 0.05 };
    let gaussian = Component::new(1.0, vec![0.9, 0.2, 0.5], vec![false, false, true], covariance);
    let periodic = [true, false, false];
    let mixture = Mixture::of(&periodic, gaussian.into_iter().collect())
        .with_tails()
        .blend(&Mixture::uniform(&periodic), 0.2);
    let (mut random, mut points, mut point) = (Random::new(1, 0), Vec::new(), [0.0; 3]);
    for _ in 0..200_000 {
        if mixture.draw(&mut random, &mut point) {
            points.extend(point);
        }
    }
    let densities = mixture.log_densities(&points, points.len() / 3);
    let volume = densities.iter().map(|log| (-log).exp()).sum::<f64>() / 200_000.0;
    assert!((volume - 1.0).abs() < 0.01, "the cube has a volume of {volume}");
}

#[test]
fn a_noisy_unbiased_likelihood_gives_the_true_evidence() {
    let outcome = run(&[false; 3], 2, |point, noise| {
        log_normal(point, 0.4, 0.01) + 0.8 * noise.normal() - 0.32
    });
    let evidence = outcome.evidence.unwrap();
    assert!(evidence.value.abs() < 4.0 * evidence.error && evidence.error < 0.03, "{evidence:?}");
}

#[test]
fn a_narrow_mode_is_not_lost_beside_a_broad_one() {
    for seed in 0..6 {
        let outcome = run(&[false; 4], seed, |point, _| {
            let [a, b] = [
                log_normal(point, 0.3, 0.01) + 0.8_f64.ln(),
                log_normal(point, 0.8, 0.03) + 0.2_f64.ln(),
            ];
            a.max(b) + (-(a - b).abs()).exp().ln_1p()
        });
        let narrow =
            (0..outcome.samples.count()).filter(|&index| outcome.samples.point(index)[0] < 0.5);
        let share = narrow.count() as f64 / outcome.samples.count() as f64;
        assert!((share - 0.8).abs() < 0.035, "seed {seed} gives {share}");
    }
}

#[test]
fn the_bridge_finds_the_evidence_where_the_proposal_is_too_narrow() {
    // A standard normal density times e^3, from a proposal of a third of its width.
    let mut random = Random::new(3, 0);
    let log_weight = |x: f64| 3.0 + log_normal(&[x], 0.0, 1.0) - log_normal(&[x], 0.0, 1.0 / 3.0);
    let proposed: Vec<f64> = (0..20_000).map(|_| log_weight(random.normal() / 3.0)).collect();
    let posterior: Vec<f64> = (0..5000).map(|_| log_weight(random.normal())).collect();
    let found = bridge(&proposed, 20_000.0, &posterior, 5000.0);
    assert!((found.value - 3.0).abs() < 4.0 * found.error && found.error < 0.02, "{found:?}");
}

#[test]
fn thinning_keeps_the_weighted_mean() {
    let (mut random, uniform) = (Random::new(4, 0), Mixture::uniform(&[false]));
    let coordinates: Vec<f64> = (0..100_000).map(|_| random.uniform()).collect();
    let values = coordinates.iter().map(|x| 8.0 * x.ln()).collect();
    let mut draws = Draws::new(1, 1);
    draws.add(&Points { coordinates, values, ..Points::new(1, 1) }, 100_000, &uniform, None);
    draws.thin(20_000, &mut random);
    let chosen = draws.resample(10_000, &mut random);
    let mean = chosen.iter().map(|&index| draws.kept.point(index)[0]).sum::<f64>() / 1e4;
    assert!(draws.kept.count() < 20_500 && (mean - 0.9).abs() < 0.004, "{mean}");
}

#[test]
fn all_eighteen_modes_of_the_egg_box_are_kept() {
    // Feroz, Hobson and Bridges 2009, arXiv:0809.3437. A corner holds 2% of the evidence.
    let log_likelihood =
        |x: f64, y: f64| (2.0 + (2.5 * TAU * x).cos() * (2.5 * TAU * y).cos()).powi(5);
    let midpoints = || (0..1500).map(|index| (f64::from(index) + 0.5) / 1500.0);
    let terms = midpoints().flat_map(|x| midpoints().map(move |y| log_likelihood(x, y).exp()));
    let exact = (terms.sum::<f64>() / 1500.0_f64.powi(2)).ln();
    let pulls = (0..5).map(|seed| {
        let found = run(&[false; 2], seed, |at, _| log_likelihood(at[0], at[1])).evidence.unwrap();
        (found.value - exact) / found.error
    });
    let pulls: Vec<f64> = pulls.collect();
    assert!(pulls.iter().all(|pull| pull.abs() < 4.0), "{pulls:?}");
}
