//! The calibration of arXiv:2012.11923. The coefficients are those of phentax 0.1.1b3 (MIT), with
//! its products multiplied out. Times are in units of the total mass and frequencies are angular.

pub mod inspiral;
pub mod mode_21;
pub mod mode_22;
pub mod mode_33;
pub mod mode_44;
pub mod mode_55;

use crate::physics::fit::OrderedFit;

pub struct ModeFits {
    /// At the three collocation times of the inspiral.
    pub inspiral_amplitudes: [OrderedFit; 3],
    /// At the merger's collocation time.
    pub merger_amplitude: OrderedFit,
    pub peak_amplitude: OrderedFit,
    /// When the amplitude peaks, after that of the (2,2) mode.
    pub peak_time: OrderedFit,
    /// The argument of the ringdown amplitude's tanh at the peak.
    pub ringdown_amplitude_shift: OrderedFit,
    /// At the merger's collocation time.
    pub merger_frequency: OrderedFit,
    /// At t = 0.
    pub peak_frequency: OrderedFit,
    /// The frequency nears its limit as 1 / (1 + exp(rate t) / weight).
    pub ringdown_frequency_rate: OrderedFit,
    pub ringdown_frequency_weight: OrderedFit,
}
