/** Between samples and one-sided Fourier series. */

import { invalid, positive } from "../arguments.js";
import { complexArray } from "../arrays.js";
import { requireAscending } from "../grid.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";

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
  const { re, im } = complexArray("values", values, frequencies.length);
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
