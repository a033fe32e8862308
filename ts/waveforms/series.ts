/** Plain frequency series: checking them, and moving them in time. */

import { finite, finiteValues, floats, invalid, record, withinLimit } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";
import { MOST_FREQUENCIES } from "./plan.js";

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

/** The sum of the named series, each times its factor, moved `delay` seconds later. */
export function delayedSum(
  parts: Readonly<Record<string, ComplexArray>>,
  factors: readonly number[],
  frequencies: Float64Array,
  delay: number,
): ComplexArray {
  const { length } = finiteArray("frequencies", frequencies);
  const joined = new Float64Array(2 * length * factors.length);
  Object.entries(parts).forEach(([name, series], index) => {
    const { re, im } = complexArray(name, series, length);
    joined.set(re, 2 * index * length);
    joined.set(im, (2 * index + 1) * length);
  });
  return halves(wasm().delayedSum(joined, Float64Array.from(factors), frequencies, delay));
}

/** The series moved `seconds` later: times exp(-2 pi i f seconds). */
export function timeShift(
  series: ComplexArray,
  frequencies: ArrayLike<number>,
  seconds: number,
): ComplexArray {
  return delayedSum(
    { series },
    [1],
    floats("frequencies", frequencies),
    finite("seconds", seconds),
  );
}
