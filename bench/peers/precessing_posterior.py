"""precessing_posterior.py PROBLEM SOURCES CAP: the CPU seconds that cogwheel takes for a posterior, without its imports.

It also gives cogwheel's ln L at each of the sources. A CAP above 0 stops the sampler after that many CPU seconds.
"""

import json
import signal
import sys
import tempfile
import time

import numpy as np
from cogwheel import data, likelihood, posterior, sampling, waveform
from shared_problem import Params, SharedProblem, read_problem
from timing import answer


class CapReached(BaseException):
    """It is no Exception, so that the sampler cannot take it for a failed call."""


def build(problem: SharedProblem) -> posterior.Posterior:
    """cogwheel's default distance prior is the problem's. Its window of arrival times, 0.07 s each way, holds the posterior."""
    segments = list(problem.segments.values())
    frequencies = segments[0].frequencies
    in_band = (frequencies >= problem.band[0]) & (frequencies <= problem.band[1])
    event = data.EventData(
        "problem", frequencies,
        np.array([segment.spectrum for segment in segments]),
        np.array([np.where(in_band, segment.psd, np.inf) ** -0.5 for segment in segments]),
        "".join(name[0] for name in problem.segments), problem.trigger_time, problem.trigger_time - segments[0].start,
    )
    target = posterior.Posterior.from_event(
        event, problem.chirp_mass_guess, problem.model, "IntrinsicLVCPrior", likelihood.MarginalizedExtrinsicLikelihood,
        prior_kwargs=dict(f_ref=problem.f_ref, mchirp_range=problem.chirp_mass_range, q_min=problem.mass_ratio_range[0]),
        ref_wf_finder_kwargs=dict(f_ref=problem.f_ref, mchirp_range=problem.chirp_mass_range, time_range=(-0.1, 0.1)),
    )
    target.likelihood.asd_drift = np.ones(len(segments))
    return target


def log_likelihood(target: posterior.Posterior, source: Params, f_ref: float) -> float:
    """On every frequency, and with nothing marginalised."""
    names = dict(m_1="m1", m_2="m2", d_L="d_luminosity", phase_c="phi_ref", t_c="t_geocenter")
    point = {names.get(name, name.replace("_", "")): value for name, value in source.items()}
    point |= dict(f_ref=f_ref, l1=0.0, l2=0.0)
    waveform.inplane_spins_xy_to_xy_n(point)
    return float(target.likelihood.lnlike_fft({name: point[name] for name in waveform.WaveformGenerator.params}))


def sample(target: posterior.Posterior, cap: float) -> dict[str, object]:
    calls = 0
    marginalised = target.likelihood.lnlike_and_metadata

    def counted(point: Params) -> object:
        nonlocal calls
        calls += 1
        return marginalised(point)

    def stop(*_: object) -> None:
        raise CapReached

    target.likelihood.lnlike_and_metadata = counted
    signal.signal(signal.SIGPROF, stop)
    with tempfile.TemporaryDirectory() as folder:
        try:
            signal.setitimer(signal.ITIMER_PROF, cap)
            sampling.Nautilus(target, run_kwargs=dict(n_live=1000, n_eff=2000, verbose=False)).run(f"{folder}/run")
        except CapReached:
            return dict(finished=False, calls=calls)
        finally:
            signal.setitimer(signal.ITIMER_PROF, 0)
    return dict(finished=True, calls=calls)


def main(path: str, sources: list[Params], cap: float) -> None:
    start = time.process_time()
    problem = read_problem(path)
    target = build(problem)
    setup_seconds = time.process_time() - start
    values = [log_likelihood(target, source, problem.f_ref) for source in sources]
    start = time.process_time()
    progress = sample(target, cap)
    answer(progress | dict(setupSeconds=setup_seconds, samplingSeconds=time.process_time() - start, logLikelihoods=values))


if __name__ == "__main__":
    main(sys.argv[1], json.loads(sys.argv[2]), float(sys.argv[3]))
