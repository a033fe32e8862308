//! A source's derived parameters and coefficients, by name. docs/phenomt.md says what each is.

use super::ModeTable;
use super::amplitude::TIMES;
use super::chirp::THETAS;
use super::multipole::Multipole;
use super::phase::Inputs;
use super::post_newtonian::ORDERS;
use super::source::{PhenomTHM, heavier_first};
use crate::Binary;
use crate::physics::quasinormal::MODE_20;
use crate::physics::remnant::Remnant;

/// The frequency, the damping frequency and that of the first overtone, for a hole of unit mass.
/// No harmonic stands for (2,0), of which the model has only these.
pub fn quasinormal(harmonic: Option<&ModeTable>, spin: f64) -> [f64; 3] {
    let fits = harmonic.map_or(&MODE_20, |harmonic| harmonic.ringing);
    let hole = Remnant::of_unit_mass(spin);
    [fits.frequency, fits.damping, fits.overtone_damping].map(|fit| hole.frequency(fit))
}

/// A mode's angular frequency at t = 0, its peak amplitude, and the time of that peak.
pub fn peak(harmonic: &ModeTable, binary: Binary<f64>) -> [f64; 3] {
    let (fits, point) = (harmonic.fits, Inputs::new(heavier_first(binary)).point);
    [
        fits.peak_frequency.at(&point),
        fits.peak_amplitude.at(&point).abs(),
        fits.peak_time.at(&point),
    ]
}

/// Takes each name with its numbers. A name that ends in `[]` is a list, and any other one number.
pub type Describer<'a> = &'a mut dyn FnMut(&str, &[f64]);

impl PhenomTHM<f64> {
    pub fn describe(&self, entry: Describer) {
        let (Inputs { binary, remnant, .. }, inspiral) = (&self.inputs, &self.chirp.inspiral);
        let masses = binary.masses;
        for (name, value) in [
            ("M", binary.total_mass),
            ("M_c", binary.total_mass * masses.chirp_fraction()),
            ("eta", masses.eta),
            ("delta", masses.delta),
            ("chi_eff", binary.effective_spin()),
            ("totalSpin", binary.normalised_total_spin()),
            ("finalMass", remnant.mass),
            ("finalSpin", remnant.spin),
            ("massSeconds", self.mass_seconds),
            ("referenceTime", self.reference_time),
            ("inspiral.coalescenceTime", inspiral.coalescence),
            ("inspiral.earlyTime", inspiral.time_of(THETAS[0])),
            ("inspiral.phaseOffset", inspiral.offset),
        ] {
            entry(name, &[value]);
        }
        entry("massFractions[]", &masses.fractions);
        entry("spins[]", &binary.spins);
        entry("inspiral.postNewtonian[]", &inspiral.series[..ORDERS]);
        entry("inspiral.pseudoPostNewtonian[]", &inspiral.series[ORDERS..]);
        entry("inspiral.collocationPoints[]", &THETAS);
        entry("inspiral.collocationValues[]", &inspiral.collocation);
    }

    /// It has nothing to say of a mode that vanishes.
    pub fn describe_mode(&self, harmonic: &ModeTable, entry: Describer) {
        let Some(observed) = self.observed(harmonic) else { return };
        let Multipole { early, amplitude, phase, .. } = &observed.mode;
        for (name, value) in [
            ("phase.inspiralEnd", phase.start),
            ("phase.peakFrequency", phase.merger[0]),
            ("phase.ringdownFrequency", phase.ring),
            ("phase.dampingRate", phase.damping),
            ("amplitude.scale", early.scale),
            ("amplitude.logarithm", early.logarithm),
            ("amplitude.peak", amplitude.peak),
            ("amplitude.peakTime", amplitude.peak_time),
        ] {
            entry(name, &[value]);
        }
        entry("phase.merger[]", &phase.merger);
        entry("phase.ringdown[]", &[phase.depth, phase.rate, phase.weight]);
        entry("phase.offsets[]", &phase.offsets);
        entry("amplitude.postNewtonianReal[]", &early.real[..ORDERS]);
        entry("amplitude.postNewtonianImaginary[]", &early.imaginary);
        entry("amplitude.pseudoPostNewtonian[]", &early.real[ORDERS..]);
        entry("amplitude.collocationPoints[]", &TIMES);
        entry("amplitude.collocationValues[]", &early.collocation);
        entry("amplitude.merger[]", &amplitude.merger);
        entry("amplitude.ringdown[]", &amplitude.ringdown);
    }
}
