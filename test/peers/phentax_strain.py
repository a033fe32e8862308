"""Writes phentax's h+ and hx for random binaries to test/fixtures/references/thm.json.

    pip install phentax==1.0.1
    python test/peers/phentax_strain.py
"""

import json
import os
from pathlib import Path

# Before JAX is imported.
os.environ["JAX_ENABLE_X64"] = "1"

import numpy as np
from phentax.waveform import IMRPhenomTHM

GRID = dict(fMin=20.0, deltaT=1 / 4096, observationTime=4.0)
NAMES = ("m_1", "m_2", "s1_z", "s2_z", "d_L", "phase_c", "iota")
random, model = np.random.default_rng(6), IMRPhenomTHM(higher_modes="all")


def case() -> dict[str, object]:
    total, ratio = random.uniform([60, 1], [120, 6])
    rest = random.uniform([-0.9, -0.9, 100, 0, 0, 0], [0.9, 0.9, 5000, 2 * np.pi, np.pi, np.pi]).tolist()
    *source, psi = [total * ratio / (1 + ratio), total / (1 + ratio), *rest]
    settings = dict(delta_t=GRID["deltaT"], f_min=GRID["fMin"], f_ref=20.0, T=GRID["observationTime"])
    times, mask, plus, cross = map(np.asarray, model.compute_polarizations(*source, psi, **settings))
    times, plus, cross = times[mask], plus[mask], cross[mask]
    at = np.linspace(0, np.searchsorted(times, 0.02), 48).astype(int)
    return dict(
        options=dict(fRef=20.0), params=dict(zip(NAMES, source)), grid=GRID, count=len(times), lastTime=times[-1],
        times=times[at].tolist(), plus=plus[at].tolist(), cross=cross[at].tolist(), polarizationAngle=psi,
    )


(Path(__file__).parents[1] / "fixtures/references/thm.json").write_text(json.dumps([case() for _ in range(5)]) + "\n")
