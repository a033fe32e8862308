//! A model on a grid, giving h+ and hx and their derivatives.

use crate::Parameter::{self, Distance, Inclination, Phase};
use crate::mode::Power;
use crate::{
    BLOCK, Block, ComplexBlock, Component, Fault, Grid, Layout, Lm, Mode, Model, ParameterSet, Row,
    SampledMode, Sampling, Strain, Waveform, inclination_factors,
};
use chirpwave_math::{
    Complex, Dual, Error, ErrorCode, LANES, Lanes, Real, Result, padded, planck_step,
};
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// A mode starts to fade in at this share of the frequency that it has at the onset.
const FADE_START: f64 = 0.8;
const OBSERVER: [Parameter; 3] = [Distance, Phase, Inclination];

/// An output is four equal rows: the real and imaginary parts of h+, then of hx. Each ends with a
/// spare lane. Rows shorter than the grid take it in parts, which then stay in the cache.
pub struct Plan {
    pub model: Model,
    grid: Grid,
    onset: f64,
    waveform: Waveform,
    /// A copy of a lone dominant mode, with `phase_c` added to its phase.
    turned: Option<Mode<f64>>,
    row: Row,
    blocks: Box<[Block; 3]>,
}

/// Where the four rows of one output lie.
struct Output<'a>([&'a mut [f64]; 4]);

impl<'a> Output<'a> {
    /// Takes the rows, which begin at the grid's index `first`, and zeroes them outside the active indices.
    fn new(out: &'a mut [f64], first: usize, active: Range<usize>) -> Self {
        let mut rows = out.chunks_exact_mut(out.len() / 4);
        Self(std::array::from_fn(|_| {
            let row = rows.next().expect("the output has four rows");
            let [start, end] =
                [active.start, active.end].map(|index| index.saturating_sub(first).min(row.len()));
            row[..start].fill(0.0);
            row[end..].fill(0.0);
            row
        }))
    }

    /// Stores a block of a dominant mode, from its amplitude and the half angles of its conjugate.
    #[inline(never)]
    fn store_mode(
        &mut self,
        places: Range<usize>,
        [sizes, re, im]: [&Block; 3],
        factors: [f64; 2],
    ) {
        let [plus, cross] = factors;
        let halves = Lanes::over(re).zip(Lanes::over(im));
        for (index, (size, (re, im))) in places.step_by(LANES).zip(Lanes::over(sizes).zip(halves)) {
            let strain = Complex::new(re, im).doubled(size).conj();
            (strain.re * plus).store(self.0[0], index);
            (strain.im * plus).store(self.0[1], index);
            (strain.im * cross).store(self.0[2], index);
            (strain.re * -cross).store(self.0[3], index);
        }
    }

    /// Stores the sum of a block's components, each with its weights in h+ and in hx.
    fn store_sum<'b>(
        &mut self,
        places: Range<usize>,
        parts: impl Iterator<Item = (&'b ComplexBlock, [Complex; 2])> + Clone,
    ) {
        let mut sum = ComplexBlock::ZERO;
        for (polarization, [re, im]) in self.0.as_chunks_mut().0.iter_mut().enumerate() {
            let weighted = parts.clone().map(|(part, weights)| (part, weights[polarization]));
            sum.combine(places.len(), weighted);
            re[places.clone()].copy_from_slice(&sum.re[..places.len()]);
            im[places.clone()].copy_from_slice(&sum.im[..places.len()]);
        }
    }
}

/// A component's weights in h+ and in hx.
fn weights<T: Real>(component: Component, value: impl Fn(Parameter) -> T) -> [Complex<T>; 2] {
    let projection = component.projection(value);
    [[1.0, 0.0], [0.0, 1.0]].map(|pattern| projection.weight(pattern.map(T::constant)))
}

impl Plan {
    pub fn new(model: Model, frequencies: &[f64], sampling: Sampling) -> Result<Self> {
        let grid = Grid::new(frequencies)?;
        let is_plain = model.components() == Component::DOMINANT && sampling.onset == 0.0;
        Ok(Self {
            model,
            // The spectrum of a time-domain model has been faded in time.
            onset: if model.is_frequency_domain() { sampling.onset } else { 0.0 },
            waveform: Waveform::new(Some(model), &grid, sampling),
            turned: is_plain.then(Mode::default),
            grid,
            row: Row::default(),
            blocks: Box::new([[0.0; BLOCK + LANES]; 3]),
        })
    }

    pub fn is_dominant_mode(&self) -> bool {
        self.turned.is_some()
    }

    /// The Euler angles of the loaded source, which must precess, when its (2,2) mode has each frequency.
    pub fn euler_angles(&self) -> Result<[Vec<f64>; 3]> {
        if self.grid.first_positive() > 0 {
            let problem = "The Euler angles have no limit at 0 Hz.";
            return Err(Error::new(
                ErrorCode::InvalidArgument,
                problem,
                "Give frequencies above 0 Hz.",
            ));
        }
        let twist = self.waveform.harmonics().and_then(|harmonics| harmonics.twist.as_ref());
        let twist = twist.expect("the model precesses").map(&|&number| Lanes::constant(number));
        let roots = &self.grid.column(Power::Third)[..self.grid.len()];
        Ok([0, 1, 2].map(|angle| Lanes::map(roots, |root| twist.euler_angles(root)[angle])))
    }

    /// Chooses the source that the next parts are of.
    pub fn load(
        &mut self,
        given: ParameterSet,
        needed: ParameterSet,
        row: &Row,
    ) -> std::result::Result<(), Fault> {
        self.waveform.load(given, needed, row)?;
        if let (Some(turned), Strain::Mode(mode)) = (&mut self.turned, self.waveform.strain()) {
            mode.convert_into(turned, |&number| number);
            turned.phase.begin_shared().line(-row[Phase] / PI, 0.0);
        }
        self.row = *row;
        Ok(())
    }

    /// h+ and hx from the frequency of index `first` on. For a lone dominant mode with an
    /// inclination of 0, h+ is the strain h0.
    pub fn polarizations(&mut self, first: usize, out: &mut [f64]) {
        if !self.is_dominant_mode() {
            return self.write_components(first, out);
        }
        let factors = inclination_factors(self.row[Inclination]).map(|f| f / self.row[Distance]);
        self.write_mode(first, out, |output, places, [amplitude, re, im]| {
            Complex::write_halfway(&mut re[..padded(places.len())], im);
            output.store_mode(places, [amplitude, re, im], factors);
        });
    }

    /// For a lone dominant mode: the amplitude in 1/Hz and the unwrapped phase in radians of
    /// h0 = A exp(i phase), as the first two rows. Both are zero where the strain is.
    pub fn amplitude_and_phase(&mut self, first: usize, out: &mut [f64]) {
        let distance = self.row[Distance];
        self.write_mode(first, out, |Output(rows), places, [sizes, turns, _]| {
            let values = Lanes::over(sizes).zip(Lanes::over(turns));
            for (index, (size, turns)) in places.step_by(LANES).zip(values) {
                let zero = Lanes::default();
                (size / distance).store(rows[0], index);
                Lanes::select(zero.less_than(size.abs()), turns * -TAU, zero).store(rows[1], index);
            }
        });
    }

    /// Hands `store` each block's place in the rows, its amplitude, the turns of its conjugate, and a spare.
    fn write_mode(
        &mut self,
        first: usize,
        out: &mut [f64],
        store: impl Fn(&mut Output, Range<usize>, &mut [Block; 3]),
    ) {
        let mode = self.turned.as_ref().expect("TypeScript asks this only of a lone dominant mode");
        let mut sampled = SampledMode::new(mode, &self.grid);
        let within = |index: usize| index.clamp(first, first + out.len() / 4 - LANES);
        sampled.active = within(sampled.active.start)..within(sampled.active.end);
        let mut output = Output::new(out, first, sampled.active.clone());
        for block in sampled.blocks() {
            let (amplitude, phase) = self.blocks.split_at_mut(1);
            sampled.fill(block.clone(), amplitude, phase);
            store(&mut output, block.start - first..block.end - first, &mut self.blocks);
        }
    }

    fn write_components(&self, first: usize, out: &mut [f64]) {
        let components = self.waveform.components();
        let weights: Vec<_> =
            components.iter().map(|&c| weights(c, |name| self.row[name])).collect();
        let end = self.grid.len().min(first + out.len() / 4 - LANES);
        let mut sampled = self.waveform.strain().on_part(&self.grid, first..end);
        let mut output = Output::new(out, first, sampled.active());
        let mut faded = Vec::new();
        for block in sampled.blocks() {
            let mut parts = sampled.fill(block.clone());
            if self.onset > 0.0 {
                parts.clone_into(&mut faded);
                self.fade_in(&block, &mut faded);
                parts = &faded;
            }
            let places = block.start - first..block.end - first;
            output.store_sum(places, parts.iter().zip(weights.iter().copied()));
        }
    }

    fn fade_in(&self, block: &Range<usize>, parts: &mut [ComplexBlock]) {
        let frequencies = &self.grid.frequencies()[block.start..][..padded(block.len())];
        for (part, component) in parts.iter_mut().zip(self.waveform.components()) {
            let whole = self.onset * f64::from(component.order().unwrap_or(Lm::DOMINANT.m)) / 2.0;
            part.update(Lanes::over(frequencies), |value, frequency| {
                value.scale(planck_step((frequency / whole - FADE_START) / (1.0 - FADE_START)))
            });
        }
    }

    /// Two rows over the whole grid for each mode of a model without precession: the real and
    /// imaginary parts of h_{l,-m}, which is the one of a pair that has positive frequencies.
    pub fn complex_modes(&self, out: &mut [f64]) {
        let mut sampled = self.waveform.strain().on(&self.grid);
        let mut own = ComplexBlock::ZERO;
        out.fill(0.0);
        for block in sampled.blocks() {
            let pairs = out.chunks_exact_mut(2 * (self.grid.len() + LANES));
            let parts = sampled.fill(block.clone()).iter().zip(self.model.modes().iter());
            for ((part, lm), pair) in parts.zip(pairs) {
                let turn = Complex::from_turns((self.row[Phase] / TAU + 0.25) * f64::from(lm.m));
                let size = (3.2 * PI).sqrt() * lm.parity() / self.row[Distance];
                own.combine(block.len(), [(part, turn.scale(size))]);
                let (re, im) = pair.split_at_mut(pair.len() / 2);
                re[block.clone()].copy_from_slice(&own.re[..block.len()]);
                im[block.clone()].copy_from_slice(&own.im[..block.len()]);
            }
        }
    }

    /// The parameters that [`Plan::jacobian`] differentiates by, in its order.
    pub fn variables(layout: &Layout) -> Vec<Parameter> {
        layout.variables(&OBSERVER)
    }

    /// One output over the whole grid for each of [`Plan::variables`], end to end.
    pub fn jacobian(&self, layout: &Layout, row: &Row, out: &mut [f64]) -> Result<()> {
        let (source, variables) = (self.model.differentiate(layout, row)?, Self::variables(layout));
        let value = |name: Parameter| Dual::<f64, 3>::variable(row[name], name.index_in(OBSERVER));
        let weights: Vec<_> =
            self.waveform.components().iter().map(|&c| weights(c, value)).collect();
        let mut sampled = source.on(&self.grid);
        let outputs = out.chunks_exact_mut(4 * (self.grid.len() + LANES));
        let mut outputs: Vec<Output> =
            outputs.map(|out| Output::new(out, 0, sampled.active.clone())).collect();
        for block in sampled.blocks() {
            sampled.fill(block.clone());
            for (variable, output) in outputs.iter_mut().enumerate() {
                // The binary's parameters change the components, and the observer's change the weights.
                let (of_components, of_weights) = match variable < source.count {
                    true => (variable + 1, 0),
                    false => (0, variables[variable].index_in(OBSERVER) + 1),
                };
                let parts = sampled.components(of_components);
                let weights =
                    weights.iter().map(|pair| pair.map(|weight| plane_of(weight, of_weights)));
                output.store_sum(block.clone(), parts.zip(weights));
            }
        }
        Ok(())
    }
}

fn plane_of<T: crate::Planar>(number: Complex<T>, plane: usize) -> Complex {
    Complex::new(number.re.plane(plane), number.im.plane(plane))
}
