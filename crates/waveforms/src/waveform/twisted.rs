//! The components of a precessing source on a grid.
//!
//! The sum over the modes of the inertial frame, each with its Wigner matrix and its harmonic, is one
//! harmonic of the whole rotation from the co-precessing frame to the observer's. So a co-precessing mode
//! adds itself times [`harmonic`] of (a, b) to one circular polarisation, and times that of (b, a) to the other.

use super::rotations::{Parts, Rotations, Table};
use super::{ComplexBlock, Harmonics, Lm, SampledHarmonics};
use crate::physics::precession::Twist;
use crate::{BLOCK, Block, Grid};
use chirpwave_math::{Complex, Dual, LANES, Lanes, Real, Rotation, padded};
use std::ops::Range;

type Wide = Complex<Lanes>;

/// The factors of the harmonics of (2,1), (3,3), (3,2) and (4,4): 2, -sqrt(42/5), sqrt(7/5) and sqrt(252/5).
const SIZES: [f64; 4] = [2.0, -2.898275349237888, 1.1832159566199232, 7.099295739719539];

#[inline(always)]
fn square(z: Wide) -> Wide {
    Complex::new(z.re.square() - z.im.square(), z.re * z.im * 2.0)
}

/// The harmonic of spin weight -2, over that of (2,2) on the axis. For a frame that is only inclined,
/// a and b are the cosine and the sine of half the inclination.
#[inline(always)]
fn harmonic(lm: Lm, a: Wide, b: Wide) -> Wide {
    let (squared, size) = (square(a), |index: usize| Lanes::constant(SIZES[index]));
    match (lm.l, lm.m) {
        (2, 2) => square(squared),
        (2, 1) => squared * a.mul_conj(b).scale(size(0)),
        (3, 3) => square(squared) * (a * b).scale(size(1)),
        (3, 2) => square(squared).scale((b.norm_sqr() * -6.0 + 1.0) * size(2)),
        _ => square(squared * (a * b)).scale(size(3)),
    }
}

/// Its derivatives by a, by b, and by the conjugate of b.
#[inline(never)]
fn harmonic_slopes(lm: Lm, a: Wide, b: Wide) -> [Wide; 3] {
    let (squared, zero) = (square(a), Complex::zero());
    let (cubed, fourth) = (squared * a, square(squared));
    let times = |z: Wide, factor: f64| z.scale(Lanes::constant(factor));
    match (lm.l, lm.m) {
        (2, 2) => [times(cubed, 4.0), zero, zero],
        (2, 1) => [times(squared.mul_conj(b), 3.0 * SIZES[0]), zero, times(cubed, SIZES[0])],
        (3, 3) => [times(fourth * b, 5.0 * SIZES[1]), times(fourth * a, SIZES[1]), zero],
        (3, 2) => {
            let by_size = times(fourth, -6.0 * SIZES[2]);
            [
                cubed.scale((b.norm_sqr() * -6.0 + 1.0) * (4.0 * SIZES[2])),
                by_size.mul_conj(b),
                by_size * b,
            ]
        }
        _ => {
            let common = times(fourth * (a * b), 2.0 * SIZES[3]);
            [times(common * b, 3.0), common * a, zero]
        }
    }
}

#[inline(always)]
fn rotation_at(parts: &[Block; 4], offset: usize) -> Rotation<Lanes> {
    Rotation::from_parts([0, 1, 2, 3].map(|part| Lanes::load(&parts[part], offset)))
}

/// The first `length` complex numbers of a real and an imaginary part.
#[inline(always)]
fn series(parts: &[Block], length: usize) -> impl Iterator<Item = Wide> {
    let [re, im] = [0, 1].map(|part| Lanes::over(&parts[part][..padded(length)]));
    re.zip(im).map(|(re, im)| Complex::new(re, im))
}

/// Adds a mode times its harmonic of the two series to `out`.
#[inline(never)]
fn add_twisted(
    lm: Lm,
    length: usize,
    mode: &ComplexBlock,
    [a, b]: [&[Block]; 2],
    out: &mut ComplexBlock,
) {
    let inputs = mode.groups(length).zip(series(a, length).zip(series(b, length)));
    macro_rules! for_each_mode {
        ($($l:literal $m:literal)*) => {
            match (lm.l, lm.m) {
                $(($l, $m) => out.update(inputs, |sum, (h, (a, b))| sum + h * harmonic(Lm { l: $l, m: $m }, a, b)),)*
                _ => unreachable!("no model twists another mode"),
            }
        };
    }
    for_each_mode!(2 2  2 1  3 3  3 2  4 4);
}

/// What twists the modes of one source on one grid.
pub(super) struct Twister<'a> {
    rotations: Rotations<'a>,
    table: Table,
    /// Each mode with the index of its order.
    modes: Vec<(Lm, usize)>,
    /// Each order's rotations over the block that was filled last.
    blocks: Vec<[Block; 4]>,
}

impl<'a> Twister<'a> {
    pub fn new(
        twist: &Twist<f64>,
        modes: impl Iterator<Item = Lm>,
        grid: &'a Grid,
        active: Range<usize>,
    ) -> Self {
        let mut orders = Vec::new();
        let with_order = |lm: Lm| {
            if !orders.contains(&lm.m) {
                orders.push(lm.m);
            }
            (lm, orders.iter().position(|&m| m == lm.m).unwrap_or(0))
        };
        let modes = modes.map(with_order).collect();
        let (rotations, table) = Rotations::new(twist, grid, &orders, active);
        Self { rotations, table, modes, blocks: vec![[[0.0; BLOCK + LANES]; 4]; orders.len()] }
    }

    /// Two for each order.
    pub fn components(&self) -> usize {
        2 * self.blocks.len()
    }

    pub fn load(&mut self, block: &Range<usize>) {
        for (order, parts) in self.blocks.iter_mut().enumerate() {
            self.rotations.fill(&self.table, order, block, parts);
        }
    }

    /// Writes the components of the loaded block from its modes, or their derivatives from the modes'.
    pub fn twist<'b>(
        &self,
        length: usize,
        modes: impl Iterator<Item = &'b ComplexBlock>,
        out: &mut [ComplexBlock],
    ) {
        out.iter_mut().for_each(|component| component.combine(length, []));
        for (&(lm, order), mode) in self.modes.iter().zip(modes) {
            let (a, b) = self.blocks[order].split_at(2);
            add_twisted(lm, length, mode, [a, b], &mut out[2 * order]);
            add_twisted(lm, length, mode, [b, a], &mut out[2 * order + 1]);
        }
    }

    pub fn derivative<const N: usize>(
        &self,
        twist: &Twist<Dual<f64, N>>,
        variable: usize,
    ) -> Table {
        self.rotations.table_of(self.rotations.derivatives(twist, variable))
    }

    /// Adds what the change of the rotations does to the components of the loaded block.
    pub fn add_turning<'b>(
        &self,
        block: &Range<usize>,
        modes: impl Iterator<Item = &'b ComplexBlock>,
        change: &Table,
        out: &mut [ComplexBlock],
    ) {
        let changes = &mut [[0.0; BLOCK + LANES]; 4];
        for (&(lm, order), mode) in self.modes.iter().zip(modes) {
            self.rotations.fill(change, order, block, changes);
            for offset in (0..block.len()).step_by(LANES) {
                let (value, change) =
                    (rotation_at(&self.blocks[order], offset), rotation_at(changes, offset));
                let sides = [
                    [value.a, value.b, change.a, change.b],
                    [value.b, value.a, change.b, change.a],
                ];
                for (out, [a, b, da, db]) in out[2 * order..].iter_mut().zip(sides) {
                    let [by_a, by_b, by_conjugate] = harmonic_slopes(lm, a, b);
                    let turning = by_a * da + by_b * db + by_conjugate.mul_conj(db);
                    out.set(offset, out.at(offset) + mode.at(offset) * turning);
                }
            }
        }
    }

    /// From the adjoints of the loaded block's components, writes those of its modes, and adds to
    /// those of the rotations.
    fn pull_back(
        &self,
        block: &Range<usize>,
        modes: &[ComplexBlock],
        adjoints: &[ComplexBlock],
        of_modes: &mut [ComplexBlock],
        by_rotations: &mut Parts,
    ) {
        let by_parts = &mut [[0.0; BLOCK + LANES]; 4];
        for ((&(lm, order), mode), of_mode) in self.modes.iter().zip(modes).zip(of_modes) {
            for offset in (0..block.len()).step_by(LANES) {
                let Rotation { a, b } = rotation_at(&self.blocks[order], offset);
                let (mut by_mode, mut by_pair) = (Complex::zero(), [Complex::zero(); 2]);
                for (side, [a, b]) in [[a, b], [b, a]].into_iter().enumerate() {
                    let adjoint = adjoints[2 * order + side].at(offset);
                    let [by_a, by_b, by_conjugate] = harmonic_slopes(lm, a, b);
                    // The harmonic is a multiple of a power of a.
                    let power = Lanes::constant(1.0 / f64::from(lm.m + 2));
                    by_mode += adjoint.mul_conj((by_a * a).scale(power));
                    let of_harmonic = adjoint.mul_conj(mode.at(offset));
                    by_pair[side] += of_harmonic.mul_conj(by_a);
                    by_pair[1 - side] +=
                        of_harmonic.mul_conj(by_b) + by_conjugate.mul_conj(of_harmonic);
                }
                of_mode.set(offset, by_mode);
                let slopes = Rotation { a: by_pair[0], b: by_pair[1] }.parts();
                by_parts.iter_mut().zip(slopes).for_each(|(part, slope)| slope.store(part, offset));
            }
            self.rotations.pull_back(order, block, by_parts, by_rotations);
        }
    }
}

/// A precessing source laid on a grid.
pub struct SampledTwist<'a> {
    pub(super) modes: SampledHarmonics<'a, f64>,
    twister: Twister<'a>,
    components: Vec<ComplexBlock>,
    /// The derivatives of a quantity by the rotations, once [`Self::pull_back`] has been called.
    by_rotations: Parts,
}

impl<'a> SampledTwist<'a> {
    pub(super) fn new(
        harmonics: &'a Harmonics<f64>,
        twist: &Twist<f64>,
        grid: &'a Grid,
        within: Range<usize>,
    ) -> Self {
        let mut modes = SampledHarmonics::new(harmonics, grid);
        modes.restrict(within);
        let twister = Twister::new(
            twist,
            harmonics.modes().iter().map(|(lm, _)| *lm),
            grid,
            modes.active.clone(),
        );
        let components = vec![ComplexBlock::ZERO; twister.components()];
        Self { modes, twister, components, by_rotations: Parts::default() }
    }

    pub(super) fn fill(&mut self, block: Range<usize>) -> &[ComplexBlock] {
        self.twister.load(&block);
        self.twister.twist(block.len(), self.modes.fill(block).iter(), &mut self.components);
        &self.components
    }

    /// As [`SampledHarmonics::pull_back`].
    pub(super) fn pull_back(
        &mut self,
        block: Range<usize>,
        adjoints: &[ComplexBlock],
        slopes: &mut Harmonics<f64>,
    ) {
        if self.by_rotations[0].is_empty() {
            self.by_rotations = self.twister.rotations.zeros();
        }
        let mut of_modes = vec![ComplexBlock::ZERO; self.twister.modes.len()];
        self.twister.pull_back(
            &block,
            self.modes.filled(),
            adjoints,
            &mut of_modes,
            &mut self.by_rotations,
        );
        self.modes.pull_back(block, &of_modes, slopes);
    }

    /// After every block has been pulled back: the quantity's derivative through the rotations.
    pub(super) fn chain<const N: usize>(
        &self,
        twist: &Twist<Dual<f64, N>>,
        variable: usize,
    ) -> f64 {
        let derivatives = self.twister.rotations.derivatives(twist, variable);
        let pairs = derivatives
            .iter()
            .zip(&self.by_rotations)
            .flat_map(|(a, b)| Lanes::over(a).zip(Lanes::over(b)));
        pairs.fold(Lanes::default(), |sum, (a, b)| sum + a * b).sum()
    }
}
