"""phenomt.py WORKLOAD: the seconds that LALSuite takes for IMRPhenomTHM's h+ and hx."""

import json
import sys

import lal
import lalsimulation
from timing import serve, wobble

workload = json.loads(sys.argv[1])
source, grid = workload["source"], workload["grid"]


def call(count: int) -> object:
    plus, cross = lalsimulation.SimIMRPhenomTHM(
        source["m_1"] * wobble(count) * lal.MSUN_SI, source["m_2"] * lal.MSUN_SI, source["s1_z"], source["s2_z"],
        source["d_L"] * 1e6 * lal.PC_SI, source["iota"], grid["deltaT"], grid["fMin"], grid["fMin"],
        source["phase_c"], None,
    )
    return plus.data.data, cross.data.data


serve({"LALSuite": call})
