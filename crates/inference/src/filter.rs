//! Each detector's matched filter around the trigger.

use crate::network::{Arrival, Network, Overlap, Signal, Workspace};
use chirpwave_math::Complex;
use chirpwave_signal::zoom::{Precision, Series, Zoom};
use std::ops::RangeInclusive;
use std::rc::Rc;

pub struct Filter {
    pub network: Rc<Network>,
    /// The series count time from here.
    pub middle: f64,
    half_width: f64,
    zooms: Vec<Zoom>,
    pub series: Vec<Series>,
    /// Each station's (h|h) of the mode.
    pub norms: Vec<f64>,
    powers: Vec<Vec<f64>>,
}

/// The loudest set of times that one wave could produce.
pub struct Coincidence {
    /// Half the summed squared SNR.
    pub score: f64,
    /// The loudest station, and the signal's time there in seconds after the trigger.
    pub station: usize,
    pub time: f64,
}

impl Filter {
    /// For every time of arrival that a `t_c` in the range can lead to.
    pub fn new(network: Rc<Network>, [earliest, latest]: [f64; 2], precision: Precision) -> Self {
        let radius =
            network.stations.iter().map(|station| station.site.radius()).fold(0.0, f64::max);
        Self::about(
            network,
            0.5 * (earliest + latest),
            0.5 * (latest - earliest) + radius,
            precision,
        )
    }

    /// For the times of arrival within `half_width` of `middle`.
    pub fn about(network: Rc<Network>, middle: f64, half_width: f64, precision: Precision) -> Self {
        let count = network.stations.len();
        Self {
            middle,
            half_width,
            zooms: (0..count)
                .map(|_| Zoom::new(network.even_band(), half_width, precision))
                .collect(),
            series: vec![Series::default(); count],
            norms: vec![0.0; count],
            powers: vec![Vec::new(); count],
            network,
        }
    }

    fn units(&self, pattern: [f64; 2]) -> Vec<Arrival> {
        let unit = Arrival { pattern, response: Complex::new(1.0, 0.0), time: self.middle };
        vec![unit; self.norms.len()]
    }

    /// Filters with a mode, or with the sum of polarisations that `pattern` weighs.
    pub fn run(&mut self, signal: Signal, pattern: [f64; 2], work: &mut Workspace) {
        let units = self.units(pattern);
        let mut spectra: Vec<_> = self.zooms.iter_mut().map(Zoom::cleared_input).collect();
        self.network.spectra(signal, &units, work, &mut spectra, &mut self.norms);
        self.zooms
            .iter_mut()
            .zip(&mut self.series)
            .for_each(|(zoom, series)| zoom.transform(series));
    }

    /// Runs two filters, with h+ and with hx. Returns each station's (h+|hx).
    pub fn run_both(pair: &mut [Self], rows: &[f64], work: &mut Workspace) -> Vec<f64> {
        let (signal, mut sums) = (Signal::Polarizations(rows), Vec::new());
        pair[0].run(signal, [1.0, 0.0], work);
        pair[1].run(signal, [0.0, 1.0], work);
        pair[0].network.overlaps(signal, &pair[0].units([1.0, 1.0]), work, &mut sums);
        let mixed =
            |(own, sum): (usize, &Overlap)| sum.norm - pair[0].norms[own] - pair[1].norms[own];
        sums.iter().enumerate().map(mixed).map(|twice| 0.5 * twice).collect()
    }

    pub fn covers(&self, time: f64) -> bool {
        (time - self.middle).abs() <= self.half_width * (1.0 + 1e-9)
    }

    /// The indices of the samples that span what it covers.
    pub fn window(&self) -> RangeInclusive<usize> {
        self.series[0].index_of(-self.half_width)..=self.series[0].index_of(self.half_width) + 1
    }

    /// A station's sums at a time of arrival in range, without its response.
    pub fn overlap(&self, station: usize, time: f64) -> Overlap {
        Overlap {
            filtered: self.series[station].at(time - self.middle, time - self.middle),
            norm: self.norms[station],
        }
    }

    pub fn coincidence(&mut self) -> Coincidence {
        let (series, window) = (&self.series[0], self.window());
        for ((power, series), norm) in self.powers.iter_mut().zip(&self.series).zip(&self.norms) {
            let scale = if *norm > 0.0 { 0.5 / norm } else { 0.0 };
            power.clear();
            power.extend(
                series.samples[window.clone()].iter().map(|sample| sample.norm_sqr() * scale),
            );
        }
        let peak = |station: usize, centre: usize, reach: usize| {
            let power = &self.powers[station];
            let indices = centre.saturating_sub(reach)..power.len().min(centre + reach + 1);
            indices.fold((centre, power[centre]), |best, index| {
                if power[index] > best.1 { (index, power[index]) } else { best }
            })
        };
        let stations = &self.network.stations;
        let reach = |station: usize| {
            (stations[station].site.light_time(&stations[0].site) / series.step).ceil() as usize
        };
        let reaches: Vec<usize> = (0..stations.len()).map(reach).collect();
        let others_at_most: f64 =
            (1..stations.len()).map(|station| peak(station, 0, usize::MAX / 2).1).sum();
        let score_at = |centre: usize| {
            (0..stations.len()).map(|own| peak(own, centre, reaches[own]).1).sum::<f64>()
        };

        let first = peak(0, 0, usize::MAX / 2).0;
        let mut best = (first, score_at(first));
        for (centre, own) in self.powers[0].iter().enumerate() {
            if own + others_at_most > best.1 && score_at(centre) > best.1 {
                best = (centre, score_at(centre));
            }
        }
        let peaks = (0..stations.len()).map(|own| (own, peak(own, best.0, reaches[own])));
        let (station, (index, _)) =
            peaks.max_by(|a, b| a.1.1.total_cmp(&b.1.1)).unwrap_or_default();
        Coincidence {
            score: best.1,
            station,
            time: self.middle + series.time_of(window.start() + index),
        }
    }
}
