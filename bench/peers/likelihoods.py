"""likelihoods.py WORKLOAD FOLDER SOURCE: the seconds that bilby and Jim take for one likelihood."""

import json
import sys
from collections.abc import Callable

import bilby
import jax
import numpy as np
import ripplegw
from problem import TRIGGER, bilby_inputs
from timing import Call, serve, wobble

BATCH = 1000
workload, folder, source = sys.argv[1], sys.argv[2], json.loads(sys.argv[3])


def with_bilby(binned: bool, model: str = "IMRPhenomD") -> Call:
    detectors, generator = bilby_inputs(folder, binned, model)
    names = dict(M_c="chirp_mass", q="mass_ratio", s1_z="chi_1", s2_z="chi_2", d_L="luminosity_distance",
                 phase_c="phase", iota="theta_jn", ra="ra", dec="dec", psi="psi")
    point = {theirs: source[ours] for ours, theirs in names.items()} | {"geocent_time": TRIGGER + source["t_c"]}
    if binned:
        likelihood = bilby.gw.likelihood.RelativeBinningGravitationalWaveTransient(
            detectors, generator, fiducial_parameters=dict(point), epsilon=0.3
        )
    else:
        likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator)
    return lambda count: likelihood.log_likelihood_ratio(point | {"chirp_mass": source["M_c"] * wobble(count)})


def jim_function(binned: bool) -> tuple[Callable[[jax.Array], jax.Array], np.ndarray]:
    """Jim's likelihood of a vector whose first element is the chirp mass, and the source's vector."""
    from jimgw.core.single_event import data, detector, likelihood

    detectors = [detector.get_H1(), detector.get_L1()]
    for own in detectors:
        strain = data.Data.from_file(f"{folder}/{own.name}_strain.npz")
        strain.set_tukey_window(0.2)
        own.set_data(strain)
        own.set_psd(data.PowerSpectrum.from_file(f"{folder}/{own.name}_psd.npz"))
    point = {key: value for key, value in source.items() if key != "q"} | {"eta": source["q"] / (1 + source["q"]) ** 2}
    shared = dict(detectors=detectors, waveform=ripplegw.waveform("IMRPhenomD", f_ref=20.0), f_min=20.0, f_max=512.0, trigger_time=TRIGGER)
    if binned:
        built = likelihood.HeterodynedTransientLikelihoodFD(**shared, n_bins=100, reference_parameters=dict(point))
    else:
        built = likelihood.TransientLikelihoodFD(**shared)
    return lambda row: built.evaluate(dict(zip(point, row))), np.array(list(point.values()), dtype=float)


def with_jim(binned: bool, gradient: bool = False) -> Call:
    function, row = jim_function(binned)
    rows = np.tile(row, (BATCH, 1))
    rows[:, 0] *= [wobble(count) for count in range(BATCH)]
    if binned:
        batched = jax.jit(jax.vmap(function))
        jax.block_until_ready(batched(rows))
        return lambda _: jax.block_until_ready(batched(rows))
    compiled = jax.jit(jax.value_and_grad(function) if gradient else function)
    jax.block_until_ready(compiled(row))
    return lambda count: jax.block_until_ready(compiled(rows[count % BATCH]))


if workload == "gradient":
    serve({"Jim": with_jim(False, gradient=True)})
elif workload == "IMRPhenomTHM":
    # LALSuite computes the model in the time domain, and conditions and transforms it.
    serve({"bilby": with_bilby(False, workload)})
elif workload == "heterodyned":
    serve({"bilby": with_bilby(True), "Jim": with_jim(True)}, units={"Jim": BATCH})
else:
    serve({"bilby": with_bilby(False), "Jim": with_jim(False)})
