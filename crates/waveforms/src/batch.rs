//! The coefficients of many sources, computed with one source in each lane.

use crate::{Layout, Mode, Model, Parameter, Row};
use chirpwave_math::{LANES, Lanes};

/// The memory for one group of sources.
#[derive(Default)]
pub struct ModeBatch {
    wide: Mode<Lanes>,
    single: Mode<f64>,
}

/// A parameter of up to [`LANES`] rows. Lanes past the last row repeat the first ones.
#[inline]
pub fn gather(rows: &[Row], parameter: Parameter) -> Lanes {
    match <&[Row; LANES]>::try_from(rows) {
        Ok(full) => Lanes::from_fn(|lane| full[lane][parameter]),
        Err(_) => Lanes::from_fn(|lane| rows[lane % rows.len()][parameter]),
    }
}

impl ModeBatch {
    /// Computes the modes of up to [`LANES`] rows, which must have passed [`Layout::check`].
    pub fn write(&mut self, model: &Model, layout: &Layout, rows: &[Row]) {
        model.write(&layout.binary(|name| gather(rows, name)), &mut self.wide);
    }

    /// The mode of one of those rows, unless the fits gave none.
    pub fn mode(&mut self, lane: usize) -> Option<&Mode<f64>> {
        self.wide.convert_into(&mut self.single, |lanes| lanes.lane(lane));
        self.single.is_finite().then_some(&self.single)
    }
}
