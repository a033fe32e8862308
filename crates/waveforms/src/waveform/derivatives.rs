//! A source with its derivatives by the parameters of its binary.

use super::rotations::Table;
use super::twisted::Twister;
use super::{ComplexBlock, Harmonics, SampledHarmonics, SampledStrain};
use crate::Grid;
use chirpwave_math::Dual;
use std::ops::Range;

/// How many variables one pass of a model carries: those of an aligned binary with tides.
pub const VARIABLES_A_PASS: usize = 6;

pub type Carried = Dual<f64, VARIABLES_A_PASS>;

pub struct Differentiated {
    pub passes: Vec<Harmonics<Carried>>,
    /// How many variables there are.
    pub count: usize,
}

impl Differentiated {
    /// Each variable's pass, and its place there.
    fn variables(&self) -> impl Iterator<Item = (usize, usize)> + use<> {
        (0..self.count).map(|variable| (variable / VARIABLES_A_PASS, variable % VARIABLES_A_PASS))
    }

    /// The derivatives of a quantity by the variables, given those by the numbers of the modes. A
    /// precessing source also needs `sampled`, through which they were pulled back.
    pub fn chain(&self, slopes: &Harmonics<f64>, sampled: Option<&SampledStrain>) -> Vec<f64> {
        let through_modes: Vec<_> = self.passes.iter().map(|pass| pass.chain(slopes)).collect();
        let derivative = |(pass, place): (usize, usize)| match (sampled, &self.passes[pass].twist) {
            (Some(SampledStrain::Twisted(sampled)), Some(twist)) => {
                through_modes[pass][place] + sampled.chain(twist, place)
            }
            _ => through_modes[pass][place],
        };
        self.variables().map(derivative).collect()
    }

    pub fn on<'a>(&'a self, grid: &'a Grid) -> SampledDerivatives<'a> {
        let passes: Vec<_> =
            self.passes.iter().map(|pass| SampledHarmonics::new(pass, grid)).collect();
        let (first, active) = (&self.passes[0], passes[0].active.clone());
        let twisting = first.twist.as_ref().map(|twist| {
            let modes = first.modes().iter().map(|(lm, _)| *lm);
            let twister =
                Twister::new(&twist.map(&|number| number.value), modes, grid, active.clone());
            let change = |(pass, place): (usize, usize)| {
                self.passes[pass].twist.as_ref().map(|twist| twister.derivative(twist, place))
            };
            let changes = self.variables().filter_map(change).collect();
            (twister, changes)
        });
        let components = twisting.as_ref().map_or(0, |(twister, _)| twister.components());
        SampledDerivatives {
            passes,
            active,
            twisting,
            twisted: vec![vec![ComplexBlock::ZERO; components]; self.count + 1],
        }
    }
}

/// A source and its derivatives on a grid. Plane 0 is the value, and the derivatives follow.
pub struct SampledDerivatives<'a> {
    passes: Vec<SampledHarmonics<'a, Carried>>,
    /// The indices outside which every component is zero.
    pub active: Range<usize>,
    /// With the derivative of the rotations by each variable.
    twisting: Option<(Twister<'a>, Vec<Table>)>,
    /// A precessing source's components in each plane.
    twisted: Vec<Vec<ComplexBlock>>,
}

fn modes_in<'a>(
    passes: &'a [SampledHarmonics<Carried>],
    plane: usize,
) -> impl Iterator<Item = &'a ComplexBlock> + Clone {
    let (pass, place) = plane
        .checked_sub(1)
        .map_or((0, 0), |at| (at / VARIABLES_A_PASS, at % VARIABLES_A_PASS + 1));
    passes[pass].filled()[place..].iter().step_by(VARIABLES_A_PASS + 1)
}

impl SampledDerivatives<'_> {
    pub fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        self.passes[0].blocks()
    }

    pub fn fill(&mut self, block: Range<usize>) {
        for pass in &mut self.passes {
            pass.fill(block.clone());
        }
        let Some((twister, changes)) = &mut self.twisting else { return };
        twister.load(&block);
        for (plane, components) in self.twisted.iter_mut().enumerate() {
            twister.twist(block.len(), modes_in(&self.passes, plane), components);
            if plane > 0 {
                twister.add_turning(
                    &block,
                    modes_in(&self.passes, 0),
                    &changes[plane - 1],
                    components,
                );
            }
        }
    }

    /// The components in one plane, over the block that was filled last.
    pub fn components(&self, plane: usize) -> impl Iterator<Item = &ComplexBlock> + Clone {
        let modes = if self.twisting.is_some() { 0 } else { usize::MAX };
        modes_in(&self.passes, plane).take(modes).chain(&self.twisted[plane])
    }
}
