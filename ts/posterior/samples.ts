/** Equally weighted samples, and their summaries. */

import { equallyLong, finite, invalid, record } from "../arguments.js";
import { finiteArray } from "../arrays.js";
import { wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";

/** A column for each parameter, all of one length. Every row has the same weight. */
export type Samples = Readonly<Record<string, Float64Array | readonly number[]>>;

/** The 5%, 50% and 95% quantiles. */
export interface CredibleInterval {
  readonly lower: number;
  readonly median: number;
  readonly upper: number;
}

const MOST_POSTERIOR_SAMPLES = 2 ** 22;

/** The named columns, by default all, which must have one length and at least one row. */
export function columnsOf(
  samples: Samples,
  names?: readonly string[],
): Record<string, Float64Array> {
  const all = Object.keys(record("samples", samples));
  const absent = names?.find((name) => !all.includes(name));
  if (absent !== undefined) throw invalid(`samples.${absent}`, undefined, "samples that have it");
  const chosen = Object.fromEntries((names ?? all).map((name) => [name, samples[name]]));
  const columns = equallyLong(chosen, MOST_POSTERIOR_SAMPLES);
  if (countOf(columns) === 0 && names?.length !== 0)
    throw invalid("The number of samples", 0, "at least one");
  return columns;
}

export function finiteColumnsOf(
  samples: Samples,
  names?: readonly string[],
): Record<string, Float64Array> {
  const columns = columnsOf(samples, names);
  for (const [name, column] of Object.entries(columns)) finiteArray(name, column);
  return columns;
}

export const countOf = (samples: Samples): number => Object.values(samples)[0]?.length ?? 0;

export const varies = (column: Samples[string]): boolean =>
  column.some((value) => value !== column[0]);

export function rowOf(samples: Samples, row: number): Record<string, number> {
  return Object.fromEntries(
    Object.entries(samples).map(([name, column]) => [name, column[row] as number]),
  );
}

/** One source as a table of one row. */
export function tableOf(source: Params): Record<string, Float64Array> {
  return Object.fromEntries(
    Object.entries(source).map(([name, value]) => [name, Float64Array.of(value)]),
  );
}

/** At most `most` values, from rows that are evenly spread. */
export function thinned(column: Float64Array, most: number): Float64Array {
  if (column.length <= most) return column;
  const at = (_: unknown, row: number): number =>
    column[Math.floor((row * column.length) / most)] as number;
  return Float64Array.from({ length: most }, at);
}

export function quantilesOf<const P extends readonly number[]>(
  column: Float64Array,
  probabilities: P,
): { [K in keyof P]: number } {
  const found = wasm().quantiles(column, column.length, Float64Array.from(probabilities));
  return [...found] as { [K in keyof P]: number };
}

export const INTERVAL = [0.05, 0.5, 0.95] as const;

/** The angles whose range has no ends, with their periods. */
export const PERIODS: ReadonlyMap<string, number> = new Map([
  ["ra", 2 * Math.PI],
  ["azimuth", 2 * Math.PI],
  ["phase_c", 2 * Math.PI],
  ["psi", Math.PI],
  ["phi_12", 2 * Math.PI],
  ["phi_jl", 2 * Math.PI],
]);

/** The column in one piece, if it is of an angle that lies across the ends of its range. */
export function unwrapped(name: string, column: Float64Array): Float64Array {
  const period = PERIODS.get(name);
  return period ? wasm().unwrappedAngles(column, period) : column;
}

/**
 * The median and the central 90% of each column, interpolated as NumPy's `quantile` does. The
 * interval of an angle lies on the circle, so it may begin below 0 or end above the period.
 */
export function summarizeSamples(samples: Samples): Record<string, CredibleInterval> {
  const entries = Object.entries(finiteColumnsOf(samples)).map(([name, column]) => {
    const [lower, median, upper] = quantilesOf(unwrapped(name, column), INTERVAL);
    return [name, { lower, median, upper }];
  });
  return Object.fromEntries(entries);
}

/**
 * For each parameter that has a true value and is not fixed, the share of its samples below that
 * value. Over injections drawn from the prior these are uniform, which `ppTest` tests.
 */
export function credibleLevels(samples: Samples, truth: Params): Record<string, number> {
  const names = Object.keys(record("truth", truth)).filter((name) =>
    Object.hasOwn(record("samples", samples), name),
  );
  const columns = Object.entries(finiteColumnsOf(samples, names)).filter(([, column]) =>
    varies(column),
  );
  const levels = columns.map(([name, column]) => {
    const value = finite(`truth.${name}`, truth[name]);
    return [name, column.filter((sample) => sample < value).length / column.length];
  });
  return Object.fromEntries(levels);
}
