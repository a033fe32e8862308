"""catalogue_waveforms.py MODEL WORKLOAD BINS: the seconds that LALSuite takes for h+ and hx, with and without multibanding.

Its results are the real and imaginary parts of h+ and then of hx, at the bins, which count from 20 Hz.
"""

import json
import sys

import lal
import lalsimulation
import numpy as np
from timing import Call, serve, wobble

F_MIN = 20.0
name, workload, bins = sys.argv[1], json.loads(sys.argv[2]), np.array(json.loads(sys.argv[3]))
source = workload["source"]


def with_lalsuite(settings: dict[str, float]) -> Call:
    approximant = getattr(lalsimulation, name)
    spins = [source.get(f"s{body}_{axis}", 0.0) for body in (1, 2) for axis in "xyz"]
    tides = {f"TidalLambda{body}": source[f"lambda_{body}"] for body in (1, 2) if f"lambda_{body}" in source}
    inserts = [(getattr(lalsimulation, f"SimInspiralWaveformParamsInsert{key}"), value) for key, value in (tides | settings).items()]

    def call(count: int) -> object:
        extra = lal.CreateDict()
        for insert, value in inserts:
            insert(extra, value)
        plus, cross = lalsimulation.SimInspiralChooseFDWaveform(
            source["m_1"] * wobble(count) * lal.MSUN_SI, source["m_2"] * lal.MSUN_SI, *spins,
            source["d_L"] * 1e6 * lal.PC_SI, source["iota"], source["phase_c"], 0, 0, 0,
            1 / workload["duration"], F_MIN, float(workload["fMax"]), F_MIN, extra, approximant,
        )
        return plus.data.data, cross.data.data

    return call


def at_bins(call: Call) -> list[float]:
    plus, cross = np.array(call(0))[:, bins + round(F_MIN * workload["duration"])]
    return np.concatenate([plus.real, plus.imag, cross.real, cross.imag]).tolist()


calls = {
    "LALSuite": with_lalsuite({}),
    "LALSuite without multibanding": with_lalsuite(dict(PhenomXHMThresholdMband=0, PhenomXPHMThresholdMband=0)),
}
serve(calls, results={peer: at_bins(call) for peer, call in calls.items()})
