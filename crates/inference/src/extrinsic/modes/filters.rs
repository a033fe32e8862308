//! Which matched filters serve a source.
//!
//! One that matches a clear signal takes the bins about that. A heavy binary that does not takes those of its rung on a
//! ladder of chirp masses, so that no peak elsewhere is hidden. What is left takes every frequency.

use super::binned::BinnedFilters;
use super::circular::{Circular, ORDERS};
use super::full::FullFilters;
use super::windows::Arrivals;
use crate::extrinsic::times::Heights;
use crate::network::{Network, Responses};
use crate::relative_binning::{Binning, OrderReference, SourceRange};
use chirpwave_math::Complex;
use chirpwave_waveforms::Parameter::{Distance, Inclination};
use chirpwave_waveforms::physics::constants::SOLAR_MASS_SECONDS;
use chirpwave_waveforms::{Binary, Harmonics, Layout, Masses, Model, Orientation, Row, Spins};
use std::f64::consts::PI;
use std::ops::Range;
use std::rc::Rc;

/// A source matches the reference if their phases differ by less than this many radians.
const MATCHING_PHASE: f64 = 1.0;
/// Within this many, a higher mode of one binary may pass for the dominant mode of another.
const NEARBY_RUNGS: f64 = 4.0;
const RUNGS: usize = 24;
/// The step from one rung to the next, in the logarithm of the chirp mass.
const RUNG_STEP: f64 = 0.2;
/// The seconds for which a binary of the lowest rung is in the band.
const LONGEST_SIGNAL: f64 = 5.0;
/// The squared SNR for which the ladder has the tolerance, unless a signal is louder.
const FAINT: f64 = 60.0;

/// A row, with how it is read.
pub type Source = (Layout, Row);

/// (d|R) and (d|L) of each order.
pub type Filtered = [[Complex; 2]; ORDERS];

/// Each detector's matched filters, as functions of the time of arrival after the trigger.
pub trait Filters {
    fn run(&mut self, circular: &mut Circular, harmonics: &Harmonics<f64>, row: &Row);
    /// The detectors whose heights say which times to try.
    fn guides(&self) -> Range<usize>;
    /// Of m = 2, for the guides or for any one detector.
    fn heights(&mut self, circular: &Circular, detectors: Range<usize>) -> Heights;
    /// None outside the times that are covered.
    fn at(&mut self, detector: usize, time: f64) -> Option<Filtered>;
}

/// All but `near` are made when first needed, and do not depend on which source needs them.
pub struct FilterSet {
    network: Rc<Network>,
    model: Model,
    /// Every time of arrival that the prior can lead to.
    arrivals: Range<f64>,
    /// The error allowed in ln L. With 0 nothing is binned.
    tolerance: f64,
    near: Option<BinnedFilters>,
    /// The height on the ladder of the reference of `near`.
    focus: f64,
    /// Other binaries that fit the data, and that `near` must serve.
    pub rivals: Vec<Source>,
    rungs: Vec<Option<Option<BinnedFilters>>>,
    squared_snr: f64,
    full: Option<FullFilters>,
}

impl FilterSet {
    pub fn new(
        network: Rc<Network>,
        model: Model,
        [earliest, latest]: [f64; 2],
        tolerance: f64,
        squared_snr: f64,
    ) -> Self {
        let radius =
            network.detectors.iter().map(|detector| detector.site.radius()).fold(0.0, f64::max);
        let count = if tolerance > 0.0 && !model.info().tides { RUNGS } else { 0 };
        Self {
            arrivals: earliest - radius..latest + radius,
            rungs: (0..count).map(|_| None).collect(),
            // Far from a loud signal, no source comes near its ln L, so the errors may grow somewhat.
            squared_snr: (FAINT * squared_snr).sqrt().max(FAINT),
            near: None,
            focus: 0.0,
            rivals: Vec::new(),
            full: None,
            network,
            model,
            tolerance,
        }
    }

    fn full_filters(&self, circular: &Circular) -> FullFilters {
        FullFilters::new(self.network.clone(), circular.groups.orders.len(), &self.arrivals)
    }

    /// Bins about a binary, which each detector sees with one of the `gains`.
    fn binned(
        &self,
        circular: &Circular,
        (binary, row, gains): (Binary<f64>, &Row, &[f64]),
        range: Option<SourceRange>,
        (times, loudest): (&[Range<f64>], Option<usize>),
    ) -> Option<BinnedFilters> {
        let (network, model, groups) = (&*self.network, self.model, &circular.groups);
        let binaries = self.rivals.iter().map(|(layout, row)| layout.binary(|name| row[name]));
        let rivals = &binaries.filter(|_| range.is_none()).collect::<Vec<_>>();
        let responses = &Responses::of_plus(gains, &model.components(), row);
        let reference = OrderReference { network, model, binary, groups, responses, range, rivals };
        let (bins, mut harmonics) =
            (reference.heterodyne(Binning::Tolerance(self.tolerance)).ok()?, Harmonics::default());
        model.write(&binary, &mut harmonics);
        BinnedFilters::new(network, bins, &groups.orders, &harmonics, times, loudest).ok()?
    }

    /// Where a source's signal may lie. It leaves that source's norms in `circular`.
    fn arrivals_of(
        &self,
        full: &mut FullFilters,
        circular: &mut Circular,
        source: &Source,
    ) -> Option<(Harmonics<f64>, Arrivals)> {
        let mut harmonics = Harmonics::default();
        self.model.write_row(&source.0, &source.1, &mut harmonics).ok()?;
        full.run(circular, &harmonics, &source.1);
        Some((harmonics, Arrivals::new(&self.network, &full.heights(circular, full.guides()))))
    }

    /// Bins the data about a source. Returns false, and drops such bins, if they would save nothing or would lose
    /// the signal that a rival finds.
    pub fn bin_about(&mut self, circular: &mut Circular, source: &Source) -> bool {
        self.focus = self.height(source.0.chirp_mass(&source.1));
        self.near = self.focused(circular, source);
        self.near.is_some()
    }

    fn focused(
        &self,
        circular: &mut Circular,
        source @ (layout, row): &Source,
    ) -> Option<BinnedFilters> {
        let (full, detectors) = (&mut self.full_filters(circular), 0..self.network.detectors.len());
        let (_, Arrivals { heights, windows, .. }) = self.arrivals_of(full, circular, source)?;
        let gain = |at: usize| {
            let [same, mixed, _] = circular.norms[at].terms[0];
            (2.0 * heights[at] / (same.re + 2.0 * mixed.re).max(f64::MIN_POSITIVE)).sqrt()
        };
        let gains: Vec<f64> = detectors.clone().map(gain).collect();
        let loudest = detectors.clone().max_by(|&a, &b| heights[a].total_cmp(&heights[b]));
        let reference = (layout.binary(|name| row[name]), row, &gains[..]);
        let mut near = self.binned(circular, reference, None, (&windows, loudest))?;

        // A rival may match only a part of the signal, and so peak at another time.
        let rivals: Vec<_> = self
            .rivals
            .iter()
            .filter_map(|rival| Some((&rival.1, self.arrivals_of(full, circular, rival)?)))
            .collect();
        let mut wider = windows.clone();
        for (_, (harmonics, arrivals)) in &rivals {
            let [lag, _] = near.compare(harmonics);
            for (window, own) in wider.iter_mut().zip(&arrivals.windows) {
                *window = window.start.min(own.start + lag)..window.end.max(own.end + lag);
            }
        }
        if wider != windows {
            near = self.binned(circular, reference, None, (&wider, loudest))?;
        }
        for (row, (harmonics, arrivals)) in &rivals {
            near.run(circular, harmonics, row);
            let highest = |at: usize| {
                near.heights(circular, at..at + 1).values.into_iter().fold(0.0, f64::max)
            };
            if detectors.clone().map(highest).sum::<f64>() < 0.9 * arrivals.score {
                return None;
            }
        }
        Some(near)
    }

    /// The chirp mass at the foot of the ladder.
    fn least_chirp_mass(&self) -> f64 {
        let angular = PI * self.network.frequencies()[0];
        (256.0 / 5.0 * LONGEST_SIGNAL * angular.powf(8.0 / 3.0)).powf(-0.6) / SOLAR_MASS_SECONDS
    }

    /// In rungs from the foot.
    fn height(&self, chirp_mass: f64) -> f64 {
        (chirp_mass / self.least_chirp_mass()).ln() / RUNG_STEP
    }

    fn rung(&self, circular: &Circular, index: usize) -> Option<BinnedFilters> {
        let (masses, inclination) = (Masses::from_ratio(0.6), 0.8);
        let orientation = Orientation {
            in_plane: [Complex::new(0.3, 0.0), Complex::new(0.0, 0.3)],
            inclination,
            phase: 0.0,
        };
        let binary = Binary {
            total_mass: self.least_chirp_mass() * ((index as f64 + 0.5) * RUNG_STEP).exp()
                / masses.chirp_fraction(),
            masses,
            spins: [0.0; 2],
            lambdas: [0.0; 2],
            orientation: (self.model.info().spins == Spins::Precessing).then_some(orientation),
        };
        let (row, count) = (
            Row::default().with(Inclination, inclination).with(Distance, 1.0),
            self.network.detectors.len(),
        );
        let range = SourceRange { breadth: 0.5 * RUNG_STEP, squared_snr: self.squared_snr };
        self.binned(
            circular,
            (binary, &row, &vec![1.0; count]),
            Some(range),
            (&vec![self.arrivals.clone(); count], None),
        )
    }

    /// Beside a clear signal, the ladder is used only if that is heavy, and only near its mass. Other binaries are
    /// left to the bins about the signal, where their ln L comes out low.
    pub fn choose(
        &mut self,
        circular: &Circular,
        chirp_mass: f64,
        harmonics: &Harmonics<f64>,
    ) -> &mut dyn Filters {
        let height = self.height(chirp_mass);
        let is_far = self.focus < 0.0 || (height - self.focus).abs() > NEARBY_RUNGS;
        let is_left = || {
            self.near
                .as_ref()
                .is_some_and(|near| is_far || near.compare(harmonics)[1] < MATCHING_PHASE)
        };
        let index = Some(height as usize)
            .filter(|&index| height >= 0.0 && index < self.rungs.len() && !is_left());
        if let Some(index) = index.filter(|&index| self.rungs[index].is_none()) {
            self.rungs[index] = Some(self.rung(circular, index));
        }
        let is_on_rung = index.is_some_and(|index| matches!(self.rungs[index], Some(Some(_))));
        if !is_on_rung && self.near.is_none() && self.full.is_none() {
            self.full = Some(self.full_filters(circular));
        }
        match index.and_then(|index| self.rungs[index].as_mut()?.as_mut()).or(self.near.as_mut()) {
            Some(binned) => binned,
            None => self.full.as_mut().expect("the filters on every frequency have just been made"),
        }
    }
}
