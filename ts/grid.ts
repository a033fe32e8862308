/** Finding times and frequencies on a grid, where rounding must not cost a sample. */

import { finite, invalid } from "./arguments.js";
import { ChirpwaveError } from "./errors.js";
import type { Span } from "./types.js";

export interface TimeGrid {
  readonly startTime: number;
  readonly deltaT: number;
  readonly length: number;
}

/** Frequencies this close, relatively, differ only by rounding. */
const ROUNDING = 1e-12;

export const endOf = ({ startTime, deltaT, length }: TimeGrid): number =>
  startTime + length * deltaT;

/** A time for a message: to the microsecond, which hides rounding. */
export const shownTime = (time: number): string => String(Number(time.toFixed(6)));

export const shownSpan = ({ start, end }: Span): string =>
  `GPS ${shownTime(start)} to ${shownTime(end)}`;

/** How many steps lead from `from` to `to`: a whole number if rounding is all that is amiss. */
export function stepsBetween(from: number, to: number, deltaT: number): number {
  const steps = (to - from) / deltaT;
  // Doubles resolve 2e-7 s at GPS times, and a start time may have been rounded more than once.
  const resolution = 4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
  const nearest = Math.round(steps);
  return Math.abs(steps - nearest) <= 1e-6 + resolution / deltaT ? nearest + 0 : steps;
}

/** The samples from the one that `start` falls in, up to but without the one that `end` falls in. */
export function samplesOf(grid: TimeGrid, { start, end }: Span): { first: number; count: number } {
  const first = Math.floor(stepsBetween(grid.startTime, start, grid.deltaT));
  const steps = stepsBetween(start, end, grid.deltaT);
  if (Number.isInteger(steps)) return { first, count: steps };
  return { first, count: Math.floor(stepsBetween(grid.startTime, end, grid.deltaT)) - first };
}

/** The same, for a span that must lie on the grid, which messages call `subject`. */
export function samplesWithin(
  grid: TimeGrid,
  span: Span,
  subject: string,
): { first: number; count: number } {
  const { first, count } = samplesOf(grid, span);
  if (!(span.end > span.start) || count < 1) {
    throw new ChirpwaveError("INVALID_ARGUMENT", {
      problem: `There is no sample from ${shownSpan(span)}.`,
      remedy: "Give an end that is at least one sample after the start.",
      value: span.end,
    });
  }
  if (first >= 0 && first + count <= grid.length) return { first, count };
  const covered = shownSpan({ start: grid.startTime, end: endOf(grid) });
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `${subject} covers ${covered}, but ${shownSpan(span)} is needed.`,
    remedy: "Choose times inside the data, or data that covers them.",
    value: first < 0 ? span.start : span.end,
  });
}

/** The parts of `spans` that lie on the grid. */
export function clipped<T extends Span>(spans: readonly T[], grid: TimeGrid): T[] {
  const from = grid.startTime;
  const to = endOf(grid);
  return spans
    .map((span) => ({ ...span, start: Math.max(span.start, from), end: Math.min(span.end, to) }))
    .filter(({ start, end }) => stepsBetween(start, end, grid.deltaT) > 0);
}

/** 0, `step`, 2 `step`, ... after `origin`. */
export function evenGrid(length: number, step: number, origin = 0): Float64Array {
  const grid = new Float64Array(length);
  for (let index = 0; index < length; index++) grid[index] = origin + index * step;
  return grid;
}

/** Those of the one-sided transform of `length` samples, from 0 Hz to the Nyquist frequency. */
export const transformFrequencies = (length: number, deltaT: number): Float64Array =>
  evenGrid(Math.floor(length / 2) + 1, 1 / (length * deltaT));

/** Refuses frequencies that are not finite, are negative or do not rise. */
export function requireAscending(name: string, frequencies: Float64Array): Float64Array {
  if (frequencies.length === 0) throw invalid(`The length of ${name}`, 0, "at least one frequency");
  let previous = -Number.MIN_VALUE;
  for (let index = 0; index < frequencies.length; index++) {
    const frequency = frequencies[index] as number;
    if (!(frequency > previous && frequency < Infinity)) {
      throw invalid(`${name}[${index}]`, frequency, "finite frequencies that rise from 0 or more");
    }
    previous = frequency;
  }
  return frequencies;
}

function countBelow(frequencies: Float64Array, limit: number): number {
  let low = 0;
  let high = frequencies.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((frequencies[middle] as number) < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The range of indices from `fMin` to `fMax`, both included, which `frequencies` must cover. */
export function bandOf(
  frequencies: Float64Array,
  [fMin, fMax]: readonly [number, number],
  subject: string,
  highest = frequencies.at(-1) as number,
): [number, number] {
  const lowest = frequencies[0] as number;
  finite("fMin", fMin);
  if (finite("fMax", fMax) < fMin) throw invalid("fMax", fMax, `at least fMin, ${fMin}`);
  if (fMin < lowest * (1 - ROUNDING) || fMax > highest * (1 + ROUNDING)) {
    throw new ChirpwaveError("OUT_OF_RANGE", {
      problem: `${subject} covers ${lowest} to ${highest} Hz, but ${fMin} to ${fMax} Hz is needed.`,
      remedy: "Narrow the band.",
      value: fMin < lowest ? fMin : fMax,
    });
  }
  const first = countBelow(frequencies, fMin * (1 - ROUNDING));
  const end = countBelow(frequencies, fMax * (1 + ROUNDING) + Number.MIN_VALUE);
  if (end > first) return [first, end];
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `${subject} has no frequency from ${fMin} to ${fMax} Hz.`,
    remedy: "Widen the band.",
    value: fMin,
  });
}
