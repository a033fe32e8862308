//! The matched filter of each of a waveform's components in each detector, around the trigger.
//!
//! After one run, the inner products for any weights and times of arrival cost a few products.

use crate::network::{InnerProducts, Network, Responses, Workspace};
use chirpwave_math::Complex;
use chirpwave_signal::zoom::{Precision, Series, Zoom};
use chirpwave_waveforms::Strain;
use std::ops::RangeInclusive;
use std::rc::Rc;

pub struct MatchedFilter {
    pub network: Rc<Network>,
    /// The series count time from here.
    pub middle: f64,
    half_width: f64,
    components: usize,
    zooms: Vec<Zoom>,
    /// This and `h_h` are laid out as [`Network::component_spectra`] says.
    series: Vec<Series>,
    h_h: Vec<Complex>,
    powers: Vec<Vec<f64>>,
}

/// The loudest set of times that one wave could produce.
pub struct Coincidence {
    /// Half the summed squared SNR.
    pub score: f64,
    /// The loudest detector, and the signal's time there in seconds after the trigger.
    pub detector: usize,
    pub time: f64,
}

impl MatchedFilter {
    /// For so many components, at every time of arrival that a `t_c` in the range can lead to.
    pub fn new(
        network: Rc<Network>,
        components: usize,
        [earliest, latest]: [f64; 2],
        precision: Precision,
    ) -> Self {
        let radii = network.detectors.iter().map(|detector| detector.site.radius());
        let half_width = 0.5 * (latest - earliest) + radii.fold(0.0, f64::max);
        Self::about(network, components, 0.5 * (earliest + latest), half_width, precision)
    }

    /// For the times of arrival within `half_width` of `middle`.
    pub fn about(
        network: Rc<Network>,
        components: usize,
        middle: f64,
        half_width: f64,
        precision: Precision,
    ) -> Self {
        let count = network.detectors.len() * components;
        Self {
            middle,
            half_width,
            components,
            zooms: (0..count)
                .map(|_| Zoom::new(network.even_band(), half_width, precision))
                .collect(),
            series: vec![Series::default(); count],
            h_h: vec![Complex::default(); count * components],
            powers: vec![Vec::new(); network.detectors.len()],
            network,
        }
    }

    pub fn run(&mut self, strain: Strain, work: &mut Workspace) {
        let mut spectra: Vec<_> = self.zooms.iter_mut().map(Zoom::cleared_input).collect();
        self.network.component_spectra(strain, self.middle, work, &mut spectra, &mut self.h_h);
        for (zoom, series) in self.zooms.iter_mut().zip(&mut self.series) {
            zoom.transform(series);
        }
    }

    /// Each component's (d|H) in a detector as a function of time, with its (H|H).
    pub fn components(&self, detector: usize) -> impl Iterator<Item = (&Series, f64)> + Clone {
        let first = detector * self.components;
        let h_h = move |k: usize| self.h_h[(first + k) * self.components + k].re;
        (0..self.components).map(move |k| (&self.series[first + k], h_h(k)))
    }

    /// The seconds between the samples of a series.
    pub fn step(&self) -> f64 {
        self.series[0].step
    }

    /// The time of arrival that a sample of any series stands for.
    pub fn time_of(&self, index: usize) -> f64 {
        self.middle + self.series[0].time_of(index)
    }

    pub fn covers(&self, time: f64) -> bool {
        (time - self.middle).abs() <= self.half_width * (1.0 + 1e-9)
    }

    /// The indices of the samples that span what it covers.
    pub fn window(&self) -> RangeInclusive<usize> {
        self.series[0].index_of(-self.half_width)..=self.series[0].index_of(self.half_width) + 1
    }

    /// A detector's inner products with the weighted sum of the components, at a time that it covers.
    #[inline]
    pub fn inner_products(&self, detector: usize, weights: &[Complex], time: f64) -> InnerProducts {
        let (first, offset) = (detector * self.components, time - self.middle);
        let mut sum = InnerProducts::default();
        for (k, &weight) in weights.iter().enumerate() {
            let row = &self.h_h[(first + k) * self.components..][..=k];
            let d_h = self.series[first + k].at(offset, offset);
            sum = sum + InnerProducts { d_h, h_h: row[k].re }.scaled(weight);
            for (&cross_term, &other) in row[..k].iter().zip(weights) {
                sum.h_h += 2.0 * (cross_term * weight.mul_conj(other)).re;
            }
        }
        sum
    }

    /// The same summed over the detectors, with the signal `delay` seconds later than `responses` say.
    #[inline]
    pub fn total(&self, responses: &Responses, delay: f64) -> InnerProducts {
        let of_detector = |(detector, time): (usize, &f64)| {
            self.inner_products(detector, responses.weights(detector), delay + time)
        };
        InnerProducts::total(responses.times.iter().enumerate().map(of_detector))
    }

    /// For a filter of one component.
    pub fn coincidence(&mut self) -> Coincidence {
        let (series, window) = (&self.series[0], self.window());
        for ((power, series), h_h) in self.powers.iter_mut().zip(&self.series).zip(&self.h_h) {
            let scale = if h_h.re > 0.0 { 0.5 / h_h.re } else { 0.0 };
            power.clear();
            power.extend(
                series.samples[window.clone()].iter().map(|sample| sample.norm_sqr() * scale),
            );
        }
        let peak = |detector: usize, centre: usize, reach: usize| {
            let power = &self.powers[detector];
            let indices = centre.saturating_sub(reach)..power.len().min(centre + reach + 1);
            indices.fold((centre, power[centre]), |best, index| {
                if power[index] > best.1 { (index, power[index]) } else { best }
            })
        };
        let detectors = &self.network.detectors;
        let reach = |detector: usize| {
            (detectors[detector].site.light_time(&detectors[0].site) / series.step).ceil() as usize
        };
        let reaches: Vec<usize> = (0..detectors.len()).map(reach).collect();
        let others_at_most: f64 =
            (1..detectors.len()).map(|detector| peak(detector, 0, usize::MAX / 2).1).sum();
        let score_at = |centre: usize| {
            (0..detectors.len()).map(|at| peak(at, centre, reaches[at]).1).sum::<f64>()
        };

        let first = peak(0, 0, usize::MAX / 2).0;
        let mut best = (first, score_at(first));
        for (centre, power) in self.powers[0].iter().enumerate() {
            if power + others_at_most > best.1 && score_at(centre) > best.1 {
                best = (centre, score_at(centre));
            }
        }
        let peaks = (0..detectors.len()).map(|at| (at, peak(at, best.0, reaches[at])));
        let (detector, (index, _)) =
            peaks.max_by(|a, b| a.1.1.total_cmp(&b.1.1)).unwrap_or_default();
        Coincidence {
            score: best.1,
            detector,
            time: self.middle + series.time_of(window.start() + index),
        }
    }
}
