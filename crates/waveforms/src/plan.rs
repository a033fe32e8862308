//! A model on a grid, giving h+ and hx and their derivatives.

use crate::Parameter::{self, Distance, Inclination, Phase};
use crate::{BLOCK, Block, Fault, Grid, INTRINSIC, Layout, Mode, Model, Row, Samples};
use chirpwave_math::{Complex, Dual, LANES, Lanes, Real, Result, padded};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// The factors of the strain h0 in h+ and in i hx.
pub fn inclination_factors<T: Real>(inclination: T) -> [T; 2] {
    let (_, cosine) = inclination.sin_cos();
    [(cosine.square() + 1.0) * 0.5, cosine]
}

/// The outputs of a plan are four rows of [`Plan::stride`] numbers: the real and imaginary parts of
/// h+, then of hx.
pub struct Plan {
    pub model: Model,
    grid: Grid,
    mode: Mode<f64>,
    blocks: Box<[Block; 3]>,
}

/// Where the four rows of one output lie.
struct Output<'a>([&'a mut [f64]; 4]);

impl<'a> Output<'a> {
    /// Takes the rows, and zeroes them outside the active range of `samples`.
    fn new<T>(out: &'a mut [f64], stride: usize, samples: &Samples<T>) -> Self {
        let mut rows = out.chunks_exact_mut(stride);
        Self(std::array::from_fn(|_| {
            let row = rows.next().expect("the output has four rows");
            row[..samples.active.start].fill(0.0);
            row[samples.active.end..].fill(0.0);
            row
        }))
    }

    #[inline(always)]
    fn store(&mut self, strain: Complex<Lanes>, [plus, cross]: [f64; 2], index: usize) {
        (strain.re * plus).store(self.0[0], index);
        (strain.im * plus).store(self.0[1], index);
        (strain.im * cross).store(self.0[2], index);
        (strain.re * -cross).store(self.0[3], index);
    }

    /// Stores a block from its amplitude and the half angles of its conjugate.
    #[inline(never)]
    fn store_block(
        &mut self,
        block: Range<usize>,
        [sizes, re, im]: [&Block; 3],
        factors: [f64; 2],
    ) {
        let halves = Lanes::over(re).zip(Lanes::over(im));
        for (index, (size, (re, im))) in block.step_by(LANES).zip(Lanes::over(sizes).zip(halves)) {
            self.store(Complex::new(re, im).doubled(size).conj(), factors, index);
        }
    }
}

impl Plan {
    pub fn new(model: Model, frequencies: &[f64]) -> Result<Self> {
        let blocks = Box::new([[0.0; BLOCK + LANES]; 3]);
        Ok(Self { model, grid: Grid::new(frequencies)?, mode: Mode::default(), blocks })
    }

    /// The length of a row of output: the grid's, and room for a lane to overrun.
    pub fn stride(&self) -> usize {
        self.grid.len() + LANES
    }

    /// h+ and hx. With an inclination of 0, h+ is the strain h0.
    pub fn polarizations(
        &mut self,
        layout: &Layout,
        row: &Row,
        out: &mut [f64],
    ) -> std::result::Result<(), Fault> {
        let factors = inclination_factors(row[Inclination]).map(|factor| factor / row[Distance]);
        self.write(layout, row, out, |output, block, [amplitude, re, im]| {
            Complex::write_halfway(&mut re[..padded(block.len())], im);
            output.store_block(block, [amplitude, re, im], factors);
        })
    }

    /// Hands `store` each block: its amplitude, the turns of its conjugate, and a spare.
    fn write(
        &mut self,
        layout: &Layout,
        row: &Row,
        out: &mut [f64],
        store: impl Fn(&mut Output, Range<usize>, &mut [Block; 3]),
    ) -> std::result::Result<(), Fault> {
        self.model.write_row(layout, row, &mut self.mode)?;
        self.mode.phase.begin_shared().line(-row[Phase] / PI, 0.0);
        let samples = Samples::new(&self.mode, &self.grid);
        let mut output = Output::new(out, self.stride(), &samples);
        for block in samples.blocks() {
            let (amplitude, phase) = self.blocks.split_at_mut(1);
            samples.fill(block.clone(), amplitude, phase);
            store(&mut output, block, &mut self.blocks);
        }
        Ok(())
    }

    /// The amplitude in 1/Hz and the unwrapped phase in radians of h0 = A exp(i phase), as the first
    /// two rows. Both are zero where the strain is.
    pub fn amplitude_and_phase(
        &mut self,
        layout: &Layout,
        row: &Row,
        out: &mut [f64],
    ) -> std::result::Result<(), Fault> {
        self.write(layout, row, out, |Output(rows), block, [sizes, turns, _]| {
            let values = Lanes::over(sizes).zip(Lanes::over(turns));
            for (index, (size, turns)) in block.step_by(LANES).zip(values) {
                let zero = Lanes::default();
                (size / row[Distance]).store(rows[0], index);
                Lanes::select(zero.less_than(size.abs()), turns * -TAU, zero).store(rows[1], index);
            }
        })
    }

    /// The parameters that [`Plan::jacobian`] differentiates by, in its order.
    pub fn variables(layout: &Layout) -> Vec<Parameter> {
        layout.intrinsic().chain([Distance, Phase, Inclination]).collect()
    }

    /// One output for each of [`Plan::variables`], end to end.
    pub fn jacobian(&self, layout: &Layout, row: &Row, out: &mut [f64]) -> Result<()> {
        let (mode, count) = (self.model.differentiate(layout, row)?, layout.intrinsic().count());
        let view = inclination_factors(Dual::<f64, 1>::variable(row[Inclination], 0))
            .map(|f| f / row[Distance]);
        let (factors, tilted) = (view.map(|f| f.value), view.map(|f| f.tangent[0]));
        let samples = Samples::new(&mode, &self.grid);
        let outputs = out.chunks_exact_mut(4 * self.stride());
        let mut outputs: Vec<Output> =
            outputs.map(|out| Output::new(out, self.stride(), &samples)).collect();
        let mut amplitude = vec![[0.0; BLOCK + LANES]; INTRINSIC + 1];
        let mut phase = amplitude.clone();
        for block in samples.blocks() {
            samples.fill(block.clone(), &mut amplitude, &mut phase);
            for (offset, index) in block.enumerate().step_by(LANES) {
                let at = |planes: &[Block], plane: usize| Lanes::load(&planes[plane], offset);
                let rotation = Complex::from_turns(-at(&phase, 0) + row[Phase] / PI);
                let size = at(&amplitude, 0);
                for (plane, output) in (1..=count).zip(&mut outputs) {
                    let change =
                        Complex::new(at(&amplitude, plane), at(&phase, plane) * size * (-2.0 * PI));
                    output.store(change * rotation, factors, index);
                }
                let strain = rotation.scale(size);
                outputs[count].store(strain, factors.map(|factor| -factor / row[Distance]), index);
                outputs[count + 1].store(
                    strain * Complex::constant(Complex::new(0.0, 2.0)),
                    factors,
                    index,
                );
                outputs[count + 2].store(strain, tilted, index);
            }
        }
        Ok(())
    }
}
