//! The intrinsic description of a source.

use crate::physics::constants::SOLAR_MASS_SECONDS;
use chirpwave_math::{Complex, Real};

/// How the total mass is shared between two bodies. Either may be the heavier.
#[derive(Clone, Copy, Debug)]
pub struct Masses<T> {
    /// The symmetric mass ratio, m_1 m_2 / M^2.
    pub eta: T,
    /// (m_1 - m_2) / M. It keeps its sign, so formulas stay smooth through equal masses.
    pub delta: T,
    /// m_1 / M and m_2 / M.
    pub fractions: [T; 2],
}

impl<T: Real> Masses<T> {
    /// From the two masses, or any two numbers in their proportion.
    pub fn from_components(m1: T, m2: T) -> Self {
        let total = m1 + m2;
        let fractions = [m1 / total, m2 / total];
        Self { eta: fractions[0] * fractions[1], delta: (m1 - m2) / total, fractions }
    }

    /// From q = m_2 / m_1.
    pub fn from_ratio(q: T) -> Self {
        Self::from_components(T::constant(1.0), q)
    }

    /// From the symmetric mass ratio, with body 1 the heavier. Rounding above 1/4 counts as 1/4.
    pub fn from_eta(eta: T) -> Self {
        let eta = eta.min(T::constant(0.25));
        // The root has no derivative at 0, and its NaN would spread to those by other parameters.
        let (zero, delta_squared) = (T::constant(0.0), eta * -4.0 + 1.0);
        let delta = T::select(zero.less_than(delta_squared), delta_squared.sqrt(), zero);
        let heavier = (delta + 1.0) * 0.5;
        Self { eta, delta, fractions: [heavier, eta / heavier] }
    }

    /// q = m_2 / m_1
    pub fn q(&self) -> T {
        self.fractions[1] / self.fractions[0]
    }

    /// The heavier mass over the lighter.
    pub fn mass_ratio(&self) -> T {
        let [first, second] = self.fractions;
        T::select(first.less_than(second), second / first, first / second)
    }

    /// The chirp mass over the total mass.
    pub fn chirp_fraction(&self) -> T {
        self.eta.powf(0.6)
    }
}

/// What a precessing binary has besides, at the reference frequency and in LALSuite's frame.
#[derive(Clone, Copy, Debug)]
pub struct Orientation<T> {
    /// Each dimensionless spin in the orbit's plane, as x + i y.
    pub in_plane: [Complex<T>; 2],
    pub inclination: T,
    pub phase: T,
}

/// Two compact bodies on a circular orbit.
#[derive(Clone, Copy, Debug)]
pub struct Binary<T> {
    /// In solar masses, in the detector's frame.
    pub total_mass: T,
    pub masses: Masses<T>,
    /// Dimensionless spins along the orbit's axis.
    pub spins: [T; 2],
    /// Dimensionless tidal deformabilities, 0 for a black hole.
    pub lambdas: [T; 2],
    /// Only for a precessing model.
    pub orientation: Option<Orientation<T>>,
}

/// One body of a binary, for the terms that have the same form for both.
#[derive(Clone, Copy, Debug)]
pub struct Body<T> {
    /// 0 or 1.
    pub index: usize,
    /// Its share of the total mass.
    pub fraction: T,
    /// Its mass less its companion's, over the total.
    pub delta: T,
    pub spin: T,
    pub lambda: T,
}

impl<T: Real> Binary<T> {
    /// G M / c^3
    pub fn mass_seconds(&self) -> T {
        self.total_mass * SOLAR_MASS_SECONDS
    }

    /// The wave frequency in Hz at the last stable orbit about a mass M without spin.
    pub fn last_stable_frequency(&self) -> T {
        (self.mass_seconds() * (std::f64::consts::PI * 6.0_f64.powf(1.5))).recip()
    }

    #[inline]
    pub fn body(&self, index: usize) -> Body<T> {
        Body {
            index,
            fraction: self.masses.fractions[index],
            delta: if index == 0 { self.masses.delta } else { -self.masses.delta },
            spin: self.spins[index],
            lambda: self.lambdas[index],
        }
    }

    /// A term of body 1 plus the same term of body 2.
    #[inline]
    pub fn sum_over_bodies(&self, term: impl Fn(Body<T>) -> T) -> T {
        term(self.body(0)) + term(self.body(1))
    }

    pub fn orientation(&self) -> &Orientation<T> {
        self.orientation.as_ref().expect("a precessing model's layout gives an orientation")
    }

    /// The same binary with body 1 the heavier. The frame is not turned.
    #[inline(never)]
    pub fn heavier_first(&self) -> Self {
        let is_swapped = self.masses.delta.less_than(T::constant(0.0));
        let ordered = |[a, b]: [T; 2]| [T::select(is_swapped, b, a), T::select(is_swapped, a, b)];
        let oriented = |given: Orientation<T>| {
            let [x, y] = [given.in_plane.map(|spin| spin.re), given.in_plane.map(|spin| spin.im)]
                .map(ordered);
            Orientation { in_plane: [0, 1].map(|body| Complex::new(x[body], y[body])), ..given }
        };
        Self {
            total_mass: self.total_mass,
            masses: Masses {
                delta: self.masses.delta.abs(),
                fractions: ordered(self.masses.fractions),
                ..self.masses
            },
            spins: ordered(self.spins),
            lambdas: ordered(self.lambdas),
            orientation: self.orientation.map(oriented),
        }
    }

    /// The summed angular momentum of the spins in the orbit's plane, over M^2.
    pub fn total_in_plane_spin(&self) -> Complex<T> {
        let ([first, second], fractions) = (self.orientation().in_plane, self.masses.fractions);
        first.scale(fractions[0].square()) + second.scale(fractions[1].square())
    }

    /// The effective spin in the orbit's plane, chi_p (arXiv:1408.1810). It is 0 for aligned spins.
    pub fn precessing_spin(&self) -> T {
        let Some(Orientation { in_plane, .. }) = self.orientation else { return T::constant(0.0) };
        let weights = self.masses.fractions.map(|share| share * (share + 3.0));
        let [first, second] = [0, 1].map(|body| in_plane[body].abs_or_zero() * weights[body]);
        first.max(second) / weights[0].max(weights[1])
    }

    /// The sizes of the dimensionless spins.
    pub fn spin_sizes(&self) -> [T; 2] {
        let across = |body: usize| {
            self.orientation.map_or(T::constant(0.0), |o| o.in_plane[body].norm_sqr())
        };
        [0, 1].map(|body| (self.spins[body].square() + across(body)).sqrt())
    }

    /// The mass-weighted spin, chi_eff.
    pub fn effective_spin(&self) -> T {
        self.sum_over_bodies(|body| body.fraction * body.spin)
    }

    /// The combination that enters the phase at leading order (arXiv:1508.07253, chi_PN).
    pub fn reduced_spin(&self) -> T {
        self.effective_spin() - self.masses.eta * (self.spins[0] + self.spins[1]) * (38.0 / 113.0)
    }

    /// The summed angular momentum of the spins, over M^2.
    pub fn total_spin(&self) -> T {
        self.sum_over_bodies(|body| body.fraction.square() * body.spin)
    }

    /// [`Self::total_spin`] scaled to the range -1 to 1.
    pub fn normalised_total_spin(&self) -> T {
        self.total_spin() / (self.masses.eta * -2.0 + 1.0)
    }
}
