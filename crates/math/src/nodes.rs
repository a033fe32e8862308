//! Polynomials through one group of lanes, for stretches over which a function is nearly one.

use crate::{LANES, Lanes};
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

struct Tables {
    nodes: Lanes,
    /// For each node, what its value adds to each Chebyshev coefficient.
    shares: [Lanes; LANES],
    /// Each Chebyshev polynomial, by powers.
    powers: [Lanes; LANES],
}

static TABLES: LazyLock<Tables> = LazyLock::new(|| {
    let angle = |node: usize| PI * (node as f64 + 0.5) / LANES as f64;
    let share = |node: usize, order: usize| {
        (order as f64 * angle(node)).cos() * if order == 0 { 1.0 } else { 2.0 } / LANES as f64
    };
    let mut powers: [[f64; LANES]; LANES] =
        from_fn(|order| from_fn(|power| f64::from(power == order)));
    for order in 2..LANES {
        let raised =
            |power: usize| power.checked_sub(1).map_or(0.0, |lower| powers[order - 1][lower]);
        powers[order] = from_fn(|power| 2.0 * raised(power) - powers[order - 2][power]);
    }
    Tables {
        nodes: Lanes::from_fn(|node| angle(node).cos()),
        shares: from_fn(|node| Lanes::from_fn(|order| share(node, order))),
        powers: powers.map(Lanes::from_array),
    }
});

/// The Chebyshev series on [-1, 1] through a function's values at [`Interpolant::nodes`].
#[derive(Clone, Copy)]
pub struct Interpolant([f64; LANES]);

#[inline(always)]
fn combine(rows: &[Lanes], weights: &[f64]) -> [f64; LANES] {
    let parts = rows.iter().zip(weights);
    parts.fold(Lanes::default(), |sum, (&row, &weight)| sum + row * weight).to_array()
}

impl Interpolant {
    #[inline]
    pub fn nodes() -> Lanes {
        TABLES.nodes
    }

    #[inline]
    pub fn through(values: Lanes) -> Self {
        // Without a large constant part, the higher terms carry less rounding.
        let base = values.lane(0);
        let mut series = combine(&TABLES.shares, &(values - base).to_array());
        series[0] += base;
        Self(series)
    }

    /// The size of its two highest terms.
    #[inline]
    pub fn last_terms(&self) -> f64 {
        self.0[LANES - 2].abs() + self.0[LANES - 1].abs()
    }

    /// Its first `N` terms, by powers.
    #[inline]
    pub fn powers<const N: usize>(&self) -> [f64; N] {
        let all = combine(&TABLES.powers[..N], &self.0);
        from_fn(|power| all[power])
    }
}
