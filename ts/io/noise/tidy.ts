/** The rows of a saved curve put in order, without repeats and without filler. */

import { ambiguousFile, invalidFile } from "../faults.js";
import type { Rows } from "./curve.js";

export interface Points {
  readonly frequencies: Float64Array;
  readonly values: Float64Array;
}

/** How far, relatively, a frequency may step back, as in a curve traced from a figure. */
const MOST_STEP_BACK = 0.05;
/** How far the values at one frequency may differ, as when frequencies were printed too short. */
const MOST_DISAGREEMENT = 1.25;
/** A constant at the edge that is this many times off its neighbour is not a measurement. */
const FILLER_FACTOR = 1e6;

export const isUsable = (value: number): boolean => value > 0 && value < Infinity;

/** The indices of the rows, by rising frequency. */
function orderOf({ frequencies, placeOf }: Rows, label: string): Uint32Array {
  const bad = frequencies.findIndex((frequency) => !(frequency >= 0 && frequency < Infinity));
  if (bad >= 0) {
    const problem = `The frequency in ${placeOf(bad)} of ${label} is ${frequencies[bad]}.`;
    throw invalidFile(problem, "Give a one-sided spectrum, with frequencies in Hz.");
  }
  const at = (row: number): number => frequencies[row] as number;
  const order = Uint32Array.from(frequencies.keys());
  const rises = frequencies.reduce(
    (sum, f, row) => sum + Math.sign(f - at(Math.max(0, row - 1))),
    0,
  );
  if (rises < 0) order.reverse();
  let [highest, isSorted] = [0, true];
  for (const row of order) {
    if (at(row) < highest * (1 - MOST_STEP_BACK)) {
      throw ambiguousFile(
        `The frequencies of ${label} turn back at ${placeOf(row)}, between ${highest} and ${at(row)} Hz: it may hold several curves, or not be a spectrum.`,
        "Give one curve, in order of frequency.",
      );
    }
    isSorted &&= at(row) >= highest;
    highest = Math.max(highest, at(row));
  }
  return isSorted ? order : order.sort((a, b) => at(a) - at(b));
}

/** One row for each frequency, ascending. */
export function ordered(rows: Rows, label: string): Points {
  const [frequencies, values] = [rows.frequencies.slice(), rows.values.slice()];
  let [count, repeats] = [0, 1];
  for (const row of orderOf(rows, label)) {
    const [frequency, value] = [rows.frequencies[row] as number, rows.values[row] as number];
    const before = values[count - 1] as number;
    if (frequency !== frequencies[count - 1]) {
      [frequencies[count], values[count], repeats] = [frequency, value, 1];
      count++;
    } else if (!isUsable(before) || !isUsable(value)) {
      if (isUsable(value)) values[count - 1] = value;
    } else if (Math.max(value / before, before / value) <= MOST_DISAGREEMENT) {
      values[count - 1] = before + (value - before) / ++repeats;
    } else {
      const problem = `${label} gives both ${before} and ${value} at ${frequency} Hz (${rows.placeOf(row)}).`;
      throw ambiguousFile(problem, "Keep one of the two rows.");
    }
  }
  return { frequencies: frequencies.subarray(0, count), values: values.subarray(0, count) };
}

/** How many values at the start are filler, such as 0, inf or 1 below the band. */
function fillerCount(values: Float64Array, typical: number): number {
  const first = values.findIndex(isUsable);
  const edge = values[first] as number;
  const end = values.findIndex((value, row) => row > first && value !== edge && isUsable(value));
  const leap = (from: number): number => Math.max(edge / from, from / edge);
  // The curve itself may be steep, so filler must be far from its typical value too.
  const isFiller =
    end >= 0 && leap(values[end] as number) >= FILLER_FACTOR && leap(typical) >= FILLER_FACTOR;
  return isFiller ? end : first;
}

/** The median of the distinct usable values, which repeated filler cannot shift. */
export function typicalValue(values: Float64Array): number {
  const distinct = values
    .filter((value, row) => isUsable(value) && value !== values[row - 1])
    .sort();
  return distinct[(distinct.length - 1) >> 1] ?? NaN;
}

export function withoutFiller({ frequencies, values }: Points): Points {
  // A flat curve between two fillers has them for most of its distinct values.
  const isPlausible = (value: number): boolean => value < 1e-10 && value > 1e-70;
  const typical = typicalValue(values.some(isPlausible) ? values.filter(isPlausible) : values);
  const [first, last] = [values, values.toReversed()].map((side) => fillerCount(side, typical)) as [
    number,
    number,
  ];
  const band = [first, Math.max(first + 1, values.length - last)] as const;
  return { frequencies: frequencies.subarray(...band), values: values.subarray(...band) };
}
