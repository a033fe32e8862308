/** The integral of crates/inference/src/extrinsic, as a worker runs it. */

import { type Design, Engine, orImpossible } from "../../likelihood/engine.js";
import { Batch } from "../../parameters/rows.js";
import type { Builder } from "../../pool/protocol.js";
import { borrowing } from "../../runtime/ownership.js";
import { type Wasm, wasm } from "../../runtime/wasm.js";
import type { Params } from "../../types.js";
import type { WaveformRecipe } from "../../waveforms/recipes.js";
import { Space } from "../space.js";
import { ModeIntegralTasks } from "./mode-integral.js";
import type { Split } from "./split.js";
import type { IntegralTasks, Table, Tuning } from "./target.js";

/**
 * The fewest extrinsic samples in one integral. Without relative binning the waveform dominates the
 * cost, so more samples add little.
 */
const LEAST_EXTRINSIC_SAMPLES = { binned: 24, full: 72 };
const EFFECTIVE_SAMPLES = 3.5;

class ComponentIntegralTasks implements IntegralTasks {
  readonly #engine: Engine;
  readonly #outer: Space;
  readonly #integral: Wasm.ExtrinsicIntegral;
  readonly #width: number;
  #tuning: Tuning | undefined;
  #isBinned = false;

  constructor(engine: Engine, { outer, extrinsic: extrinsicSpace, timing, marginals }: Split) {
    const { ExtrinsicIntegral } = wasm();
    this.#engine = engine;
    this.#outer = new Space(outer);
    this.#width = ExtrinsicIntegral.fields().length + extrinsicSpace.axes.length;
    this.#integral = borrowing(new Space(extrinsicSpace), (extrinsic) =>
      borrowing(
        new Space(timing),
        (time) =>
          new ExtrinsicIntegral(engine.kernel.handle, extrinsic.handle, time.handle, marginals),
      ),
    );
  }

  firstTuning(count: number): Tuning {
    return { round: 0, views: this.#integral.priorProposal(count), isBinned: false };
  }

  nextTuning(tuning: Tuning, values: Float64Array, beta: number, seed: bigint): Tuning {
    this.#tune(tuning);
    const least = LEAST_EXTRINSIC_SAMPLES[this.#isBinned ? "binned" : "full"];
    const proposal = this.#integral.nextProposal(
      values,
      beta,
      { least, effective: EFFECTIVE_SAMPLES },
      seed,
      BigInt(tuning.round) << 32n,
    );
    this.#tuning = { ...tuning, round: -1 };
    return { ...tuning, views: proposal, isBinned: this.#isBinned };
  }

  /** Integrates at each point. Point i uses the random stream `stream` + i. */
  evaluate(
    tuning: Tuning,
    points: Float64Array,
    count: number,
    seed: bigint,
    stream: bigint,
  ): Float64Array {
    this.#tune(tuning);
    const { columns, allowed } = this.#outer.place(points, count);
    const batch = new Batch(columns, true);
    const values = new Float64Array(count * this.#width);
    const { kernel } = this.#engine;
    const integrate = (row: number): number => {
      const staged = kernel.stage(this.#engine.complete(batch.row(row)));
      const rowValues = this.#integral.integrate(
        kernel.handle,
        ...staged,
        seed,
        stream + BigInt(row),
      );
      values.set(rowValues, row * this.#width);
      return rowValues[0] as number;
    };
    allowed.forEach((isAllowed, row) => {
      values[row * this.#width] = isAllowed ? orImpossible(() => integrate(row)) : -Infinity;
    });
    return values;
  }

  exact(table: Table): Float64Array {
    return this.#engine.evaluatePlainly(table);
  }

  free(): void {
    for (const resource of [this.#integral, this.#outer, this.#engine]) resource.free();
  }

  #tune(tuning: Tuning): void {
    if (tuning.round === this.#tuning?.round) return;
    this.#integral.setProposal(tuning.views);
    const { reference } = tuning;
    if (reference && reference.logLikelihood !== this.#tuning?.reference?.logLikelihood)
      this.#isBinned = this.#binAbout(reference);
    this.#tuning = tuning;
  }

  /** Sets up relative binning about the reference if that is loud, and says whether it did. */
  #binAbout(reference: Params): boolean {
    const { kernel } = this.#engine;
    return this.#integral.binAbout(
      kernel.handle,
      ...kernel.stage(this.#engine.complete(reference)),
    );
  }
}

/** It takes over the engine, which must have the split's marginals. */
export function integralTasks(engine: Engine, split: Split): IntegralTasks {
  return new (split.byMode ? ModeIntegralTasks : ComponentIntegralTasks)(engine, split);
}

interface IntegralRecipe {
  readonly design: Design<WaveformRecipe>;
  readonly split: Split;
}

export const INTEGRAL_TASKS: Builder<IntegralRecipe, IntegralTasks> = {
  kind: "integral",
  build: ({ design, split }) => integralTasks(Engine.fromRecipe(design), split),
};
