//! The fits of arXiv:2001.10914 in its release 122022, with the coefficients of ripple 0.4.1.
//!
//! A fitted amplitude is the absolute value of its table's. A fitted phase has the opposite sign
//! to a mode's.

pub mod common;
mod mode_21;
mod mode_32;
mod mode_33;
mod mode_44;
pub mod spheroidal;

use crate::Lm;
use crate::physics::fit::SumFit;
use crate::physics::remnant::SpinFit;

/// In the order of a [`crate::ModeSet`].
pub static TABLES: [&Table; 4] =
    [&mode_21::TABLE, &mode_33::TABLE, &mode_32::TABLE, &mode_44::TABLE];

/// What one higher mode is built from.
pub struct Table {
    pub lm: Lm,
    /// The frequency and the damping of the ringdown.
    pub quasinormal: [SpinFit; 2],
    /// The post-Newtonian amplitude over the (2,2) mode's leading order: the coefficients of
    /// (Mf)^(1/3) to (Mf)^2.
    pub series_real: [SumFit; 6],
    /// Its imaginary part, from (Mf)^(4/3) on.
    pub series_imaginary: [SumFit; 3],
    /// The amplitude at 1/2, 3/4 and 1 times the inspiral's last frequency.
    pub inspiral: [SumFit; 3],
    /// The nodes between the inspiral and the ringdown, as shares of the gap. An end that comes
    /// twice has its slope matched as well as its value.
    pub bridge_nodes: &'static [f64],
    /// The amplitude at the inner ones.
    pub bridge: &'static [SumFit],
    /// The amplitude at the resonance and one damping frequency to either side, ascending. For a
    /// mixed mode they are the strength, the decay and the width of the spheroidal Lorentzian.
    pub ringdown: [SumFit; 3],
    /// The derivative of the phase at the nodes between the inspiral and the ringdown.
    pub phase_slopes: &'static [SumFit],
}
