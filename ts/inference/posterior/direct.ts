/** Any likelihood as a target, with nothing assumed about it. */

import { joined } from "../../arrays.js";
import { hasFunctions } from "../../likelihood/fixed.js";
import { marginalisedNames } from "../../likelihood/kernel.js";
import { NetworkLikelihood } from "../../likelihood/likelihood.js";
import { Batch } from "../../parameters/rows.js";
import type { Executor } from "../../pool/executor.js";
import type { Params } from "../../types.js";
import type { Problem } from "../problem.js";
import type { Space } from "../space.js";
import { type Evaluated, runs, type Table, type Target, tableOfRows } from "./target.js";

/** The call can be cancelled after each batch of this many rows. */
const ROWS_PER_BATCH = 500;

export class DirectTarget implements Target {
  readonly space: Space;
  readonly width = 1;
  readonly population: number;
  readonly integrated: readonly string[];
  tuning = undefined;
  readonly #problem: Problem;
  readonly #executor: Executor;
  readonly #seed: bigint;
  readonly #ours: NetworkLikelihood | undefined;

  constructor(problem: Problem, executor: Executor, seed: bigint) {
    const { likelihood, space } = problem;
    this.space = space;
    this.population = 1500 + 100 * space.dimension;
    this.#problem = problem;
    this.#executor = executor;
    this.#seed = seed;
    this.#ours = likelihood instanceof NetworkLikelihood ? likelihood : undefined;
    this.integrated = this.#ours ? marginalisedNames(this.#ours.engine.design.marginals) : [];
  }

  async evaluate(points: Float64Array, count: number): Promise<Float64Array> {
    const { dimension } = this.space;
    const parts: Float64Array[] = [];
    for (const [first, length] of runs(count, ROWS_PER_BATCH)) {
      const some = points.subarray(first * dimension, (first + length) * dimension);
      parts.push(await this.#problem.valuesAt(some, this.#executor, length));
    }
    return joined(parts);
  }

  async adapt(): Promise<void> {}

  tableOf({ points, values }: Evaluated): Table {
    return { ...this.space.place(points, values.length).columns, logLikelihood: values };
  }

  /** Draws back what one of our likelihoods marginalises, and applies its fixed parameters. */
  async finish(table: Table): Promise<{ table: Table; logRatios: Float64Array }> {
    const batch = new Batch(table, true);
    const engine = this.#ours?.engine;
    const logRatios = new Float64Array(batch.length);
    const isMarginal = this.integrated.length > 0;
    if (!engine || !(isMarginal || hasFunctions(engine.design.fixed))) return { table, logRatios };
    const rows: Params[] = [];
    for (let index = 0; index < batch.length; index++) {
      await this.#executor.yieldToEvents();
      const row = batch.row(index);
      rows.push(isMarginal ? engine.recover(row, this.#seed, index) : engine.complete(row));
    }
    const whole = tableOfRows(rows);
    // A subclass may override `evaluate`, so its ln L cannot be computed without the
    // marginalisation.
    if (isMarginal && this.#problem.engine) whole.logLikelihood = engine.evaluatePlainly(whole);
    return { table: whole, logRatios };
  }

  free(): void {}
}
