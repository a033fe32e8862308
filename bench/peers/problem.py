"""The GW150914 problem, from the files that bench/problem.ts writes."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.signal.windows import tukey

if TYPE_CHECKING:
    import bilby

    BilbyInputs = tuple[bilby.gw.detector.InterferometerList, bilby.gw.WaveformGenerator]

TRIGGER = 1126259462.4
BAND = (20, 512)
NAMES = ("H1", "L1")


@dataclass
class Segment:
    """One detector's windowed spectrum, and its noise on the same frequencies."""

    frequencies: np.ndarray
    spectrum: np.ndarray
    psd: np.ndarray
    start: float
    duration: float


def read_segment(strain_path: str, psd_path: str, tukey_alpha: float) -> Segment:
    strain, psd = np.load(strain_path), np.load(psd_path)
    samples, step = strain["td"], float(strain["dt"])
    frequencies = np.fft.rfftfreq(len(samples), step)
    spectrum = np.fft.rfft(samples * tukey(len(samples), tukey_alpha)) * step
    noise = np.interp(frequencies, psd["frequencies"], psd["values"])
    return Segment(frequencies, spectrum, noise, float(strain["start_time"]), len(samples) * step)


def segment(folder: str, name: str) -> Segment:
    return read_segment(f"{folder}/{name}_strain.npz", f"{folder}/{name}_psd.npz", 0.2)


def bilby_inputs(folder: str, binned: bool, model: str = "IMRPhenomD") -> "BilbyInputs":
    segments = {name: segment(folder, name) for name in NAMES}
    return bilby_network(segments, BAND, binned, dict(waveform_approximant=model, reference_frequency=20))


def bilby_network(segments: dict[str, Segment], band: tuple[float, float], binned: bool, settings: dict[str, object]) -> "BilbyInputs":
    import bilby

    bilby.core.utils.setup_logger(log_level="ERROR")
    detectors = bilby.gw.detector.InterferometerList(list(segments))
    for detector in detectors:
        own = segments[detector.name]
        rate = 2 * own.frequencies[-1]
        detector.set_strain_data_from_frequency_domain_strain(own.spectrum, rate, own.duration, own.start)
        detector.power_spectral_density = bilby.gw.detector.PowerSpectralDensity(frequency_array=own.frequencies, psd_array=own.psd)
        detector.minimum_frequency, detector.maximum_frequency = band
    models = bilby.gw.source
    generator = bilby.gw.WaveformGenerator(
        duration=own.duration, sampling_frequency=rate,
        frequency_domain_source_model=models.lal_binary_black_hole_relative_binning if binned else models.lal_binary_black_hole,
        parameter_conversion=bilby.gw.conversion.convert_to_lal_binary_black_hole_parameters,
        waveform_arguments=dict(settings, minimum_frequency=band[0], maximum_frequency=band[1]),
    )
    return detectors, generator
