//! The final black hole, by the fits of arXiv:1611.00332 and arXiv:2001.11412 that the IMRPhenomX
//! and IMRPhenomT families share. The coefficients are from ripple 0.4.1.

use crate::Binary;
use crate::physics::fit::{Fit, FitPoint, ONE, Quotient, Surface, surface};
use chirpwave_math::{Real, polynomial};
use std::f64::consts::PI;

/// A quasinormal mode's frequency and damping frequency, each times the binary's total mass.
#[derive(Clone, Copy, Debug)]
pub struct Ringdown<T> {
    pub frequency: T,
    pub damping: T,
}

/// A fitted spin, or NaN if no black hole can have it.
pub(crate) fn physical_spin<T: Real>(spin: T) -> T {
    T::select(T::constant(1.0).less_than(spin.abs()), T::constant(f64::NAN), spin)
}

/// The final spin less the total spin of the two bodies.
const ORBITAL_SPIN: Fit = Fit {
    no_spin: Quotient(
        &[&[0.0, 3.4641016151377544, 20.0830030082033, -12.333573402277912]],
        &[&[1.0, 7.2388440419467335]],
    ),
    equal_spin: Quotient(
        &[
            &[],
            &[0.0, -0.8561951310209386, -0.09939065676370885, 1.668810429851045],
            &[0.0, 0.5881660363307388, -2.149269067519131, 3.4768263932898678],
            &[0.0, 0.142443244743048, -0.9598353840147513, 1.9595643107593743],
        ],
        &[&[1.0], &[-0.9142232693081653, 2.3191363426522633, 0.0, -9.710576749140989]],
    ),
    linear_difference: &[
        &[0.0, 0.0, 0.3223660562764661, 0.3223660562764661 * 9.332575956437443],
        &[0.0, 0.0, 0.0, 2.3170397514509933, 2.3170397514509933 * -3.2624649875884852],
    ],
    square_difference: &[&[0.0, 0.0, 0.0, -0.059808322561702126]],
};

/// The radiated share of the mass is this, times `RADIATED_SPIN_FACTOR`, plus `RADIATED_UNEQUAL`.
const RADIATED_NO_SPIN: [f64; 5] =
    [0.0, 0.057190958417936644, 0.5609904135313374, -0.84667563764404, 3.145145224278187];
const RADIATED_SPIN_FACTOR: [Surface; 2] = [
    &[
        &[1.0],
        &[-0.13084389181783257, -1.1387311580238488, 5.49074464410971],
        &[-0.17762802148331427, 0.0, 2.176667900182948],
        &[-0.6320191645391563, 4.952698546796005, -10.023747993978121],
    ],
    &[&[1.0], &[-0.9919475346968611, 0.367620218664352, 4.274567337924067]],
];
const RADIATED_UNEQUAL: Fit = Fit {
    no_spin: Quotient(&[], ONE),
    equal_spin: Quotient(&[], ONE),
    linear_difference: &[
        &[0.0, 0.0, -0.09803730445895877, 0.09803730445895877 * 3.2283713377939134],
        &[0.0, -0.01978238971523653, 0.01978238971523653 * 4.91667749015812],
    ],
    square_difference: &[&[0.0, 0.0, 0.0, 0.01118530335431078]],
};

/// Numerator and denominator, by powers of the final spin.
pub type SpinFit = [&'static [f64]; 2];

pub(crate) const FREQUENCY_22: SpinFit = [
    &[
        0.05947169566573468,
        -0.14989771215394762,
        0.09535606290986028,
        0.02260924869042963,
        -0.02501704155363241,
        -0.005852438240997211,
        0.0027489038393367993,
        0.0005821983163192694,
    ],
    &[
        1.0,
        -2.8570126619966296,
        2.373335413978394,
        0.0,
        -0.6036964688511505,
        0.0,
        0.0873798215084077,
    ],
];
pub(crate) const DAMPING_22: SpinFit = [
    &[
        0.014158792290965177,
        -0.036989395871554566,
        0.026822526296575368,
        0.0008490933750566702,
        -0.004843996907020524,
        -0.00014745235759327472,
        0.0001504546201236794,
    ],
    &[
        1.0,
        -2.5900842798681376,
        1.8952576220623967,
        0.0,
        -0.31416610693042507,
        0.0,
        0.009002719412204133,
    ],
];

#[derive(Clone, Copy, Debug)]
pub struct Remnant<T> {
    /// As a share of the binary's total mass.
    pub mass: T,
    /// Dimensionless, and negative if against the orbit.
    pub spin: T,
    /// The spin that it would have without precession. The innermost orbit follows this one.
    aligned_spin: T,
}

impl<T: Real> Remnant<T> {
    pub fn new(binary: &Binary<T>) -> Self {
        let (eta, point) = (binary.masses.eta, FitPoint::by_total_spin(binary));
        let normalised = binary.normalised_total_spin();
        let [above, below] = RADIATED_SPIN_FACTOR.map(|table| surface(table, &eta, &normalised));
        let radiated =
            polynomial(eta, &RADIATED_NO_SPIN) * above / below + RADIATED_UNEQUAL.at(&point);
        let spin = physical_spin(binary.total_spin() + ORBITAL_SPIN.at(&point));
        Self { mass: -radiated + 1.0, spin, aligned_spin: spin }
    }

    pub fn of_unit_mass(spin: T) -> Self {
        Self { mass: T::constant(1.0), spin, aligned_spin: spin }
    }

    /// The remnant of a precessing binary, which rings as a hole of this spin does.
    pub fn with_spin(self, spin: T) -> Self {
        Self { spin, ..self }
    }

    /// The fundamental (2,2) mode.
    pub fn ringdown(&self) -> Ringdown<T> {
        Ringdown { frequency: self.frequency(FREQUENCY_22), damping: self.frequency(DAMPING_22) }
    }

    /// A frequency that was fitted for a hole of unit mass, times the binary's total mass.
    #[inline]
    pub fn frequency(&self, [above, below]: SpinFit) -> T {
        polynomial(self.spin, above) / (polynomial(self.spin, below) * self.mass)
    }

    /// The wave frequency at the innermost stable orbit of a unit mass with the aligned spin
    /// (Bardeen, Press and Teukolsky 1972).
    pub fn innermost_orbit_frequency(&self) -> T {
        let a = self.aligned_spin;
        let (p, m) = ((a + 1.0).cbrt(), (-a + 1.0).cbrt());
        let z1 = p * m * (p + m) + 1.0;
        let z2 = (a.square() * 3.0 + z1.square()).sqrt();
        // 3 - z1 = (p + m) (p - m)^2, which has no cancellation and no kink where the spin is zero.
        let radius = z2 + 3.0 - (p - m) * ((p + m) * (z1 + z2 * 2.0 + 3.0)).sqrt();
        ((radius * radius.sqrt() + a) * PI).recip()
    }
}
