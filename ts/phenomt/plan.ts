import { invalid } from "../arguments.js";
import { Batch, CHUNK, stagedRows, stageRow } from "../parameters/rows.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import { borrowing, disposedError } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Columns, Params } from "../types.js";
import { existingDerivatives } from "../waveforms/derivatives.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import { planOnWorker } from "../waveforms/recipes.js";
import {
  type TimePolarizations,
  type TimePolarizationsBatch,
  zeroPolarizations,
} from "../waveforms/time-domain.js";
import { checkSize, sample } from "./sampling.js";

/** The model as Rust and workers read it. It has `fRef` or `tRef`. */
export type PhenomTSettings = Wasm.IMRPhenomTHM;

export const recipeOf = (options: PhenomTSettings): WaveformRecipe => ({
  name: "IMRPhenomTHM",
  options,
});

/** Zeroed output for a batch, if it is within the limit. */
function emptyTimeBatch(rows: number, times: number): TimePolarizationsBatch {
  checkSize(2 * rows, times);
  return { ...zeroPolarizations(rows * times), valid: new Uint8Array(rows) };
}

/** IMRPhenomTHM at one set of times. */
export class TimePlan implements Disposable {
  readonly #settings: PhenomTSettings;
  #kept: Float64Array | undefined;

  /** @internal Plans come from a model's `plan`. */
  constructor(settings: PhenomTSettings, times: Float64Array) {
    this.#settings = settings;
    this.#kept = times;
  }

  get #times(): Float64Array {
    if (!this.#kept) throw disposedError("plan");
    return this.#kept;
  }

  /** A copy of the times, in seconds. */
  get times(): Float64Array {
    return this.#times.slice();
  }

  /** h+ and hx. Given `out`, it writes there and allocates no arrays. */
  evaluate(params: Params, out?: TimePolarizations): TimePolarizations {
    const { length } = this.#times;
    const fits = (array: unknown): boolean =>
      array instanceof Float64Array && array.length === length;
    if (out !== undefined && !(fits(out?.plus) && fits(out.cross))) {
      throw invalid("out", out, `{ plus, cross } of Float64Array(${length})`);
    }
    const { PhenomT, Needs } = wasm();
    const source = new PhenomT(this.#settings, stagedRows(), stageRow(params), Needs.Observer);
    return this.#write(source, out ?? zeroPolarizations(length));
  }

  evaluateBatch(columns: Columns): TimePolarizationsBatch {
    const [batch, { length }] = [new Batch(columns), this.#times];
    const result = emptyTimeBatch(batch.length, length);
    for (let index = 0; index < batch.length; index++) {
      const first = index - (index % CHUNK);
      if (index === first) batch.stage(first);
      const source = wasm().PhenomT.ofRow(this.#settings, stagedRows(), batch.given, first, index);
      if (!source) continue;
      const row = (all: Float64Array): Float64Array =>
        all.subarray(index * length, (index + 1) * length);
      this.#write(source, { plus: row(result.plus), cross: row(result.cross) });
      result.valid[index] = 1;
    }
    return result;
  }

  /** The exact derivatives of h+ and hx by each parameter that they depend on, as it was spelled. */
  jacobian(params: Params): Record<string, TimePolarizations> {
    const [{ PhenomTSlopes, Needs }, { length }] = [wasm(), this.#times];
    const given = stageRow(params);
    const names = PhenomTSlopes.variables(given);
    checkSize(2 * names.length, length);
    const by = (name: string): [string, TimePolarizations] => {
      const index = names.indexOf(name);
      const slopes = new PhenomTSlopes(this.#settings, stagedRows(), given, Needs.Observer, index);
      return [name, this.#write(slopes, zeroPolarizations(length))];
    };
    return existingDerivatives((held) =>
      Object.fromEntries(names.filter((name) => !held.includes(name)).map(by)),
    );
  }

  /** @internal What a worker rebuilds it from. */
  get workerRecipe(): WorkerRecipe {
    return planOnWorker(recipeOf(this.#settings), this.#times);
  }

  /** Lets go of its times. */
  dispose(): void {
    this.#kept = undefined;
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #write(source: Wasm.PhenomT | Wasm.PhenomTSlopes, out: TimePolarizations): TimePolarizations {
    borrowing(source, () => {
      const outputs = [undefined, out.plus, out.cross];
      sample(this.#times, outputs, (buffer, count) => source.polarizations(buffer, count));
    });
    return out;
  }
}
