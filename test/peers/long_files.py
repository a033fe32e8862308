"""Measures the memory and the time of reading long files, which it writes with the peers.

    python test/peers/long_files.py write FOLDER      (about 800 MB)
    python test/peers/long_files.py measure FOLDER
"""

import gzip
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
from gwpy.timeseries import TimeSeries

START, RATE, DURATIONS = 1126256640, 4096, (410, 4096)
ENDINGS = ("hdf5", "hdf5.gz", "gwf", "npz", "txt.gz")
READ = """import { Data } from "chirpwave";
const [path, start] = [process.argv[1], Number(process.argv[2])];
const began = performance.now();
await Data.fromFile(path, start ? { start, end: start + 32 } : {});
// Linux's own count, since maxRSS starts at the size of the parent process.
const status = (await import("node:fs")).readFileSync("/proc/self/status", "utf8");
const peak = Math.round(/VmHWM:\\s*(\\d+)/.exec(status)[1] / 1024);
console.log(`${((performance.now() - began) / 1000).toFixed(2)} s, ${peak} MB`);"""


def write(folder: Path, duration: int) -> None:
    strain = np.random.default_rng(1).normal(0, 1e-19, duration * RATE)
    stem = folder / str(duration)
    with h5py.File(f"{stem}.hdf5", "w") as file:
        dataset = file.create_dataset("strain/Strain", data=strain, compression="gzip")
        dataset.attrs.update({"Xstart": START, "Xspacing": 1 / RATE})
    with gzip.open(f"{stem}.hdf5.gz", "wb", 1) as file:
        file.write(Path(f"{stem}.hdf5").read_bytes())
    TimeSeries(strain, t0=START, sample_rate=RATE, name="H1:STRAIN").write(f"{stem}.gwf")
    np.savez(f"{stem}.npz", td=strain, dt=1 / RATE, start_time=START)
    with gzip.open(f"{stem}.txt.gz", "wt", 1) as file:
        file.write(f"# This file has {RATE} samples per second\n")
        file.write(f"# starting GPS {START} duration {duration}\n")
        for second in strain.reshape(duration, RATE):
            file.write("%.16e\n" * RATE % tuple(second))


def read(path: Path, start: int) -> str:
    command = ["node", "--input-type=module", "-e", READ, str(path), str(start)]
    return subprocess.check_output(command, cwd=Path(__file__).parents[2], text=True).strip()


if __name__ == "__main__":
    action, place = sys.argv[1], Path(sys.argv[2])
    if action == "write":
        place.mkdir(exist_ok=True)
        for seconds in DURATIONS:
            write(place, seconds)
    for ending in ENDINGS if action == "measure" else ():
        short, long = (place / f"{seconds}.{ending}" for seconds in DURATIONS)
        stretch = read(long, START + 4000)
        print(f"{ending}: 32 of 4096 s {stretch}; 410 s {read(short, 0)}; 4096 s {read(long, 0)}")
