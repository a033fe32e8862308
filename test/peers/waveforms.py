"""waveforms.py [COUNT]: each frequency-domain model against LALSuite on random binaries.

Prints the worst norm of the difference over the norm, with nothing maximised, and fails above 1e-8.
"""

import sys

import numpy as np
from bridge import Params, chirpwave, lal_waveform

TOLERANCE = 1e-8
SPACING = 0.25
EVALUATE = "(c, own) => new c.waveformPresets[own.model]({ fRef: own.fRef }).evaluate(own.frequencies, own.params)"


def draw(random: np.random.Generator, model: str) -> Params:
    """Black holes to a ratio of 18 and spins of 0.99, or neutron stars to 3 and 0.6. Either body may be the heavier."""
    has_tides = model in ("IMRPhenomD_NRTidalv2", "TaylorF2")
    total = random.uniform(2, 5) if has_tides else np.exp(random.uniform(np.log(6), np.log(300)))
    ratio = random.uniform(1, 3 if has_tides else 18)
    masses = random.permutation([total * ratio / (1 + ratio), total / (1 + ratio)])
    spins = random.uniform(-1, 1, 2) * (0.6 if has_tides else 0.99)
    tides = dict(lambda_1=random.uniform(0, 5000), lambda_2=random.uniform(0, 5000)) if has_tides else {}
    view = dict(d_L=random.uniform(10, 3000), phase_c=random.uniform(0, 2 * np.pi), iota=random.uniform(0, np.pi))
    return dict(m_1=masses[0], m_2=masses[1], s1_z=spins[0], s2_z=spins[1], **view, **tides)


def errors(model: str, count: int) -> np.ndarray:
    random = np.random.default_rng(1)
    cases, expected = [], []
    for _ in range(count):
        params, f_ref = draw(random, model), float(random.choice([20, 50]))
        theirs = lal_waveform(model, params, SPACING, 20, 4096, f_ref)
        # LALSuite's last two bins before a cutoff depend on its grid.
        last = np.flatnonzero(theirs[0])[-1] - 2
        bins = np.unique(np.geomspace(20 / SPACING, last, 400).round().astype(int))
        cases.append(dict(model=model, fRef=f_ref, params=params, frequencies=list(bins * SPACING)))
        expected.append(theirs[:, bins])
    ours = [np.array([np.array(h[key]["re"]) + 1j * np.array(h[key]["im"]) for key in ("plus", "cross")]) for h in chirpwave(EVALUATE, cases)]
    return np.array([np.linalg.norm(a - b) / np.linalg.norm(b) for a, b in zip(ours, expected)])


if __name__ == "__main__":
    worst = 0.0
    for name in ("IMRPhenomD", "IMRPhenomXAS", "IMRPhenomD_NRTidalv2", "TaylorF2"):
        found = errors(name, int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
        print(f"{name}: median {np.median(found):.1e}, worst {found.max():.1e} of {len(found)}")
        worst = max(worst, found.max())
    sys.exit(not worst <= TOLERANCE)
