//! Points of the cube with what the target said of them.

use serde::{Deserialize, Serialize};

/// Each point has `width` values: its ln L, then whatever else the target wants kept with it.
#[derive(Clone, Deserialize, Serialize)]
pub struct Points {
    pub dimension: usize,
    pub width: usize,
    pub coordinates: Vec<f64>,
    pub values: Vec<f64>,
}

impl Points {
    pub fn new(dimension: usize, width: usize) -> Self {
        Self { dimension, width, coordinates: Vec::new(), values: Vec::new() }
    }

    pub fn count(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn point(&self, index: usize) -> &[f64] {
        &self.coordinates[index * self.dimension..][..self.dimension]
    }

    pub fn log_likelihood(&self, index: usize) -> f64 {
        self.values[index * self.width]
    }

    fn values_of(&self, index: usize) -> &[f64] {
        &self.values[index * self.width..][..self.width]
    }

    /// Appends one of another set.
    pub fn push(&mut self, from: &Self, index: usize) {
        self.coordinates.extend(from.point(index));
        self.values.extend(from.values_of(index));
    }

    pub fn replace(&mut self, place: usize, from: &Self, index: usize) {
        self.coordinates[place * self.dimension..][..self.dimension]
            .copy_from_slice(from.point(index));
        self.values[place * self.width..][..self.width].copy_from_slice(from.values_of(index));
    }

    pub fn pick(&self, indices: &[usize]) -> Self {
        let mut picked = Self::new(self.dimension, self.width);
        indices.iter().for_each(|&index| picked.push(self, index));
        picked
    }

    /// ln(L / q) at each point.
    pub fn log_weights(&self, proposal: &super::Mixture) -> Vec<f64> {
        let densities = proposal.log_densities(&self.coordinates, self.count());
        (0..self.count()).map(|index| self.log_likelihood(index) - densities[index]).collect()
    }
}
