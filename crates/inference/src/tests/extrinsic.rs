use super::*;
use crate::extrinsic::{Extrinsic, Proposal};
use crate::prior::{AxisSettings, Form};
use crate::{Likelihood, Marginals, Shape, Space, SpaceSettings};
use std::f64::consts::PI;

fn space_of(priors: &[(Parameter, Form, f64, f64)]) -> Space {
    let axis = |&(name, form, min, max): &(Parameter, Form, f64, f64)| AxisSettings {
        slot: name as usize,
        prior: Shape { form, min, max },
        periodic: false,
    };
    let (axes, values) = (priors.iter().map(axis).collect(), source().0.to_vec());
    Space::new(SpaceSettings {
        axes,
        values,
        given: given().0,
        constraints: Vec::new(),
        frame: None,
        chart: None,
    })
    .unwrap()
}

#[test]
fn the_integral_is_the_mean_of_the_likelihood_over_a_grid() {
    let network = network_with(&harmonics_of(&source()), &source().with(Distance, 2600.0));
    let distance = Shape { form: Form::PowerLaw { alpha: 2.0 }, min: 500.0, max: 4000.0 };
    let marginals = Marginals { time: None, phase: true, distance: Some(distance) };
    let mut likelihood = Likelihood::new(network, Some(MODEL), &marginals).unwrap();
    let priors = [
        (Declination, Form::Cosine, -1.0, -0.8),
        (Polarization, Form::Uniform, 0.0, PI / 2.0),
        (Inclination, Form::Sine, 0.0, PI),
        (Time, Form::Uniform, 0.0, 0.008),
    ];

    let (whole, cells) = (space_of(&priors), [6, 4, 24, 40]);
    let count: usize = cells.iter().product();
    let at_cell = |mut index: usize| {
        let point = cells.map(|cells| {
            let middle = ((index % cells) as f64 + 0.5) / cells as f64;
            index /= cells;
            middle
        });
        likelihood.evaluate(given(), &whole.row(&point).unwrap()).unwrap().exp()
    };
    let exact = ((0..count).map(at_cell).sum::<f64>() / count as f64).ln();

    let (space, timing) = (space_of(&priors[..3]), space_of(&priors[3..]));
    let mut extrinsic = Extrinsic::new(&likelihood, space, &timing, &marginals).unwrap();
    extrinsic.draws.proposal = Proposal::from_prior(&extrinsic.draws.space, 4000);
    let (row, mut random) = (source().with(Distance, 1.0).with(Phase, 0.0), Random::new(3, 0));
    likelihood.waveform.load(given(), ParameterSet::EXTRINSIC, &row).unwrap();
    let estimates =
        (0..10).map(|_| extrinsic.integrate(&likelihood.waveform, &row, &mut random)[0].exp());
    let found = (estimates.sum::<f64>() / 10.0).ln();
    assert!(exact > 5.0 && (found - exact).abs() < 0.03, "{found} for {exact}");
}
