//! Where a detector is and how it responds (Anderson et al. 2001, gr-qc/0008066, appendix B).

use chirpwave_math::{LIGHT_SPEED, Real};
use serde::Deserialize;
use std::array::from_fn;
use tsify::Tsify;

/// Of the WGS-84 ellipsoid, in metres.
const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const POLAR_RADIUS: f64 = 6_356_752.314;

pub type Vector<T = f64> = [T; 3];

/// Angles in radians and the elevation in metres. Azimuths run from north towards east.
#[derive(Clone, Copy, Debug, Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub struct Geometry {
    pub latitude: f64,
    pub longitude: f64,
    pub elevation: f64,
    pub x_arm_azimuth: f64,
    pub y_arm_azimuth: f64,
    pub x_arm_tilt: f64,
    pub y_arm_tilt: f64,
}

/// A detector in the Earth's frame.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    /// The vertex, in light seconds from the geocentre.
    pub position: Vector,
    arms: [Vector; 2],
}

/// A wave's direction and its two axes of polarisation, in the Earth's frame.
#[derive(Clone, Copy, Debug)]
pub struct Wave<T> {
    towards_source: Vector<T>,
    axes: [Vector<T>; 2],
}

#[inline(always)]
fn dot<T: Real>(a: &Vector<T>, b: &Vector) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// Up, east and north at a latitude and longitude.
#[inline]
fn local_frame<T: Real>(latitude: T, longitude: T) -> [Vector<T>; 3] {
    let ((sin_lat, cos_lat), (sin_lon, cos_lon)) = (latitude.sin_cos(), longitude.sin_cos());
    [
        [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        [-sin_lon, cos_lon, T::constant(0.0)],
        [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
    ]
}

impl<T: Real> Wave<T> {
    /// `longitude` is the right ascension less the sidereal time.
    pub fn new(longitude: T, declination: T, polarization: T) -> Self {
        let [towards_source, east, north] = local_frame(declination, longitude);
        let (sin, cos) = polarization.sin_cos();
        let axes = [
            from_fn(|i| north[i] * sin - east[i] * cos),
            from_fn(|i| east[i] * sin + north[i] * cos),
        ];
        Self { towards_source, axes }
    }
}

impl Site {
    pub fn new(geometry: &Geometry) -> Self {
        let [up, east, north] = local_frame(geometry.latitude, geometry.longitude);
        let (a, b) = (EQUATORIAL_RADIUS, POLAR_RADIUS);
        let normal = a * a / (a * geometry.latitude.cos()).hypot(b * geometry.latitude.sin());
        let radii = [normal, normal, normal * (b / a).powi(2)];
        let arm = |azimuth: f64, tilt: f64| {
            from_fn(|i| {
                tilt.cos() * (north[i] * azimuth.cos() + east[i] * azimuth.sin())
                    + tilt.sin() * up[i]
            })
        };
        Self {
            position: from_fn(|i| (radii[i] + geometry.elevation) * up[i] / LIGHT_SPEED),
            arms: [
                arm(geometry.x_arm_azimuth, geometry.x_arm_tilt),
                arm(geometry.y_arm_azimuth, geometry.y_arm_tilt),
            ],
        }
    }

    /// F+ and Fx, for wavelengths much longer than the arms.
    #[inline]
    pub fn antenna_pattern<T: Real>(&self, wave: &Wave<T>) -> [T; 2] {
        let [x, y] = &wave.axes;
        let [first, second] = &self.arms;
        let (x1, y1, x2, y2) = (dot(x, first), dot(y, first), dot(x, second), dot(y, second));
        [(x1.square() - y1.square() - x2.square() + y2.square()) * 0.5, x1 * y1 - x2 * y2]
    }

    /// How much later the wave arrives here than at the geocentre, in seconds.
    #[inline]
    pub fn delay<T: Real>(&self, wave: &Wave<T>) -> T {
        -dot(&wave.towards_source, &self.position)
    }

    /// The vector from `other` to this site, in light seconds.
    pub fn baseline(&self, other: &Self) -> Vector {
        from_fn(|i| self.position[i] - other.position[i])
    }

    /// The longest delay, in seconds.
    pub fn radius(&self) -> f64 {
        dot(&self.position, &self.position).sqrt()
    }

    pub fn light_time(&self, other: &Self) -> f64 {
        let baseline = self.baseline(other);
        dot(&baseline, &baseline).sqrt()
    }
}
