"""Compares IMRPhenomTHM with LALSuite's on 300 random binaries, mode by mode.

    bench/.venv/bin/python test/peers/phenomt.py [--write]

An error is the largest difference over the mode's largest value, with nothing maximised. LALSuite's
own result scatters when a spin and a mass move by 1e-12, so that scatter is the yardstick. With --write, the
median of 21 such results, with its scatter, for the first few binaries, goes to
test/fixtures/phenomt.json.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

import lal
import lalsimulation
import numpy as np
from numpy.typing import NDArray

HERE = Path(__file__).parent
MODES = [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)]
NAMES = [f"({l},{m})" for l, m in MODES] + ["h+, hx"]
Case = dict[str, Any]
Rows = NDArray[np.complex128]


def random_case(random: np.random.Generator, index: int) -> Case:
    """Every tenth starts before the first collocation point, and every seventh has m_2 > m_1."""
    total, ratio = 10 ** random.uniform(1.5, 6.5), random.uniform(1, 20)
    masses = [total * ratio / (1 + ratio), total / (1 + ratio)][:: -1 if index % 7 == 0 else 1]
    spins = random.uniform(-0.99, 0.99, 2)
    unit = total * lal.MTSUN_SI
    f_min = (0.0011 if index % 10 == 0 else random.uniform(0.004, 0.008)) / unit
    params = {
        "m_1": masses[0],
        "m_2": masses[1],
        "s1_z": spins[0],
        "s2_z": spins[1],
        "d_L": random.uniform(100, 5000),
        "phase_c": random.uniform(0, 2 * np.pi),
        "iota": np.arccos(random.uniform(-1, 1)),
    }
    f_ref = f_min * random.uniform(1, 1.2)
    return {"params": params, "fMin": f_min, "fRef": f_ref, "deltaT": unit * (3 if index % 10 == 0 else 0.5)}


def lalsuite(case: Case) -> Rows:
    """The five modes and h+ + i hx. It adds their grid to the case."""
    p = case["params"]
    binary = (p["m_1"] * lal.MSUN_SI, p["m_2"] * lal.MSUN_SI, p["s1_z"], p["s2_z"], p["d_L"] * 1e6 * lal.PC_SI)
    grid = (case["deltaT"], case["fMin"], case["fRef"], p["phase_c"], lal.CreateDict())
    series = lalsimulation.SimIMRPhenomTHM_Modes(*binary, *grid)
    modes = [lalsimulation.SphHarmTimeSeriesGetMode(series, l, m).data.data for l, m in MODES]
    plus, cross = lalsimulation.SimIMRPhenomTHM(*binary, p["iota"], *grid)
    case.update(start=float(plus.epoch), count=plus.data.length)
    return np.array([*modes, plus.data.data + 1j * cross.data.data])


def expected(case: Case, nudge: float = 0) -> tuple[Case, Rows]:
    """The case with LALSuite's grid, and its rows.

    LALSuite relabels the bodies when m_2 > m_1, without the half turn of the orbit that we add.
    """
    p = case["params"]
    swapped = p["m_2"] > p["m_1"]
    moved = {**case, "params": {**p, "s1_z": p["s1_z"] + nudge, "m_1": p["m_1"] * (1 + nudge), "phase_c": p["phase_c"] + np.pi * swapped}}
    rows = lalsuite(moved) * np.array([(-1) ** (m * swapped) for _, m in MODES] + [1])[:, None]
    return {**moved, "params": p}, rows


def ours(node: "subprocess.Popen[bytes]", case: Case) -> Rows:
    assert node.stdin and node.stdout
    node.stdin.write(json.dumps(case).encode() + b"\n")
    node.stdin.flush()
    parts = np.frombuffer(node.stdout.read(96 * case["count"])).reshape(6, 2, -1)
    return parts[:, 0] + 1j * parts[:, 1]


def excerpt(case: Case, rows: Rows) -> Case:
    peak = round(-case["start"] / case["deltaT"])
    at = sorted({*np.linspace(0, peak, 6, dtype=int), *(peak + np.array([-290, -120, -40, -9, 7, 30]))})
    values = [[[float(f"{x:.9e}") for x in part] for part in (row[at].real, row[at].imag)] for row in rows]
    times = [case["start"] + int(index) * case["deltaT"] for index in at]
    return {"params": case["params"], "fRef": case["fRef"], "times": times, "modes": values[:5], "polarizations": values[5]}


def compare(node: "subprocess.Popen[bytes]", cases: list[Case]) -> bool:
    errors, scatter = [], []
    for case in cases:
        runs = [expected(case, nudge) for nudge in (0, 1e-12)]
        # The nudge can move LALSuite's grid, so the two runs are compared through ours on each grid.
        first, second = ((rows - ours(node, grid)) / np.abs(rows).max(axis=1)[:, None] for grid, rows in runs)
        count = min(first.shape[1], second.shape[1])
        errors.append(np.abs(first).max(axis=1))
        scatter.append(np.abs(first[:, :count] - second[:, :count]).max(axis=1))
    figures = np.quantile([errors, scatter], [0.5, 0.9, 1], axis=1)
    print("median, 90% and worst: ours from LALSuite | LALSuite from itself")
    for name, column in zip(NAMES, figures.T):
        print(f"{name:7}", " | ".join(" ".join(f"{x:.1e}" for x in side) for side in column))
    return bool(np.all(figures[:2, 0] < 1.5 * figures[:2, 1]) and np.max(errors) < 0.2)


def breakdown(node: "subprocess.Popen[bytes]") -> None:
    """Far outside the calibration, where the inspiral of both is louder than the merger."""
    params = {"m_1": 100, "m_2": 1, "s1_z": -0.99, "s2_z": 0, "d_L": 1000, "phase_c": 0, "iota": 0}
    grid, rows = expected({"params": params, "fMin": 10, "fRef": 10, "deltaT": 101 * lal.MTSUN_SI})
    merger = round(-grid["start"] / grid["deltaT"])
    for name, mode in [("LALSuite", np.abs(rows[0])), ("ours", np.abs(ours(node, grid)[0]))]:
        print(f"100 + 1, spin -0.99, {name}: the (2,2) mode reaches {mode.max() / mode[merger]:.0f} times its value at the merger")


def write_fixture(cases: list[Case]) -> None:
    excerpts = []
    for case in cases:
        runs = [expected(case, n * 1e-12) for n in range(21)]
        same = np.array([rows for grid, rows in runs if abs(grid["start"] - runs[0][0]["start"]) < 1e-4 * case["deltaT"]])
        if len(same) > 10:
            middle = np.median(same.real, axis=0) + 1j * np.median(same.imag, axis=0)
            spread = np.abs(same - middle).max(axis=(0, 2)) / np.abs(middle).max(axis=1)
            excerpts.append({**excerpt(runs[0][0], middle), "scatter": spread.round(6).tolist()})
    (HERE.parent / "fixtures/phenomt.json").write_text(json.dumps(excerpts) + "\n")


def main() -> None:
    random = np.random.default_rng(7)
    cases = [random_case(random, index) for index in range(300)]
    if "--write" in sys.argv:
        return write_fixture(cases[1:16])
    with subprocess.Popen(["node", HERE / "evaluate-phenomt.js"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as node:
        breakdown(node)
        agrees = compare(node, cases)
    sys.exit(int(not agrees))


if __name__ == "__main__":
    main()
