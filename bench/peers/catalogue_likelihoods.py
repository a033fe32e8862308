"""catalogue_likelihoods.py WORKLOAD PROBLEM SOURCE COUNT: the seconds that bilby takes for one precessing likelihood.

Its results are ln L at the call of that count.
"""

import json
import sys

import bilby
from problem import bilby_network
from shared_problem import read_problem
from timing import Call, serve, wobble

workload, problem, source = sys.argv[1], read_problem(sys.argv[2]), json.loads(sys.argv[3])
checked_count = int(sys.argv[4])


def with_bilby(binned: bool, **settings: float) -> Call:
    model = dict(waveform_approximant=problem.model, reference_frequency=problem.f_ref, **settings)
    detectors, generator = bilby_network(problem.segments, problem.band, binned, model)
    names = dict(m_1="mass_1", m_2="mass_2", d_L="luminosity_distance", phase_c="phase")
    point = {names.get(name, name): value for name, value in source.items() if name != "t_c"}
    point["geocent_time"] = problem.trigger_time + source["t_c"]
    if binned:
        likelihood = bilby.gw.likelihood.RelativeBinningGravitationalWaveTransient(
            detectors, generator, fiducial_parameters=dict(point), epsilon=0.3
        )
    else:
        likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator)
    return lambda count: likelihood.log_likelihood_ratio(point | {"mass_1": source["m_1"] * wobble(count)})


if workload == "heterodyned":
    calls = {"bilby": with_bilby(True)}
else:
    calls = {
        "bilby": with_bilby(False),
        "bilby without multibanding": with_bilby(False, PhenomXHMThresholdMband=0, PhenomXPHMThresholdMband=0),
    }
serve(calls, results={peer: [float(call(checked_count))] for peer, call in calls.items()})
