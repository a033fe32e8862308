"""Writes LALSuite's TaylorT4 chirps, at 3.5PN, to test/fixtures/pn.json, which test/pn/ compares with.

    bench/.venv/bin/python test/peers/pn.py
"""

import json
from pathlib import Path
from typing import Any

import lal
import lalsimulation
import numpy as np


def chirp(m_1: float, m_2: float, f_low: float, delta_t: float) -> dict[str, Any]:
    """The time in seconds and the orbital phase at a few x, up to LALSuite's last."""
    v, phase = lalsimulation.SimInspiralTaylorT4PNEvolveOrbit(
        0.0, delta_t, m_1 * lal.MSUN_SI, m_2 * lal.MSUN_SI, f_low, f_low, 0.0, 0.0, 0, 7
    )
    at = (np.array([0.3, 0.9, 0.99, 1]) * (v.data.length - 1)).astype(int)
    return {
        "m_1": m_1,
        "m_2": m_2,
        "fLow": f_low,
        "x": (v.data.data[at] ** 2).tolist(),
        "times": (at * delta_t).tolist(),
        "phase": (phase.data.data[at] - phase.data.data[0]).tolist(),
    }


chirps = [chirp(1.4, 1.4, 10, 1 / 8192), chirp(10, 3, 15, 1 / 8192), chirp(30, 30, 10, 1 / 8192)]
(Path(__file__).parent.parent / "fixtures/pn.json").write_text(json.dumps(chirps) + "\n")
