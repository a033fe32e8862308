//! A tabulated noise curve between its rows. It is never extrapolated.

mod b_spline;

use b_spline::BSpline;
use chirpwave_math::{Error, ErrorCode, Result, Shown};
use serde::Deserialize;
use std::ops::Range;
use tsify::Tsify;

/// Frequencies this close, relatively, differ only by rounding.
const ROUNDING: f64 = 1e-12;

/// The kinds of SciPy's `interp1d`, and `Log`: a straight line on logarithmic axes.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Tsify)]
#[serde(rename_all = "kebab-case")]
pub enum Interpolation {
    #[serde(alias = "slinear")]
    Linear,
    Log,
    Nearest,
    NearestUp,
    #[serde(alias = "zero")]
    Previous,
    Next,
    Quadratic,
    Cubic,
}

/// Power at one or more strictly ascending frequencies.
pub struct Curve<'a> {
    pub frequencies: &'a [f64],
    pub values: &'a [f64],
    /// What messages call it, such as "The PSD of H1".
    pub label: &'a str,
}

fn is_usable(power: f64) -> bool {
    power > 0.0 && power.is_finite()
}

impl Curve<'_> {
    /// The rows on either side of `frequency`, which are one row if it lies on it.
    fn bracket(&self, frequency: f64) -> Option<(usize, usize)> {
        let slack = ROUNDING * frequency.abs();
        let above = self.frequencies.partition_point(|&row| row < frequency - slack);
        if *self.frequencies.get(above)? <= frequency + slack {
            return Some((above, above));
        }
        Some((above.checked_sub(1)?, above))
    }

    fn unusable(&self, frequency: f64, power: f64, verb: &str) -> Error {
        let problem = format!("{} {verb} {} at {} Hz.", self.label, Shown(power), Shown(frequency));
        let remedy = match verb {
            "is" => "Correct that value, or choose a band that leaves it out.",
            _ => "Use linear interpolation, which cannot overshoot.",
        };
        Error::new(ErrorCode::InvalidData, problem, remedy).with_value(frequency)
    }

    fn uncovered(&self, frequency: f64) -> Error {
        let [first, last] = [0, self.frequencies.len() - 1].map(|row| Shown(self.frequencies[row]));
        let (label, wanted) = (self.label, Shown(frequency));
        let problem = format!("{label} covers {first} to {last} Hz, but {wanted} Hz is needed.");
        let remedy = "Narrow the band, or use a noise curve that covers it.";
        Error::new(ErrorCode::OutOfRange, problem, remedy).with_value(frequency)
    }

    fn usable(&self, row: usize) -> Result<f64> {
        let power = self.values[row];
        if is_usable(power) {
            Ok(power)
        } else {
            Err(self.unusable(self.frequencies[row], power, "is"))
        }
    }

    /// By a kind that needs only the neighbouring rows; `power` checks each row that is used.
    fn between(
        &self,
        (below, above): (usize, usize),
        frequency: f64,
        kind: Interpolation,
        power: impl Fn(usize) -> Result<f64>,
    ) -> Result<f64> {
        if below == above {
            return power(below);
        }
        let (left, right) = (self.frequencies[below], self.frequencies[above]);
        let middle = 0.5 * (left + right);
        match kind {
            Interpolation::Previous => power(below),
            Interpolation::Next => power(above),
            Interpolation::Nearest => power(if frequency <= middle { below } else { above }),
            Interpolation::NearestUp => power(if frequency < middle { below } else { above }),
            // A logarithmic axis has no 0 Hz, so an interval from there is linear.
            Interpolation::Log if left > 0.0 => {
                let (low, high) = (power(below)?, power(above)?);
                Ok(low * (high / low).powf((frequency / left).ln() / (right / left).ln()))
            }
            _ => {
                let fraction = (frequency - left) / (right - left);
                Ok(power(below)? * (1.0 - fraction) + power(above)? * fraction)
            }
        }
    }

    /// Linear inside the table, where zero is allowed, and zero outside.
    pub(crate) fn power_or_zero(&self, frequency: f64) -> Result<f64> {
        let power = |row| if self.values[row] == 0.0 { Ok(0.0) } else { self.usable(row) };
        self.bracket(frequency)
            .map_or(Ok(0.0), |rows| self.between(rows, frequency, Interpolation::Linear, power))
    }

    /// The spline through the unbroken run of usable rows around `row`.
    fn spline_around(&self, row: usize, degree: usize) -> (Range<usize>, BSpline) {
        let broken = |power: &f64| !is_usable(*power);
        let start = self.values[..row].iter().rposition(broken).map_or(0, |bad| bad + 1);
        let end = self.values[row..].iter().position(broken).map_or(self.values.len(), |n| row + n);
        let (x, y) = (&self.frequencies[start..end], &self.values[start..end]);
        (start..end, BSpline::through(x, y, degree.min(x.len() - 1)))
    }

    /// The power at ascending `frequencies`: positive and finite, or an error that says where not.
    pub fn interpolate(&self, frequencies: &[f64], kind: Interpolation) -> Result<Vec<f64>> {
        // The ends come first, so that a band that is too wide is named by its edge.
        for &edge in frequencies.first().into_iter().chain(frequencies.last()) {
            self.bracket(edge).ok_or_else(|| self.uncovered(edge))?;
        }
        let mut spline: Option<(Range<usize>, BSpline)> = None;
        let at = |&frequency: &f64| {
            let rows = self.bracket(frequency).ok_or_else(|| self.uncovered(frequency))?;
            let local = self.between(rows, frequency, kind, |row| self.usable(row))?;
            let degree = match kind {
                Interpolation::Quadratic if rows.0 != rows.1 => 2,
                Interpolation::Cubic if rows.0 != rows.1 => 3,
                _ => return Ok(local),
            };
            spline.take_if(|(run, _)| !run.contains(&rows.0));
            let (_, spline) = spline.get_or_insert_with(|| self.spline_around(rows.0, degree));
            let power = spline.at(frequency);
            if is_usable(power) {
                Ok(power)
            } else {
                Err(self.unusable(frequency, power, "interpolates to"))
            }
        };
        frequencies.iter().map(at).collect()
    }
}
