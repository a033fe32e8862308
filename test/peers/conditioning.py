"""Writes test/fixtures/conditioning.json: SciPy's filters, resampling, Welch and interpolation,
and gwpy's Q-transform of a chirp, for inputs that test/data/conditioning.test.js makes too.
"""

import json
from math import gcd
from pathlib import Path

import numpy as np
from gwpy.timeseries import TimeSeries
from scipy import interpolate, signal

RATE, STRIDE = 1024, 97


def noise(length: int) -> np.ndarray:
    """Uniform numbers from the minimal standard generator, which any language reproduces."""
    state, values = 1, []
    for _ in range(length):
        state = state * 16807 % 2147483647
        values.append(state / 2147483647 - 0.5)
    return np.array(values)


def thinned(values: np.ndarray) -> dict:
    return {"length": len(values), "values": [*values[::STRIDE], values[-1]]}


def resampled(x: np.ndarray, rate: int) -> np.ndarray:
    up, down = rate // gcd(rate, RATE), RATE // gcd(rate, RATE)
    taps = signal.firwin(64 * max(up, down) + 1, 1 / max(up, down), window=("kaiser", 14))
    return signal.resample_poly(x, up, down, window=taps, padtype="antireflect")


def filters(x: np.ndarray) -> list[dict]:
    def butterworth(kind: str, edges: list[float], order: int) -> dict:
        sections = signal.butter(order, np.squeeze(edges), kind, fs=RATE, output="sos")
        filtered = signal.sosfiltfilt(sections, x)
        return {"call": kind, "arguments": [*edges, {"order": order}], **thinned(filtered)}

    notched = signal.filtfilt(*signal.iirnotch(60, 25, fs=RATE), x)
    return [
        *(butterworth("bandpass", [35, 350], order) for order in (1, 4, 7)),
        butterworth("bandpass", [50, 55], 3),
        *(butterworth(kind, [20], order) for kind in ("highpass", "lowpass") for order in (5, 8)),
        {"call": "notch", "arguments": [60, {"quality": 25}], **thinned(notched)},
        *(
            {"call": "resample", "arguments": [rate], **thinned(resampled(x, rate))}
            for rate in (256, 1000, 3072)
        ),
    ]


def spectra(x: np.ndarray) -> list[dict]:
    def welch(length: int, overlap: float, ours: object, theirs: object, average: str, detrend: str = "constant", padded: int = 0) -> dict:
        trend = detrend != "none" and detrend
        _, psd = signal.welch(x, RATE, theirs, length, int(overlap * length), padded or None, trend, average=average)
        more = {**({"detrend": detrend} if detrend != "constant" else {}), **({"paddedDuration": padded / RATE} if padded else {})}
        settings = {"overlap": overlap, "window": ours, "average": average, **more}
        return {"options": {"segmentDuration": length / RATE, **settings}, **thinned(psd)}

    return [
        welch(1024, 0.5, "hamming", "hamming", "median"),
        welch(777, 0.3, "blackman", "blackman", "median"),
        welch(1024, 0, "boxcar", "boxcar", "median"),
        welch(1024, 0.75, {"rollOff": 0.1}, ("tukey", 0.2), "mean"),
        welch(512, 0.5, {"alpha": 0.6}, ("tukey", 0.6), "mean"),
        welch(777, 0.5, "hamming", "hamming", "median", "linear"),
        welch(512, 0.5, "hann", "hann", "mean", "none", 2048),
        welch(500, 0, "hamming", "hamming", "median", "linear", 1501),
    ]


def interpolations() -> dict:
    rows, wanted = np.array([1, 2, 4, 5, 8, 9, 12.0]), [1, 1.5, 2, 3, 4.2, 6.5, 8.9, 11, 12]
    values = 2 + noise(len(rows))
    kinds = "linear nearest nearest-up zero slinear quadratic cubic previous next".split()
    results = {kind: list(interpolate.interp1d(rows, values, kind)(wanted)) for kind in kinds}
    return {"frequencies": list(rows), "values": list(values), "wanted": wanted, "kinds": results}


def q_peak() -> dict:
    t = np.arange(16 * RATE) / RATE - 8.3
    x = noise(len(t)) + 2 * np.exp(-((t / 0.03) ** 2)) * np.sin(2 * np.pi * (110 + 300 * t) * t)
    scan = TimeSeries(x, sample_rate=RATE).q_transform(
        frange=(30, 250), whiten=False, outseg=(8, 8.5), tres=0.0005, fres=0.25
    )
    time, frequency = np.unravel_index(np.argmax(scan.value), scan.shape)
    place = {"time": scan.times.value[time], "frequency": scan.frequencies.value[frequency]}
    return {**place, "energy": float(scan.value.max()), "q": scan.q}


if __name__ == "__main__":
    series = noise(4 * RATE) + 3 + np.arange(4 * RATE) / RATE
    fixture = {
        "filters": filters(series),
        "spectra": spectra(series),
        "interpolation": interpolations(),
        "qPeak": q_peak(),
    }
    path = Path(__file__).parents[1] / "fixtures" / "conditioning.json"
    path.write_text(json.dumps(fixture, default=float))
