/** The integral of crates/inference/src/extrinsic, as a worker runs it. */

import { type Design, Engine, orImpossible } from "../../likelihood/engine.js";
import { Batch } from "../../parameters/rows.js";
import type { Builder } from "../../pool/protocol.js";
import { borrowing, type Freeable } from "../../runtime/ownership.js";
import { type Wasm, wasm } from "../../runtime/wasm.js";
import type { Params } from "../../types.js";
import type { WaveformRecipe } from "../../waveforms/recipes.js";
import { Space } from "../space.js";
import type { Split } from "./split.js";
import type { Table, Tuning } from "./target.js";

/** The fewest views of an integral. Without bins the waveform costs more than they do. */
const LEAST_VIEWS = { binned: 24, full: 72 };

export class IntegralTasks implements Freeable {
  readonly #engine: Engine;
  readonly #outer: Space;
  readonly #integral: Wasm.ExtrinsicIntegral;
  readonly #width: number;
  #tuning: Tuning | undefined;
  #isBinned = false;

  /** It takes over the engine, which must have the split's marginals. */
  constructor(engine: Engine, { outer, views, timing, marginals }: Split) {
    const { ExtrinsicIntegral } = wasm();
    this.#engine = engine;
    this.#outer = new Space(outer);
    this.#width = ExtrinsicIntegral.fields().length + views.axes.length;
    this.#integral = borrowing(new Space(views), (seen) =>
      borrowing(
        new Space(timing),
        (time) => new ExtrinsicIntegral(engine.kernel.handle, seen.handle, time.handle, marginals),
      ),
    );
  }

  firstTuning(count: number): Tuning {
    return { round: 0, views: this.#integral.blindViews(count), isBinned: false };
  }

  /** From the values of a population, and perhaps with a new reference. */
  nextTuning(tuning: Tuning, values: Float64Array, beta: number, seed: bigint): Tuning {
    this.#tune(tuning);
    const least = LEAST_VIEWS[this.#isBinned ? "binned" : "full"];
    const views = this.#integral.nextViews(values, beta, least, seed, BigInt(tuning.round) << 32n);
    this.#tuning = { ...tuning, round: -1 };
    return { ...tuning, views, isBinned: this.#isBinned };
  }

  /** Each point takes a stream of its own, from `stream` on. */
  evaluate(
    tuning: Tuning,
    points: Float64Array,
    count: number,
    seed: bigint,
    stream: bigint,
  ): Float64Array {
    this.#tune(tuning);
    const { columns, allowed } = this.#outer.place(points, count);
    const [batch, values] = [new Batch(columns, true), new Float64Array(count * this.#width)];
    const { kernel } = this.#engine;
    const integrate = (row: number): number => {
      const staged = kernel.stage(this.#engine.complete(batch.row(row)));
      const own = this.#integral.integrate(kernel.handle, ...staged, seed, stream + BigInt(row));
      values.set(own, row * this.#width);
      return own[0] as number;
    };
    allowed.forEach((isAllowed, row) => {
      values[row * this.#width] = isAllowed ? orImpossible(() => integrate(row)) : -Infinity;
    });
    return values;
  }

  /** ln L on every frequency, with nothing marginalised. */
  exact(table: Table): Float64Array {
    return this.#engine.evaluatePlainly(table);
  }

  free(): void {
    for (const own of [this.#integral, this.#outer, this.#engine]) own.free();
  }

  #tune(tuning: Tuning): void {
    if (tuning.round === this.#tuning?.round) return;
    this.#integral.setViews(tuning.views);
    const { reference } = tuning;
    if (reference && reference.logLikelihood !== this.#tuning?.reference?.logLikelihood)
      this.#isBinned = this.#focus(reference);
    this.#tuning = tuning;
  }

  #focus(reference: Params): boolean {
    const { kernel } = this.#engine;
    return this.#integral.focus(kernel.handle, ...kernel.stage(this.#engine.complete(reference)));
  }
}

interface IntegralRecipe {
  readonly design: Design<WaveformRecipe>;
  readonly split: Split;
}

export const INTEGRAL_TASKS: Builder<IntegralRecipe, IntegralTasks> = {
  kind: "integral",
  build: ({ design, split }) => new IntegralTasks(Engine.fromRecipe(design), split),
};
