//! Detector geometry and time scales.

use crate::error::{Thrown, from_js, results, to_js};
use chirpwave_math::LIGHT_SPEED;
use chirpwave_signal::site::Geometry;
use chirpwave_signal::site::{Site, Wave};
use chirpwave_signal::time_scales::{self, SiderealClock};
use tsify::Ts;
use wasm_bindgen::prelude::*;

results! {
    pub struct SiteResponse {
        plus: f64,
        cross: f64,
        /// From the geocentre, in seconds.
        delay: f64,
    }

    pub struct UnixTime {
        unix: f64,
        is_leap_second: bool,
    }
}

/// At `offset` seconds after `gps`.
#[wasm_bindgen(js_name = siteResponse)]
pub fn site_response(
    geometry: Ts<Geometry>,
    ra: f64,
    dec: f64,
    psi: f64,
    gps: f64,
    offset: f64,
) -> Thrown<Ts<SiteResponse>> {
    let site = Site::new(&from_js(geometry)?);
    let wave = Wave::new(ra - SiderealClock::at(gps).angle(offset), dec, psi);
    let [plus, cross] = site.antenna_pattern(&wave);
    Ok(to_js(&SiteResponse { plus, cross, delay: site.delay(&wave) }))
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

#[wasm_bindgen(js_name = gpsToUnix)]
pub fn gps_to_unix(gps: f64) -> Ts<UnixTime> {
    let (unix, is_leap_second) = time_scales::gps_to_unix(gps);
    to_js(&UnixTime { unix, is_leap_second })
}

#[wasm_bindgen(js_name = unixToGps)]
pub fn unix_to_gps(unix: f64) -> f64 {
    time_scales::unix_to_gps(unix)
}
