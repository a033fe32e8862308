/** Noise-weighted inner products of frequency series in 1/Hz. */

import { inRange, invalid, positive } from "../arguments.js";
import { complexArray, finiteArray } from "../arrays.js";
import { PowerSpectrum } from "../data/data.js";
import { ChirpwaveError } from "../errors.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";

/** The power at each of the series' frequencies, or a spectrum to interpolate there. */
export type Noise = PowerSpectrum | ArrayLike<number>;

/** The series' ascending frequencies, or just their even spacing, in Hz. */
export type Spacing = number | ArrayLike<number>;

/** The width of each bin: half the way to each neighbour, with the end bins as wide as their gap. */
function widthsOf(frequencies: Float64Array): Float64Array {
  const last = frequencies.length - 1;
  return frequencies.map((frequency, bin) => {
    const [below, above] = [Math.max(0, bin - 1), Math.min(last, bin + 1)];
    const width =
      ((frequencies[above] as number) - (frequencies[below] as number)) / (above - below);
    if (width > 0 && frequency >= Math.max(0, frequencies[below] as number)) return width;
    throw invalid(`frequencies[${bin}]`, frequency, "two or more ascending frequencies");
  });
}

/** Where either series is not zero. */
function usedBins(a: ComplexArray, b: ComplexArray): Uint32Array {
  const bins = new Uint32Array(a.re.length);
  let count = 0;
  for (let bin = 0; bin < bins.length; bin++) {
    if (a.re[bin] !== 0 || a.im[bin] !== 0 || b.re[bin] !== 0 || b.im[bin] !== 0)
      bins[count++] = bin;
  }
  return bins.subarray(0, count);
}

/** The noise in those of the `length` bins alone, so that a grid may reach past the noise curve. */
function noiseAt(psd: Noise, spacing: Spacing, bins: Uint32Array, length: number): Float64Array {
  const power = new Float64Array(bins.length);
  if (psd instanceof PowerSpectrum && typeof spacing !== "number") {
    const frequencies = power.map((_, at) => spacing[bins[at] as number] as number);
    return bins.length > 0 ? psd.interpolate(frequencies).values : power;
  }
  const values = psd instanceof PowerSpectrum ? psd.values : psd;
  if (values?.length !== length)
    throw invalid(
      "The length of psd",
      values?.length,
      `${length} values, or a PowerSpectrum and the frequencies`,
    );
  for (let at = 0; at < bins.length; at++) {
    const value = values[bins[at] as number];
    if (!(typeof value === "number" && value > 0))
      throw invalid(`psd[${bins[at]}]`, value, "a positive power");
    power[at] = value;
  }
  return power;
}

/** Two checked series, 4 df / S for each bin, and whether the bins are evenly spaced. */
function operands(
  first: ComplexArray,
  second: ComplexArray,
  psd: Noise,
  spacing: Spacing,
): [ComplexArray, ComplexArray, Float64Array, boolean] {
  const a = complexArray("The first series", first);
  const { length } = a.re;
  const b = complexArray("The second series", second, length);
  const widths =
    typeof spacing === "number"
      ? new Float64Array(length).fill(positive("deltaF", spacing))
      : widthsOf(finiteArray("frequencies", spacing, length));
  const isEven =
    typeof spacing === "number" ||
    widths.every((width) => Math.abs(width / (widths[0] as number) - 1) < 1e-6);
  const bins = usedBins(a, b);
  const [power, weights] = [noiseAt(psd, spacing, bins, length), new Float64Array(length)];
  for (let at = 0; at < bins.length; at++) {
    const bin = bins[at] as number;
    weights[bin] = (4 * (widths[bin] as number)) / (power[at] as number);
  }
  return [a, b, weights, isEven];
}

function product(
  a: ComplexArray,
  b: ComplexArray,
  weights: Float64Array,
): { re: number; im: number } {
  const { re, im } = wasm().innerProduct(a.re, a.im, b.re, b.im, weights);
  return { re: inRange(re), im: inRange(im) };
}

function normalised(
  value: number,
  a: ComplexArray,
  b: ComplexArray,
  weights: Float64Array,
): number {
  const norm = Math.sqrt(product(a, a, weights).re) * Math.sqrt(product(b, b, weights).re);
  if (norm > 0) return Math.max(-1, Math.min(1, inRange(value / norm)));
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: "A series is zero at every frequency, so it has no overlap with another.",
    remedy: "Use a band in which both signals have power.",
  });
}

/** 4 df times the sum of conj(a) b / S. */
export function complexInnerProduct(
  a: ComplexArray,
  b: ComplexArray,
  psd: Noise,
  spacing: Spacing,
): { re: number; im: number } {
  const [first, second, weights] = operands(a, b, psd, spacing);
  return product(first, second, weights);
}

/** (a|b), the real part of `complexInnerProduct`. */
export function innerProduct(
  a: ComplexArray,
  b: ComplexArray,
  psd: Noise,
  spacing: Spacing,
): number {
  return complexInnerProduct(a, b, psd, spacing).re;
}

/** The square root of (h|h). */
export function optimalSnr(h: ComplexArray, psd: Noise, spacing: Spacing): number {
  return Math.sqrt(innerProduct(h, h, psd, spacing));
}

/** (a|b) of the normalised series, from -1 to 1. */
export function overlap(a: ComplexArray, b: ComplexArray, psd: Noise, spacing: Spacing): number {
  const [first, second, weights] = operands(a, b, psd, spacing);
  return normalised(product(first, second, weights).re, first, second, weights);
}

/** The overlap at the best phase and time, between samples too. The frequencies must be evenly spaced. */
export function match(a: ComplexArray, b: ComplexArray, psd: Noise, spacing: Spacing): number {
  const [first, second, weights, isEven] = operands(a, b, psd, spacing);
  if (!isEven) throw invalid("The grid of a match", "uneven", "evenly spaced frequencies");
  if (weights.length > 2 ** 21 + 1)
    throw invalid("The length of the series", weights.length, "at most 2097153 frequencies");
  const greatest = weights.length
    ? wasm().greatestProduct(first.re, first.im, second.re, second.im, weights)
    : 0;
  return normalised(greatest, first, second, weights);
}
