//! The detectors' data, weighted by their noise, and its inner products with a signal.
//!
//! A network lives on the even grid of a Fourier transform, or, once heterodyned, on a few bin
//! edges whose weights sum up that data. The same kernels serve both.

mod binning;
mod derivatives;
mod heterodyne;
mod sums;
mod view;

pub use derivatives::{Adjoint, ShiftedOverlap};
pub use heterodyne::{Binning, Reference};
pub use sums::{Overlap, Signal, Workspace};
pub use view::{Arrival, EXTRINSIC, View};

use chirpwave_math::{Complex, LANES, Lanes, Result, padded};
use chirpwave_signal::site::Site;
use chirpwave_signal::time_scales::SiderealClock;
use chirpwave_signal::zoom::EvenBand;
use chirpwave_waveforms::{Fault, Grid, Row};

/// One detector. Its arrays run along the network's grid, with zeros outside its band and past the end.
#[derive(Clone)]
pub struct Station {
    pub site: Site,
    /// The real and imaginary parts of 4 df d / S, with the origin of time moved to the trigger.
    pub data: [Vec<f64>; 2],
    /// 4 df / S
    pub weights: Vec<f64>,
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
    pub stations: Vec<Station>,
    pub clock: SiderealClock,
    /// The values of `t_c` that lie inside every detector's data.
    pub span: [f64; 2],
}

impl Station {
    fn silent(site: Site, length: usize) -> Self {
        let zeros = vec![0.0; padded(length) + LANES];
        Self { site, data: [zeros.clone(), zeros.clone()], weights: zeros }
    }

    fn datum(&self, index: usize) -> Complex {
        Complex::new(self.data[0][index], self.data[1][index])
    }

    fn set_datum(&mut self, index: usize, value: Complex) {
        [self.data[0][index], self.data[1][index]] = [value.re, value.im];
    }

    #[inline(always)]
    fn data_at(&self, index: usize) -> Complex<Lanes> {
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
            stations: Vec::new(),
            clock: SiderealClock::at(trigger_time),
            span: [f64::NEG_INFINITY, f64::INFINITY],
        })
    }

    /// Adds a detector to an even network. Data shorter than the PSD counts as zero.
    pub fn add(&mut self, seen: &Observation) {
        let spacing = self.even_band().spacing;
        let mut station = Station::silent(seen.site, self.grid.len());
        for (index, psd) in (seen.offset..self.grid.len()).zip(seen.psd) {
            station.weights[index] = 4.0 * spacing / psd;
        }
        for (index, (&re, &im)) in
            (seen.offset..self.grid.len()).zip(seen.data[0].iter().zip(seen.data[1]))
        {
            let shift = Complex::from_turns(self.frequencies()[index] * seen.lead);
            station.set_datum(index, (Complex::new(re, im) * shift).scale(station.weights[index]));
        }
        self.span = [self.span[0].max(-seen.lead), self.span[1].min(1.0 / spacing - seen.lead)];
        self.stations.push(station);
    }

    pub fn frequencies(&self) -> &[f64] {
        &self.grid.frequencies()[..self.grid.len()]
    }

    pub(crate) fn even_band(&self) -> EvenBand {
        self.band.expect("only a network that is not heterodyned is asked for its even band")
    }

    /// The same even network on its first `count` frequencies.
    pub fn truncated(&self, count: usize) -> Result<Self> {
        let shorten = |station: &Station| {
            let mut short = Station::silent(station.site, count);
            short.weights[..count].copy_from_slice(&station.weights[..count]);
            (0..count).for_each(|index| short.set_datum(index, station.datum(index)));
            short
        };
        Ok(Self {
            grid: Grid::new(&self.frequencies()[..count])?,
            band: Some(EvenBand { count, ..self.even_band() }),
            stations: self.stations.iter().map(shorten).collect(),
            ..*self
        })
    }

    /// How the squared SNR of a Newtonian inspiral is spread over the grid, in any unit.
    pub fn inspiral_power(&self) -> Vec<f64> {
        let mut power =
            Lanes::map(self.frequencies(), |f| chirpwave_math::Real::powf(f, -7.0 / 3.0));
        for (index, power) in power.iter_mut().enumerate() {
            *power *= self.stations.iter().map(|station| station.weights[index]).sum::<f64>();
        }
        power
    }

    /// How each station sees a source.
    pub fn arrivals(&self, row: &Row) -> Vec<Arrival> {
        let view = View::new(&self.clock, |name| row[name]);
        self.stations.iter().map(|station| view.arrival(&station.site)).collect()
    }

    pub fn check_time(&self, value: f64) -> std::result::Result<(), Fault> {
        let [earliest, latest] = self.span;
        let is_inside = value >= earliest && value <= latest;
        if is_inside { Ok(()) } else { Err(Fault::OutsideData { value, earliest, latest }) }
    }
}
