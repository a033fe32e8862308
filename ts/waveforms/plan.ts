import { floats, invalid, withinLimit } from "../arguments.js";
import { MOST_FREQUENCIES } from "../arrays.js";
import { borrowing, type Freeable, Owned, SharedRows } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Columns, ComplexArray, Params, Polarizations } from "../types.js";
import type { PlanRecipe } from "../workers/recipes.js";
import type { ModelSettings } from "./model.js";
import { Batch, CHUNK, stagedRows, stageRow } from "./rows.js";

export const MOST_BATCH_VALUES = 2 ** 26;

/** Row i starts at i times the number of frequencies. An invalid row has `valid` 0 and is all zero. */
export interface PolarizationsBatch extends Polarizations {
  valid: Uint8Array;
}

/** h0 = amplitude * exp(i phase), in 1/Hz and unwrapped radians. Both are 0 where h0 is. */
export interface AmplitudeAndPhase {
  amplitude: Float64Array;
  phase: Float64Array;
}

interface Kernel extends Freeable {
  readonly plan: Wasm.WaveformPlan;
  readonly output: SharedRows;
}

/** A model on one grid of frequencies, with what depends on the grid alone computed once. */
export class WaveformPlan implements Disposable {
  readonly #kernel: Owned<Kernel>;
  readonly #settings: ModelSettings;
  readonly #frequencies: Float64Array;

  /** @internal Plans come from a model's `plan`. */
  constructor(settings: ModelSettings, frequencies: ArrayLike<number>) {
    const grid = floats("frequencies", frequencies);
    withinLimit("The number of frequencies", grid.length, MOST_FREQUENCIES, "Split the grid.");
    this.#settings = settings;
    this.#frequencies = grid.slice();
    this.#kernel = new Owned("plan", () => {
      const plan = new (wasm().WaveformPlan)(settings, this.#frequencies);
      const output = new SharedRows(4, this.#frequencies.length, plan.stride());
      const free = (): void => {
        plan.free();
        output.free();
      };
      return { plan, output, free };
    });
  }

  /** A copy of the grid, in Hz. */
  get frequencies(): Float64Array {
    return this.#frequencies.slice();
  }

  /** h+ and hx. Given `out`, it writes there and allocates nothing. */
  evaluate(params: Params, out?: Polarizations): Polarizations {
    const { plan, output } = this.#kernel.handle;
    if (out !== undefined) this.#checkOutput(out);
    plan.evaluate(stagedRows(), stageRow(params), output.floats);
    if (out === undefined) return copyOf(output, 0);
    copyInto(out, output, 0);
    return out;
  }

  evaluateBatch(columns: Columns): PolarizationsBatch {
    const { plan, output } = this.#kernel.handle;
    const batch = new Batch(columns);
    const result = emptyBatch(batch.length, this.#frequencies.length);
    for (let index = 0; index < batch.length; index++) {
      const first = index - (index % CHUNK);
      if (index === first) batch.stage(first);
      if (!plan.evaluateRow(stagedRows(), batch.given, first, index, output.floats)) continue;
      result.valid[index] = 1;
      copyInto(result, output, index * this.#frequencies.length);
    }
    return result;
  }

  /** The strain before the inclination: h+ = h0 (1 + cos^2 iota) / 2 and hx = -i h0 cos iota. */
  h0(params: Params): ComplexArray {
    const { plan, output } = this.#kernel.handle;
    plan.strain(stagedRows(), stageRow(params), output.floats);
    return { re: output.row(0).slice(), im: output.row(1).slice() };
  }

  amplitudeAndPhase(params: Params): AmplitudeAndPhase {
    const { plan, output } = this.#kernel.handle;
    plan.amplitudeAndPhase(stagedRows(), stageRow(params), output.floats);
    return { amplitude: output.row(0).slice(), phase: output.row(1).slice() };
  }

  /** The exact derivatives of h+ and hx by each parameter that they depend on, as it was spelled. */
  jacobian(params: Params): Record<string, Polarizations> {
    const { plan } = this.#kernel.handle;
    const given = stageRow(params);
    const names = plan.variables(given);
    const rows = new SharedRows(4 * names.length, this.#frequencies.length, plan.stride());
    return borrowing(rows, () => {
      plan.jacobian(stagedRows(), given, rows.floats);
      return Object.fromEntries(names.map((name, index) => [name, copyOf(rows, 4 * index)]));
    });
  }

  /** @internal What a worker rebuilds it from. */
  get recipe(): PlanRecipe {
    void this.#kernel.handle;
    const { name, ...options } = this.#settings;
    return { model: { name, options }, grid: this.#frequencies };
  }

  /** Frees its wasm memory. */
  dispose(): void {
    this.#kernel.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #checkOutput(out: Polarizations | null): void {
    const { length } = this.#frequencies;
    if (fits(out?.plus, length) && fits(out?.cross, length)) return;
    throw invalid("out", out, `{ plus: { re, im }, cross: { re, im } } of Float64Array(${length})`);
  }
}

/** Zeroed output for a batch, if it is within the limit. */
function emptyBatch(rows: number, frequencies: number): PolarizationsBatch {
  const size = rows * frequencies;
  withinLimit("Rows times frequencies", size, MOST_BATCH_VALUES, "Evaluate the batch in parts.");
  const zeros = (): ComplexArray => ({ re: new Float64Array(size), im: new Float64Array(size) });
  return { plus: zeros(), cross: zeros(), valid: new Uint8Array(rows) };
}

function fits(array: ComplexArray | undefined, length: number): boolean {
  const typed = array?.re instanceof Float64Array && array.im instanceof Float64Array;
  return typed && array.re.length === length && array.im.length === length;
}

function copyOf(rows: SharedRows, first: number): Polarizations {
  return {
    plus: { re: rows.row(first).slice(), im: rows.row(first + 1).slice() },
    cross: { re: rows.row(first + 2).slice(), im: rows.row(first + 3).slice() },
  };
}

function copyInto({ plus, cross }: Polarizations, rows: SharedRows, offset: number): void {
  plus.re.set(rows.row(0), offset);
  plus.im.set(rows.row(1), offset);
  cross.re.set(rows.row(2), offset);
  cross.im.set(rows.row(3), offset);
}
