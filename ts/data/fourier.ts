/** Between samples and one-sided Fourier series. */

import { floats, invalid, positive, record } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";
import { requireAscending } from "./grid.js";

/** The two halves of what wasm returns for a complex array. */
export function complexOf(parts: Float64Array): ComplexArray {
  return { re: parts.slice(0, parts.length / 2), im: parts.slice(parts.length / 2) };
}

/** Checks a caller's complex array of `length` finite numbers. */
export function finiteComplex(name: string, values: ComplexArray, length: number): ComplexArray {
  const part = (key: "re" | "im"): Float64Array => {
    const numbers = floats(`${name}.${key}`, record(name, values)[key]);
    if (numbers.length !== length) {
      throw invalid(`The length of ${name}.${key}`, numbers.length, `${length}, one a frequency`);
    }
    const bad = numbers.findIndex((number) => !Number.isFinite(number));
    if (bad >= 0) throw invalid(`${name}.${key}[${bad}]`, numbers[bad], "a finite number");
    return numbers;
  };
  return { re: part("re"), im: part("im") };
}

/** The spacing of even frequencies, and how many steps from 0 Hz the first one lies. */
function binsOf(frequencies: Float64Array): { deltaF: number; first: number } {
  const count = requireAscending("frequencies", frequencies).length;
  if (count < 2) throw invalid("The length of frequencies", count, "two frequencies or more");
  const [lowest, highest] = [frequencies[0] as number, frequencies[count - 1] as number];
  const first = Math.round((lowest * (count - 1)) / (highest - lowest));
  const deltaF = highest / (first + count - 1);
  const bad = frequencies.findIndex((f, index) => Math.abs(f / deltaF - first - index) > 1e-4);
  if (bad < 0) return { deltaF, first };
  throw invalid(`frequencies[${bad}]`, frequencies[bad], "consecutive multiples of one spacing");
}

/** Pads part of a Fourier series with zeros, from 0 Hz to the Nyquist frequency, and inverts it. */
export function seriesFromBins(
  values: ComplexArray,
  frequencies: Float64Array,
  samplingFrequency: number | undefined,
): { td: Float64Array; deltaT: number; fd: ComplexArray } {
  const { deltaF, first } = binsOf(frequencies);
  const { re, im } = finiteComplex("values", values, frequencies.length);
  const least = 2 * (frequencies.at(-1) as number);
  const rate = positive("samplingFrequency", samplingFrequency ?? least);
  const length = Math.round(rate / deltaF);
  if (length < 2 * (first + re.length - 1) || Math.abs(rate / deltaF - length) > 1e-4) {
    throw invalid("samplingFrequency", rate, `a multiple of ${deltaF} Hz, at least ${least} Hz`);
  }
  wasm().checkTransformLength(length);
  const bins = Math.floor(length / 2) + 1;
  const fd = { re: new Float64Array(bins), im: new Float64Array(bins) };
  fd.re.set(re, first);
  fd.im.set(im, first);
  return { td: wasm().inverseTransform(fd.re, fd.im, length, 1 / rate), deltaT: 1 / rate, fd };
}
