"""Posterior files against bilby, in both directions.

    bench/.venv/bin/python test/peers/posteriors.py           writes bilby's own results to test/fixtures/posteriors
    bench/.venv/bin/python test/peers/posteriors.py FOLDER    opens what `chirpwave sample --out FOLDER` wrote
"""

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
    with tempfile.TemporaryDirectory() as scratch:
        result.plot_corner(parameters=["chirp_mass", "mass_ratio"], priors=True, filename=f"{scratch}/corner.png", dpi=50)
    print(f"bilby {bilby.__version__} opens {len(posterior)} samples with their priors, plots them, and derives the same values.")


if len(sys.argv) > 1:
    check(Path(sys.argv[1]))
else:
    write_fixtures()
