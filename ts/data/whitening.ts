/** Data weighed against its noise: whitened, or filtered with a template. */

import { invalid, knownOptions } from "../arguments.js";
import { complexArray } from "../arrays.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";
import { type Data, PowerSpectrum, requireData } from "./data.js";

export interface WhiteningOptions {
  /** By default the data's own, by `toPsd`. */
  readonly psd?: PowerSpectrum | undefined;
  /** The band, in Hz. By default, all that the PSD and the data share, without 0 Hz. */
  readonly fMin?: number | undefined;
  readonly fMax?: number | undefined;
}

export interface SnrSeries {
  /** The GPS time of the template's t = 0 at the first sample. */
  readonly startTime: number;
  readonly deltaT: number;
  readonly name: string;
  /** In noise, each part has unit variance. */
  readonly snr: ComplexArray;
  readonly magnitude: Float64Array;
  /** The template's own SNR in this noise. */
  readonly sigma: number;
  /** The loudest sample, with its GPS time and its phase in radians. */
  readonly peak: { readonly time: number; readonly snr: number; readonly phase: number };
}

const WHITENING_OPTIONS = ["psd", "fMin", "fMax"] as const;

/** A Welch estimate says nothing of 0 Hz, since each segment's mean is removed. */
function lowestFrequency({
  frequencies: [first = 0, second = 1],
  values: [power = 0],
}: PowerSpectrum): number {
  if (first > 0) return first;
  return power > 0 && power < Infinity ? Math.min(second, 1) : second;
}

/** @internal */
export function withBand<T>(
  data: Data,
  options: WhiteningOptions,
  use: (band: Wasm.NoisyBand, first: number, end: number) => T,
): T {
  const { length, deltaT, duration } = requireData("data", data);
  const { psd = data.toPsd() } = options;
  if (!(psd instanceof PowerSpectrum)) throw invalid("psd", psd, "a PowerSpectrum");
  const {
    fMin = lowestFrequency(psd),
    fMax = Math.min(psd.frequencies.at(-1) as number, data.samplingFrequency / 2),
  } = options;
  const { frequencies, values } = data.frequencySlice(fMin, fMax);
  const first = Math.round((frequencies[0] as number) * duration);
  const noise = psd.interpolate(frequencies).values;
  const band = new (wasm().NoisyBand)(values.re, values.im, noise, first, length, deltaT);
  return borrowing(band, () => use(band, first, first + frequencies.length));
}

/**
 * The data, under its window, over the amplitude of its noise. Over the whole band, noise comes
 * out with unit variance. The ends are spoiled for about as long as the PSD's segments last.
 */
export function whiten(data: Data, options: WhiteningOptions = {}): Data {
  const samples = withBand(data, knownOptions("whiten", options, WHITENING_OPTIONS), (band) =>
    band.whitened(),
  );
  return data.withSamples(samples);
}

/** The SNR of `template`, given at `data.frequencies`, at each time and with any phase. */
export function matchedFilter(
  data: Data,
  template: ComplexArray,
  options: WhiteningOptions = {},
): SnrSeries {
  const { re, im } = complexArray(
    "template",
    template,
    requireData("data", data).frequencies.length,
  );
  const { sigma, ...snr } = withBand(
    data,
    knownOptions("matchedFilter", options, WHITENING_OPTIONS),
    (band, first, end) => band.matchedFilter(re.subarray(first, end), im.subarray(first, end)),
  );
  const magnitude = snr.re.map((real, at) => Math.sqrt(real ** 2 + (snr.im[at] as number) ** 2));
  const top = indexOfLargest(magnitude);
  const { startTime, deltaT, name } = data;
  const peak = {
    time: startTime + top * deltaT,
    snr: magnitude[top] as number,
    phase: Math.atan2(snr.im[top] as number, snr.re[top] as number),
  };
  return { startTime, deltaT, name, snr, magnitude, sigma, peak };
}

export const indexOfLargest = (values: Float64Array): number =>
  values.reduce((best, value, at) => (value > (values[best] as number) ? at : best), 0);
