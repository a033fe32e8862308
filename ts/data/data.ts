/**
 * Evenly sampled strain, and the power spectrum of its noise. They share a file because each makes
 * the other, by `toPsd` and `simulateData`.
 */

import {
  finite,
  floats,
  invalid,
  items,
  knownOptions,
  oneOf,
  positive,
  text,
  withinLimit,
} from "../arguments.js";
import { halves } from "../arrays.js";
import { ChirpwaveError } from "../errors.js";
import {
  bandOf,
  clipped,
  endOf,
  evenGrid,
  samplesWithin,
  shownSpan,
  shownTime,
  stepsBetween,
  transformFrequencies,
} from "../grid.js";
import { DOWNLOAD_OPTIONS, type DownloadOptions } from "../io/cache.js";
import { type FetchedStrain, GWOSC_OPTIONS, type GwoscOptions } from "../io/gwosc/archive.js";
import { fetchEventStrain } from "../io/gwosc/event-strain.js";
import type { GwoscEvent } from "../io/gwosc/events.js";
import { fetchStrain } from "../io/gwosc/strain.js";
import { MOST_SAMPLES } from "../io/limits.js";
import type { NoiseFileOptions } from "../io/noise/choose.js";
import { fetchO3Noise, type O3Detector } from "../io/noise/defaults.js";
import { NOISE_OPTIONS, readNoise } from "../io/noise/read.js";
import { encodeNpz } from "../io/npy.js";
import { type Source, writeFile } from "../io/source.js";
import type { FlaggedSpan } from "../io/strain/channel.js";
import { readStrain, STRAIN_OPTIONS, type StrainFileOptions } from "../io/strain/read.js";
import {
  DATA_FORMATS,
  type DataFormat,
  encodeData,
  encodeSpectrum,
  formatOf,
  type PowerSpectrumFormat,
  SPECTRUM_FORMATS,
  type WriteOptions,
} from "../io/write.js";
import { collect } from "../runtime/files.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray, Span, Warning } from "../types.js";
import { seriesFromBins } from "./fourier.js";
import { subjectOf } from "./names.js";
import {
  checkedGrid,
  designCurveGrid,
  INTERPOLATIONS,
  type Interpolation,
  type PowerSpectrumInit,
  type SimulationOptions,
  simulatedNoise,
} from "./noise.js";
import { type WelchOptions, welch } from "./welch.js";
import { customWindow, type TukeyShape, tukeyAlpha } from "./windows.js";

export interface DataInit {
  /** The samples, which are copied. NaN marks a gap. */
  readonly td: Float64Array | ArrayLike<number>;
  /** Seconds from one sample to the next. */
  readonly deltaT: number;
  /** The GPS time of the first sample. The default is 0. */
  readonly startTime?: number | undefined;
  /** Usually the detector, such as "H1". */
  readonly name?: string | undefined;
  /** Where a quality check fails, as in `data.flagged`. */
  readonly flagged?: readonly FlaggedSpan[] | undefined;
}

export interface FromFdOptions {
  /** The GPS time of the first sample. */
  readonly startTime?: number | undefined;
  readonly name?: string | undefined;
  /** The default is twice the highest frequency. */
  readonly samplingFrequency?: number | undefined;
}

const DEFAULT_ROLL_OFF = 0.4;
const NO_SAMPLES = Float64Array.of(0);

/** Strain from one detector. It is immutable: methods return new data, and its arrays are for reading. */
export class Data {
  /** The samples. NaN marks a gap. */
  readonly td: Float64Array;
  /** Seconds from one sample to the next. */
  readonly deltaT: number;
  /** The GPS time of the first sample. */
  readonly startTime: number;
  readonly name: string;
  /** Where the file's quality mask says that a check fails. */
  readonly flagged: readonly FlaggedSpan[];
  #taper: number | { readonly rollOff: number } | Float64Array | undefined;
  #window: Float64Array | undefined;
  #frequencies: Float64Array | undefined;
  #fd: ComplexArray | undefined;
  #gaps: readonly Span[] | undefined;
  #warnings: readonly Warning[] = [];

  constructor(init: DataInit) {
    const known = ["td", "deltaT", "startTime", "name", "flagged"] as const;
    const {
      td,
      deltaT,
      startTime = 0,
      name = "",
      flagged = [],
    } = knownOptions("Data", init, known);
    const samples = floats("td", td);
    if (samples.length === 0) throw invalid("The length of td", 0, "at least one sample");
    withinLimit("The length of td", samples.length, MOST_SAMPLES, "Split the data.");
    this.td = samples === td ? samples.slice() : samples;
    this.deltaT = positive("deltaT", deltaT);
    this.startTime = finite("startTime", startTime);
    this.name = text("name", name);
    this.flagged = clipped(checkedFlags(flagged), this);
  }

  /** @internal Takes over samples that nobody else will write to, without a copy. */
  static adopt(
    td: Float64Array,
    { deltaT, startTime, name, flagged = [] }: Omit<DataInit, "td">,
  ): Data {
    const data = Object.assign(new Data({ td: NO_SAMPLES, deltaT, startTime, name }), { td });
    return Object.assign(data, { flagged: clipped(flagged, data) });
  }

  /** Reads strain, telling the format from the content. Several files of one detector are joined. */
  static async fromFile(
    source: Source | readonly Source[],
    options: StrainFileOptions = {},
  ): Promise<Data> {
    const strain = await readStrain(source, knownOptions("Data.fromFile", options, STRAIN_OPTIONS));
    return Data.adopt(strain.td, strain);
  }

  /** Downloads open data from GWOSC, or takes it from the cache. */
  static async fromGwosc(
    detector: string,
    gpsStart: number,
    gpsEnd: number,
    options: GwoscOptions = {},
  ): Promise<Data> {
    knownOptions("Data.fromGwosc", options, GWOSC_OPTIONS);
    return Data.#fetched(await fetchStrain(detector, gpsStart, gpsEnd, options));
  }

  /** Downloads an event's 32 s of data; if it has no such file, up to 120 s before it and 8 s after. */
  static async fromEvent(
    event: string | GwoscEvent,
    detector: string,
    options: GwoscOptions = {},
  ): Promise<Data> {
    knownOptions("Data.fromEvent", options, GWOSC_OPTIONS);
    return Data.#fetched(await fetchEventStrain(event, detector, options));
  }

  static #fetched({ strain, warnings }: FetchedStrain): Data {
    const data = Data.adopt(strain.td, strain);
    data.#warnings = warnings;
    return data;
  }

  /**
   * Data whose `fd` is `values` at these evenly spaced frequencies and zero at all others. It has
   * no taper, since the values are already what a likelihood should see.
   */
  static fromFd(
    values: ComplexArray,
    frequencies: Float64Array | ArrayLike<number>,
    options: FromFdOptions = {},
  ): Data {
    const known = ["startTime", "name", "samplingFrequency"] as const;
    const { startTime, name, samplingFrequency } = knownOptions("Data.fromFd", options, known);
    const grid = floats("frequencies", frequencies);
    const { td, deltaT, fd } = seriesFromBins(values, grid, samplingFrequency);
    const data = Data.adopt(td, { deltaT, startTime, name });
    data.#taper = 0;
    data.#fd = fd;
    return data;
  }

  /** Of data that `fromEvent` or `fromGwosc` returned: where they came from, if not from what was named. */
  get warnings(): readonly Warning[] {
    return this.#warnings;
  }

  get length(): number {
    return this.td.length;
  }

  /** In seconds. */
  get duration(): number {
    return this.td.length * this.deltaT;
  }

  /** One step after the last sample. */
  get endTime(): number {
    return endOf(this);
  }

  /** In Hz. */
  get samplingFrequency(): number {
    return 1 / this.deltaT;
  }

  /** The GPS time of each sample, made anew at each use. */
  get times(): Float64Array {
    return evenGrid(this.length, this.deltaT, this.startTime);
  }

  /** The frequencies of `fd`, from 0 Hz to the Nyquist frequency. */
  get frequencies(): Float64Array {
    this.#frequencies ??= transformFrequencies(this.length, this.deltaT);
    return this.#frequencies;
  }

  /** What `fd` multiplies the samples by: unless chosen, a Tukey window that rises for 0.4 s. */
  get window(): Float64Array {
    const taper = this.#taper ?? { rollOff: DEFAULT_ROLL_OFF };
    if (taper instanceof Float64Array) return taper;
    const alpha = typeof taper === "number" ? taper : (2 * taper.rollOff) / this.duration;
    wasm().checkTransformLength(this.length);
    this.#window ??= wasm().tukeyWindow(this.length, Math.min(1, alpha), false);
    return this.#window;
  }

  /** The one-sided Fourier transform of `td` times `window`, times `deltaT`, in 1/Hz. */
  get fd(): ComplexArray {
    if (this.#fd) return this.#fd;
    wasm().checkTransformLength(this.length);
    this.#fd = halves(wasm().forwardTransform(this.finiteSamples(), this.window, this.deltaT));
    return this.#fd;
  }

  /** The spans whose samples are NaN or infinite. */
  get gaps(): readonly Span[] {
    if (this.#gaps) return this.#gaps;
    const { td, startTime, deltaT } = this;
    const gaps: Span[] = [];
    for (let index = 0; index < td.length; index++) {
      if (Number.isFinite(td[index])) continue;
      const start = startTime + index * deltaT;
      while (index < td.length && !Number.isFinite(td[index])) index++;
      gaps.push({ start, end: startTime + index * deltaT });
    }
    this.#gaps = gaps;
    return gaps;
  }

  /** @internal The samples, for work that a gap would spoil. */
  finiteSamples(): Float64Array {
    const [gap, ...others] = this.gaps;
    if (!gap) return this.td;
    const more = others.length > 0 ? `, and in ${others.length} later spans` : "";
    throw new ChirpwaveError("INVALID_DATA", {
      problem: `${subjectOf("data", this.name)} is NaN or infinite from ${shownSpan(gap)}${more}.`,
      remedy: "Use a stretch that avoids the gap.",
      value: gap,
    });
  }

  /** One line, such as "Data of H1: 32 s at 4096 Hz from GPS 1126259446". */
  toString(): string {
    const [duration, rate] = [this.duration, this.samplingFrequency].map(
      (value) => +value.toPrecision(10),
    );
    return `Data${this.name && ` of ${this.name}`}: ${duration} s at ${rate} Hz from GPS ${shownTime(this.startTime)}`;
  }

  [Symbol.iterator](): IterableIterator<number> {
    return this.td.values();
  }

  /**
   * The samples from `gpsStart` up to `gpsEnd`. A time between two samples counts as the earlier
   * one. A Tukey window carries over, and one given as an array gives way to the default.
   */
  crop(gpsStart: number, gpsEnd: number): Data {
    const span = { start: finite("gpsStart", gpsStart), end: finite("gpsEnd", gpsEnd) };
    const { first, count } = samplesWithin(this, span, subjectOf("data", this.name));
    const startTime = this.startTime + first * this.deltaT;
    const data = Data.adopt(this.td.slice(first, first + count), { ...this, startTime });
    if (!(this.#taper instanceof Float64Array)) data.#taper = this.#taper;
    return data;
  }

  /** @internal Other samples at the same times, under the same window. */
  withSamples(td: Float64Array): Data {
    const data = Data.adopt(td, this);
    data.#taper = this.#taper;
    return data;
  }

  /** The same samples under a Tukey window, by default one that rises for 0.4 s. */
  withTukeyWindow(
    shape: TukeyShape = { rollOff: Math.min(DEFAULT_ROLL_OFF, this.duration / 2) },
  ): Data {
    const alpha = tukeyAlpha(shape, this.duration);
    const data = this.withSamples(this.td);
    data.#taper =
      typeof shape === "object" && "rollOff" in shape ? { rollOff: shape.rollOff } : alpha;
    return data;
  }

  /** With a window of your own: one weight a sample. */
  withWindow(window: Float64Array | ArrayLike<number>): Data {
    const data = this.withSamples(this.td);
    data.#taper = customWindow(window, this.length);
    return data;
  }

  /** `fd` from `fMin` to `fMax`, both included. */
  frequencySlice(fMin: number, fMax: number): { frequencies: Float64Array; values: ComplexArray } {
    const subject = `${subjectOf("data", this.name)}, sampled at ${this.samplingFrequency} Hz,`;
    const band = bandOf(this.frequencies, [fMin, fMax], subject, this.samplingFrequency / 2);
    const { re, im } = this.fd;
    return {
      frequencies: this.frequencies.slice(...band),
      values: { re: re.slice(...band), im: im.slice(...band) },
    };
  }

  /** Welch's estimate of the noise. The data's own window plays no part. */
  toPsd(options: WelchOptions = {}): PowerSpectrum {
    const estimate = welch(this.finiteSamples(), this.deltaT, options);
    return new PowerSpectrum({ ...estimate, name: this.name });
  }

  /** Adds `other` at its own start time, which must fall on a sample. What sticks out is dropped. */
  inject(other: Data): Data {
    requireData("The data to inject", other);
    const shift = stepsBetween(this.startTime, other.startTime, this.deltaT);
    if (Math.abs(other.deltaT / this.deltaT - 1) > 1e-12) {
      throw invalid("The injection's deltaT", other.deltaT, `that of the data, ${this.deltaT}`);
    }
    const from = Math.max(0, shift);
    const to = Math.min(this.length, shift + other.length);
    if (from >= to) {
      const span = { start: other.startTime, end: other.endTime };
      samplesWithin(this, span, subjectOf("data", this.name));
    }
    if (!Number.isInteger(shift)) {
      const nearest = this.startTime + Math.round(shift) * this.deltaT;
      const expected = `the time of a sample, such as ${nearest}`;
      throw invalid("The injection's startTime", other.startTime, expected);
    }
    const td = this.td.slice();
    const added = other.finiteSamples();
    for (let at = from; at < to; at++) td[at] = (td[at] as number) + (added[at - shift] as number);
    return this.withSamples(td);
  }

  /** The bytes of an archive that Jim's `Data.from_file` opens. */
  toNpz(): Uint8Array<ArrayBuffer> {
    return encodeNpz({ td: this.td, dt: this.deltaT, start_time: this.startTime, name: this.name });
  }

  /** The bytes of a file: .npz for Jim, HDF5 for gwpy, a table of time and strain, or sound. */
  async toBytes(format: DataFormat): Promise<Uint8Array<ArrayBuffer>> {
    return collect(await encodeData(this, format));
  }

  /** Writes the format that the path ends in. If that fails, a file that was there stays whole. */
  async toFile(path: string | URL, options: WriteOptions<DataFormat> = {}): Promise<void> {
    await writeFile(
      path,
      await encodeData(this, formatOf(path, options, DATA_FORMATS)),
      options.signal,
    );
  }
}

/** @internal */
export function requireData(name: string, value: unknown): Data {
  if (value instanceof Data) return value;
  throw invalid(name, value, "a Data");
}

const MOST_FLAGGED_SPANS = 2 ** 20;

function checkedFlags(spans: readonly FlaggedSpan[]): FlaggedSpan[] {
  return items("flagged", spans, "an array of { flag, start, end }", MOST_FLAGGED_SPANS).map(
    (span) => ({
      flag: text("A span's flag", span?.flag),
      start: finite("A span's start", span.start),
      end: finite("A span's end", span.end),
    }),
  );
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
    const grid = checkedGrid(frequencies ?? designCurveGrid());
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
    const grid = checkedGrid(frequencies);
    const label = subjectOf("PSD", this.name);
    oneOf("kind", kind, INTERPOLATIONS);
    const values = wasm().interpolatePsd(this.frequencies, this.values, label, grid, kind);
    return new PowerSpectrum({ frequencies: grid, values, name: this.name });
  }

  /** Stationary Gaussian noise with this spectrum, and no power outside the table. */
  simulateData(options: SimulationOptions): Data {
    const { td, ...axis } = simulatedNoise(this, options);
    return Data.adopt(td, axis);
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
