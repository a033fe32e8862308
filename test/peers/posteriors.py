"""Posterior files against bilby, in both directions.

    bench/.venv/bin/python test/peers/posteriors.py           writes bilby's own results to test/fixtures/posteriors
    bench/.venv/bin/python test/peers/posteriors.py FOLDER    opens what `chirpwave sample --out FOLDER` wrote
"""

import importlib.util
import json
import sys
import tempfile
from pathlib import Path

import bilby
import h5py
import numpy as np
import pandas as pd

FIXTURES = Path(__file__).parents[1] / "fixtures/posteriors"


def write_fixtures() -> None:
    """Draws of bilby's precessing prior, with what bilby derives from them as the expected values."""
    FIXTURES.mkdir(exist_ok=True)
    bilby.core.utils.random.seed(1)
    priors = bilby.gw.prior.BBHPriorDict()
    priors["geocent_time"] = bilby.core.prior.Uniform(1126259462.3, 1126259462.5)
    drawn = pd.DataFrame(priors.sample(6))
    drawn["log_likelihood"] = -1000.0 + np.arange(6)
    drawn["H1_matched_filter_snr"] = np.arange(6) * (1 + 1j)
    result = bilby.core.result.Result(
        posterior=drawn, priors=priors, search_parameter_keys=list(drawn)[:-2], use_ratio=False,
        log_noise_evidence=-1100.0, log_bayes_factor=80.5, log_evidence_err=0.25,
    )  # fmt: skip
    # bilby would record the folder and the package's own paths.
    result.outdir, result.meta_data = ".", {}
    for extension in ("json", "hdf5"):
        result.save_to_file(filename=str(FIXTURES / f"bilby.{extension}"), outdir=str(FIXTURES), extension=extension, overwrite=True)
    derived = bilby.gw.conversion.generate_all_bbh_parameters(drawn.drop(columns="H1_matched_filter_snr"))
    names = ["mass_1", "mass_2", "chi_eff", "spin_1z", "redshift", "chirp_mass_source", "geocent_time", "theta_jn"]
    (FIXTURES / "expected.json").write_text(json.dumps({name: list(derived[name]) for name in names}) + "\n")
    with h5py.File(FIXTURES / "pycbc.hdf", "w") as file:
        columns = {"mchirp": [30.0, 30.0], "q": [2.0, 0.5], "spin1z": [0.1, 0.2], "spin2z": [0.3, 0.4], "coa_phase": [1.0, 1.0]}
        for name, values in {**columns, "loglikelihood": [-90.0, -80.0]}.items():
            file[f"samples/{name}"] = values
        file["samples"].attrs["lognl"] = -100.0
    with h5py.File(FIXTURES / "chains.hdf", "w") as file:
        file["samples/mchirp"] = np.ones((2, 3))


def check_settings(folder: Path, ours: dict) -> None:
    """What CBCResult finds, and what PESummary keeps if it is installed."""
    path, analysis = str(folder / "bilby_result.json"), ours["analysis"]
    result = bilby.gw.result.CBCResult.from_json(path)
    found = [result.duration, result.reference_frequency, result.interferometers, result.waveform_approximant, result.start_time, result.sampling_frequency]
    assert found == [analysis[key] for key in ("duration", "fRef", "detectors", "model", "startTime", "samplingFrequency")], found
    if importlib.util.find_spec("pesummary") is None:
        print("PESummary is not installed, and is not checked.")
        return
    summary = importlib.import_module("pesummary.io").read(path, package="gw")
    assert list(summary.samples_dict["chirp_mass"]) == ours["samples"]["M_c"]
    assert list(summary.samples_dict["spin_1z"]) == ours["samples"]["s1_z"]
    assert set(result.search_parameter_keys) <= set(summary.priors["analytic"]), summary.priors
    assert summary.extra_kwargs["meta_data"]["f_ref"] == analysis["fRef"]
    assert summary.extra_kwargs["sampler"]["ln_bayes_factor"] == round(ours["lnBayesFactor"], 2)
    if ours["simulated"]:
        missing = [name for name in summary.parameters if not np.isfinite(summary.injection_parameters.get(name, np.nan))]
        assert missing == ["log_likelihood"], missing
    summary.generate_all_posterior_samples()
    assert np.allclose(summary.samples_dict["chi_eff"], ours["samples"]["chi_eff"])
    print("PESummary keeps the samples, the priors, the settings and any injection.")


def check(folder: Path) -> None:
    ours = json.loads((folder / "result.json").read_text())
    result = bilby.read_in_result(str(folder / "bilby_result.json"))
    posterior, samples = result.posterior, pd.read_csv(folder / "samples.csv", float_precision="round_trip")
    assert result.log_bayes_factor == ours["lnBayesFactor"]
    assert (posterior["chirp_mass"] == samples["M_c"]).all() and list(samples["d_L"]) == ours["samples"]["d_L"]
    assert np.allclose(posterior["geocent_time"] - ours["triggerTime"], samples["t_c"], rtol=0, atol=3e-7)
    interval = result.get_one_dimensional_median_and_error_bar("chirp_mass", quantiles=(0.05, 0.95))
    assert np.isclose(interval.median + interval.plus, ours["summary"]["M_c"]["upper"], rtol=1e-12)
    sampled = posterior[result.search_parameter_keys]
    assert all((result.priors[name].prob(sampled[name].to_numpy()) > 0).all() for name in sampled)
    derived = bilby.gw.conversion.generate_all_bbh_parameters(sampled.copy())
    for name in ("mass_1", "mass_2", "chi_eff", "redshift", "mass_1_source"):
        assert np.allclose(derived[name], posterior[name], rtol=1e-4, atol=1e-9), name
    check_settings(folder, ours)
    with tempfile.TemporaryDirectory() as scratch:
        if ours["simulated"]:
            _, levels = bilby.core.result.make_pp_plot([result, result], filename=f"{scratch}/pp.png")
            assert levels.names == result.search_parameter_keys, levels.names
        result.plot_corner(parameters=["chirp_mass", "mass_ratio"], priors=True, filename=f"{scratch}/corner.png", dpi=50)
    print(f"bilby {bilby.__version__} opens {len(posterior)} samples with their priors, plots them, and derives the same values.")


if len(sys.argv) > 1:
    check(Path(sys.argv[1]))
else:
    write_fixtures()
