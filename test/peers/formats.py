"""Writes test/fixtures/formats: one short series and one curve, as NumPy, h5py and gwpy save them.

The series is i^2 mod 23 times 2^-70, at 16 Hz from GPS 1000000000.5. The curve is a PSD of
(1 + i) times 2^-150 at 0.5 i Hz.
"""

from pathlib import Path

import h5py
import numpy as np
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries

FOLDER = Path(__file__).parents[1] / "fixtures" / "formats"
INDEX = np.arange(64)
START, RATE = 1000000000.5, 16
TIMES, STRAIN = START + INDEX / RATE, INDEX**2 % 23 * 2.0**-70
FREQUENCIES, PSD = INDEX / 2, (1 + INDEX) * 2.0**-150


def with_numpy() -> None:
    np.save(FOLDER / "bare.npy", STRAIN.astype(">f4"))
    np.save(FOLDER / "strain-rows.npy", np.array([TIMES, STRAIN]))
    np.save(FOLDER / "strain-rows-fortran.npy", np.asfortranarray([TIMES, STRAIN]))
    np.save(FOLDER / "strain-columns.npy", np.column_stack([TIMES, STRAIN]))
    np.save(FOLDER / "strain-columns-fortran.npy", np.array([TIMES, STRAIN]).T)
    np.savez(FOLDER / "strain-named.npz", strain=STRAIN, times=TIMES)
    np.savez_compressed(FOLDER / "strain-jim.npz", td=STRAIN, dt=1 / RATE, start_time=START, name="")
    np.save(FOLDER / "complex.npy", STRAIN * 1j)
    np.save(FOLDER / "noise-columns.npy", np.column_stack([FREQUENCIES, PSD]))
    np.savez(FOLDER / "noise-named.npz", psd=PSD, freqs=FREQUENCIES)


def like_pycbc(name: str, values: np.ndarray, attributes: dict, **filters: object) -> None:
    """PyCBC's `save` writes one dataset, "data", with its axis in two attributes."""
    with h5py.File(FOLDER / name, "w") as file:
        file.create_dataset("data", data=values, **filters).attrs.update(attributes)


def with_h5py() -> None:
    axis, packed = {"start_time": START, "delta_t": 1 / RATE}, {"compression": "gzip"}
    like_pycbc("strain-pycbc.hdf", STRAIN, axis, shuffle=True, **packed)
    like_pycbc("strain-big-endian.hdf", STRAIN.astype(">f4"), axis, fletcher32=True)
    like_pycbc("lzf.hdf", np.tile(STRAIN, 20), axis, compression="lzf")
    like_pycbc("noise-pycbc.hdf", PSD, {"epoch": 0.0, "delta_f": 0.5}, shuffle=True, **packed)
    with h5py.File(FOLDER / "masked.hdf5", "w") as file:
        strain = file.create_dataset("strain/Strain", data=STRAIN)
        strain.attrs.update({"Xstart": 1000000000, "Xspacing": 1 / RATE})
        file["meta/Detector"] = "L1"
        file["quality/simple/DQmask"] = np.array([3, 1, 0, 3], "u4")
        file["quality/simple/DQShortnames"] = np.array([b"DATA", b"CBC_CAT1"])


def with_gwpy() -> None:
    series = TimeSeries(STRAIN, t0=START, sample_rate=RATE, name="strain")
    series.write(FOLDER / "strain-gwpy.hdf5", overwrite=True)
    series.write(FOLDER / "strain-gwpy.txt")
    curve = FrequencySeries(PSD, frequencies=FREQUENCIES, name="psd")
    curve.write(FOLDER / "noise-gwpy.hdf5", overwrite=True)


if __name__ == "__main__":
    FOLDER.mkdir(parents=True, exist_ok=True)
    with_numpy()
    with_h5py()
    with_gwpy()
