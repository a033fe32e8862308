"""Writes SciPy's P-P tests, binomial bands and quantiles to test/fixtures/calibration.json.

    bench/.venv/bin/python test/peers/calibration.py
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

GOLDEN = (5**0.5 - 1) / 2


def levels(count: int, power: float) -> Any:
    """The test makes the same: an even sequence, bent away from uniform by a power."""
    return (np.arange(1, count + 1) * GOLDEN % 1) ** power


def case(count: int) -> dict[str, Any]:
    powers = [1 + bend / count**0.5 for bend in (0, 0.7, 1.5, 2.5, 3.9, 4.3, 8)]
    p_values = [stats.kstest(levels(count, power), "uniform").pvalue for power in powers]
    return {"count": count, "powers": powers, "pValues": p_values, "combined": stats.combine_pvalues(p_values).pvalue}


fixture = {
    "tests": [case(count) for count in (1, 2, 5, 30, 100, 140, 1000, 10_000, 100_000)],
    "band": stats.binom.ppf([0.16, 0.84], 100, 0.3).tolist(),
    "quantiles": np.quantile(levels(37, 2), [0.05, 0.5, 0.95]).tolist(),
}
(Path(__file__).parents[1] / "fixtures/calibration.json").write_text(json.dumps(fixture) + "\n")
