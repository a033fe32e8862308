import { Batch } from "../parameters/rows.js";
import type { Columns, Params } from "../types.js";
import type { Gradient } from "./engine.js";
import type { Likelihood } from "./likelihood.js";

/** ln L = 0 everywhere, so that a sampler returns its prior. */
export class ZeroLikelihood implements Likelihood, Disposable {
  evaluate(_params?: Params): number {
    return 0;
  }

  evaluateBatch(columns: Columns): Float64Array {
    return new Float64Array(new Batch(columns, true).length);
  }

  gradient(params: Params = {}): Gradient {
    return { value: 0, gradient: Object.fromEntries(Object.keys(params).map((name) => [name, 0])) };
  }

  /** It holds nothing, and has this only to stand in for another likelihood. */
  dispose(): void {}

  [Symbol.dispose](): void {}
}
