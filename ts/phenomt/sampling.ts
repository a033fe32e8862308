/**
 * Samples on their way through wasm, a chunk at a time, so that a signal of any length takes no
 * more memory than its result.
 */

import { floats, frequencyOf, invalid, knownOptions, positive, withinLimit } from "../arguments.js";
import { LANES } from "../arrays.js";
import { ChirpwaveError } from "../errors.js";
import { perInstance, SharedRows } from "../runtime/ownership.js";
import type { Wasm } from "../runtime/wasm.js";
import { MOST_SAMPLES } from "../waveforms/time-domain.js";

const MOST_VALUES = 2 ** 28;
const CHUNK = 4096;

/** Give one of `fMin` and `tMin`, and one of `deltaT` and `samplesPerCycle`. */
export interface GridOptions {
  /** The frequency of the (2,2) mode at the start, in Hz. */
  readonly fMin?: number | undefined;
  /** The time of the start, in seconds. It is negative: the peak is at 0. */
  readonly tMin?: number | undefined;
  /** The step of a uniform grid, in seconds. */
  readonly deltaT?: number | undefined;
  /** For an adaptive grid, the samples in a Newtonian cycle of the (2,2) mode. phentax takes 12. */
  readonly samplesPerCycle?: number | undefined;
  /** Keeps only this many seconds at the end. By default nothing is cut. */
  readonly observationTime?: number | undefined;
}

export function timeOf(name: string, value: unknown): number {
  if (typeof value === "number" && Math.abs(value) <= 1e18) return value;
  throw invalid(name, value, "a time in seconds, from -1e18 to 1e18");
}

export function notBoth<T extends object>(options: T, ...names: [keyof T, keyof T]): void {
  if (names.some((name) => options[name] === undefined)) return;
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `Both ${names.join(" and ")} are given.`,
    remedy: "Give one of them.",
  });
}

/** The options as Rust reads them, where 0 stands for what was not given. */
export function extentOf(options: GridOptions): Record<keyof GridOptions, number> {
  const known = ["fMin", "tMin", "deltaT", "samplesPerCycle", "observationTime"] as const;
  const { fMin, tMin, deltaT, samplesPerCycle, observationTime } = knownOptions(
    "The grid",
    options,
    known,
  );
  notBoth(options, "fMin", "tMin");
  notBoth(options, "deltaT", "samplesPerCycle");
  const adaptive = samplesPerCycle !== undefined;
  return {
    fMin: tMin === undefined ? frequencyOf("fMin", fMin) : 0,
    tMin: timeOf("tMin", tMin ?? 0),
    deltaT: adaptive ? 0 : timeOf("deltaT", positive("deltaT", deltaT)),
    samplesPerCycle: adaptive ? positive("samplesPerCycle", samplesPerCycle) : 0,
    observationTime:
      observationTime === undefined ? Infinity : positive("observationTime", observationTime),
  };
}

/** A caller's times, checked. */
export function timesOf(times: ArrayLike<number>): Float64Array {
  const values = floats("times", times);
  withinLimit("The number of times", values.length, MOST_SAMPLES, "Split the grid.");
  for (let index = 0; index < values.length; index++) {
    if (!(Math.abs(values[index] as number) <= 1e18)) timeOf(`times[${index}]`, values[index]);
  }
  return values;
}

export function countOf(grid: Wasm.PhenomTGrid): number {
  const remedy = "Start later, take a longer deltaT, or give an observationTime.";
  return withinLimit("The number of samples", grid.count(), MOST_SAMPLES, remedy);
}

/** Refuses a result of too many arrays of this length. */
export function checkSize(arrays: number, length: number): void {
  const remedy = "Ask for fewer times, rows or modes at once.";
  withinLimit("The count of numbers in the result", arrays * length, MOST_VALUES, remedy);
}

const theBuffer = perInstance(() => new SharedRows(5, CHUNK));

/**
 * Calls `fill` on each chunk of the times, and copies row i of the buffer to `outputs[i]` where
 * there is one. Row 0 holds the times.
 */
export function sample(
  times: Float64Array | Wasm.PhenomTGrid,
  outputs: readonly (Float64Array | undefined)[],
  fill?: (buffer: Wasm.Floats, count: number) => void,
): void {
  const buffer = theBuffer();
  const length = times instanceof Float64Array ? times.length : times.count();
  for (let first = 0; first < length; first += CHUNK) {
    const count = Math.min(CHUNK, length - first);
    if (times instanceof Float64Array) {
      buffer.row(0).set(times.subarray(first, first + count));
      buffer.row(0).fill(times[length - 1] as number, count, count + LANES);
    } else {
      times.write(buffer.floats, first, count);
    }
    fill?.(buffer.floats, count);
    for (const [row, output] of outputs.entries()) {
      output?.set(buffer.row(row).subarray(0, count), first);
    }
  }
}
