//! Gauss-Legendre quadrature with one node in each lane.

use crate::Lanes;

const NODES: [f64; 4] =
    [0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363];
const WEIGHTS: [f64; 4] =
    [0.362683783378362, 0.31370664587788727, 0.22238103445337448, 0.10122853629037626];

/// An interval of integration. Its rule is exact for polynomials up to degree 15.
#[derive(Clone, Copy, Debug)]
pub struct Panel {
    pub low: f64,
    pub high: f64,
}

impl Panel {
    pub fn between(a: f64, b: f64) -> Self {
        Self { low: a.min(b), high: a.max(b) }
    }

    /// In ascending order.
    #[inline(always)]
    pub fn nodes(self) -> Lanes {
        let [a, b, c, d] = NODES;
        self.at(Lanes::from_array([-d, -c, -b, -a, a, b, c, d]) * 0.5 + 0.5)
    }

    #[inline(always)]
    pub fn weights(self) -> Lanes {
        let [a, b, c, d] = WEIGHTS;
        Lanes::from_array([d, c, b, a, a, b, c, d]) * (0.5 * (self.high - self.low))
    }

    /// The points at these shares of the way across.
    #[inline(always)]
    pub fn at(self, shares: Lanes) -> Lanes {
        shares * (self.high - self.low) + self.low
    }

    /// `parts` equal panels.
    pub fn split(self, parts: usize) -> impl Iterator<Item = Self> {
        let edge =
            move |index: usize| self.low + (self.high - self.low) * (index as f64 / parts as f64);
        (0..parts).map(move |index| Self { low: edge(index), high: edge(index + 1) })
    }
}
