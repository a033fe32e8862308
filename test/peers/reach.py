"""Writes horizons and ranges from LALSuite, Astropy and random orientations to test/fixtures/reach.json.

    bench/.venv/bin/python test/peers/reach.py
"""

import json
from pathlib import Path
from typing import Any

import lal
import lalsimulation
import numpy as np
from astropy.cosmology import Planck15
from scipy.optimize import brentq

SPACING = 1 / 16
FREQUENCIES = np.arange(0, 4096 + SPACING / 2, SPACING)
IN_BAND = FREQUENCIES >= 10
# A coarse copy goes into the fixture, so that both sides use LALSuite's curve.
TABLE = np.geomspace(10, 4096, 300)
NOISE = np.array([lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(f) for f in FREQUENCIES[IN_BAND]])


def projections(count: int) -> Any:
    """The SNR of random directions and orientations over that of the best, sorted."""
    random = np.random.default_rng(8)
    cos_theta, cos_iota = random.uniform(-1, 1, (2, count))
    phi, psi = random.uniform(0, 2 * np.pi, (2, count))
    a, b = (1 + cos_theta**2) / 2 * np.cos(2 * phi), cos_theta * np.sin(2 * phi)
    plus, cross = a * np.cos(2 * psi) - b * np.sin(2 * psi), a * np.sin(2 * psi) + b * np.cos(2 * psi)
    return np.sort(np.hypot(plus * (1 + cos_iota**2) / 2, cross * cos_iota))


def snr(mass: float, redshift: float) -> float:
    heavy, distance = mass * (1 + redshift) * lal.MSUN_SI, Planck15.luminosity_distance(redshift).to_value("m")
    plus, _ = lalsimulation.SimInspiralChooseFDWaveform(
        heavy, heavy, 0, 0, 0, 0, 0, 0, distance, 0, 0, 0, 0, 0, SPACING, 10, 4096, 20, None, lalsimulation.IMRPhenomD
    )
    return float(np.sqrt(4 * np.trapezoid(np.abs(plus.data.data[IN_BAND]) ** 2 / NOISE, dx=SPACING)))


def reach(mass: float, shares: Any) -> dict[str, float]:
    def fraction(redshift: float) -> float:
        return float(1 - np.searchsorted(shares, 8 / snr(mass, redshift)) / len(shares))

    farthest = brentq(lambda z: snr(mass, z) - 8, 0.01, 5)
    shells = (np.arange(100) + 0.5) / 100 * farthest
    density = 4 * np.pi * Planck15.differential_comoving_volume(shells).value / (1 + shells)
    volume = np.mean(density * [fraction(z) for z in shells]) * farthest
    return {
        "mass": mass,
        "horizon": Planck15.luminosity_distance(farthest).value,
        "range": (3 * volume / (4 * np.pi)) ** (1 / 3),
        "redshift": farthest / 2,
        "snr": snr(mass, farthest / 2),
        "fraction": fraction(farthest / 2),
    }


shares = projections(4_000_000)
curve = [float(f"{lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(f):.6e}") for f in TABLE]
result = {"frequencies": TABLE.round(6).tolist(), "values": curve, "sources": [reach(mass, shares) for mass in (1.4, 30)]}
(Path(__file__).parent.parent / "fixtures/reach.json").write_text(json.dumps(result) + "\n")
print(result["sources"])
