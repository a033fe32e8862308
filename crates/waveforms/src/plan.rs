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

/// An output is four equal rows: the real and imaginary parts of h+, then of hx. Each ends with a
/// spare lane. Rows shorter than the grid take it in parts, which then stay in the cache.
pub struct Plan {
    pub model: Model,
    grid: Grid,
    mode: Mode<f64>,
    row: Row,
    blocks: Box<[Block; 3]>,
}

/// Where the four rows of one output lie.
struct Output<'a>([&'a mut [f64]; 4]);

impl<'a> Output<'a> {
    /// Takes the rows, and zeroes them outside the active range.
    fn new(out: &'a mut [f64], active: Range<usize>) -> Self {
        let mut rows = out.chunks_exact_mut(out.len() / 4);
        Self(std::array::from_fn(|_| {
            let row = rows.next().expect("the output has four rows");
            row[..active.start].fill(0.0);
            row[active.end..].fill(0.0);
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
        Ok(Self {
            model,
            grid: Grid::new(frequencies)?,
            mode: Mode::default(),
            row: Row::default(),
            blocks,
        })
    }

    /// Chooses the source that the next parts are of.
    pub fn load(&mut self, layout: &Layout, row: &Row) -> std::result::Result<(), Fault> {
        self.model.write_row(layout, row, &mut self.mode)?;
        self.mode.phase.begin_shared().line(-row[Phase] / PI, 0.0);
        self.row = *row;
        Ok(())
    }

    /// h+ and hx from the frequency of index `first` on. With an inclination of 0, h+ is the strain h0.
    pub fn polarizations(&mut self, first: usize, out: &mut [f64]) {
        let factors = inclination_factors(self.row[Inclination]).map(|f| f / self.row[Distance]);
        self.write(first, out, |output, places, [amplitude, re, im]| {
            Complex::write_halfway(&mut re[..padded(places.len())], im);
            output.store_block(places, [amplitude, re, im], factors);
        });
    }

    /// The amplitude in 1/Hz and the unwrapped phase in radians of h0 = A exp(i phase), as the first
    /// two rows. Both are zero where the strain is.
    pub fn amplitude_and_phase(&mut self, first: usize, out: &mut [f64]) {
        let distance = self.row[Distance];
        self.write(first, out, |Output(rows), places, [sizes, turns, _]| {
            let values = Lanes::over(sizes).zip(Lanes::over(turns));
            for (index, (size, turns)) in places.step_by(LANES).zip(values) {
                let zero = Lanes::default();
                (size / distance).store(rows[0], index);
                Lanes::select(zero.less_than(size.abs()), turns * -TAU, zero).store(rows[1], index);
            }
        });
    }

    /// Hands `store` each block's place in the rows, its amplitude, the turns of its conjugate, and a spare.
    fn write(
        &mut self,
        first: usize,
        out: &mut [f64],
        store: impl Fn(&mut Output, Range<usize>, &mut [Block; 3]),
    ) {
        let mut samples = Samples::new(&self.mode, &self.grid);
        let within = |index: usize| index.clamp(first, first + out.len() / 4 - LANES);
        samples.active = within(samples.active.start)..within(samples.active.end);
        let places = |indices: &Range<usize>| indices.start - first..indices.end - first;
        let mut output = Output::new(out, places(&samples.active));
        for block in samples.blocks() {
            let (amplitude, phase) = self.blocks.split_at_mut(1);
            samples.fill(block.clone(), amplitude, phase);
            store(&mut output, places(&block), &mut self.blocks);
        }
    }

    /// The parameters that [`Plan::jacobian`] differentiates by, in its order.
    pub fn variables(layout: &Layout) -> Vec<Parameter> {
        layout.intrinsic().chain([Distance, Phase, Inclination]).collect()
    }

    /// One output over the whole grid for each of [`Plan::variables`], end to end.
    pub fn jacobian(&self, layout: &Layout, row: &Row, out: &mut [f64]) -> Result<()> {
        let (mode, count) = (self.model.differentiate(layout, row)?, layout.intrinsic().count());
        let view = inclination_factors(Dual::<f64, 1>::variable(row[Inclination], 0))
            .map(|f| f / row[Distance]);
        let (factors, tilted) = (view.map(|f| f.value), view.map(|f| f.tangent[0]));
        let samples = Samples::new(&mode, &self.grid);
        let outputs = out.chunks_exact_mut(4 * (self.grid.len() + LANES));
        let mut outputs: Vec<Output> =
            outputs.map(|out| Output::new(out, samples.active.clone())).collect();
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
