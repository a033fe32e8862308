//! Coordinates of the spins in which a posterior is nearly Gaussian (Roulet et al. 2022, arXiv:2207.03508).
//!
//! Data measure chi_eff and little else of the spins, so that becomes one axis, and the prior's quantiles
//! given chi_eff become the others. And they see where L points when the signal is loudest, and not at the
//! reference frequency, so that takes the place of `phi_jl`.

use super::space::Axis;
use chirpwave_math::{Complex, LANES, Lanes, Panel, Real};
use chirpwave_waveforms::Binary;
use chirpwave_waveforms::Parameter::{self, *};
use serde::Deserialize;
use std::f64::consts::{PI, TAU};
use tsify::Tsify;

const CELLS: usize = 2 * LANES - 1;
/// The orbital speed at which a binary is taken to merge.
const LAST_SPEED: f64 = 0.42;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Chart {
    /// The greatest size of each spin, if both are isotropic with a size that is uniform from zero.
    #[tsify(optional, type = "readonly [number, number] | undefined")]
    greatest_spins: Option<[f64; 2]>,
    /// The reference frequency and that of the loudest signal in Hz, if `phi_jl` is uniform over a turn.
    #[tsify(optional, type = "readonly [number, number] | undefined")]
    frequencies: Option<[f64; 2]>,
}

/// The density of one component of such a spin, over its greatest size.
fn density(x: f64) -> f64 {
    -0.5 * x.abs().clamp(1e-300, 1.0).ln()
}

fn cumulative(x: Lanes) -> Lanes {
    x * (-x.abs().max(Lanes::constant(1e-300)).ln() + 1.0)
}

/// The two aligned spins over their greatest sizes, and the prior's density in the square of `coordinates`.
/// `levers` are what each adds to chi_eff at its greatest.
fn aligned_spins(levers: [f64; 2], coordinates: [f64; 2]) -> ([f64; 2], f64) {
    let span = levers[0] + levers[1];
    let effective = span * (2.0 * coordinates[0] - 1.0);
    let [low, high] =
        [-levers[0], levers[0]].map(|first| ((effective + first) / levers[1]).clamp(-1.0, 1.0));
    let width = (high - low) / CELLS as f64;
    // The second spin is spread evenly within each of a few cells, which have about their right shares.
    let mut ends = [[0.0; CELLS + 1]; 2];
    for start in [0, LANES] {
        let second = (Lanes::ramp() + start as f64) * width + low;
        cumulative((second * -levers[1] + effective) / levers[0]).store(&mut ends[0], start);
        cumulative(second).store(&mut ends[1], start);
    }
    let masses: [f64; CELLS] = std::array::from_fn(|cell| {
        ends.iter().map(|ends| (ends[cell + 1] - ends[cell]).abs()).product::<f64>() + 1e-300
    });
    let total: f64 = masses.iter().sum();
    let (mut cell, mut rest) = (0, coordinates[1] * total);
    while cell + 1 < CELLS && rest > masses[cell] {
        rest -= masses[cell];
        cell += 1;
    }
    let second = (low + width * (cell as f64 + rest / masses[cell])).clamp(-1.0, 1.0);
    let first = ((effective - levers[1] * second) / levers[0]).clamp(-1.0, 1.0);
    let jacobian = 2.0 * span / levers[0] * width * total / masses[cell];
    ([first, second], density(first) * density(second) * jacobian)
}

/// Roughly how far L turns about J between two frequencies, in radians (Apostolatos et al. 1994).
fn precession(binary: &Binary<f64>, slots: &[f64], frequencies: [f64; 2]) -> f64 {
    let (masses, eta) = (binary.masses, binary.masses.eta);
    let [first, second] = [(0, Size1, Tilt1), (1, Size2, Tilt2)].map(|(body, size, tilt)| {
        Complex::from_turns(slots[tilt as usize] / TAU)
            .scale(slots[size as usize] * masses.fractions[body].square())
    });
    let along = first.re + second.re;
    let across = Complex::from_turns(slots[Phi12 as usize] / TAU).scale(second.im)
        + Complex::new(first.im, 0.0);
    let effective = first.re / masses.fractions[0] + second.re / masses.fractions[1];
    let [from, to] =
        frequencies.map(|f| Real::cbrt(PI * binary.mass_seconds() * f).min(LAST_SPEED));
    let panel = Panel::between(from, to);
    let v = panel.nodes();
    let total = ((v.recip() * eta + along).square() + across.norm_sqr()).sqrt();
    let slowing =
        (v * (8.0 * effective - 4.0 * PI) + (743.0 / 336.0 + 2.75 * eta)) * v.square() + 1.0;
    let rate = 5.0 / (32.0 * eta) * (2.0 + 1.5 / masses.mass_ratio());
    (total * slowing / v.pow(3) * panel.weights()).sum().copysign(to - from) * rate
}

impl Chart {
    /// Rewrites the spins of a point whose slots hold the quantiles of its coordinates. `binary` has its masses.
    /// Returns the prior's density in the cube.
    pub(super) fn apply(
        &self,
        axes: &[Axis],
        point: &[f64],
        binary: &Binary<f64>,
        slots: &mut [f64],
    ) -> f64 {
        let index_of = |name: Parameter| axes.iter().position(|axis| axis.slot == name as usize);
        let coordinate =
            |name: Parameter| index_of(name).map_or(0.5, |at| axes[at].fold(point[at]));
        let mut weight = 1.0;
        if let Some(greatest) = self.greatest_spins {
            let names = if index_of(Tilt1).is_some() { [Tilt1, Tilt2] } else { [Spin1, Spin2] };
            let levers = [0, 1].map(|body| binary.masses.fractions[body] * greatest[body]);
            let aligned;
            (aligned, weight) = aligned_spins(levers, names.map(coordinate));
            for (body, size) in [Size1, Size2].into_iter().enumerate() {
                slots[names[body] as usize] = if names[0] == Tilt1 {
                    // Given its aligned part, a spin's size is uniform in its logarithm.
                    let share = aligned[body].abs().max(1e-300).powf(1.0 - coordinate(size));
                    slots[size as usize] = share * greatest[body];
                    (aligned[body] / share).clamp(-1.0, 1.0).acos()
                } else {
                    aligned[body] * greatest[body]
                };
            }
        }
        if let (Some(frequencies), Some(at)) = (self.frequencies, index_of(PhiJl)) {
            let turns = point[at] - precession(binary, slots, frequencies) / TAU;
            slots[PhiJl as usize] = axes[at].prior.quantile(turns - turns.floor());
        }
        weight
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weighted_square_has_the_moments_of_the_prior() {
        // The density has a logarithmic peak along the first axis, where the midpoint rule errs by about a step.
        const STEPS: usize = 2000;
        for levers in [[0.5, 0.5], [0.9, 0.05], [0.1, 0.6]] {
            let mut moments = [0.0; 4];
            for index in (0..STEPS * STEPS).step_by(7) {
                let coordinates =
                    [index / STEPS, index % STEPS].map(|step| (step as f64 + 0.5) / STEPS as f64);
                let ([first, second], weight) = aligned_spins(levers, coordinates);
                let terms = [1.0, first * first, second * second, first * second];
                (0..4).for_each(|k| moments[k] += terms[k] * weight * 7.0 / (STEPS * STEPS) as f64);
            }
            for (moment, wanted) in moments.into_iter().zip([1.0, 1.0 / 9.0, 1.0 / 9.0, 0.0]) {
                assert!((moment - wanted).abs() < 1e-3, "{moment} is not {wanted} for {levers:?}");
            }
        }
    }
}
