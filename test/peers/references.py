"""Writes LALSuite's waveforms and detector responses for random sources.

    bench/.venv/bin/python test/peers/references.py

They go to test/fixtures/references for the package's tests, and to crates/waveforms/tests for Rust's.
"""

import json

import lal
import lalsimulation
import numpy as np
from bridge import ROOT, Params, lal_waveform
from waveforms import SPACING, draw

MODELS = ("IMRPhenomD", "IMRPhenomXAS", "IMRPhenomD_NRTidalv2", "TaylorF2")
Case = dict[str, object]
random = np.random.default_rng(5)


def pair(values: np.ndarray) -> dict[str, list[float]]:
    return dict(re=values.real.tolist(), im=values.imag.tolist())


def waveform(model: str, count: int) -> tuple[float, Params, np.ndarray, np.ndarray]:
    """The reference frequency, a source, up to `count` frequencies, and h+ and hx there."""
    params, f_ref = draw(random, model), float(random.choice([20, 50]))
    both = lal_waveform(model, params, SPACING, 20, 4096, f_ref)
    # LALSuite's last two bins before a cutoff depend on its grid.
    bins = np.unique(np.geomspace(20 / SPACING, np.flatnonzero(both[0])[-1] - 2, count).round().astype(int))
    return f_ref, params, bins * SPACING, both[:, bins]


def waveform_case(model: str) -> Case:
    f_ref, params, frequencies, (plus, cross) = waveform(model, 30)
    return dict(model=model, fRef=f_ref, params=params, frequencies=frequencies.tolist(), plus=pair(plus), cross=pair(cross))


def response_case(name: str) -> Case:
    site = lal.cached_detector_by_prefix[name]
    ra, psi, gps = random.uniform([0, 0, 1e9], [2 * np.pi, np.pi, 1.4e9])
    dec, time = np.arcsin(random.uniform(-1, 1)), lal.LIGOTimeGPS(gps)
    plus, cross = lal.ComputeDetAMResponse(site.response, ra, dec, psi, lal.GreenwichMeanSiderealTime(time))
    delay = lal.TimeDelayFromEarthCenter(site.location, ra, dec, time)
    return dict(name=name, ra=ra, dec=dec, psi=psi, gps=gps, plus=plus, cross=cross, delay=delay)


def block(model: str, f_ref: float, params: Params, *columns: np.ndarray, scatter: float = 0) -> str:
    """A heading, a line of parameters, and a line of numbers for each frequency or time."""
    source = " ".join(f"{name}={float(value)!r}" for name, value in params.items())
    lines = (" ".join(repr(float(value)) for value in row) for row in zip(*columns))
    return "\n".join([f"{model} {f_ref} {scatter}", source, *lines])


def spectrum_block(model: str) -> str:
    f_ref, params, frequencies, (plus, cross) = waveform(model, 12)
    return block(model, f_ref, params, frequencies, plus.real, plus.imag, cross.real, cross.imag)


def series_block() -> str:
    """LALSuite's result scatters when a spin and a mass move by 1e-12. This is the median of 21, with the farthest."""
    params = dict(m_1=48.0, m_2=12.0, s1_z=0.4, s2_z=-0.2, d_L=400.0, phase_c=1.0, iota=1.1)
    runs = []
    for nudge in 1 + 1e-12 * np.arange(21):
        binary = (48 * nudge * lal.MSUN_SI, 12 * lal.MSUN_SI, 0.4 * nudge, -0.2, 400e6 * lal.PC_SI)
        plus, cross = lalsimulation.SimIMRPhenomTHM(*binary, 1.1, 1 / 4096, 20, 20, 1.0, lal.CreateDict())
        runs.append([plus.data.data, cross.data.data])
    times = float(plus.epoch) + np.arange(plus.data.length) / 4096
    at = np.searchsorted(times, 0.015 - np.geomspace(0.015 - times[1], 0.002, 24))
    values = np.array(runs)[:, :, at]
    median = np.median(values, axis=0)
    scatter = max(np.linalg.norm(run - median) for run in values) / np.linalg.norm(median)
    return block("IMRPhenomTHM", 20.0, params, times[at], *median, scatter=float(scatter))


folder = ROOT / "test/fixtures/references"
folder.mkdir(exist_ok=True)
(folder / "waveforms.json").write_text(json.dumps([waveform_case(model) for model in MODELS for _ in range(8)]) + "\n")
(folder / "detectors.json").write_text(json.dumps([response_case(name) for name in ("H1", "L1", "V1", "K1") for _ in range(8)]) + "\n")
blocks = [spectrum_block(model) for model in MODELS for _ in range(3)] + [series_block()]
(ROOT / "crates/waveforms/tests/lalsuite.txt").write_text("\n\n".join(blocks) + "\n")
