//! A waveform of several components, whose cross terms do not vanish.

use super::*;
use crate::matched_filter::MatchedFilter;
use crate::network::{Adjoint, GroupAdjoint, Groups, Workspace};
use chirpwave_math::Dual;
use chirpwave_signal::zoom::Precision;
use chirpwave_waveforms::{Differentiated, Lm, VARIABLES_A_PASS};

/// The dominant modes of three similar binaries, under the names of three different modes.
fn three_modes(row: &Row) -> Harmonics<Dual<f64, VARIABLES_A_PASS>> {
    let (layout, mut harmonics) =
        (MODEL.layout(given(), ParameterSet::EXTRINSIC).unwrap(), Harmonics::default());
    for (l, m, shift) in [(2, 2, 0.0), (2, 1, 0.02), (3, 3, -0.03)] {
        let one =
            MODEL.differentiate(&layout, &row.with(ChirpMass, row[ChirpMass] + shift)).unwrap();
        one.passes[0].modes()[0].1.convert_into(harmonics.add(Lm { l, m }), |&number| number);
    }
    harmonics
}

fn values_of(row: &Row) -> Harmonics<f64> {
    three_modes(row).map(|number| number.value)
}

#[test]
fn the_inner_products_and_the_matched_filter_have_the_cross_terms() {
    let (harmonics, mut work) = (values_of(&source()), Workspace::new());
    let network = network_with(&harmonics, &source());
    let mut filter = MatchedFilter::new(network.clone(), 3, [-0.02, 0.03], Precision::FINE);
    filter.run(harmonics.strain(), &mut work);
    let other = source()
        .with(Time, -0.0137)
        .with(Inclination, 2.0)
        .with(Phase, 2.9)
        .with(RightAscension, 4.0);
    for row in [source(), other] {
        let exact = direct_products(&network, &harmonics, &row);
        let responses = Responses::new(&network, &components_of(&harmonics), |name| row[name]);
        let summed = network.total(harmonics.strain(), &responses, &mut work);
        for (found, tolerance) in [(summed, 1e-10), (filter.total(&responses, 0.0), 1e-6)] {
            assert!((found.d_h - exact.d_h).abs() < tolerance * exact.h_h);
            assert!((found.h_h / exact.h_h - 1.0).abs() < 1e-10);
        }
        let diagonal = |detector: usize| -> f64 {
            let terms = filter.components(detector).zip(responses.weights(detector));
            terms.map(|((_, h_h), weight)| h_h * weight.norm_sqr()).sum()
        };
        let without_cross_terms = diagonal(0) + diagonal(1);
        assert!(
            (without_cross_terms / exact.h_h - 1.0).abs() > 0.02,
            "{without_cross_terms} of {}",
            exact.h_h
        );
    }
}

#[test]
fn the_gradient_is_that_of_the_direct_sum() {
    let (row, harmonics) = (source(), values_of(&source()));
    let network = network_with(&harmonics, &row.with(Time, 0.0045));
    let responses = Responses::new(&network, &components_of(&harmonics), |name| row[name]);
    let groups = Groups::whole(&components_of(&harmonics));
    let mut adjoint = GroupAdjoint::new(&groups);
    adjoint.add(0.0, 1.0, &Adjoint { d_h: Complex::new(1.0, 0.0), h_h: -0.5, kernel: None });
    let source = Differentiated { passes: vec![three_modes(&row)], count: 4 };
    let gradient = network
        .differentiate(&source, &harmonics, &responses, &adjoint, &mut Workspace::new())
        .by_binary;
    for (name, found) in [ChirpMass, MassRatio, Spin1, Spin2].into_iter().zip(gradient) {
        let at = |step: f64| {
            let moved = values_of(&row.with(name, row[name] + step));
            log_likelihood(direct_products(&network, &moved, &row))
        };
        let difference = (at(1e-6) - at(-1e-6)) / 2e-6;
        assert!((found / difference - 1.0).abs() < 1e-5, "{found} for {difference} by {name:?}");
    }
}
