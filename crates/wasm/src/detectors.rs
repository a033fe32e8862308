//! Detector geometry and time scales.

use crate::error::{Thrown, from_js};
use chirpwave_math::LIGHT_SPEED;
use chirpwave_signal::site::Geometry;
use chirpwave_signal::site::{Site, Wave};
use chirpwave_signal::time_scales::{self, SiderealClock};
use tsify::Ts;
use wasm_bindgen::prelude::*;

/// F+, Fx and the delay from the geocentre, `offset` seconds after `gps`.
#[wasm_bindgen(js_name = siteResponse)]
pub fn site_response(
    geometry: Ts<Geometry>,
    ra: f64,
    dec: f64,
    psi: f64,
    gps: f64,
    offset: f64,
) -> Thrown<Vec<f64>> {
    let site = Site::new(&from_js(geometry)?);
    let wave = Wave::new(ra - SiderealClock::at(gps).angle(offset), dec, psi);
    let [plus, cross] = site.antenna_pattern(&wave);
    Ok(vec![plus, cross, site.delay(&wave)])
}

/// In metres.
#[wasm_bindgen(js_name = sitePosition)]
pub fn site_position(geometry: Ts<Geometry>) -> Thrown<Vec<f64>> {
    Ok(Site::new(&from_js(geometry)?).position.map(|seconds| seconds * LIGHT_SPEED).to_vec())
}

#[wasm_bindgen(js_name = siderealTime)]
pub fn sidereal_time(gps: f64) -> f64 {
    SiderealClock::at(gps).angle(0.0)
}

/// Unix time, then 1 during a leap second.
#[wasm_bindgen(js_name = gpsToUnix)]
pub fn gps_to_unix(gps: f64) -> Vec<f64> {
    let (unix, is_leap) = time_scales::gps_to_unix(gps);
    vec![unix, f64::from(is_leap)]
}

#[wasm_bindgen(js_name = unixToGps)]
pub fn unix_to_gps(unix: f64) -> f64 {
    time_scales::unix_to_gps(unix)
}
