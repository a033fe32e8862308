"""posteriors.py PEER FOLDER: the CPU seconds that cogwheel or bilby takes for the GW150914 posterior, without its imports."""

import sys
import time

import numpy as np
from problem import BAND, NAMES, TRIGGER, bilby_inputs, segment
from timing import answer

peer, folder = sys.argv[1:3]


def with_cogwheel() -> float:
    """With its own prior, which its marginalisation needs, and told the chirp mass roughly."""
    from cogwheel import data, posterior, sampling

    start, segments = time.process_time(), [segment(folder, name) for name in NAMES]
    frequencies = segments[0].frequencies
    in_band = (frequencies >= BAND[0]) & (frequencies <= BAND[1])
    filters = np.array([np.where(in_band, own.psd, np.inf) ** -0.5 for own in segments])
    strains = np.array([own.spectrum for own in segments])
    event = data.EventData("GW150914", frequencies, strains, filters, "HL", TRIGGER, TRIGGER - segments[0].start)
    target = posterior.Posterior.from_event(event, 30.0, "IMRPhenomD", "IntrinsicAlignedSpinIASPrior")
    sampling.Nautilus(target, run_kwargs=dict(n_live=500, n_eff=2000, verbose=False)).run(f"{folder}/run")
    return time.process_time() - start


def with_bilby() -> float:
    """With the problem's priors, and time, phase and distance marginalised."""
    import bilby
    from bilby.core import prior

    start = time.process_time()
    turn = lambda end: prior.Uniform(0, end, boundary="periodic")
    priors = prior.PriorDict(dict(
        chirp_mass=prior.Uniform(10, 80), mass_ratio=prior.Uniform(0.125, 1),
        chi_1=prior.Uniform(-0.99, 0.99), chi_2=prior.Uniform(-0.99, 0.99),
        luminosity_distance=prior.PowerLaw(2, 100, 2000), geocent_time=prior.Uniform(TRIGGER - 0.1, TRIGGER + 0.1),
        phase=turn(2 * np.pi), ra=turn(2 * np.pi), psi=turn(np.pi), theta_jn=prior.Sine(), dec=prior.Cosine(),
    ))
    likelihood = bilby.gw.GravitationalWaveTransient(
        *bilby_inputs(folder, False), priors=priors, time_marginalization=True, phase_marginalization=True,
        distance_marginalization=True, distance_marginalization_lookup_table=f"{folder}/distances.npz",
    )
    bilby.run_sampler(likelihood, priors, sampler="dynesty", nlive=500, outdir=f"{folder}/run", check_point=False, print_progress=False)
    return time.process_time() - start


answer({"cogwheel": with_cogwheel, "bilby": with_bilby}[peer]())
