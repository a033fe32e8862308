/** Real and complex series: checks of a caller's, and the form in which wasm returns one. */

import { finiteValues, floats, invalid, record, withinLimit } from "./arguments.js";
import type { ComplexArray } from "./types.js";

/** Of the longest transform, 4096 s at 4096 Hz. */
export const MOST_FREQUENCIES = 2 ** 23 + 1;

/** The most values that one batch may return. */
export const MOST_BATCH_VALUES = 2 ** 26;

/** How many numbers the kernels take at once. */
export const LANES = 8;

/** An array of finite numbers, of the given length if there is one. */
export function finiteArray(name: string, values: unknown, length?: number): Float64Array {
  const array = floats(name, values);
  withinLimit(`The length of ${name}`, array.length, MOST_FREQUENCIES, "Work on it in parts.");
  if (length !== undefined && array.length !== length) {
    throw invalid(
      `The length of ${name}`,
      array.length,
      `${length} values, one for each frequency`,
    );
  }
  return finiteValues(name, array);
}

export function complexArray(name: string, series: ComplexArray, length?: number): ComplexArray {
  const re = finiteArray(`${name}.re`, record(name, series).re, length);
  return { re, im: finiteArray(`${name}.im`, series.im, re.length) };
}

/** A complex array from wasm, where the imaginary part follows the real part. */
export function halves(both: Float64Array): ComplexArray {
  return { re: both.slice(0, both.length / 2), im: both.slice(both.length / 2) };
}

/** The parts end to end. */
export function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}
