/** Rotating, tapering, padding and transforming h+ and hx in the time domain. */

import {
  equallyLong,
  finite,
  finiteValues,
  flag,
  inRange,
  integer,
  invalid,
  knownOptions,
  record,
  withinLimit,
} from "../arguments.js";
import { halves } from "../arrays.js";
import { ChirpwaveError } from "../errors.js";
import { transformFrequencies } from "../grid.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray } from "../types.js";
import type { Spectrum } from "./spectrum.js";
import type { SampledPolarizations } from "./time-domain.js";
import { MOST_SAMPLES, type TimePolarizations, zeroPolarizations } from "./time-domain.js";

const CHUNK = 2 ** 16;
const LONGEST_TRANSFORM = 2 ** 24;

/** Durations are in seconds. */
export interface ConditioningOptions {
  /** How long the Planck taper at the start is. By default, a tenth of the time before t = 0. */
  readonly taperStart?: number | undefined;
  /** The same at the end. By default, a tenth of the time after t = 0. */
  readonly taperEnd?: number | undefined;
  /** How long the zeros put before the signal last. 0 by default. */
  readonly buffer?: number | undefined;
  /** Whether zeros at the end bring the length to a power of two. True by default. */
  readonly padToPowerOfTwo?: boolean | undefined;
}

/** h+ + i hx times exp(2i angle), for an angle in radians, as new arrays. The rest, such as `times`, is kept. */
export function rotatePolarizations<
  T extends { readonly plus: ArrayLike<number>; readonly cross: ArrayLike<number> },
>(polarizations: T, angle: number): Omit<T, "plus" | "cross"> & TimePolarizations {
  const given = record("polarizations", polarizations);
  const checked = equallyLong({ plus: given.plus, cross: given.cross }, Infinity);
  const [plus, cross] = [
    finiteValues("plus", checked.plus).slice(),
    finiteValues("cross", checked.cross).slice(),
  ];
  finite("angle", angle);
  for (let first = 0; first < plus.length; first += CHUNK) {
    const end = first + CHUNK;
    wasm().rotatePolarizations(plus.subarray(first, end), cross.subarray(first, end), angle);
  }
  return { ...given, plus, cross };
}

/** A window that rises over its first `rise` samples and falls over its last `fall`. */
export function planckWindow(length: number, rise: number, fall: number): Float64Array {
  const window = new Float64Array(integer("length", length, 0, MOST_SAMPLES)).fill(1);
  wasm().taperEnds(window, integer("rise", rise, 0, length), integer("fall", fall, 0, length));
  return window;
}

/** The checked arrays of a waveform on a uniform grid. */
export function uniformlySampled(
  waveform: SampledPolarizations,
  limit: number,
): SampledPolarizations & { start: number; end: number; step: number } {
  const { times: given, plus, cross } = record("waveform", waveform);
  const arrays = equallyLong({ times: given, plus, cross }, limit);
  for (const name of ["plus", "cross"] as const) finiteValues(name, arrays[name]);
  const { times } = arrays;
  const [start = 0, end = 0] = [times[0], times.at(-1)];
  const step = (end - start) / (times.length - 1);
  const strays = (time: number, index: number): boolean =>
    !(Math.abs(time - start - index * step) <= 1e-3 * step);
  if (step > 0 && !times.some(strays)) return { ...arrays, start, end, step };
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: "The waveform's times do not ascend in equal steps.",
    remedy: "Give two or more samples on a uniform grid, as polarizations makes with deltaT.",
  });
}

function samplesIn(name: string, seconds: unknown, step: number, longest: number): number {
  if (typeof seconds === "number" && seconds >= 0 && seconds <= longest) {
    return Math.round(seconds / step);
  }
  throw invalid(name, seconds, `a duration from 0 to ${longest} s`);
}

/** Tapers both ends and pads with zeros, so that a Fourier transform sees no edges. */
export function conditionPolarizations(
  waveform: SampledPolarizations,
  options: ConditioningOptions = {},
): SampledPolarizations {
  const known = ["taperStart", "taperEnd", "buffer", "padToPowerOfTwo"] as const;
  const { taperStart, taperEnd, buffer } = knownOptions("conditionPolarizations", options, known);
  const { start, end, step, ...given } = uniformlySampled(waveform, MOST_SAMPLES);
  const peak = Math.min(Math.max(0, start), end);
  const rise = samplesIn("taperStart", taperStart ?? (peak - start) / 10, step, end - start);
  const fall = samplesIn("taperEnd", taperEnd ?? (end - peak) / 10, step, end - start);
  const lead = samplesIn("buffer", buffer ?? 0, step, MOST_SAMPLES * step);
  const used = lead + given.times.length;
  const pad = flag("padToPowerOfTwo", options.padToPowerOfTwo, true);
  const length = pad ? 2 ** Math.ceil(Math.log2(used)) : used;
  withinLimit("The padded length", length, MOST_SAMPLES, "Shorten the buffer or the waveform.");
  const result = zeroPolarizations(length);
  for (const name of ["plus", "cross"] as const) {
    result[name].set(given[name], lead);
    wasm().taperEnds(result[name].subarray(lead, used), rise, fall);
  }
  const times = new Float64Array(length).map((_, index) => start + (index - lead) * step);
  return { times, ...result };
}

/** The continuous Fourier transform in 1/Hz, from 0 Hz to Nyquist's, with phases about t = 0. */
export function fourierTransform(waveform: SampledPolarizations): Spectrum {
  const { start, step, plus, cross } = uniformlySampled(waveform, LONGEST_TRANSFORM);
  const transform = (samples: Float64Array): ComplexArray =>
    halves(inRange(wasm().continuousTransform(samples, start, step)));
  const frequencies = transformFrequencies(plus.length, step);
  return { frequencies, plus: transform(plus), cross: transform(cross) };
}
