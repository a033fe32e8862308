//! Whether the fits still describe an inspiral.
//!
//! Each amplitude is solved for at three times, by powers of the orbital speed there. Far outside
//! the calibration the fitted frequency stalls, two of those speeds meet, and the solution swings
//! to many times the true amplitude, or through zero. LALSuite's does the same.

use super::source::PhenomTHM;

/// The times that are looked at run geometrically from this many masses before the peak to one.
const EARLIEST: f64 = 1e7;
const TIMES: u32 = 280;
/// A sound (2,2) mode grows throughout. One that falls below this share of its past is not.
const LEAST_SHARE: f64 = 0.95;

impl PhenomTHM<f64> {
    /// What is plainly unphysical about the signal, as a clause, if anything is.
    pub fn unsoundness(&self) -> Option<String> {
        let time = |index| -EARLIEST.powf(1.0 - f64::from(index) / f64::from(TIMES));
        let dominant_peak = super::peak(&super::MODE_TABLES[0], self.inputs.binary)[1];
        self.observed.iter().find_map(|observed| {
            let (l, m) = (observed.mode.harmonic.l, observed.mode.harmonic.m);
            let (mut largest, mut falls) = (0.0_f64, false);
            for index in 0..=TIMES {
                let size = observed.mode.size(&self.chirp, &time(index)).abs();
                largest = largest.max(size);
                falls |= size < LEAST_SHARE * largest;
            }
            let excess = largest / dominant_peak;
            if LEAST_SHARE * excess > 1.0 {
                Some(format!("its ({l},{m}) mode reaches {excess:.1} times the merger's amplitude"))
            } else if falls && observed.mode.harmonic.is_dominant() {
                Some("its (2,2) mode fades during the inspiral".into())
            } else {
                None
            }
        })
    }
}
