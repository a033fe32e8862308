//! A source as two circular polarisations for each order m, and their inner products with each other.
//!
//! A detector with the antenna pattern w = F+ - i Fx sees the sum over m of exp(i m `phase_c`) times
//! w R + conj(w) L. Seen from the other side of the plane of J, R and L change places.

use crate::network::{Groups, Network};
use chirpwave_math::{Complex, Lanes};
use chirpwave_waveforms::{ComplexBlock, Component, Row, Strain};
use std::ops::Range;

/// The greatest order. What belongs to the order m has the index m - 1.
pub const ORDERS: usize = 4;
/// The index of m = 2.
pub const QUADRUPOLE: usize = 1;

/// R and L over a block.
pub type Sides = [ComplexBlock; 2];

/// One detector's (h|h).
#[derive(Clone, Copy, Default)]
pub struct Norms {
    /// By the difference of two orders, the factors of |w|^2, w^2 and conj(w)^2.
    pub terms: [[Complex; 3]; ORDERS],
    /// The sum of (R|R) and (L|L) for m = 2.
    pub quadrupole: f64,
}

pub struct Circular {
    pub groups: Groups,
    components: Vec<Component>,
    /// Of each group.
    blocks: Vec<Sides>,
    products: Box<[ComplexBlock; 3]>,
    /// For each detector, of the source that was run last.
    pub norms: Vec<Norms>,
}

impl Circular {
    /// None unless the components have orders up to [`ORDERS`], with 2 among them.
    pub fn new(components: &[Component]) -> Option<Self> {
        let groups = Groups::by_order(components)?;
        let is_suited =
            groups.orders.contains(&2) && groups.orders.iter().all(|m| (1..=ORDERS).contains(m));
        is_suited.then(|| Self {
            blocks: vec![[ComplexBlock::ZERO; 2]; groups.orders.len()],
            products: Box::new([ComplexBlock::ZERO; 3]),
            components: components.to_vec(),
            norms: Vec::new(),
            groups,
        })
    }

    /// Finds the norms of a source on a network, and shows `visit` each block of each group's R and L.
    pub fn run(
        &mut self,
        network: &Network,
        strain: Strain,
        row: &Row,
        visit: &mut dyn FnMut(&Range<usize>, &[Sides]),
    ) {
        let shares = |component: &Component| {
            let part = component.projection(|name| row[name]);
            [part.cross, -part.cross].map(|cross| part.scale.scale(0.5 * (part.plus + cross)))
        };
        let shares: Vec<[Complex; 2]> = self.components.iter().map(shares).collect();
        self.norms.clear();
        self.norms.resize(network.detectors.len(), Norms::default());
        let mut sampled = strain.on(&network.grid);
        for block in sampled.blocks() {
            let components = sampled.fill(block.clone());
            for (group, sides) in self.blocks.iter_mut().enumerate() {
                for (side, sum) in sides.iter_mut().enumerate() {
                    let members = (0..components.len()).filter(|&k| self.groups.of(k) == group);
                    sum.combine(block.len(), members.map(|k| (&components[k], shares[k][side])));
                }
            }
            for first in 0..self.blocks.len() {
                (0..=first).for_each(|second| self.add_norms(network, &block, [first, second]));
            }
            visit(&block, &self.blocks);
        }
    }

    #[inline(never)]
    fn add_norms(&mut self, network: &Network, block: &Range<usize>, mut pair: [usize; 2]) {
        pair.sort_by_key(|&group| std::cmp::Reverse(self.groups.orders[group]));
        let ([higher, lower], length) = (pair.map(|group| self.groups.orders[group]), block.len());
        let [[right, left], [other_right, other_left]] = pair.map(|group| &self.blocks[group]);
        let [same, right_left, left_right] = &mut *self.products;
        let both =
            |a, b| Iterator::zip(ComplexBlock::groups(a, length), ComplexBlock::groups(b, length));
        same.update(both(right, other_right), |_, (a, b)| a.mul_conj(b));
        same.update(both(left, other_left), |sum, (a, b)| sum + a.mul_conj(b));
        right_left.update(both(right, other_left), |_, (a, b)| a.mul_conj(b));
        if higher != lower {
            left_right.update(both(left, other_right), |_, (a, b)| a.mul_conj(b));
        }
        for (detector, norms) in network.detectors.iter().zip(&mut self.norms) {
            let weighted = |product: &ComplexBlock| {
                let mut sum = Complex::<Lanes>::zero();
                if higher == lower {
                    detector.for_cross_weights(pair, block, |at, weight| {
                        sum += product.at(at).scale(weight.re)
                    });
                } else {
                    detector.for_cross_weights(pair, block, |at, weight| {
                        sum += product.at(at) * weight
                    });
                }
                sum.sum()
            };
            let [same, mixed] = [weighted(same), weighted(right_left)];
            let other = if higher == lower { mixed.conj() } else { weighted(left_right) };
            let terms = norms.terms[higher - lower].iter_mut();
            terms.zip([same, mixed, other]).for_each(|(sum, term)| *sum += term);
            if [higher, lower] == [2, 2] {
                norms.quadrupole += same.re;
            }
        }
    }
}
