//! The detectors' data, weighted by their noise, and its inner products with a signal.
//!
//! A network lives on the even grid of a Fourier transform, or, once heterodyned, on a few bin
//! edges whose weights sum up that data. The same kernels serve both.

mod derivatives;
mod inner_products;
mod orders;
mod response;

pub use derivatives::{Adjoint, GroupAdjoint};
pub use inner_products::{InnerProducts, Workspace};
pub use orders::{BinnedOrder, Groups, PhaseSeries};
pub use response::{ByExtrinsic, EXTRINSIC, Responses};

use crate::relative_binning::Guard;
use chirpwave_math::{Complex, LANES, Lanes, Result, padded};
use chirpwave_signal::site::Site;
use chirpwave_signal::time_scales::SiderealClock;
use chirpwave_signal::zoom::EvenBand;
use chirpwave_waveforms::{Fault, Grid};

/// One detector. Its arrays run along the network's grid, with zeros outside its band and past the end.
#[derive(Clone)]
pub struct DetectorData {
    pub site: Site,
    /// The real and imaginary parts of 4 df d / S, with the origin of time moved to the trigger.
    pub data: [Vec<f64>; 2],
    /// 4 df / S
    pub weights: Vec<f64>,
    /// Where it is binned mode by mode, these take the place of `data` and `weights`.
    pub by_order: Vec<BinnedOrder>,
}

/// A detector's data and noise in its band, which begins `offset` bins into the network's.
pub struct Observation<'a> {
    pub site: Site,
    pub offset: usize,
    pub data: [&'a [f64]; 2],
    pub psd: &'a [f64],
    /// The seconds from the first sample to the trigger.
    pub lead: f64,
}

pub struct Network {
    pub grid: Grid,
    /// The grid, where it is even.
    pub band: Option<EvenBand>,
    /// The spacing of the data's Fourier transform, in Hz. Every frequency is a multiple of it.
    pub resolution: f64,
    pub detectors: Vec<DetectorData>,
    pub clock: SiderealClock,
    /// The values of `t_c` that lie inside every detector's data.
    pub span: [f64; 2],
    /// Where it is binned mode by mode to a tolerance.
    pub(crate) guard: Option<Guard>,
}

impl DetectorData {
    pub(crate) fn silent(site: Site, length: usize) -> Self {
        let zeros = vec![0.0; padded(length) + LANES];
        Self { site, data: [zeros.clone(), zeros.clone()], weights: zeros, by_order: Vec::new() }
    }

    pub(crate) fn datum(&self, index: usize) -> Complex {
        Complex::new(self.data[0][index], self.data[1][index])
    }

    pub(crate) fn set_datum(&mut self, index: usize, value: Complex) {
        [self.data[0][index], self.data[1][index]] = [value.re, value.im];
    }

    #[inline(always)]
    pub(crate) fn data_at(&self, index: usize) -> Complex<Lanes> {
        Complex::load(&self.data[0], &self.data[1], index)
    }
}

impl Network {
    /// A network without detectors yet.
    pub fn new(band: EvenBand, trigger_time: f64) -> Result<Self> {
        let first_bin = (band.first / band.spacing).round();
        let frequencies: Vec<f64> =
            (0..band.count).map(|k| (first_bin + k as f64) * band.spacing).collect();
        Ok(Self {
            grid: Grid::new(&frequencies)?,
            band: Some(band),
            resolution: band.spacing,
            detectors: Vec::new(),
            clock: SiderealClock::at(trigger_time),
            span: [f64::NEG_INFINITY, f64::INFINITY],
            guard: None,
        })
    }

    /// Adds a detector to an even network. Data shorter than the PSD counts as zero.
    pub fn add(&mut self, observation: &Observation) {
        let spacing = self.even_band().spacing;
        let mut detector = DetectorData::silent(observation.site, self.grid.len());
        for (index, psd) in (observation.offset..self.grid.len()).zip(observation.psd) {
            detector.weights[index] = 4.0 * spacing / psd;
        }
        for (index, (&re, &im)) in (observation.offset..self.grid.len())
            .zip(observation.data[0].iter().zip(observation.data[1]))
        {
            let shift = Complex::from_turns(self.frequencies()[index] * observation.lead);
            detector
                .set_datum(index, (Complex::new(re, im) * shift).scale(detector.weights[index]));
        }
        self.span = [
            self.span[0].max(-observation.lead),
            self.span[1].min(1.0 / spacing - observation.lead),
        ];
        self.detectors.push(detector);
    }

    pub fn frequencies(&self) -> &[f64] {
        &self.grid.frequencies()[..self.grid.len()]
    }

    pub fn is_binned_by_order(&self) -> bool {
        self.detectors.iter().any(|detector| !detector.by_order.is_empty())
    }

    pub(crate) fn even_band(&self) -> EvenBand {
        self.band.expect("only a network that is not heterodyned is asked for its even band")
    }

    /// The same even network on its first `count` frequencies.
    pub fn truncated(&self, count: usize) -> Result<Self> {
        let shorten = |detector: &DetectorData| {
            let mut short = DetectorData::silent(detector.site, count);
            short.weights[..count].copy_from_slice(&detector.weights[..count]);
            (0..count).for_each(|index| short.set_datum(index, detector.datum(index)));
            short
        };
        Ok(Self {
            grid: Grid::new(&self.frequencies()[..count])?,
            band: Some(EvenBand { count, ..self.even_band() }),
            detectors: self.detectors.iter().map(shorten).collect(),
            guard: None,
            ..*self
        })
    }

    /// How the squared SNR of a Newtonian inspiral is spread over the grid, in any unit.
    pub fn inspiral_power(&self) -> Vec<f64> {
        let mut power =
            Lanes::map(self.frequencies(), |f| chirpwave_math::Real::powf(f, -7.0 / 3.0));
        for (index, power) in power.iter_mut().enumerate() {
            *power *= self.detectors.iter().map(|detector| detector.weights[index]).sum::<f64>();
        }
        power
    }

    pub fn check_time(&self, value: f64) -> std::result::Result<(), Fault> {
        let [earliest, latest] = self.span;
        let is_inside = value >= earliest && value <= latest;
        if is_inside { Ok(()) } else { Err(Fault::OutsideData { value, earliest, latest }) }
    }
}
