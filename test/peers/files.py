"""Compares chirpwave with h5py, NumPy, gwpy and Jim on the shared files, in both directions.

Run it after a build. It prints one line a check, and exits with 1 if any fails.
"""

import json
import subprocess
import sys
import tempfile
import wave
from pathlib import Path

import h5py
import jax
import numpy as np
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from jimgw.core.single_event.data import Data, PowerSpectrum

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared" / "data"
EVENT = SHARED / "strain" / "H-H1_LOSC_4_V2-1126259446-32.hdf5"
HALF_A_ROW = 0.09  # gwpy interpolates between frequencies 18% apart at this Q
failures: list[str] = []
jax.config.update("jax_enable_x64", True)


def ours(body: str, *arguments: object) -> dict:
    """What a few lines of JavaScript return, given `arguments` as `given`."""
    script = f"""import * as cw from "chirpwave"; await cw.init();
        const given = {json.dumps(arguments, default=str)};
        const listed = (_, value) => (ArrayBuffer.isView(value) ? [...value] : value);
        console.log(JSON.stringify(await (async () => {{ {body} }})(), listed));"""
    command = ["node", "--input-type=module", "-e", script]
    return json.loads(subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE).stdout)


def check(name: str, holds: bool) -> None:
    print("ok  " if holds else "FAIL", name)
    if not holds:
        failures.append(name)


def their_strain(path: Path, channel: str) -> np.ndarray:
    if path.suffix == ".npz":
        return np.load(path)["td"]
    if path.suffix == ".txt":
        return np.loadtxt(path)
    if path.suffix == ".gwf":
        return TimeSeries.read(path, channel).value
    return h5py.File(path)[channel][()]


def reading() -> None:
    for path in sorted((SHARED / "strain").iterdir()):
        for info in ours("return cw.describeFile(given[0])", path)["channels"]:
            channel = info["channel"]
            data = ours("return cw.Data.fromFile(given[0], { channel: given[1] })", path, channel)
            check(f"{path.name} {channel}", np.array_equal(data["td"], their_strain(path, channel)))
    for path in sorted((SHARED / "noise").iterdir()):
        is_archive = path.suffix == ".npz"
        table = np.load(path) if is_archive else np.loadtxt(path).T
        for info in ours("return cw.describeFile(given[0])", path)["curves"]:
            column, power = info["column"], 2 if info["kind"] == "asd" else 1
            psd = ours("return cw.PowerSpectrum.fromFile(given[0], given[1])", path, {"column": column})
            keys = ("frequencies", "values") if is_archive else (0, column)
            theirs = [table[keys[0]], table[keys[1]] ** power]
            same = np.array_equal([psd["frequencies"], psd["values"]], theirs)
            check(f"{path.name} column {column} as {info['kind']}", same)


def writing(folder: Path) -> None:
    body = """const data = (await cw.Data.fromFile(given[0])).crop(1126259460.4, 1126259464.4);
        const psd = data.toPsd({ segmentDuration: 1 });
        for (const ending of ["npz", "hdf5", "txt", "csv"]) {
          await data.toFile(`${given[1]}/strain.${ending}`);
          await psd.toFile(`${given[1]}/psd.${ending}`);
        }
        await data.toFile(`${given[1]}/strain.wav`);
        return { ...data, psd };"""
    data = ours(body, EVENT, folder)
    psd, wanted = data["psd"], (data["startTime"], data["deltaT"], data["td"])
    jim = Data.from_file(str(folder / "strain.npz"))
    check("Jim opens strain.npz", (jim.start_time, jim.delta_t, jim.td.tolist()) == wanted)
    jim = PowerSpectrum.from_file(str(folder / "psd.npz"))
    check("Jim opens psd.npz", (jim.name, jim.values.tolist()) == ("H1", psd["values"]))
    for ending in ["hdf5", "txt", "csv"]:
        series = TimeSeries.read(folder / f"strain.{ending}")
        found = (series.t0.value, series.dt.value, series.value.tolist())
        check(f"gwpy opens strain.{ending}", found == wanted)
        curve = FrequencySeries.read(folder / f"psd.{ending}")
        found = [curve.frequencies.value.tolist(), curve.value.tolist()]
        check(f"gwpy opens psd.{ending}", found == [psd["frequencies"], psd["values"]])
    with wave.open(str(folder / "strain.wav")) as sound:
        levels = np.frombuffer(sound.readframes(sound.getnframes()), "<i2")
        alike = np.corrcoef(levels, data["td"])[0, 1] > 1 - 1e-8
        check("Python opens strain.wav", sound.getframerate() == 4096 and alike)


def q_transform(folder: Path) -> None:
    """From raw strain the place of the peak agrees; its energy depends on how noise is estimated."""
    span = {"start": 1126259462.2, "end": 1126259462.6, "fMin": 30, "fMax": 400}
    body = "return cw.qTransform(await cw.Data.fromFile(given[0]), given[1])"
    for path in [EVENT, EVENT.with_name(EVENT.name.replace("H-H1", "L-L1"))]:
        strain = TimeSeries.read(path, format="hdf5.gwosc")
        white = strain.whiten(4, 2)
        white.write(folder / "white.hdf5", overwrite=True)
        for series, source, whiten in [(strain, path, True), (white, folder / "white.hdf5", False)]:
            scan = ours(body, source, {**span, "whiten": whiten})
            theirs = series.q_transform(
                frange=(30, 400),
                gps=1126259462.4,
                search=0.2,
                outseg=(span["start"], span["end"]),
                whiten=whiten,
            )
            row, column = np.unravel_index(np.argmax(theirs.value), theirs.shape)
            time, frequency = theirs.times.value[row], theirs.frequencies.value[column]
            peak, energy = scan["peak"], theirs.value.max()
            check(
                f"Q peak of {path.name[2:4]}, {'raw' if whiten else 'whitened by gwpy'}: "
                f"Q {scan['q']:.2f} and {theirs.q:.2f}, {1000 * (peak['time'] - time):+.2f} ms, "
                f"{peak['frequency']:.1f} and {frequency:.1f} Hz, "
                f"energy {peak['energy']:.1f} and {energy:.1f}",
                abs(peak["time"] - time) < 0.002
                and abs(peak["frequency"] / frequency - 1) < HALF_A_ROW
                and (whiten or abs(peak["energy"] / energy - 1) < 0.03),
            )


if __name__ == "__main__":
    reading()
    with tempfile.TemporaryDirectory() as scratch:
        writing(Path(scratch))
        q_transform(Path(scratch))
    sys.exit(bool(failures))
