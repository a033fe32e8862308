"""precessing.py [COUNT | --write] [LABEL...]: the models with higher modes or precession against LALSuite.

For random binaries it prints the norm of the difference over the norm, with nothing maximised, beside
LALSuite's own scatter when a mass changes in the 15th digit. It fails if a median is above its limit.
With --write it writes a few of LALSuite's values to test/fixtures/precessing.json instead.
"""

import json
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass, field

os.environ["OMP_NUM_THREADS"] = "1"

import lal
import lalsimulation
import numpy as np
from bridge import ROOT, Params, chirpwave

SPACING, F_MIN, F_MAX = 0.25, 20.0, 4096.0
EVALUATE = "(c, own) => new c.waveformModels[own.model](own.options).evaluate(own.frequencies, own.params)"
MODES = [[2, 2], [2, 1], [3, 3], [3, 2], [4, 4]]


def aligned(random: np.random.Generator) -> Params:
    """Black holes to a ratio of 20 and spins of 0.99. Either body may be the heavier."""
    total, ratio = np.exp(random.uniform(np.log(10), np.log(300))), random.uniform(1, 20)
    masses = random.permutation([total * ratio / (1 + ratio), total / (1 + ratio)])
    spins = random.uniform(-0.99, 0.99, 2)
    view = dict(d_L=random.uniform(10, 3000), phase_c=random.uniform(0, 2 * np.pi), iota=np.arccos(random.uniform(-1, 1)))
    return dict(m_1=masses[0], m_2=masses[1], s1_z=spins[0], s2_z=spins[1], **view)


def stars(random: np.random.Generator) -> Params:
    """Neutron stars of 1 to 3 solar masses, with spins to 0.6 and lambdas to 5000. Either may be the heavier."""
    (m_1, m_2), (s1_z, s2_z) = random.uniform(1, 3, 2), random.uniform(-0.6, 0.6, 2)
    lambda_1, lambda_2 = random.uniform(0, 5000, 2)
    return {**aligned(random), **dict(m_1=m_1, m_2=m_2, s1_z=s1_z, s2_z=s2_z, lambda_1=lambda_1, lambda_2=lambda_2)}


def tilted(draw: Callable[[np.random.Generator], Params]) -> Callable[[np.random.Generator], Params]:
    """The same binaries, with each spin turned to a random direction."""

    def turned(random: np.random.Generator) -> Params:
        params = draw(random)
        for body in (1, 2):
            direction = random.normal(size=3)
            spin = params[f"s{body}_z"] * direction / np.linalg.norm(direction)
            params.update({f"s{body}_{axis}": part for axis, part in zip("xyz", spin)})
        return params

    return turned


@dataclass(frozen=True)
class Case:
    model: str
    limit: float
    """The most that the median error may be."""
    options: dict[str, object] = field(default_factory=dict)
    """Ours, but for fRef."""
    flags: dict[str, int] = field(default_factory=dict)
    """LALSuite's, each by what follows SimInspiralWaveformParamsInsert in its name."""
    draw: Callable[[np.random.Generator], Params] = aligned


CASES = {
    "XHM": Case("IMRPhenomXHM", 1e-5),
    "XHM-without-32": Case("IMRPhenomXHM", 1e-9, dict(modes=[mode for mode in MODES if mode != [3, 2]])),
    "XP": Case("IMRPhenomXP", 1e-9, draw=tilted(aligned)),
    "XP-NNLO": Case("IMRPhenomXP", 1e-9, dict(angles="NNLO"), flags=dict(PhenomXPrecVersion=102), draw=tilted(aligned)),
    "XPHM": Case("IMRPhenomXPHM", 1e-5, draw=tilted(aligned)),
    "XPHM-without-32": Case("IMRPhenomXPHM", 1e-9, dict(modes=[mode for mode in MODES if mode != [3, 2]]), draw=tilted(aligned)),
    "Pv2": Case("IMRPhenomPv2", 1e-9, draw=tilted(aligned)),
    "XAS_NRTidalv3": Case("IMRPhenomXAS_NRTidalv3", 1e-9, draw=stars),
    "XP_NRTidalv3": Case("IMRPhenomXP_NRTidalv3", 1e-9, draw=tilted(stars)),
}

# m_1, m_2, s1_z and s2_z, for each choice that IMRPhenomXHM makes.
CORNERS = {
    "an ordinary binary": (40, 22, 0.3, -0.2),
    "the lighter body first": (15, 45, 0.6, -0.5),
    "equal masses": (30, 30, -0.2, 0.5),
    "a high spin": (50, 10, 0.9, 0.4),
    "a remnant that spins backwards": (55, 5, -0.9, 0.1),
    "a mass ratio of 19": (57, 3, 0.4, -0.7),
    "a mass ratio of 45": (58.5, 1.3, 0.2, 0.3),
    "a (2,1) mode that reaches zero": (33.9, 26.1, -0.17, -0.92),
    "a (3,3) mode that reaches zero": (30.6, 29.4, -0.87, 0.56),
}


def settings(case: Case, params: Params) -> lal.Dict:
    extra = lal.CreateDict()
    tides = {f"TidalLambda{body}": params[f"lambda_{body}"] for body in (1, 2) if f"lambda_{body}" in params}
    for name, value in dict(PhenomXHMThresholdMband=0, PhenomXPHMThresholdMband=0, **tides, **case.flags).items():
        getattr(lalsimulation, f"SimInspiralWaveformParamsInsert{name}")(extra, value)
    if "modes" in case.options:
        chosen = lalsimulation.SimInspiralCreateModeArray()
        for l, m in case.options["modes"]:
            lalsimulation.SimInspiralModeArrayActivateMode(chosen, l, m)
            lalsimulation.SimInspiralModeArrayActivateMode(chosen, l, -m)
        lalsimulation.SimInspiralWaveformParamsInsertModeArray(extra, chosen)
    return extra


def polarizations(case: Case, params: Params, f_ref: float) -> np.ndarray:
    """LALSuite's h+ and hx from 0 Hz on, as two rows."""
    spins = [params.get(f"s{body}_{axis}", 0.0) for body in (1, 2) for axis in "xyz"]
    both = lalsimulation.SimInspiralChooseFDWaveform(
        params["m_1"] * lal.MSUN_SI, params["m_2"] * lal.MSUN_SI, *spins,
        params["d_L"] * 1e6 * lal.PC_SI, params["iota"], params["phase_c"], 0, 0, 0,
        SPACING, F_MIN, F_MAX, f_ref, settings(case, params), getattr(lalsimulation, case.model),
    )
    return np.array([own.data.data for own in both])


def one_mode(mode: list[int], params: Params) -> np.ndarray:
    """LALSuite's h_{l,-m} of IMRPhenomXHM from 0 Hz on."""
    return lalsimulation.SimIMRPhenomXHMGenerateFDOneMode(
        params["m_1"] * lal.MSUN_SI, params["m_2"] * lal.MSUN_SI, params["s1_z"], params["s2_z"], mode[0], -mode[1],
        params["d_L"] * 1e6 * lal.PC_SI, F_MIN, F_MAX, SPACING, params["phase_c"], 20.0, settings(CASES["XHM"], params),
    ).data.data


def distance(found: np.ndarray, expected: np.ndarray) -> float:
    return float(np.linalg.norm(found - expected) / np.linalg.norm(expected))


def sampled(evaluate: Callable[[Params], np.ndarray], params: Params, count: int) -> tuple[list[float], np.ndarray, float]:
    """Frequencies, LALSuite's values there, and its scatter: the most that three changes of the heavier mass move them."""
    values = evaluate(params)
    # LALSuite's last two bins before a cutoff depend on its grid.
    last = np.flatnonzero(np.atleast_2d(values)[0])[-1] - 2
    bins = np.unique(np.geomspace(F_MIN / SPACING, last, count).round().astype(int))
    heavier = "m_1" if params["m_1"] >= params["m_2"] else "m_2"
    moved = [evaluate({**params, heavier: params[heavier] * (1 + step * 1e-15)}) for step in (1, 2, 3)]
    return list(bins * SPACING), values[..., bins], max(distance(own[..., bins], values[..., bins]) for own in moved)


def rows(case: Case, count: int, frequencies: int) -> list[tuple[dict[str, object], np.ndarray, float]]:
    """For each random binary: our arguments, LALSuite's h+ and hx, and its scatter."""
    random, found = np.random.default_rng(1), []
    for _ in range(count):
        params, f_ref = case.draw(random), float(random.choice([20, 50]))
        grid, values, scatter = sampled(lambda own: polarizations(case, own, f_ref), params, frequencies)
        found.append((dict(model=case.model, options=dict(fRef=f_ref, **case.options), params=params, frequencies=grid), values, scatter))
    return found


def compare(label: str, count: int) -> bool:
    arguments, expected, scatters = zip(*rows(CASES[label], count, 300))
    ours = [np.array([np.array(h[key]["re"]) + 1j * np.array(h[key]["im"]) for key in ("plus", "cross")]) for h in chirpwave(EVALUATE, list(arguments))]
    errors = np.array([distance(a, b) for a, b in zip(ours, expected)])
    print(f"{label}: median {np.median(errors):.1e}, worst {errors.max():.1e} of {count}")
    print(f"  LALSuite's scatter: median {np.median(scatters):.1e}, worst {max(scatters):.1e}")
    print(f"  worst at {json.dumps(arguments[errors.argmax()]['params'])}, where the scatter is {scatters[errors.argmax()]:.1e}")
    return bool(np.median(errors) <= CASES[label].limit)


def parts(values: np.ndarray) -> dict[str, list[float]]:
    return {key: [float(f"{x:.11e}") for x in own] for key, own in (("re", values.real), ("im", values.imag))}


def write() -> None:
    waveforms = [
        dict(**arguments, scatter=scatter, plus=parts(values[0]), cross=parts(values[1]))
        for case in CASES.values()
        for arguments, values, scatter in rows(case, 3, 20)
    ]
    modes = []
    for corner, source in CORNERS.items():
        params = dict(zip(("m_1", "m_2", "s1_z", "s2_z"), source), d_L=440.0, phase_c=0.7)
        for mode in MODES:
            grid, values, scatter = sampled(lambda own: one_mode(mode, own), params, 30)
            modes.append(dict(corner=corner, mode=mode, params=params, frequencies=grid, scatter=scatter, **parts(values)))
    (ROOT / "test/fixtures/precessing.json").write_text(json.dumps(dict(waveforms=waveforms, modes=modes)) + "\n")


if __name__ == "__main__":
    first, *labels = sys.argv[1:] or ["1000"]
    if first == "--write":
        write()
    else:
        sys.exit(not all([compare(label, int(first)) for label in labels or CASES]))
