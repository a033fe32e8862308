//! Each model against LALSuite's values, which test/peers/references.py writes, or a closed form.

use chirpwave_math::{LANES, padded};
use chirpwave_waveforms::Parameter::*;
use chirpwave_waveforms::models::nrtidal::IMRPhenomD_NRTidalv2;
use chirpwave_waveforms::models::phenomd::IMRPhenomD;
use chirpwave_waveforms::models::phenomt::{IMRPhenomTHM, PhenomTHM};
use chirpwave_waveforms::models::phenomxas::IMRPhenomXAS;
use chirpwave_waveforms::models::pn::{Hybrid, PostNewtonian};
use chirpwave_waveforms::models::taylorf2::TaylorF2;
use chirpwave_waveforms::physics::constants::{MEGAPARSEC_SECONDS, SOLAR_MASS_SECONDS};
use chirpwave_waveforms::{Model, Parameter, ParameterSet, Plan, Row, Sampling, TimeDomainModel};
use std::f64::consts::PI;

struct Case {
    f_ref: f64,
    /// How far LALSuite's own result moves with the last digits of its input.
    scatter: f64,
    given: ParameterSet,
    row: Row,
    /// Frequencies or times.
    places: Vec<f64>,
    /// At each place, the parts of h+ and then those of hx.
    values: Vec<Vec<f64>>,
}

fn source(values: &[(Parameter, f64)]) -> (ParameterSet, Row) {
    let row = values.iter().fold(Row::default(), |row, &(name, value)| row.with(name, value));
    (values.iter().map(|&(name, _)| name).collect(), row)
}

fn cases(model: &str) -> Vec<Case> {
    let number = |text: &str| text.parse::<f64>().unwrap();
    let read = |block: &str| {
        let mut lines = block.lines();
        let (_, numbers) = lines.next()?.split_once(' ').filter(|&(name, _)| name == model)?;
        let (f_ref, scatter) = numbers.split_once(' ')?;
        let pairs = lines.next()?.split(' ').filter_map(|pair| pair.split_once('='));
        let named = pairs.map(|(name, value)| (Parameter::named(name).unwrap(), number(value)));
        let (given, row) = source(&named.collect::<Vec<_>>());
        let mut values: Vec<Vec<f64>> =
            lines.map(|line| line.split(' ').map(number).collect()).collect();
        let places = values.iter_mut().map(|line| line.remove(0)).collect();
        Some(Case { f_ref: number(f_ref), scatter: number(scatter), given, row, places, values })
    };
    let cases: Vec<Case> = include_str!("lalsuite.txt").split("\n\n").filter_map(read).collect();
    assert!(!cases.is_empty(), "there are no values for {model}");
    cases
}

/// The norm of the difference over that of LALSuite's values. `ours` takes a place and a part.
fn error(case: &Case, ours: impl Fn(usize, usize) -> f64) -> f64 {
    let (mut difference, mut norm) = (0.0, 0.0);
    for (place, parts) in case.values.iter().enumerate() {
        for (part, theirs) in parts.iter().enumerate() {
            difference += (ours(place, part) - theirs).powi(2);
            norm += theirs * theirs;
        }
    }
    (difference / norm).sqrt()
}

fn expect_agreement(model_at: impl Fn(f64) -> Model) {
    for case in cases(model_at(20.0).info().name) {
        let mut plan = Plan::new(model_at(case.f_ref), &case.places, Sampling::default()).unwrap();
        plan.load(case.given, ParameterSet::OBSERVER, &case.row).unwrap();
        let stride = padded(case.places.len()) + LANES;
        let mut out = vec![0.0; 4 * stride];
        plan.polarizations(0, &mut out);
        let error = error(&case, |place, part| out[part * stride + place]);
        assert!(error < 1e-8, "{error} for {:?}", case.row);
    }
}

#[test]
fn imrphenomd_is_lalsuites() {
    expect_agreement(|f_ref| Model::IMRPhenomD(IMRPhenomD { f_ref }));
}

#[test]
fn imrphenomxas_is_lalsuites() {
    expect_agreement(|f_ref| Model::IMRPhenomXAS(IMRPhenomXAS { f_ref }));
}

#[test]
fn nrtidal_is_lalsuites() {
    expect_agreement(|f_ref| {
        Model::IMRPhenomD_NRTidalv2(IMRPhenomD_NRTidalv2 { f_ref, no_taper: false })
    });
}

#[test]
fn taylorf2_is_lalsuites() {
    expect_agreement(|f_ref| Model::TaylorF2(TaylorF2 { f_ref }));
}

#[test]
fn imrphenomthm_is_lalsuites() {
    for case in cases("IMRPhenomTHM") {
        let settings = IMRPhenomTHM {
            modes: IMRPhenomTHM::INFO.modes,
            include_negative_modes: true,
            f_ref: case.f_ref,
            t_ref: 0.0,
            atol: 1e-12,
            rtol: 1e-12,
        };
        let layout = IMRPhenomTHM::layout(case.given, ParameterSet::OBSERVER).unwrap();
        let (mut plus, mut cross) = (case.places.clone(), case.places.clone());
        let signal = PhenomTHM::new(&settings, &layout, &case.row).unwrap();
        signal.polarizations(&case.places, &mut plus, &mut cross);
        let error = error(&case, |place, part| [&plus, &cross][part][place]);
        assert!(error < 1e-4 + 2.0 * case.scatter, "{error}");
    }
}

#[test]
fn the_post_newtonian_inspiral_has_the_chirp_time_and_the_amplitude_of_the_closed_forms() {
    let (given, row) =
        source(&[(Mass1, 1.6), (Mass2, 1.2), (Distance, 40.0), (Phase, 0.0), (Inclination, 0.0)]);
    let settings = PostNewtonian { f_ref: 0.0, merger_type: None };
    let layout = Model::PostNewtonian(settings).layout(given, ParameterSet::OBSERVER).unwrap();
    let signal = Hybrid::new(&settings, 30.0, &layout, &row).unwrap();
    let (mass, eta) = (2.8 * SOLAR_MASS_SECONDS, 1.6 * 1.2 / (2.8 * 2.8));
    let v = (PI * mass * 30.0).cbrt();
    // TaylorT2 to 2.5PN (Buonanno et al. 2009, arXiv:0907.0700, equation 3.8b).
    let series = 1.0 + (743.0 / 252.0 + 11.0 / 3.0 * eta) * v.powi(2) - 6.4 * PI * v.powi(3)
        + (3_058_673.0 / 508_032.0 + 5429.0 / 504.0 * eta + 617.0 / 72.0 * eta * eta) * v.powi(4)
        - (7729.0 / 252.0 - 13.0 / 3.0 * eta) * PI * v.powi(5);
    let chirp_time = 5.0 * mass / (256.0 * eta * v.powi(8)) * series;
    // The next term is about 1e-4.
    assert!(
        (-signal.span[0] / chirp_time - 1.0).abs() < 5e-4,
        "{} for {chirp_time}",
        signal.span[0]
    );
    let first = signal.polarizations(&[signal.span[0]]);
    let quadrupole = 4.0 * eta * mass * v * v / (40.0 * MEGAPARSEC_SECONDS);
    assert!((first[0].hypot(first[1]) / quadrupole - 1.0).abs() < v * v);
}
