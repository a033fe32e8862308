/** The noise of a detector, as a table of power against frequency. */

import {
  floats,
  invalid,
  knownOptions,
  oneOf,
  positive,
  seedOf,
  text,
  withinLimit,
} from "../arguments.js";
import { bandOf, requireAscending } from "../grid.js";
import { DOWNLOAD_OPTIONS, type DownloadOptions } from "../io/cache.js";
import { zipCrc } from "../io/checksums.js";
import { MOST_ROWS } from "../io/limits.js";
import { fetchO3Noise, type O3Detector } from "../io/noise/defaults.js";
import { NOISE_OPTIONS, type NoiseFileOptions, readNoise } from "../io/noise/read.js";
import { encodeNpz } from "../io/npy.js";
import { type Source, writeFile } from "../io/source.js";
import {
  encodeSpectrum,
  formatOf,
  type PowerSpectrumFormat,
  SPECTRUM_FORMATS,
  type WriteOptions,
} from "../io/write.js";
import { collect } from "../runtime/files.js";
import { wasm } from "../runtime/wasm.js";
import { Data } from "./data.js";
import { subjectOf } from "./names.js";

export interface PowerSpectrumInit {
  /** In Hz, strictly ascending. */
  readonly frequencies: Float64Array | ArrayLike<number>;
  /** One-sided power, in 1/Hz. A value need be positive and finite only where it is used. */
  readonly values: Float64Array | ArrayLike<number>;
  readonly name?: string | undefined;
}

export interface SimulationOptions {
  /** In seconds: a whole number of samples. */
  readonly duration: number;
  readonly samplingFrequency: number;
  readonly startTime?: number | undefined;
  readonly seed: number;
  /** By default the spectrum's. Different names give independent noise from one seed. */
  readonly name?: string | undefined;
}

const INTERPOLATIONS = [
  "linear",
  "log",
  "nearest",
  "nearest-up",
  "previous",
  "next",
  "zero",
  "slinear",
  "quadratic",
  "cubic",
] as const;

/** The kinds of SciPy's `interp1d`, and "log": a straight line on logarithmic axes. */
export type Interpolation = (typeof INTERPOLATIONS)[number];

function checkedGrid(frequencies: unknown): Float64Array {
  const grid = floats("frequencies", frequencies);
  withinLimit("The number of frequencies", grid.length, MOST_ROWS, "Use a coarser grid.");
  return requireAscending("frequencies", grid);
}

/** A one-sided power spectral density. It is immutable, and its arrays are for reading. */
export class PowerSpectrum {
  readonly frequencies: Float64Array;
  /** Always power, in 1/Hz. */
  readonly values: Float64Array;
  readonly name: string;

  constructor(init: PowerSpectrumInit) {
    const known = ["frequencies", "values", "name"] as const;
    const { frequencies, values, name = "" } = knownOptions("PowerSpectrum", init, known);
    this.frequencies = checkedGrid(frequencies).slice();
    this.values = floats("values", values).slice();
    this.name = text("name", name);
    if (this.values.length !== this.length) {
      throw invalid("The length of values", this.values.length, `${this.length}, one a frequency`);
    }
  }

  /** Reads a noise curve, telling the format from the content. */
  static async fromFile(source: Source, options: NoiseFileOptions = {}): Promise<PowerSpectrum> {
    knownOptions("PowerSpectrum.fromFile", options, NOISE_OPTIONS);
    const { frequencies, values, name } = await readNoise(source, options);
    return new PowerSpectrum({ frequencies, values, name });
  }

  /** Downloads a detector's noise in the third observing run (LIGO-P2000251), and caches it. */
  static async fromO3(detector: O3Detector, options: DownloadOptions = {}): Promise<PowerSpectrum> {
    knownOptions("PowerSpectrum.fromO3", options, DOWNLOAD_OPTIONS);
    const { frequencies, values, name } = await fetchO3Noise(detector, options);
    return new PowerSpectrum({ frequencies, values, name });
  }

  /**
   * The design curve of Advanced LIGO (zero detuning, high power), as fitted by Ajith,
   * arXiv:1107.1267, eq. 4.7. By default at 4097 frequencies from 5 to 8192 Hz.
   */
  static advancedLigo(frequencies?: Float64Array | ArrayLike<number>): PowerSpectrum {
    // 5 (8192 / 5)^(row / 4096) by square roots, which unlike powers round alike in every engine.
    const logarithmic = (_: unknown, row: number): number => {
      let power = 1;
      for (let bit = 0; bit <= 12; bit++)
        power = Math.sqrt(power) * ((row >> bit) & 1 ? 8192 / 5 : 1);
      return 5 * power;
    };
    const grid = checkedGrid(frequencies ?? Float64Array.from({ length: 4097 }, logarithmic));
    return new PowerSpectrum({ frequencies: grid, values: wasm().advancedLigoPsd(grid) });
  }

  get length(): number {
    return this.frequencies.length;
  }

  /** The spacing of the frequencies. It is an error if they are uneven. */
  get deltaF(): number {
    const { frequencies, length } = this;
    const lowest = frequencies[0] as number;
    const step = ((frequencies.at(-1) as number) - lowest) / (length - 1);
    const bad = frequencies.findIndex((f, row) => !(Math.abs((f - lowest) / step - row) < 0.01));
    if (bad < 0) return step;
    const expected = "a spectrum with even spacing, which interpolate can make";
    throw invalid(`frequencies[${bad}]`, frequencies[bad], expected);
  }

  /** Of the data whose transform has this spacing. */
  get duration(): number {
    return 1 / this.deltaF;
  }

  /** Of the data whose Nyquist frequency is the highest here. */
  get samplingFrequency(): number {
    return 2 * (this.frequencies.at(-1) as number);
  }

  get deltaT(): number {
    return 1 / this.samplingFrequency;
  }

  /** One line, such as "PowerSpectrum of H1: 8193 frequencies from 0 to 2048 Hz". */
  toString(): string {
    const [lowest, highest] = [0, -1].map((row) =>
      Number(this.frequencies.at(row)?.toPrecision(7)),
    );
    return `PowerSpectrum${this.name && ` of ${this.name}`}: ${this.length} frequencies from ${lowest} to ${highest} Hz`;
  }

  /** The rows from `fMin` to `fMax`, both included. */
  frequencySlice(fMin: number, fMax: number): { frequencies: Float64Array; values: Float64Array } {
    const band = bandOf(this.frequencies, [fMin, fMax], subjectOf("PSD", this.name));
    return { frequencies: this.frequencies.slice(...band), values: this.values.slice(...band) };
  }

  /**
   * The spectrum at other frequencies, where it is sure to be positive and finite. A frequency
   * outside the table is an error, and so is a bad value that would be used.
   */
  interpolate(
    frequencies: Float64Array | ArrayLike<number>,
    kind: Interpolation = "linear",
  ): PowerSpectrum {
    const [grid, label] = [checkedGrid(frequencies), subjectOf("PSD", this.name)];
    oneOf("kind", kind, INTERPOLATIONS);
    const values = wasm().interpolatePsd(this.frequencies, this.values, label, grid, kind);
    return new PowerSpectrum({ frequencies: grid, values, name: this.name });
  }

  /** Stationary Gaussian noise with this spectrum, and no power outside the table. */
  simulateData(options: SimulationOptions): Data {
    const known = ["duration", "samplingFrequency", "startTime", "seed", "name"] as const;
    const { duration, samplingFrequency, startTime, seed } = knownOptions(
      "simulateData",
      options,
      known,
    );
    const name = text("name", options.name ?? this.name);
    const deltaT = 1 / positive("samplingFrequency", samplingFrequency);
    const exact = positive("duration", duration) * samplingFrequency;
    const length = Math.round(exact);
    if (length < 2 || Math.abs(exact - length) > 1e-6) {
      throw invalid("duration", duration, `two or more whole samples of ${deltaT} s`);
    }
    wasm().checkTransformLength(length);
    const stream = BigInt(zipCrc(new TextEncoder().encode(name)));
    const curve = [this.frequencies, this.values, subjectOf("PSD", this.name)] as const;
    const td = wasm().simulateNoise(...curve, length, deltaT, seedOf(seed), stream);
    return Data.adopt(td, { deltaT, startTime, name });
  }

  /** The bytes of an archive that Jim's `PowerSpectrum.from_file` opens. */
  toNpz(): Uint8Array<ArrayBuffer> {
    return encodeNpz({ values: this.values, frequencies: this.frequencies, name: this.name });
  }

  /** The bytes of a file: .npz for Jim, HDF5 for gwpy, or a table of frequency and power. */
  async toBytes(format: PowerSpectrumFormat): Promise<Uint8Array<ArrayBuffer>> {
    return collect(await encodeSpectrum(this, format));
  }

  /** Writes the format that the path ends in. If that fails, a file that was there stays whole. */
  async toFile(path: string | URL, options: WriteOptions<PowerSpectrumFormat> = {}): Promise<void> {
    await writeFile(
      path,
      await encodeSpectrum(this, formatOf(path, options, SPECTRUM_FORMATS)),
      options.signal,
    );
  }
}
