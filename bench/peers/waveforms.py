"""waveforms.py MODEL WORKLOAD: the seconds that LALSuite and ripple take for h+ and hx."""

import json
import sys

import jax
import lal
import lalsimulation
import numpy as np
import ripplegw
from timing import Call, serve, wobble

name, workload = sys.argv[1], json.loads(sys.argv[2])
source, f_max, spacing = workload["source"], float(workload["fMax"]), 1 / workload["duration"]


def with_lalsuite() -> Call:
    total = source["M_c"] / source["eta"] ** 0.6 * lal.MSUN_SI
    delta = (1 - 4 * source["eta"]) ** 0.5
    approximant = getattr(lalsimulation, name)

    def call(count: int) -> object:
        extra = lal.CreateDict()
        if "lambda_1" in source:
            lalsimulation.SimInspiralWaveformParamsInsertTidalLambda1(extra, source["lambda_1"])
            lalsimulation.SimInspiralWaveformParamsInsertTidalLambda2(extra, source["lambda_2"])
        mass = total * wobble(count) / 2
        plus, cross = lalsimulation.SimInspiralChooseFDWaveform(
            mass * (1 + delta), mass * (1 - delta), 0, 0, source["s1_z"], 0, 0, source["s2_z"],
            source["d_L"] * 1e6 * lal.PC_SI, source["iota"], source["phase_c"], 0, 0, 0,
            spacing, 20.0, f_max, 20.0, extra, approximant,
        )
        return plus.data.data, cross.data.data

    return call


def with_ripple() -> Call:
    grid = jax.numpy.asarray(np.arange(20, f_max + spacing / 2, spacing))
    model = ripplegw.waveform(name, f_ref=20.0)
    names = list(source)
    values = np.array([source[key] for key in names], dtype=float)
    compiled = jax.jit(lambda frequencies, row: model(frequencies, dict(zip(names, row))))
    jax.block_until_ready(compiled(grid, values))
    scale = np.array([key == "M_c" for key in names])
    return lambda count: jax.block_until_ready(compiled(grid, values * wobble(count) ** scale))


serve({"LALSuite": with_lalsuite(), "ripple": with_ripple()})
