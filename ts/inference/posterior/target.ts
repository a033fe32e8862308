/**
 * The sampler's target: ln L on the unit cube, and the way from its points to samples of every
 * parameter.
 */

import type { Freeable } from "../../runtime/ownership.js";
import type { Params } from "../../types.js";
import type { Space } from "../space.js";

export type Table = Record<string, Float64Array>;

/** Points of the cube end to end, and the target's values there. */
export interface Evaluated {
  readonly points: Float64Array;
  readonly values: Float64Array;
}

/**
 * The adapted state of a target: its extrinsic proposal and its relative binning. A checkpoint
 * holds it.
 */
export interface Tuning {
  /** The sampler's round in which it was made. */
  readonly round: number;
  /** The proposal of the extrinsic parameters, as Rust encodes it. Checkpoints have this key. */
  readonly views: Uint8Array;
  /**
   * The reference source of the relative binning, with its `logLikelihood`. It is used only if it
   * is loud.
   */
  readonly reference?: Params | undefined;
  readonly isBinned: boolean;
}

export interface Target extends Freeable {
  readonly space: Space;
  /** How many values a point has. The first is ln L. */
  readonly width: number;
  /** How many chains explore it. */
  readonly population: number;
  /** The parameters that it integrates over. */
  readonly integrated: readonly string[];
  tuning: Tuning | undefined;
  evaluate(points: Float64Array, count: number, round: number): Promise<Float64Array>;
  /** Learns from a population at the inverse temperature `beta`. */
  adapt(population: Evaluated, beta: number, round: number): Promise<void>;
  /** The parameters, with `logLikelihood` as the target has it. */
  tableOf(evaluated: Evaluated): Table;
  /**
   * Every parameter with the exact `logLikelihood`, and the log importance weights: the exact ln L
   * less the target's.
   */
  finish(table: Table): Promise<{ table: Table; logRatios: Float64Array }>;
}

/** One column of rows that are `width` wide. */
export function columnAt(rows: Float64Array, width: number, index: number): Float64Array {
  const column = new Float64Array(rows.length / width);
  for (let row = 0; row < column.length; row++) column[row] = rows[row * width + index] as number;
  return column;
}

export function tableOfRows(rows: readonly Params[]): Table {
  const column = (name: string): Float64Array => Float64Array.from(rows, (row) => row[name] ?? NaN);
  return Object.fromEntries(Object.keys(rows[0] ?? {}).map((name) => [name, column(name)]));
}

/** The first index and the length of each run of at most `size` among `count` rows. */
export function runs(count: number, size: number): [first: number, length: number][] {
  return Array.from({ length: Math.ceil(count / size) }, (_, index) => [
    index * size,
    Math.min(size, count - index * size),
  ]);
}
