//! How each detector sees a source: when it arrives, and the weight of each of its components.

use super::Network;
use chirpwave_math::{Complex, Dual, Real};
use chirpwave_signal::site::Wave;
use chirpwave_waveforms::Parameter::{self, *};
use chirpwave_waveforms::{Component, Projection, Row};

/// The parameters that a response depends on.
pub const EXTRINSIC: [Parameter; 7] =
    [Distance, Phase, Inclination, RightAscension, Declination, Polarization, Time];

/// A number with its derivatives by each of [`EXTRINSIC`].
pub type ByExtrinsic = Dual<f64, { EXTRINSIC.len() }>;

/// The response of every detector of a network to one source, or to several in lanes.
#[derive(Clone, Debug)]
pub struct Responses<T = f64> {
    /// Each detector's time of arrival, in seconds after the trigger.
    pub times: Vec<T>,
    /// Detector after detector.
    weights: Vec<Complex<T>>,
    components: usize,
    projections: Vec<Projection<T>>,
}

impl<T> Default for Responses<T> {
    fn default() -> Self {
        Self { times: Vec::new(), weights: Vec::new(), components: 0, projections: Vec::new() }
    }
}

impl<T: Real> Responses<T> {
    pub fn new(
        network: &Network,
        components: &[Component],
        value: impl Fn(Parameter) -> T,
    ) -> Self {
        let mut responses = Self::default();
        responses.write(network, components, value);
        responses
    }

    /// Replaces its contents, and keeps its memory.
    #[inline]
    pub fn write(
        &mut self,
        network: &Network,
        components: &[Component],
        value: impl Fn(Parameter) -> T,
    ) {
        let time = value(Time);
        let longitude = value(RightAscension) - network.clock.angle(time);
        let wave = Wave::new(longitude, value(Declination), value(Polarization));
        self.components = components.len();
        self.projections.clear();
        self.projections.extend(components.iter().map(|component| component.projection(&value)));
        self.times.clear();
        self.weights.clear();
        for detector in &network.detectors {
            let pattern = detector.site.antenna_pattern(&wave);
            self.times.push(time + detector.site.delay(&wave));
            self.weights
                .extend(self.projections.iter().map(|projection| projection.weight(pattern)));
        }
    }

    /// A detector's strain is the sum of the components times these.
    #[inline(always)]
    pub fn weights(&self, detector: usize) -> &[Complex<T>] {
        &self.weights[detector * self.components..][..self.components]
    }

    /// Makes the signal arrive so many seconds later everywhere.
    pub fn delay(&mut self, seconds: T) {
        self.times.iter_mut().for_each(|time| *time += seconds);
    }

    /// Copies it into `target` with each number converted, as when one lane is taken out.
    #[inline]
    pub fn convert_into<U>(&self, target: &mut Responses<U>, convert: impl Fn(&T) -> U) {
        target.components = self.components;
        target.times.clear();
        target.times.extend(self.times.iter().map(&convert));
        target.weights.clear();
        let each = self.weights.iter();
        target.weights.extend(each.map(|w| Complex { re: convert(&w.re), im: convert(&w.im) }));
    }
}

impl Responses {
    /// For detectors that see h+ alone, each with its own gain, and no delay.
    pub fn of_plus(gains: &[f64], components: &[Component], row: &Row) -> Self {
        let projections: Vec<_> =
            components.iter().map(|part| part.projection(|name| row[name])).collect();
        let weights = gains
            .iter()
            .flat_map(|&gain| projections.iter().map(move |part| part.weight([gain, 0.0])));
        Self {
            times: vec![0.0; gains.len()],
            weights: weights.collect(),
            components: components.len(),
            projections,
        }
    }
}

impl Responses<ByExtrinsic> {
    pub fn with_derivatives(network: &Network, components: &[Component], row: &Row) -> Self {
        Self::new(network, components, |name| Dual::variable(row[name], name.index_in(EXTRINSIC)))
    }
}
