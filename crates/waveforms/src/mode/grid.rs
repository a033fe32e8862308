//! Frequencies with their powers.

use super::{Block, Frequency, Power};
use chirpwave_math::{Error, ErrorCode, LANES, Lanes, Real, Result, Shown, padded};
use std::cell::{OnceCell, RefCell};

/// Between these frequencies, in Hz, every power of every mass stays finite.
const RANGE: (f64, f64) = (1e-12, 1e12);

/// About what the rounding of a long signal's phase comes to.
const ROUNDING: f64 = 1e-10;

/// Ascending frequencies in Hz. Each power is computed when a model first asks for it.
pub struct Grid {
    length: usize,
    /// The error allowed where the rotations of a precessing source are interpolated.
    pub tolerance: f64,
    /// How many frequencies are 0 Hz. They come first, and their columns hold the next one's values.
    zeros: usize,
    /// For a term that takes two passes.
    pub(super) scratch: RefCell<Box<[Block; 2]>>,
    /// Padded with repeats of the last value, so that lanes can be loaded from any frequency on.
    columns: [OnceCell<Vec<f64>>; Power::COUNT],
}

impl Grid {
    pub fn new(frequencies: &[f64]) -> Result<Self> {
        check(frequencies)?;
        let zeros = frequencies.partition_point(|&frequency| frequency == 0.0);
        let positive = &frequencies[zeros..];
        let size = padded(frequencies.len()) + 2 * LANES;
        let mut linear = Vec::with_capacity(size);
        linear.resize(zeros, positive.first().copied().unwrap_or(1.0));
        linear.extend_from_slice(positive);
        linear.resize(size, positive.last().copied().unwrap_or(1.0));
        let (length, scratch) = (frequencies.len(), RefCell::new(Box::new([[0.0; _]; 2])));
        let grid =
            Self { length, tolerance: ROUNDING, zeros, scratch, columns: Default::default() };
        grid.columns[Power::Linear as usize].get_or_init(|| linear);
        Ok(grid)
    }

    pub fn len(&self) -> usize {
        self.length
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// The index of the first frequency above 0 Hz.
    pub fn first_positive(&self) -> usize {
        self.zeros
    }

    /// The frequencies with their padding.
    pub fn frequencies(&self) -> &[f64] {
        self.column(Power::Linear)
    }

    /// The index of the first positive frequency that is not `is_before`.
    pub(crate) fn bisect(&self, is_before: impl Fn(f64) -> bool) -> usize {
        self.zeros + self.frequencies()[self.zeros..self.length].partition_point(|&f| is_before(f))
    }

    #[inline]
    pub(crate) fn column(&self, power: Power) -> &[f64] {
        self.columns[power as usize].get_or_init(|| self.compute(power))
    }

    #[cold]
    fn compute(&self, power: Power) -> Vec<f64> {
        let linear = self.frequencies();
        match power {
            Power::Third => Lanes::map(linear, Lanes::cbrt),
            Power::Logarithm => Lanes::map(linear, Lanes::ln),
            _ => {
                let thirds = Lanes::over(self.column(Power::Third));
                let logarithms = Lanes::over(self.column(Power::Logarithm));
                let mut column = Vec::with_capacity(linear.len());
                for ((value, third), logarithm) in Lanes::over(linear).zip(thirds).zip(logarithms) {
                    column.extend(Frequency { value, third, logarithm }.power(power).to_array());
                }
                column
            }
        }
    }
}

fn check(frequencies: &[f64]) -> Result<()> {
    let mut previous = 0.0;
    for (index, &frequency) in frequencies.iter().enumerate() {
        let in_range = frequency == 0.0 || (RANGE.0..=RANGE.1).contains(&frequency);
        if !in_range || frequency < previous {
            let problem = format!("frequencies[{index}] is {}.", Shown(frequency));
            let remedy = "Give ascending frequencies in Hz, each 0 or from 1e-12 to 1e12.";
            return Err(
                Error::new(ErrorCode::InvalidArgument, problem, remedy).with_value(frequency)
            );
        }
        previous = frequency;
    }
    Ok(())
}
