"""A problem of shared/problems, as bench/shared-problem.ts reads it."""

import json
from dataclasses import dataclass
from pathlib import Path

from problem import Segment, read_segment

Params = dict[str, float]


@dataclass
class SharedProblem:
    model: str
    f_ref: float
    band: tuple[float, float]
    trigger_time: float
    chirp_mass_guess: float
    chirp_mass_range: tuple[float, float]
    mass_ratio_range: tuple[float, float]
    segments: dict[str, Segment]


def read_problem(path: str) -> SharedProblem:
    stored, folder = json.loads(Path(path).read_text()), Path(path).parent
    return SharedProblem(
        model=stored["model"],
        f_ref=float(stored["fRef"]),
        band=(stored["fMin"], stored["fMax"]),
        trigger_time=stored["triggerTime"],
        chirp_mass_guess=float(stored["chirpMassGuess"]),
        chirp_mass_range=tuple(stored["prior"]["M_c"]),
        mass_ratio_range=tuple(stored["prior"]["q"]),
        segments={
            name: read_segment(f"{folder}/{files['strain']}", f"{folder}/{files['psd']}", stored["tukey"])
            for name, files in stored["detectors"].items()
        },
    )
