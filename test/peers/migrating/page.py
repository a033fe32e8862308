"""The definitions at the end of docs/migrating.md, and the form in which a peer's value is stored."""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

ROOT = Path(__file__).parents[3]
# For each row, by the first name in its first cell, a value for each expression in its last cell.
# The key of a row outside the package's own tables, or of a name that recurs, starts with its heading.
Rows = dict[str, list[Any]]
# A longer array is stored as its length, its norm and this many evenly spaced entries.
MOST_ENTRIES = 8
INPUTS = """params, stars, heavy, angles, triggerTime, theta, frequencies: [...frequencies], times: [...times],
    longTimes: [...thm.times(params, { tMin: -4, deltaT: 1 / 4096 })], binEdges: [...binned.binEdges],
    azimuths: [detectors[0].geometry.xArmAzimuth, detectors[0].geometry.yArmAzimuth],
    td: [...data.td], psd: [[...psd.values], [...psd.frequencies]]"""


def read_inputs() -> dict[str, Any]:
    """What the page gives to chirpwave, so that each peer is given the same."""
    program = re.findall(r"^```js\n(.*?)^```", (ROOT / "docs/migrating.md").read_text(), re.S | re.M)
    source = "\n".join([*program, f"console.log(JSON.stringify({{ {INPUTS} }}));"])
    command = ["node", "--input-type=module", "--eval", source]
    return json.loads(subprocess.check_output(command, cwd=ROOT))


GIVEN = read_inputs()
PARAMS: dict[str, float] = {name: float(value) for name, value in GIVEN["params"].items()}
# For an expression that only names a function or a parameter.
NAME = None


def unchecked(reason: str) -> dict[str, str]:
    """For an expression whose value the peer has no counterpart of."""
    return {"$unchecked": reason}


def within(tolerance: float, value: Any) -> dict[str, Any]:
    """For a value that agrees less closely than is usual for its package."""
    return {"$tolerance": tolerance, "$value": value}


def stored(value: Any) -> Any:
    """The keys of a dictionary are members of our value, such as `plus` or `evaluate(params)`."""
    if isinstance(value, dict):
        return {key: stored(member) for key, member in value.items()}
    if isinstance(value, list) and any(isinstance(item, (dict, list, str)) for item in value):
        return [stored(item) for item in value]
    if value is None or isinstance(value, (str, bool)):
        return value
    array = np.asarray(value)
    if np.iscomplexobj(array):
        return {"re": stored(array.real), "im": stored(array.imag)}
    if array.ndim == 0:
        return float(f"{float(array):.13g}")
    if array.ndim > 1 or len(array) <= MOST_ENTRIES:
        return [stored(item) for item in array]
    indices = (2 * np.arange(MOST_ENTRIES) + 1) * len(array) // (2 * MOST_ENTRIES)
    return {"$length": len(array), "$norm": stored(np.linalg.norm(array)), "$entries": stored(array[indices])}
