//! riroriro's own numbers, for repeating a published result. docs/pn.md lists the differences.

use super::columns::tabulate;
use super::inspiral::{Track, check_count, stalled};
use super::rate::{HIGHER_ORDERS, Rate, TAYLOR_T4};
use super::recipe::Recipe;
use chirpwave_math::LIGHT_SPEED;
use chirpwave_math::Result;

pub static RIRORIRO: Recipe = Recipe {
    start_seconds: 6.673e-11 * 1.9891e30 / (LIGHT_SPEED * LIGHT_SPEED * LIGHT_SPEED),
    seconds: 4.923e-6,
    // One solar mass over the kilometres in a megaparsec.
    strain: 1.0 / 3.086e19,
    rate,
    integrate: euler,
    end_weight: 1.0,
    first_frequency: std::f64::consts::PI,
    radius: &[
        &[1.0],
        &[-1.0, 0.333333],
        &[0.0, 4.75, 0.111111],
        &[0.0, -7.51822, -3.08333, 0.0246914],
    ],
    inverse_slope: -2.0,
    radial_sign: 1.0,
};

/// 2PN, plus the leading term and those of 4PN to 6PN over the mass in suns.
fn rate(mass: f64, eta: f64, _higher: bool) -> Rate {
    let mut rate = Rate::default()
        .with(0, &TAYLOR_T4[..5], eta, 1.0)
        .with(0, &TAYLOR_T4[..1], eta, mass.recip())
        .with(TAYLOR_T4.len(), &HIGHER_ORDERS, eta, mass.recip());
    // It has ln(x^2) for (ln x)^2.
    rate.series[1][12] += 2.0 * std::mem::take(&mut rate.series[2][12]);
    rate
}

const GROWTH: f64 = 1e-6;

/// Euler steps, up to the first x past the end.
fn euler(rate: &Rate, [start, end]: [f64; 2], _tolerance: f64) -> Result<Track> {
    let mut track = Track::starting(start, check_count((end / start).ln() / GROWTH + 2.0)?);
    let mut x = start;
    while x <= end {
        x += GROWTH * x;
        track.x.push(x);
    }
    let starts = &track.x[..track.x.len() - 1];
    track.dt = tabulate(&[starts], 1, &|[x, ..]| [*x * GROWTH / rate.at(x); 2]);
    match track.dt.iter().position(|&dt| dt <= 0.0) {
        Some(index) => Err(stalled(starts[index])),
        None => Ok(track),
    }
}
