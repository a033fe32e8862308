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
  /** For bins that are chosen mode by mode: the error that ln L may have, and the templates that fit, the best first. */
  readonly byMode?:
    | { readonly tolerance: number; readonly candidates: readonly Params[] }
    | undefined;
}

/** An integral over the extrinsic parameters, as a worker runs it. */
export interface IntegralTasks extends Freeable {
  /** With `count` draws from the prior. `candidates` are sources that a search has found, the best first. */
  firstTuning(count: number, candidates: readonly Params[], tolerance: number): Tuning;
  /** Fits the next extrinsic proposal to a population, and bins the data anew if the reference has changed. */
  nextTuning(tuning: Tuning, values: Float64Array, beta: number, seed: bigint): Tuning;
  /** The values of `count` points, with random numbers from the streams that begin at `stream`. */
  evaluate(
    tuning: Tuning,
    points: Float64Array,
    count: number,
    seed: bigint,
    stream: bigint,
  ): Float64Array;
  /** ln L on every frequency, with nothing marginalised. */
  exact(table: Table): Float64Array;
}

export interface Target extends Freeable {
  readonly space: Space;
  /** How many values a point has. The first is ln L. */
  readonly width: number;
  /** How many chains explore it. */
  readonly population: number;
  /** The parameters that it integrates over. */
  readonly integrated: readonly string[];
  /** Whether a few draws in ten thousand are to be expected to have a far greater weight than the rest. */
  readonly hasHeavyTails?: boolean;
  tuning: Tuning | undefined;
  /** Takes the sources that a search has found, before anything is evaluated. */
  begin?(candidates: readonly Params[]): Promise<void>;
  /** Whether it leaves out masses or times that a run with this evidence may need. */
  isTooNarrow?(logEvidence: number): boolean;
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
