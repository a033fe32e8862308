//! The integral of the likelihood over distance, and over phase with it.
//!
//! In the inverse distance w the likelihood is a Gaussian, exp(x w - N w^2 / 2), where x and N are
//! (d|h) and (h|h) at 1 Mpc. Panels of quadrature march outwards from its peak, each as wide as the
//! Gaussian and the prior allow, until the rest cannot matter. That takes about five panels at any
//! SNR and for any prior, so there is no table, and no grid or reference distance to choose.

use crate::Prior;
use chirpwave_math::{
    Error, ErrorCode, Lanes, Panel, Random, Real, Result, Shown, scaled_bessel_i0,
};
use chirpwave_waveforms::Planar;

/// The likelihood may fall by this much, in its logarithm, across the first panel and across later ones.
const DROPS: [f64; 2] = [5.5, 18.0];
/// The share of the integral that may be left out on either side.
const NEGLIGIBLE: f64 = 3e-7;
const MOST_PANELS: usize = 2000;

#[derive(Clone, Copy)]
pub struct DistanceIntegral {
    prior: Prior,
    /// Whether the phase is marginalised too. Then x is the modulus of the complex (d|h).
    with_phase: bool,
    /// The range of w.
    range: [f64; 2],
}

impl DistanceIntegral {
    pub fn new(prior: Prior, with_phase: bool) -> Result<Self> {
        if prior.min < 0.0 {
            let problem = format!("The distance prior reaches down to {} Mpc.", Shown(prior.min));
            return Err(Error::new(
                ErrorCode::InvalidPrior,
                problem,
                "Give it a lower bound of 0 or more.",
            )
            .with_value(prior.min));
        }
        let [nearest, farthest] = prior.support();
        Ok(Self { prior, with_phase, range: [1.0 / farthest, 1.0 / nearest.max(1e-12 * farthest)] })
    }

    /// The logarithm of the integral.
    pub fn log_at<T: Planar>(&self, x: T, norm: T) -> T {
        if norm.plane(0) <= 0.0 {
            return T::constant(0.0);
        }
        let peak = self.peak(x.plane(0), norm.plane(0));
        let mut sum = T::Wide::constant(0.0);
        self.march(x.plane(0), norm.plane(0), |panel| {
            sum += self.integrand(panel.nodes(), x, norm, peak) * T::wide_fixed(panel.weights());
            T::wide_plane(&sum, 0).sum()
        });
        T::from_planes(|plane| T::wide_plane(&sum, plane).sum()).ln()
            + (x - norm * (0.5 * peak)) * peak
    }

    /// A distance in Mpc from the posterior.
    pub fn draw(&self, x: f64, norm: f64, random: &mut Random) -> f64 {
        if norm <= 0.0 {
            return self.prior.quantile(random.uniform());
        }
        let peak = self.peak(x, norm);
        let (mut panels, mut total) = (Vec::new(), 0.0);
        self.march(x, norm, |panel| {
            let mass = (self.integrand(panel.nodes(), x, norm, peak) * panel.weights()).sum();
            panels.push((panel, mass));
            total += mass;
            total
        });
        let (panel, _) = panels[random.weighted(panels.iter().map(|&(_, mass)| mass))];
        let inverse = draw_in_panel(panel, |w| self.integrand(w, x, norm, peak), random);
        (1.0 / inverse).clamp(self.prior.min, self.prior.max)
    }

    fn peak(&self, x: f64, norm: f64) -> f64 {
        (x / norm).clamp(self.range[0], self.range[1])
    }

    /// Over the Gaussian's value at `peak`.
    #[inline(always)]
    fn integrand<T: Planar>(&self, w: Lanes, x: T, norm: T, peak: f64) -> T::Wide {
        let distance = w.recip();
        let density = T::wide_fixed(self.prior.density_inside(distance) * distance.square());
        let slope = x.widen() - norm.widen() * T::wide_fixed((w + peak) * 0.5);
        let value = (slope * T::wide_fixed(w - peak)).exp() * density;
        if self.with_phase { value * scaled_bessel_i0(x.widen() * T::wide_fixed(w)) } else { value }
    }

    /// Hands `add` each panel. It returns the integral so far, in the units of [`Self::integrand`].
    #[inline(always)]
    fn march(&self, x: f64, norm: f64, mut add: impl FnMut(Panel) -> f64) {
        let peak = self.peak(x, norm);
        for (side, end) in self.range.into_iter().enumerate().rev() {
            let mut w = peak;
            for step in 0..MOST_PANELS {
                if w == end {
                    break;
                }
                let (slope, drop) = ((x - norm * w).abs(), DROPS[step.min(1)]);
                let width = (2.0 * drop / (slope + (slope * slope + 2.0 * norm * drop).sqrt()))
                    .max(w * 1e-15);
                let by_prior = 1.0 / self.prior.smooth_reach(1.0 / w)[1 - side];
                let next = if side == 0 {
                    (w - width).max(by_prior).max(end)
                } else {
                    (w + width).min(by_prior).min(end)
                };
                let total = add(Panel::between(w, next));
                w = next;
                // The prior's mass beyond is at most 1, and the likelihood only falls from here.
                let fall = (w - peak) * (x - 0.5 * norm * (w + peak));
                if fall < -15.0 && fall.exp() <= NEGLIGIBLE * total {
                    break;
                }
            }
        }
    }
}

/// A point of a panel, drawn by rejection from a density that the panel's nodes resolve.
pub fn draw_in_panel(panel: Panel, density: impl Fn(Lanes) -> Lanes, random: &mut Random) -> f64 {
    let ceiling = 1.6 * density(panel.nodes()).extremes().1;
    for _ in 0..1000 {
        let trials = panel.at(Lanes::from_fn(|_| random.uniform()));
        let accepted =
            density(trials).to_array().iter().position(|&own| own >= ceiling * random.uniform());
        if let Some(lane) = accepted {
            return trials.lane(lane);
        }
    }
    0.5 * (panel.low + panel.high)
}
