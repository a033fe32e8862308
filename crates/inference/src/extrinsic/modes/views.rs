//! Skies and polarisation angles for a few sources, and the sum over them for each.

use super::circular::{Norms, ORDERS};
use super::filters::Filters;
use super::phase::{PhaseAndDistance, Polynomials};
use crate::extrinsic::Draws;
use crate::network::{Network, Responses};
use chirpwave_math::{Complex, LANES, Lanes, Random, Real};
use chirpwave_waveforms::Parameter::{Distance, Time};
use chirpwave_waveforms::{Component, gather};
use std::array::from_fn;

/// Turns a uniform number and the delays of the guides into `t_c`, and the prior's density over its own.
pub type TimeProposal<'a> = Box<dyn FnMut(f64, &[f64]) -> (f64, f64) + 'a>;

pub struct Views {
    /// Their coordinates, end to end.
    pub points: Vec<f64>,
    log_densities: Vec<f64>,
    /// For each view, from the Earth's centre to each detector.
    delays: Vec<f64>,
    /// For each [`LANES`] of views, F+ - i Fx of each detector.
    patterns: Vec<Complex<Lanes>>,
}

/// [`LANES`] of views of one source, each at a time of its own.
pub struct Trials {
    /// The index of the first view.
    pub first: usize,
    pub is_mirrored: bool,
    pub times: Lanes,
    pub terms: Polynomials<Lanes>,
    /// The prior's density over the proposal's.
    pub log_weights: Lanes,
    /// The approximate integral over the phase and the distance.
    pub log_likelihoods: Lanes,
}

/// Adds one detector, whose (d|R) and (d|L) are `filtered`.
#[inline(never)]
fn add_detector(
    terms: &mut Polynomials<Lanes>,
    pattern: Complex<Lanes>,
    filtered: &[[[f64; LANES]; 4]; ORDERS],
    norms: &Norms,
) {
    let (size, squared) = (pattern.norm_sqr(), pattern * pattern);
    for (index, parts) in filtered.iter().enumerate() {
        let [right, left] = [0, 2].map(|part| Complex::load(&parts[part], &parts[part + 1], 0));
        terms.d_h[index] += right.mul_conj(pattern) + left * pattern;
        let [same, mixed, other] = norms.terms[index];
        terms.h_h[index] += Complex::constant(same).scale(size)
            + Complex::constant(mixed + other).scale(squared.re)
            + Complex::constant((mixed - other) * Complex::new(0.0, 1.0)).scale(squared.im);
    }
}

impl Views {
    /// Sidereal time is the trigger's.
    pub fn new(draws: &Draws, network: &Network, random: &mut Random) -> Self {
        let (points, rows, log_densities) = draws.views(random);
        let (mut delays, mut patterns, mut responses) =
            (Vec::new(), Vec::new(), Responses::default());
        for group in rows.chunks(LANES) {
            responses.write(
                network,
                &[Component::Circular { order: 2, handedness: 1.0 }],
                |name| match name {
                    Time => Lanes::default(),
                    Distance => Lanes::constant(1.0),
                    _ => gather(group, name),
                },
            );
            (0..group.len()).for_each(|lane| {
                delays.extend(responses.times.iter().map(|times| times.lane(lane)))
            });
            patterns.extend(
                (0..network.detectors.len()).map(|detector| responses.weights(detector)[0]),
            );
        }
        Self { points, log_densities, delays, patterns }
    }

    /// Appends the trials of the source that `filters` have run.
    pub fn try_all(
        &self,
        (filters, norms): (&mut dyn Filters, &[Norms]),
        draw_time: &mut TimeProposal,
        (integral, is_symmetric): (&PhaseAndDistance, bool),
        random: &mut Random,
        out: &mut Vec<Trials>,
    ) {
        let (detectors, count, guides) = (norms.len(), self.log_densities.len(), filters.guides());
        let mut filtered = vec![[[[0.0; LANES]; 4]; ORDERS]; detectors];
        for (first, patterns) in (0..).step_by(LANES).zip(self.patterns.chunks(detectors)) {
            let (mut drawn, mut weights) = ([0.0; LANES], [0.0; LANES]);
            'views: for (lane, index) in (first..count.min(first + LANES)).enumerate() {
                let delays = &self.delays[index * detectors..][..detectors];
                let stratum = (index as f64 + random.uniform()) / count as f64;
                let (time, weight) = draw_time(stratum, &delays[guides.clone()]);
                for (detector, filtered) in filtered.iter_mut().enumerate() {
                    let Some(values) = (weight > 0.0)
                        .then(|| filters.at(detector, time + delays[detector]))
                        .flatten()
                    else {
                        continue 'views;
                    };
                    for (parts, [right, left]) in filtered.iter_mut().zip(values) {
                        parts
                            .iter_mut()
                            .zip([right.re, right.im, left.re, left.im])
                            .for_each(|(part, x)| part[lane] = x);
                    }
                }
                (drawn[lane], weights[lane]) = (time, weight);
            }
            let weights = Lanes::from_array(weights);
            let logs = weights.max(Lanes::constant(1e-300)).ln()
                - Lanes::load_or_zero(&self.log_densities, first);
            let log_weights = Lanes::select(
                Lanes::default().less_than(weights),
                logs,
                Lanes::constant(f64::NEG_INFINITY),
            );
            for &is_mirrored in &[false, true][..1 + usize::from(is_symmetric)] {
                let mut terms = Polynomials {
                    d_h: from_fn(|_| Complex::zero()),
                    h_h: from_fn(|_| Complex::zero()),
                };
                for ((&pattern, filtered), norms) in patterns.iter().zip(&filtered).zip(norms) {
                    add_detector(
                        &mut terms,
                        if is_mirrored { pattern.conj() } else { pattern },
                        filtered,
                        norms,
                    );
                }
                let (times, log_likelihoods) =
                    (Lanes::from_array(drawn), integral.approximate(&terms));
                out.push(Trials { first, is_mirrored, times, terms, log_weights, log_likelihoods });
            }
        }
    }
}

impl Trials {
    pub fn terms_of(&self, lane: usize) -> Polynomials<f64> {
        let of_lane = |z: Complex<Lanes>| Complex::new(z.re.lane(lane), z.im.lane(lane));
        Polynomials { d_h: self.terms.d_h.map(of_lane), h_h: self.terms.h_h.map(of_lane) }
    }
}
