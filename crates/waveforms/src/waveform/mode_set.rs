//! The names of modes.

use serde::{Deserialize, Serialize};
use tsify::Tsify;

/// The indices of a spherical harmonic, with m above 0. The mirror mode of -m goes with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lm {
    pub l: i32,
    pub m: i32,
}

impl Lm {
    pub const DOMINANT: Self = Self { l: 2, m: 2 };

    /// (-1)^l: the mirror mode is this times the conjugate.
    pub fn parity(self) -> f64 {
        if self.l % 2 == 0 { 1.0 } else { -1.0 }
    }

    const fn bit(self) -> u32 {
        assert!(2 <= self.l && self.l <= ModeSet::GREATEST_L && 1 <= self.m && self.m <= self.l);
        1 << (self.l * (self.l + 1) / 2 - self.m - 1)
    }
}

/// Modes in the order (2,2), (2,1), (3,3), (3,2) and so on. In JavaScript it is a list of pairs.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq, Serialize, Tsify)]
#[serde(from = "Vec<[i32; 2]>", into = "Vec<[i32; 2]>")]
#[tsify(type = "readonly (readonly [l: number, m: number])[]")]
pub struct ModeSet(u32);

impl ModeSet {
    const GREATEST_L: i32 = 7;
    pub const DOMINANT: Self = Self(Lm::DOMINANT.bit());

    pub const fn of(pairs: &[[i32; 2]]) -> Self {
        match pairs {
            [] => Self(0),
            &[[l, m], ref rest @ ..] => Self(Lm { l, m }.bit() | Self::of(rest).0),
        }
    }

    pub fn has(self, lm: Lm) -> bool {
        self.0 & lm.bit() != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Lm> {
        let all = (2..=Self::GREATEST_L).flat_map(|l| (1..=l).rev().map(move |m| Lm { l, m }));
        all.filter(move |&lm| self.has(lm)).take(self.0.count_ones() as usize)
    }

    /// The least and the greatest m.
    pub fn orders(self) -> [i32; 2] {
        self.iter().fold([i32::MAX, 0], |[least, most], Lm { m, .. }| [least.min(m), most.max(m)])
    }

    pub fn of_even_order(self) -> Self {
        Self(self.iter().filter(|lm| lm.m % 2 == 0).fold(0, |bits, lm| bits | lm.bit()))
    }
}

impl From<Vec<[i32; 2]>> for ModeSet {
    fn from(pairs: Vec<[i32; 2]>) -> Self {
        Self::of(&pairs)
    }
}

impl From<ModeSet> for Vec<[i32; 2]> {
    fn from(modes: ModeSet) -> Self {
        modes.iter().map(|Lm { l, m }| [l, m]).collect()
    }
}
