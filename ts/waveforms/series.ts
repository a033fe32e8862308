/** Frequency series, summed and moved in time. */

import { finite, floats } from "../arguments.js";
import { complexArray, finiteArray, halves } from "../arrays.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";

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
