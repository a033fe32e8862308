use super::*;
use crate::{Binning, Likelihood, Marginals};

/// The error of ln L at the reference, the worst one over its posterior, and the number of bin edges.
fn errors(binning: Binning) -> (f64, f64, usize) {
    let network = network_with(&harmonics_of(&source()), &source());
    let likelihood_on =
        |network| Likelihood::new(network, Some(MODEL), &Marginals::default()).unwrap();
    let bins =
        likelihood_on(network.clone()).heterodyne(given(), &source(), binning, false).unwrap();
    let mut binned = likelihood_on(Rc::new(bins));
    let exact = |row: &Row| log_likelihood(direct_products(&network, &harmonics_of(row), row));
    let mut error = |row: &Row| (binned.evaluate(given(), row).unwrap() - exact(row)).abs();
    let mut random = Random::new(2, 0);
    let spreads = [(ChirpMass, 0.03), (MassRatio, 0.02), (Spin1, 0.01), (Time, 3e-4), (Phase, 0.1)];
    let mut nearby = || {
        spreads.iter().fold(source(), |row, &(name, spread)| {
            row.with(name, row[name] + spread * random.normal())
        })
    };
    let peak = exact(&source());
    let rows: Vec<Row> = (0..60).map(|_| nearby()).filter(|row| exact(row) > peak - 10.0).collect();
    assert!(peak > 50.0 && rows.len() > 10, "{} rows near a ln L of {peak}", rows.len());
    (error(&source()), rows.iter().map(error).fold(0.0, f64::max), binned.network.grid.len())
}

#[test]
fn the_bins_keep_their_tolerance_near_the_reference() {
    let (at_reference, worst, edges) = errors(Binning::Tolerance(0.01));
    assert!(at_reference < 0.01 && worst < 0.01, "{at_reference} and {worst}");
    assert!(edges < BAND.count / 4, "{edges} edges");
}

#[test]
fn the_error_falls_faster_than_for_straight_lines() {
    // Four times the bins gain a factor of 16 with straight lines, and up to 256 with cubics.
    let [(_, coarse, _), (_, fine, _)] = [15, 63].map(|bins| errors(Binning::Count(bins)));
    assert!(fine < coarse / 30.0, "{coarse} and {fine}");
}
