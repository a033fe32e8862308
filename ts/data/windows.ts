/** The ways to ask for a window. */

import { finite, finiteValues, floats, invalid, knownOptions, oneOf } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";

/** SciPy's alpha, the fraction that tapers, or the seconds that each end takes to rise. */
export type TukeyShape = number | { readonly alpha: number } | { readonly rollOff: number };

/** A name, the weights themselves, or a Tukey window. */
export type WelchWindow =
  keyof typeof COSINE_SUMS | Float64Array | readonly number[] | Exclude<TukeyShape, number>;

const COSINE_SUMS = {
  hann: [0.5, 0.5, 0],
  hamming: [0.54, 0.46, 0],
  blackman: [0.42, 0.5, 0.08],
  boxcar: [1, 0, 0],
} as const;

/** Checks a shape for a window that lasts `duration`, and returns its alpha. */
export function tukeyAlpha(shape: TukeyShape, duration: number): number {
  if (typeof shape !== "object" || shape === null) {
    if (finite("alpha", shape) >= 0 && shape <= 1) return shape;
    throw invalid("alpha", shape, "a fraction from 0 to 1, or { rollOff } in seconds");
  }
  if ("alpha" in shape)
    return tukeyAlpha(
      finite("alpha", knownOptions("A Tukey window", shape, ["alpha"]).alpha),
      duration,
    );
  const { rollOff } = knownOptions("A Tukey window", shape, ["rollOff"]);
  if (finite("rollOff", rollOff) >= 0 && 2 * rollOff <= duration) return (2 * rollOff) / duration;
  throw invalid("rollOff", rollOff, `from 0 to half the duration, ${duration / 2} s`);
}

/** A checked copy of a caller's weights. */
export function customWindow(window: unknown, length: number): Float64Array {
  const weights = floats("window", window).slice();
  if (weights.length !== length) {
    throw invalid("The window's length", weights.length, `one weight a sample, ${length} in all`);
  }
  finiteValues("window", weights);
  if (weights.some((weight) => weight !== 0)) return weights;
  throw invalid("Every weight of the window", 0, "a window that lets some data through");
}

/** Named and Tukey windows are periodic here, as in SciPy's `welch`. */
export function welchWindow(window: WelchWindow, length: number, deltaT: number): Float64Array {
  if (Array.isArray(window) || ArrayBuffer.isView(window)) return customWindow(window, length);
  if (typeof window !== "object" || window === null) {
    const names = Object.keys(COSINE_SUMS) as (keyof typeof COSINE_SUMS)[];
    const [a0, a1, a2] = COSINE_SUMS[oneOf("window", window, names)];
    return wasm().cosineSumWindow(length, a0, a1, a2);
  }
  return wasm().tukeyWindow(length, tukeyAlpha(window as TukeyShape, length * deltaT), true);
}
