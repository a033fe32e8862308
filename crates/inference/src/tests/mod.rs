//! The fast paths against sums over every frequency, on one simulated network.

mod components;
mod extrinsic;
mod relative_binning;

use crate::network::Responses;
use crate::{InnerProducts, Network, Observation};
use chirpwave_math::{Complex, Random};
use chirpwave_signal::noise::advanced_ligo;
use chirpwave_signal::site::{Geometry, Site};
use chirpwave_signal::zoom::EvenBand;
use chirpwave_waveforms::Parameter::{self, *};
use chirpwave_waveforms::models::phenomd::IMRPhenomD;
use chirpwave_waveforms::{Component, Harmonics, Mode, Model, ParameterSet, Row};
use std::rc::Rc;

const MODEL: Model = Model::IMRPhenomD(IMRPhenomD { f_ref: 20.0 });
const BAND: EvenBand = EvenBand { first: 30.0, spacing: 0.5, count: 741 };
const SOURCE: [(Parameter, f64); 11] = [
    (ChirpMass, 14.0),
    (MassRatio, 0.6),
    (Spin1, 0.3),
    (Spin2, -0.2),
    (Distance, 900.0),
    (Phase, 0.7),
    (Inclination, 0.9),
    (RightAscension, 1.2),
    (Declination, -0.9),
    (Polarization, 0.5),
    (Time, 0.004),
];

fn given() -> ParameterSet {
    SOURCE.iter().map(|&(name, _)| name).collect()
}

fn source() -> Row {
    SOURCE.iter().fold(Row::default(), |row, &(name, value)| row.with(name, value))
}

fn harmonics_of(row: &Row) -> Harmonics<f64> {
    let (layout, mut harmonics) =
        (MODEL.layout(given(), ParameterSet::EXTRINSIC).unwrap(), Harmonics::default());
    MODEL.write_row(&layout, row, &mut harmonics).unwrap();
    harmonics
}

fn components_of<T>(harmonics: &Harmonics<T>) -> Vec<Component> {
    harmonics.modes().iter().map(|&(lm, _)| Component::Harmonic(lm)).collect()
}

/// A detector's strain at one frequency, from the modes' formulas and without any kernel.
fn strain_at(
    harmonics: &Harmonics<f64>,
    responses: &Responses,
    detector: usize,
    f: f64,
) -> Complex {
    let part = |mode: &Mode<f64>| {
        let size = if f <= mode.last_frequency() { mode.amplitude.at(f).value } else { 0.0 };
        Complex::from_turns(-mode.phase.at(f).value - f * responses.times[detector]).scale(size)
    };
    let weighted = harmonics.modes().iter().zip(responses.weights(detector));
    weighted.fold(Complex::zero(), |sum, ((_, mode), &weight)| sum + part(mode) * weight)
}

fn direct_products(network: &Network, harmonics: &Harmonics<f64>, row: &Row) -> InnerProducts {
    let responses = Responses::new(network, &components_of(harmonics), |name| row[name]);
    let mut sum = InnerProducts::default();
    for (index, detector) in network.detectors.iter().enumerate() {
        for (bin, &f) in network.frequencies().iter().enumerate() {
            let strain = strain_at(harmonics, &responses, index, f);
            sum.d_h += detector.datum(bin).mul_conj(strain);
            sum.h_h += detector.weights[bin] * strain.norm_sqr();
        }
    }
    sum
}

fn log_likelihood(products: InnerProducts) -> f64 {
    products.d_h.re - 0.5 * products.h_h
}

/// Two detectors, near Hanford and Livingston, with Gaussian noise and this signal.
fn network_with(harmonics: &Harmonics<f64>, row: &Row) -> Rc<Network> {
    let (mut network, mut random) =
        (Network::new(BAND, 1_126_259_462.4).unwrap(), Random::new(1, 0));
    let frequencies = network.frequencies().to_vec();
    let psd = advanced_ligo(&frequencies);
    for [latitude, longitude, x_arm_azimuth] in [[0.81, -2.08, 5.65], [0.53, -1.58, 4.40]] {
        let y_arm_azimuth = x_arm_azimuth - std::f64::consts::FRAC_PI_2;
        let site = Site::new(&Geometry {
            latitude,
            longitude,
            elevation: 0.0,
            x_arm_azimuth,
            y_arm_azimuth,
            x_arm_tilt: 0.0,
            y_arm_tilt: 0.0,
        });
        network.add(&Observation { site, offset: 0, data: [&[], &[]], psd: &psd, lead: 1.5 });
    }
    let responses = Responses::new(&network, &components_of(harmonics), |name| row[name]);
    for (index, detector) in network.detectors.iter_mut().enumerate() {
        for (bin, &f) in frequencies.iter().enumerate() {
            let weight = detector.weights[bin];
            let noise = Complex::new(random.normal(), random.normal()).scale(weight.sqrt());
            detector
                .set_datum(bin, noise + strain_at(harmonics, &responses, index, f).scale(weight));
        }
    }
    Rc::new(network)
}
