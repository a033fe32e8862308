//! The final black hole of IMRPhenomD (arXiv:1508.07250; coefficients from ripple 0.4.1).

use super::ringdown_table::TABLE;
use crate::Binary;
use crate::physics::fit::{Surface, surface};
use crate::physics::remnant::Ringdown;
use chirpwave_math::{CubicSpline, Real};
use std::sync::LazyLock;

/// In the total spin.
const FINAL_SPIN: Surface = &[
    &[0.0, 3.4641016151377544, -4.399247300629289, 9.397292189321194, -13.180949901606242],
    &[1.0, -0.0850917821418767, -5.837029316602263],
    &[0.0, 0.1014665242971878, -2.0967746996832157],
    &[0.0, -1.3546806617824356, 4.108962025369336],
    &[0.0, -0.8676969352555539, 2.064046835273906],
];

/// The radiated share of the mass is the first times the second over the third, in the normalised
/// total spin.
const RADIATED: [Surface; 3] = [
    &[&[0.0, 0.055974469826360077, 0.5809510763115132, -0.9606726679372312, 3.352411249771192]],
    &[&[1.0], &[-0.0030302335878845507, -2.0066110851351073, 7.7050567802399215]],
    &[&[1.0], &[-0.6714403054720589, -1.4756929437702908, 7.304676214885011]],
];

static SPLINES: LazyLock<[CubicSpline; 2]> = LazyLock::new(|| {
    let column = |index: usize| TABLE.iter().map(|row| row[index]).collect::<Vec<f64>>();
    [1, 2].map(|index| CubicSpline::natural(&column(0), &column(index)))
});

/// Without precession.
pub fn final_spin<T: Real>(binary: &Binary<T>) -> T {
    surface(FINAL_SPIN, &binary.masses.eta, &binary.total_spin())
}

/// Of a remnant with this spin.
#[inline(never)]
pub fn ringdown<T: Real>(binary: &Binary<T>, spin: T) -> Ringdown<T> {
    let (eta, normalised) = (binary.masses.eta, binary.normalised_total_spin());
    let [no_spin, above, below] = RADIATED.map(|table| surface(table, &eta, &normalised));
    let mass = -(no_spin * above / below) + 1.0;
    let [frequency, damping] = SPLINES.each_ref().map(|spline| spline.at(spin) / mass);
    Ringdown { frequency, damping }
}
