//! Every step in turn, interpolated to any times, with the amplitude's peak at t = 0.

use super::columns::tabulate;
use super::inspiral::end_x;
use super::merger;
use super::recipe::STANDARD;
use super::stitch::{Join, Sweep};
use crate::Parameter::{Distance, Inclination, Phase};
use crate::waveform::spectrum::{Band, LATEST_FADE, Signal};
use crate::{
    Fault, Info, Layout, ModeSet, Row, Spins, TimeDomainModel, Validity, inclination_factors,
};
use chirpwave_math::{Complex, CubicSpline, Lanes, Real, Result};
use serde::Deserialize;
use std::f64::consts::PI;
use tsify::Tsify;

/// The inspiral is integrated from this x at the latest, so that the join does not depend on fMin.
const BEFORE_ANY_JOIN: f64 = 0.1;
/// Splines of more than a few samples keep a knot each time that the frequency has grown by this.
const KNOT_GROWTH: f64 = 1.001;
const FEW_KNOTS: usize = 1000;
const TOLERANCE: f64 = 1e-10;

#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct PostNewtonian {
    /// Where `phase_c` is the orbital phase, in Hz, with 0 for t = 0.
    pub f_ref: f64,
    #[tsify(optional)]
    pub merger_type: Option<MergerType>,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Tsify)]
pub enum MergerType {
    /// The default.
    #[serde(rename = "BH")]
    BlackHoles,
    /// There is no merger. The signal ends at the innermost stable orbit, which is then at t = 0.
    #[serde(rename = "NS")]
    NeutronStars,
}

impl TimeDomainModel for PostNewtonian {
    const INFO: Info = Info {
        name: "the post-Newtonian waveform",
        spins: Spins::None,
        tides: false,
        modes: ModeSet::DOMINANT,
        max_mass_ratio: 100.0,
        validity: Validity { mass_ratio: 10.0, spin: 0.0, lambda: 0.0 },
    };

    fn signal(&self, layout: &Layout, row: &Row, band: &Band) -> Result<Box<dyn Signal>> {
        let binary = layout.binary(|name| row[name]);
        let ((frequency, duration), mass) = (band.fade_in(), binary.mass_seconds());
        // The Newtonian chirp takes this times omega^(-8/3), which is right to a third.
        let scale = 5.0 / (256.0 * binary.masses.eta);
        let fade_end = (scale * Real::powf(PI * mass * frequency, -8.0 / 3.0)).max(-LATEST_FADE);
        let omega = Real::powf((1.5 * (fade_end + duration / mass)) / scale, -0.375);
        Ok(Box::new(Hybrid::new(self, omega / (PI * mass), layout, row)?))
    }
}

/// The samples of the inspiral or of the merger.
struct Stage {
    times: Vec<f64>,
    omega: Vec<f64>,
    /// The orbital phase, A1 and A2, end to end.
    wave: Vec<f64>,
}

impl Stage {
    fn inspiral(mass: f64, eta: f64, distance: f64, span: [f64; 2]) -> Result<Self> {
        // The orders past 3.5PN run away before the join, so they are left out.
        let rate = (STANDARD.rate)(mass, eta, false);
        let track = STANDARD.track(&rate, span, TOLERANCE)?;
        let mut omega = STANDARD.frequencies(&track.x, mass);
        omega.truncate(track.x.len());
        let separation = STANDARD.separation(&track.x, &rate, eta);
        let (r, radial) = separation.split_at(omega.len());
        let mut wave = STANDARD.phase(&omega, &track.dt);
        wave.extend(STANDARD.envelopes([r, radial, &omega], mass * eta, distance));
        Ok(Self { times: track.times(), omega, wave })
    }

    /// The merger that goes on from this inspiral, and the time at which it does.
    fn merger(&self, eta: f64) -> Result<(Self, f64)> {
        let ([spin, ringing], mut times) = (merger::quasinormal(eta), merger::times());
        let [alpha, b, c, kappa] = merger::coefficients(eta, spin);
        let mut shortfall = merger::frequency(ringing, b, c, kappa);
        let omega = shortfall.split_off(times.len());
        let shape =
            merger::amplitude(alpha, [&omega, &shortfall, &merger::differences(&shortfall)]);
        let join = Join::new(self.sweep(), Sweep { times: &times, omega: &omega })?;
        let [phase, a1, a2] = [0, 1, 2].map(|column| join.inspiral.of(self.column(column)));
        let wave =
            join.continuation((phase, Complex::new(a1, -a2)), &merger::phase(&omega), &shape);
        times.iter_mut().for_each(|time| *time += join.delay);
        let joined = times[join.merger];
        Ok((Self { times, omega, wave }, joined))
    }

    fn sweep(&self) -> Sweep<'_> {
        Sweep { times: &self.times, omega: &self.omega }
    }

    fn column(&self, index: usize) -> &[f64] {
        &self.wave[index * self.times.len()..][..self.times.len()]
    }

    /// The time of the largest amplitude from `earliest` on, by a parabola through three samples.
    fn peak(&self, earliest: f64) -> f64 {
        let size = |index: usize| self.column(1)[index].abs();
        let first = self.times.partition_point(|&time| time < earliest).max(1);
        let Some(top) = (first..self.times.len() - 1).find(|&index| size(index + 1) < size(index))
        else {
            return earliest;
        };
        let [before, at, after] = [top - 1, top, top + 1].map(size);
        let offset = 0.5 * (before - after) / (before - 2.0 * at + after);
        if before < at { (self.times[top] + offset).max(earliest) } else { earliest }
    }

    fn splines(&self) -> [CubicSpline; 3] {
        let (mut kept, last) = (vec![0], self.times.len() - 1);
        for index in 1..=last {
            let grown = self.omega[index] > self.omega[kept[kept.len() - 1]] * KNOT_GROWTH;
            if grown || self.times.len() <= FEW_KNOTS || index == last {
                kept.push(index);
            }
        }
        let thinned = |column: &[f64]| kept.iter().map(|&index| column[index]).collect::<Vec<_>>();
        let knots = thinned(&self.times);
        [0, 1, 2].map(|column| CubicSpline::natural(&knots, &thinned(self.column(column))))
    }
}

pub struct Hybrid {
    /// The phase, A1 and A2 of the inspiral, then of any merger.
    splines: Vec<[CubicSpline; 3]>,
    inspiral: Stage,
    joined: f64,
    origin: f64,
    mass_seconds: f64,
    phase_shift: f64,
    inclination: [f64; 2],
    /// The first and the last time, in seconds.
    pub span: [f64; 2],
    /// The wave's frequency at the end, in Hz.
    pub last_frequency: f64,
}

impl Hybrid {
    /// It starts where the wave has the frequency `f_min`, in Hz.
    pub fn new(settings: &PostNewtonian, f_min: f64, layout: &Layout, row: &Row) -> Result<Self> {
        let has_merger = settings.merger_type != Some(MergerType::NeutronStars);
        layout.check(row)?;
        let binary = layout.binary(|name| row[name]);
        let (mass, eta, mass_seconds) =
            (binary.total_mass, binary.masses.eta, binary.mass_seconds());
        let lowest = STANDARD
            .start_x(mass, if settings.f_ref > 0.0 { f_min.min(settings.f_ref) } else { f_min });
        let span = [(lowest * 0.99).min(BEFORE_ANY_JOIN), end_x(eta, has_merger)];
        let inspiral = Stage::inspiral(mass, eta, row[Distance], span)?;
        let merger = if has_merger { Some(inspiral.merger(eta)?) } else { None };
        let end = inspiral.times[inspiral.times.len() - 1];
        let (last, joined) = merger.as_ref().map_or((&inspiral, f64::INFINITY), |m| (&m.0, m.1));
        let origin = if has_merger { last.peak(joined) } else { end };

        let unit = PI * mass_seconds;
        let moment = |name, value: f64| {
            let locate = |stage: &Stage| {
                let at = stage.sweep().passing(value * unit)?;
                Some([at.of(&stage.times), at.of(stage.column(0))])
            };
            let found =
                locate(&inspiral).filter(|[time, _]| *time < joined).or_else(|| locate(last));
            let top = last.times.partition_point(|&time| time < origin).min(last.times.len() - 1);
            let past = Fault::PastPeak { name, value, peak: last.omega[top] / unit };
            found.filter(|[time, _]| *time <= origin).ok_or(past)
        };
        let start = moment("fMin", f_min)?[0];
        let splines: Vec<_> = std::iter::once(&inspiral)
            .chain(merger.as_ref().map(|m| &m.0))
            .map(Stage::splines)
            .collect();
        let reference = match settings.f_ref {
            0.0 => spline_at(&splines[splines.len() - 1][0], &Lanes::constant(origin)).lane(0),
            f_ref => moment("fRef", f_ref)?[1],
        };
        let finish = last.times.len() - 1;
        Ok(Self {
            splines,
            joined,
            origin,
            mass_seconds,
            phase_shift: row[Phase] - reference,
            inclination: inclination_factors(row[Inclination]),
            span: [start, last.times[finish]].map(|time| (time - origin) * mass_seconds),
            last_frequency: last.omega[finish] / unit,
            inspiral: Stage { wave: Vec::new(), ..inspiral },
        })
    }

    /// h+, then hx, at ascending times within the span, in seconds.
    pub fn polarizations(&self, seconds: &[f64]) -> Vec<f64> {
        tabulate(&[seconds], 2, &|&[seconds, ..]| {
            let t = seconds / self.mass_seconds + self.origin;
            let early = t.less_than(Lanes::constant(self.joined));
            let mut wave = [Lanes::default(); 3];
            for (index, value) in wave.iter_mut().enumerate() {
                *value = spline_at(&self.splines[0][index], &t);
                if Lanes::any(!early) {
                    *value = Lanes::select(early, *value, spline_at(&self.splines[1][index], &t));
                }
            }
            let [phase, a1, a2] = wave;
            let strain =
                Complex::new(a1, -a2) * Complex::from_turns((phase + self.phase_shift) / PI);
            [strain.re * self.inclination[0], strain.im * self.inclination[1]]
        })
    }
}

impl Signal for Hybrid {
    fn fade_end(&self, frequency: f64) -> Result<f64> {
        let passing = self.inspiral.sweep().passing(PI * frequency * self.mass_seconds);
        let time = passing.map_or(LATEST_FADE, |at| at.of(&self.inspiral.times) - self.origin);
        Ok(time.min(LATEST_FADE) * self.mass_seconds)
    }

    fn highest_frequency(&self) -> f64 {
        self.last_frequency
    }

    fn end(&self) -> f64 {
        self.span[1]
    }

    fn write(&self, times: &[f64], _step: f64, plus: &mut [f64], cross: &mut [f64]) {
        let within = times.partition_point(|&time| time <= self.end());
        let both = self.polarizations(&times[..within]);
        for (row, values) in [(plus, &both[..within]), (cross, &both[within..])] {
            row[..within].copy_from_slice(values);
            row[within..].fill(0.0);
        }
    }
}

#[inline(never)]
fn spline_at(spline: &CubicSpline, t: &Lanes) -> Lanes {
    spline.at(*t)
}
