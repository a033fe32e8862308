/** The integral of crates/inference/src/extrinsic/modes, as a worker runs it. */

import type { Engine } from "../../likelihood/engine.js";
import { Batch, stagedRows, stageRow } from "../../parameters/rows.js";
import { type Wasm, wasm } from "../../runtime/wasm.js";
import type { Params } from "../../types.js";
import { Space } from "../space.js";
import type { Split } from "./split.js";
import { type IntegralTasks, type Table, type Tuning, tableOfRows } from "./target.js";

/** An extrinsic sample costs little beside such a waveform, so an integral rests on many. */
const EXTRINSIC_SAMPLES = { least: 64, effective: 7 };
/** Half the squared SNR of the faintest template that the data are binned about. */
const LEAST_SCORE = 30;

export class ModeIntegralTasks implements IntegralTasks {
  readonly #engine: Engine;
  readonly #integral: Wasm.ExtrinsicModeIntegral;
  #tuning: Tuning | undefined;
  #isBinned = false;

  /** It takes over the engine. */
  constructor(engine: Engine, { outer, extrinsic, timing, marginals, byMode }: Split) {
    const spaces = [new Space(outer), new Space(extrinsic), new Space(timing)] as const;
    this.#engine = engine;
    try {
      this.#integral = new (wasm().ExtrinsicModeIntegral)(
        engine.kernel.handle,
        spaces[0].handle,
        spaces[1].handle,
        spaces[2].handle,
        marginals,
        byMode?.mirrored !== undefined,
      );
    } finally {
      for (const space of spaces) space.free();
    }
  }

  /** It bins the data about the first candidate, if the bins serve the others too. */
  firstTuning(count: number, candidates: readonly Params[], tolerance: number): Tuning {
    const score = candidates[0]?.logLikelihood ?? 0;
    const byMode = { tolerance, candidates };
    const tuning = {
      round: 0,
      views: this.#integral.priorProposal(count),
      isBinned: false,
      byMode,
    };
    this.#tune(tuning);
    this.#isBinned =
      tolerance > 0 &&
      score >= LEAST_SCORE &&
      this.#integral.binAbout(stagedRows(), stageRow(candidates[0] as Params));
    if (!this.#isBinned) return tuning;
    // A source of the sampler takes the template's place once it fits nearly as well.
    const reference = { ...candidates[0], logLikelihood: 0.85 * score };
    this.#tuning = { ...tuning, isBinned: true, reference };
    return this.#tuning;
  }

  nextTuning(tuning: Tuning, values: Float64Array, beta: number, seed: bigint): Tuning {
    this.#tune(tuning);
    const stream = BigInt(tuning.round) << 32n;
    const views = this.#integral.nextProposal(values, beta, EXTRINSIC_SAMPLES, seed, stream);
    this.#tuning = { ...tuning, round: -1 };
    return { ...tuning, views, isBinned: this.#isBinned };
  }

  evaluate(
    tuning: Tuning,
    points: Float64Array,
    count: number,
    seed: bigint,
    stream: bigint,
  ): Float64Array {
    this.#tune(tuning);
    return this.#integral.integrate(points, count, seed, stream);
  }

  exact(table: Table): Float64Array {
    return this.#engine.evaluatePlainly(table);
  }

  free(): void {
    this.#integral.free();
    this.#engine.free();
  }

  #tune(tuning: Tuning): void {
    if (tuning.round === this.#tuning?.round) return;
    this.#integral.setProposal(tuning.views);
    const { reference, byMode } = tuning;
    if (byMode && !this.#tuning) {
      const { tolerance, candidates } = byMode;
      this.#integral.allowBins(tolerance, 2 * (candidates[0]?.logLikelihood ?? 0));
      const batch = new Batch(tableOfRows(candidates));
      if (candidates.length > 1)
        this.#integral.setRivals(stagedRows(), batch.given, batch.stage(0));
    }
    if (reference && reference.logLikelihood !== this.#tuning?.reference?.logLikelihood)
      this.#isBinned = this.#integral.binAbout(stagedRows(), stageRow(reference));
    this.#tuning = tuning;
  }
}
