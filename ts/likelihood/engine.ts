/** Everything that a likelihood computes. The public classes wrap one, and a worker builds one from a recipe. */

import { ChirpwaveError } from "../errors.js";
import { kindOf, rebuildWaveform, recipeOf, type Waveform } from "../models/kinds.js";
import { Batch, CHUNK, maskOf, stagedRows, stageRow, unstageRow } from "../parameters/rows.js";
import { namesWithRole } from "../parameters/vocabulary.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import { borrowing, type Freeable } from "../runtime/ownership.js";
import type { Wasm } from "../runtime/wasm.js";
import type { Columns, Params } from "../types.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import { applyFixedParameters, constantsOf, type FixedParameters, hasFunctions } from "./fixed.js";
import { Kernel, type Marginals, marginalisedNames, NO_MARGINALS } from "./kernel.js";
import { buildNetwork, type NetworkRecipe } from "./network.js";

/** `Model` is a waveform, or its recipe on the way to a worker. */
export interface Design<Model = Waveform> {
  readonly network: NetworkRecipe;
  readonly waveform: Model;
  readonly fixed: FixedParameters;
  readonly marginals: Marginals;
  readonly heterodyne?: Heterodyne<Model> | undefined;
}

export interface Heterodyne<Model = Waveform> {
  readonly parameters: Params;
  readonly waveform: Model;
  readonly nBins: number | undefined;
  readonly tolerance: number;
}

export interface Gradient {
  value: number;
  gradient: Record<string, number>;
}

/** One detector's inner products with a signal. */
export interface DetectorProducts extends Wasm.DetectorProducts {
  readonly name: string;
}

function withModels<From, To>(design: Design<From>, convert: (model: From) => To): Design<To> {
  const { waveform, heterodyne } = design;
  return {
    ...design,
    waveform: convert(waveform),
    heterodyne: heterodyne && { ...heterodyne, waveform: convert(heterodyne.waveform) },
  };
}

/** Whether each order m has bins of its own, which takes a reference of the very same model. */
export function isBinnedByMode({
  waveform,
  heterodyne,
}: {
  readonly waveform: Waveform;
  readonly heterodyne?: { readonly waveform: Waveform } | undefined;
}): boolean {
  if (!heterodyne || !kindOf(waveform).hasModesApart) return false;
  return JSON.stringify(recipeOf(waveform)) === JSON.stringify(recipeOf(heterodyne.waveform));
}

/** Minus infinity for a row outside the domain. */
export function orImpossible(evaluate: () => number): number {
  try {
    return evaluate();
  } catch (error) {
    if (error instanceof ChirpwaveError && error.code === "OUT_OF_DOMAIN") return -Infinity;
    throw error;
  }
}

export class Engine implements Freeable {
  readonly design: Design;
  /** On every frequency. */
  readonly full: Wasm.DetectorNetwork;
  /** The one in use: `full`, or its heterodyned form. */
  readonly network: Wasm.DetectorNetwork;
  readonly kernel: Kernel;
  readonly #hasFixed: boolean;
  readonly #variables = new Map<number, string[]>();

  constructor(design: Design) {
    this.design = design;
    this.#hasFixed = Object.keys(design.fixed).length > 0;
    this.full = buildNetwork(design.network);
    this.network = this.full;
    try {
      if (design.heterodyne) this.network = this.#binned(design.heterodyne);
      this.kernel = new Kernel(
        this.network,
        design.network.deltaF,
        design.waveform,
        design.marginals,
      );
    } catch (error) {
      this.#freeNetworks();
      throw error;
    }
  }

  static fromRecipe(recipe: Design<WaveformRecipe>): Engine {
    return new Engine(withModels(recipe, rebuildWaveform));
  }

  /** Undefined if it holds a user's function. */
  get recipe(): Design<WaveformRecipe> | undefined {
    const { waveform, heterodyne, fixed } = this.design;
    const canTravel =
      !hasFunctions(fixed) && recipeOf(waveform) && recipeOf(heterodyne?.waveform ?? waveform);
    return canTravel ? (withModels(this.design, recipeOf) as Design<WaveformRecipe>) : undefined;
  }

  get workerRecipe(): WorkerRecipe<Design<WaveformRecipe>> | undefined {
    const data = this.recipe;
    return data && { kind: "likelihood", data };
  }

  /** `params` with the fixed ones applied. */
  complete(params: Params): Params {
    return this.#hasFixed ? applyFixedParameters(params, this.design.fixed) : params;
  }

  evaluate(params: Params): number {
    return this.kernel.evaluate(this.complete(params));
  }

  evaluateBatch(columns: Columns): Float64Array {
    const { fixed } = this.design;
    if (!this.kernel.kind.recipe || hasFunctions(fixed)) {
      const batch = new Batch(columns, true);
      return Float64Array.from({ length: batch.length }, (_, row) =>
        orImpossible(() => this.evaluate(batch.row(row))),
      );
    }
    const { length } = new Batch(columns);
    const batch = new Batch({ ...columns, ...constantsOf(fixed) });
    const values = new Float64Array(batch.length);
    for (let first = 0; first < batch.length; first += CHUNK) {
      const count = batch.stage(first);
      values.set(this.kernel.handle.evaluateRows(stagedRows(), batch.given, count, first), first);
    }
    // Where every array was overridden by a fixed value, all rows are the same.
    return length === batch.length ? values : new Float64Array(length).fill(values[0] as number);
  }

  gradient(params: Params): Gradient {
    const { handle, kind } = this.kernel;
    if (!kind.hasDerivatives || (this.#hasFixed && hasFunctions(this.design.fixed))) {
      throw new ChirpwaveError("NOT_DIFFERENTIABLE", {
        problem:
          "This likelihood has no gradient, since its waveform or a fixed parameter is computed outside it.",
        remedy: "Use a built-in frequency-domain model, and numbers in fixedParameters.",
      });
    }
    const given = stageRow(this.complete(params));
    const names =
      this.#variables.get(given) ??
      handle.variables(given).filter((name) => !(name in this.design.fixed));
    this.#variables.set(given, names);
    const held = this.#hasFixed ? maskOf(Object.keys(this.design.fixed)) : 0;
    return { value: handle.gradient(stagedRows(), given, held), gradient: unstageRow(names) };
  }

  /** `params` with what is marginalised drawn from its conditional distribution. */
  recover(params: Params, seed: bigint, stream = 0): Record<string, number> {
    // Spins in the plane turn with the phase. Where that is drawn anew, the angles stand for them.
    const isTurned = this.design.marginals.phase && this.kernel.kind.base?.spins === "precessing";
    const stale = isTurned && "tilt_1" in params ? namesWithRole("inPlaneSpin") : [];
    const complete = Object.fromEntries(
      Object.entries(this.complete(params)).filter(([name]) => !stale.includes(name)),
    );
    this.kernel.handle.recover(...this.kernel.stage(complete), seed, BigInt(stream));
    return { ...complete, ...unstageRow(marginalisedNames(this.design.marginals)) };
  }

  /** Uses a kernel on every frequency, by default one that marginalises nothing. */
  onFullGrid<T>(
    use: (kernel: Kernel) => T,
    marginals = NO_MARGINALS,
    waveform = this.design.waveform,
  ): T {
    return borrowing(new Kernel(this.full, this.design.network.deltaF, waveform, marginals), use);
  }

  /** ln L of each row on every frequency, with nothing marginalised. */
  evaluatePlainly(columns: Columns): Float64Array {
    const batch = new Batch(columns, true);
    return this.onFullGrid((kernel) =>
      Float64Array.from({ length: batch.length }, (_, row) =>
        orImpossible(() => kernel.evaluate(this.complete(batch.row(row)))),
      ),
    );
  }

  innerProducts(params: Params): DetectorProducts[] {
    const products = this.onFullGrid((kernel) =>
      kernel.handle.byDetector(...kernel.stage(this.complete(params))),
    );
    const { detectors } = this.design.network;
    return products.map((each, index) => ({ ...each, name: detectors[index]?.name as string }));
  }

  free(): void {
    this.kernel.free();
    this.#freeNetworks();
  }

  #binned({ parameters, waveform, nBins, tolerance }: Heterodyne): Wasm.DetectorNetwork {
    const bin = (kernel: Kernel): Wasm.DetectorNetwork =>
      kernel.handle.heterodyne(
        ...kernel.stage(parameters),
        nBins,
        tolerance,
        isBinnedByMode(this.design),
      );
    return this.onFullGrid(bin, NO_MARGINALS, waveform);
  }

  #freeNetworks(): void {
    if (this.network !== this.full) this.network.free();
    this.full.free();
  }
}
