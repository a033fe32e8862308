import { floats, invalid, withinLimit } from "../arguments.js";
import { LANES, MOST_BATCH_VALUES, MOST_FREQUENCIES } from "../arrays.js";
import { ChirpwaveError } from "../errors.js";
import { Batch, CHUNK, maskOf, stagedRows, stageRow } from "../parameters/rows.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import { borrowing, type Freeable, Owned, SharedRows } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Columns, ComplexArray, Params, Polarizations } from "../types.js";
import { existingDerivatives } from "./derivatives.js";
import type { ComplexMode, Mode } from "./modes.js";
import { planOnWorker, type WaveformRecipe } from "./recipes.js";

/** So many frequencies cross from wasm at once, while they are still in the cache. */
const PART = 4096;

/** Row i starts at i times the number of frequencies. An invalid row has `valid` 0 and is all zero. */
export interface PolarizationsBatch extends Polarizations {
  valid: Uint8Array;
}

/** h0 = amplitude * exp(i phase), in 1/Hz and unwrapped radians. Both are 0 where h0 is. */
export interface AmplitudeAndPhase {
  amplitude: Float64Array;
  phase: Float64Array;
}

type Form = "polarizations" | "amplitudeAndPhase";

interface Kernel extends Freeable {
  readonly plan: Wasm.WaveformPlan;
  readonly output: SharedRows;
}

/** A model on one grid of frequencies, with what depends on the grid alone computed once. */
export class WaveformPlan implements Disposable {
  readonly #kernel: Owned<Kernel>;
  readonly #recipe: WaveformRecipe;
  readonly #frequencies: Float64Array;

  /** @internal Plans come from a model's `plan`. */
  constructor(recipe: WaveformRecipe, frequencies: ArrayLike<number>, sampling?: Wasm.Sampling) {
    const grid = floats("frequencies", frequencies);
    withinLimit("The number of frequencies", grid.length, MOST_FREQUENCIES, "Split the grid.");
    this.#recipe = recipe;
    this.#frequencies = grid.slice();
    this.#kernel = new Owned("plan", () => {
      const plan = new (wasm().WaveformPlan)(recipe, this.#frequencies, sampling);
      const output = rowsOf(4, Math.min(PART, this.#frequencies.length));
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
    const { plan } = this.#kernel.handle;
    if (out !== undefined) this.#checkOutput(out);
    plan.load(stagedRows(), stageRow(params));
    const result = out ?? zeroSpectra(this.#frequencies.length);
    this.#write("polarizations", partsOf(result));
    return result;
  }

  evaluateBatch(columns: Columns): PolarizationsBatch {
    const { plan } = this.#kernel.handle;
    const batch = new Batch(columns);
    const result = emptyBatch(batch.length, this.#frequencies.length);
    const targets = partsOf(result);
    for (let index = 0; index < batch.length; index++) {
      const first = index - (index % CHUNK);
      if (index === first) batch.stage(first);
      if (!plan.loadRow(stagedRows(), batch.given, first, index)) continue;
      result.valid[index] = 1;
      this.#write("polarizations", targets, index * this.#frequencies.length);
    }
    return result;
  }

  /** The strain before the inclination: h+ = h0 (1 + cos^2 iota) / 2 and hx = -i h0 cos iota. */
  h0(params: Params): ComplexArray {
    const [re, im] = this.#faceOn("polarizations", params);
    return { re, im };
  }

  amplitudeAndPhase(params: Params): AmplitudeAndPhase {
    const [amplitude, phase] = this.#faceOn("amplitudeAndPhase", params);
    return { amplitude, phase };
  }

  /** The exact derivatives of h+ and hx by each parameter that they depend on, as it was spelled. */
  jacobian(params: Params): Record<string, Polarizations> {
    const { plan } = this.#kernel.handle;
    const given = stageRow(params);
    const names = plan.variables(given);
    const rows = rowsOf(4 * names.length, this.#frequencies.length);
    const differentiate = (held: readonly string[]): Record<string, Polarizations> => {
      plan.jacobian(stagedRows(), given, maskOf(held), rows.floats);
      const wanted = names.filter((name) => !held.includes(name));
      return Object.fromEntries(
        wanted.map((name) => [name, copyOf(rows, 4 * names.indexOf(name))]),
      );
    };
    return borrowing(rows, () => existingDerivatives(differentiate));
  }

  /** @internal Each of the model's modes, which are given in their order. */
  complexModes(modes: readonly Mode[], params: Params): ComplexMode[] {
    const { plan } = this.#kernel.handle;
    const rows = rowsOf(2 * modes.length, this.#frequencies.length);
    return borrowing(rows, () => {
      plan.complexModes(stagedRows(), stageRow(params), rows.floats);
      const row = (index: number): Float64Array => rows.row(index).slice();
      return modes.map(([l, m], index) => ({ l, m, re: row(2 * index), im: row(2 * index + 1) }));
    });
  }

  /** @internal What a worker rebuilds it from. */
  get workerRecipe(): WorkerRecipe {
    void this.#kernel.handle;
    return planOnWorker(this.#recipe, this.#frequencies);
  }

  /** Frees its wasm memory. */
  dispose(): void {
    this.#kernel.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }

  #faceOn(form: Form, params: Params): [Float64Array, Float64Array] {
    if (!this.#kernel.handle.plan.loadFaceOn(stagedRows(), stageRow(params))) {
      throw new ChirpwaveError("UNSUPPORTED_PHYSICS", {
        problem: `The h+ and hx of ${this.#recipe.name} are not multiples of one strain h0.`,
        remedy: "Use evaluate, or a model of one aligned mode.",
      });
    }
    const { length } = this.#frequencies;
    const rows: [Float64Array, Float64Array] = [new Float64Array(length), new Float64Array(length)];
    this.#write(form, rows);
    return rows;
  }

  /** Copies the first rows of the loaded source to `targets`, from `offset` on. */
  #write(form: Form, targets: readonly Float64Array[], offset = 0): void {
    const { plan, output } = this.#kernel.handle;
    const { length } = this.#frequencies;
    for (let first = 0; first < length; first += PART) {
      plan[form](first, output.floats);
      for (let index = 0; index < targets.length; index++) {
        const row = output.row(index);
        const part = first + row.length > length ? row.subarray(0, length - first) : row;
        targets[index]?.set(part, offset + first);
      }
    }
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
  return { ...zeroSpectra(size), valid: new Uint8Array(rows) };
}

function zeroSpectra(length: number): Polarizations {
  const zeros = (): ComplexArray => ({
    re: new Float64Array(length),
    im: new Float64Array(length),
  });
  return { plus: zeros(), cross: zeros() };
}

/** Each has a spare lane, for a kernel to run into. */
const rowsOf = (count: number, length: number): SharedRows =>
  new SharedRows(count, length, length + LANES);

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

function partsOf({ plus, cross }: Polarizations): Float64Array[] {
  return [plus.re, plus.im, cross.re, cross.im];
}
