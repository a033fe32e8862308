//! Physical constants with LALSuite's values, as ripple 0.4.1 lists them.

use chirpwave_math::LIGHT_SPEED;

/// G M_sun / c^3, in seconds.
pub const SOLAR_MASS_SECONDS: f64 = 4.925_490_947_641_267e-6;
/// One megaparsec, in metres.
pub const MEGAPARSEC: f64 = 3.085_677_581_491_367e22;
/// The time that light takes to cross a megaparsec, in seconds.
pub const MEGAPARSEC_SECONDS: f64 = MEGAPARSEC / LIGHT_SPEED;
pub const EULER_GAMMA: f64 = 0.577_215_664_901_532_9;
