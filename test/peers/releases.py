"""Writes PESummary's files, NumPy's archives and tables in the layouts of other programs to test/fixtures/posteriors, with pip's `pesummary` (1.8.1).

    python test/peers/releases.py                writes the fixtures
    python test/peers/releases.py FILE ROWS      writes a release of three analyses with so many rows each
"""

import gzip
import json
import sys
import tempfile
import zipfile
from pathlib import Path

import bilby
import h5py
import lal
import lalframe
import lalsimulation
import numpy as np
import pandas as pd
from pesummary.gw.file.meta_file import _GWMetaFile
from pesummary.utils.samples_dict import MultiAnalysisSamplesDict

FIXTURES = Path(__file__).parents[1] / "fixtures/posteriors"
LABELS = ["C01:IMRPhenomXPHM", "C01:SEOBNRv4PHM", "C01:Mixed"]
FREQUENCIES = np.arange(16.0, 1025.0, 16.0)

Columns = dict[str, np.ndarray]


def drawn(rows: int) -> Columns:
    """Draws of bilby's precessing prior with all that bilby derives from them, as a GWTC release has."""
    priors = bilby.gw.prior.BBHPriorDict()
    priors["geocent_time"] = bilby.core.prior.Uniform(1126259462.38, 1126259462.42)
    frame = pd.DataFrame(priors.sample(rows)).assign(reference_frequency=20.0)
    frame = bilby.gw.conversion.generate_all_bbh_parameters(frame).select_dtypes(float)
    return {name: frame[name].to_numpy() for name in frame} | {"log_likelihood": 100.0 + np.arange(rows)}


def noise(level: float) -> np.ndarray:
    return np.column_stack([FREQUENCIES, level * (1 + (FREQUENCIES / 200) ** 2)])


def write_release(path: Path, analyses: dict[str, Columns]) -> None:
    """As in GWTC-3, the mixed samples have no PSDs. The second analysis has another one for L1."""
    labels = list(analyses)
    psds = [{"H1": noise(1e-46), "L1": noise(2e-46)}, {"H1": noise(1e-46), "L1": noise(3e-46)}, {}]
    envelope = np.array([[f, 1.0, 0.0, 0.95, -0.04, 1.05, 0.04] for f in FREQUENCIES[::8]])
    release = _GWMetaFile(
        MultiAnalysisSamplesDict(analyses), labels, [None] * len(labels),
        {label: dict.fromkeys(analyses[label], np.nan) for label in labels},
        dict.fromkeys(labels, "bilby=2.8.2"),
        {label: {"sampler": {"ln_bayes_factor": 80.5 + at, "ln_evidence_error": 0.25}, "meta_data": {"f_ref": 20.0}} for at, label in enumerate(labels)},
        psd=dict(zip(labels, psds)), calibration={label: {"H1": envelope} for label in labels},
        approximant=dict.fromkeys(labels, "IMRPhenomXPHM"), webdir=str(path.parent), hdf5=path.suffix == ".h5",
        priors={"samples": {label: {name: analyses[label][name][::-1] for name in ("chirp_mass", "mass_ratio", "a_1")} for label in labels}},
        history={"creator": "chirpwave's tests"}, package_information={"packages": np.array([b"pesummary"])},
    )  # fmt: skip
    release.make_dictionary()
    if release.hdf5:
        release.save_to_hdf5(release.data, labels, release.samples, str(path))
    else:
        release.save_to_json(release.data, str(path))


def write_fixtures() -> None:
    analyses = {label: drawn(6) for label in LABELS}
    first = analyses[LABELS[0]]
    with tempfile.TemporaryDirectory() as scratch:
        for name, count in [("pesummary.h5", 3), ("pesummary.json", 3), ("pesummary-one.h5", 1), ("pesummary-one.json", 1)]:
            path = Path(scratch) / name
            write_release(path, {label: analyses[label] for label in LABELS[:count]})
            (FIXTURES / f"{name}.gz").write_bytes(gzip.compress(path.read_bytes(), mtime=0))
    expected = {label: {name: list(column) for name, column in columns.items()} for label, columns in analyses.items()}
    (FIXTURES / "pesummary-expected.json").write_text(json.dumps(expected) + "\n")
    names = ["chirp_mass", "mass_ratio", "luminosity_distance", "geocent_time"]
    np.save(FIXTURES / "records.npy", np.rec.fromarrays([["a"] * 6, *(first[name] for name in names)], names=["model", *names]))
    # With these limits, Python ends the archive with zip64 records, as it does for one past 2 GiB.
    zipfile.ZIP64_LIMIT, zipfile.ZIP_FILECOUNT_LIMIT = 1, 1
    np.savez_compressed(FIXTURES / "zip64.npz", **{name: first[name] for name in names})


def write_other_layouts() -> None:
    """The samples of the first analysis as LALInference names them, and with their bodies swapped by LALSuite."""
    first = {name: np.array(column) for name, column in json.loads((FIXTURES / "pesummary-expected.json").read_text())[LABELS[0]].items()}
    names = {
        "chirpmass": "chirp_mass", "q": "mass_ratio", "time": "geocent_time", "a_spin1": "a_1", "a_spin2": "a_2", "tilt_spin1": "tilt_1",
        "tilt_spin2": "tilt_2", "phi12": "phi_12", "phi_jl": "phi_jl", "rightascension": "ra", "declination": "dec", "deltalogl": "log_likelihood",
    }  # fmt: skip
    columns = {theirs: first[ours] for theirs, ours in names.items()}
    columns |= {"logdistance": np.log(first["luminosity_distance"]), "costheta_jn": np.cos(first["theta_jn"]), "logL": first["log_likelihood"] - 5000}
    table = np.rec.fromarrays(list(columns.values()), names=list(columns))
    with h5py.File(FIXTURES / "lalinference.hdf5", "w") as file:
        run = file.create_group("lalinference/lalinference_nest")
        run.attrs["log_bayes_factor"] = 80.5
        run["posterior_samples"], run["nested_samples"] = table, table[::-1]
    with h5py.File(FIXTURES / "byte-orders.hdf5", "w") as file:
        rows = [(30.5, 0.5, 400, 1j, b"a"), (31.5, 0.25, 500, 2j, b"b")]
        for name, types in {"big": [">f8", ">f4", ">i4", ">c16", "S1"], "mixed": [">f8", "<f4", ">u2", "<c16", "S1"]}.items():
            file[name] = np.array(rows, dtype=list(zip(["M_c", "q", "d_L", "snr", "model"], types)))
        file["numbers"] = np.array([row[:3] for row in rows], dtype=[("M_c", ">f8"), ("q", ">f4"), ("d_L", ">i8")])
    swapped = {"mass_1": first["mass_2"], "mass_2": first["mass_1"], "iota": first["iota"], "phase": (first["phase"] + np.pi) % (2 * np.pi)}
    for axis, sign in zip("xyz", [-1, -1, 1]):
        swapped |= {f"spin_1{axis}": sign * first[f"spin_2{axis}"], f"spin_2{axis}": sign * first[f"spin_1{axis}"]}
    order = ["iota", *(f"spin_{body}{axis}" for body in "12" for axis in "xyz"), "mass_1", "mass_2"]
    for name, binary in {"heavier-first": {name: first[name] for name in swapped}, "lighter-first": swapped}.items():
        angles = [lalsimulation.SimInspiralTransformPrecessingWvf2PE(*(binary[key][row] for key in order), 20.0, binary["phase"][row]) for row in range(6)]
        named = dict(zip(["theta_jn", "phi_jl", "tilt_1", "tilt_2", "phi_12", "a_1", "a_2"], np.transpose(angles)))
        pd.DataFrame(binary | named).to_csv(FIXTURES / f"{name}.csv", index=False)
    series = lal.CreateREAL8TimeSeries("H1:TEST-STRAIN", lal.LIGOTimeGPS(-64), 0, 1 / 16, lal.DimensionlessUnit, 32)
    series.data.data = np.arange(32.0)
    frame = lalframe.FrameNew(series.epoch, 2, "test", 0, 0, 0)
    lalframe.FrameAddREAL8TimeSeriesProcData(frame, series)
    lalframe.FrameWrite(frame, str(FIXTURES.parent / "formats/before-zero.gwf"))


bilby.core.utils.random.seed(2)
if len(sys.argv) > 1:
    few = drawn(100)
    spare = {f"recalib_H1_amplitude_{node}": few["a_1"] for node in range(150 - len(few))}
    columns = {name: np.resize(column, int(sys.argv[2])) for name, column in (few | spare).items()}
    write_release(Path(sys.argv[1]), dict.fromkeys(LABELS, columns))
else:
    write_fixtures()
    write_other_layouts()
