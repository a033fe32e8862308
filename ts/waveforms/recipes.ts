/** Models and their plans as plain data, which Rust reads, and from which a worker makes the same ones. */

import type { WorkerRecipe } from "../pool/protocol.js";
import type { Wasm } from "../runtime/wasm.js";

/** A model's name with its options. */
export type WaveformRecipe = Wasm.Model;

/** How an object descends from a built-in model. */
export interface Lineage {
  readonly recipe: WaveformRecipe;
  /** Whether a subclass has replaced the method from which likelihoods get the strain. */
  readonly isOverridden: boolean;
}

/** A model's plan on a grid. */
export interface PlanRecipe {
  readonly model: WaveformRecipe;
  readonly grid: Float64Array;
}

/** Whether a subclass, or the object itself, has replaced one of these methods. */
export function overrides<T extends object>(
  model: T,
  prototype: T,
  methods: readonly (keyof T)[],
): boolean {
  return methods.some((name) => model[name] !== prototype[name]);
}

/** A worker would rebuild the built-in class, so a model that has replaced any method does not go. */
export function modelOnWorker<T extends { readonly lineage: Lineage }>(
  model: T,
  prototype: T,
): WorkerRecipe<WaveformRecipe> | undefined {
  const methods = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { value }]) => typeof value === "function" && !HARMLESS.includes(name))
    .map(([name]) => name as keyof T);
  if (overrides(model, prototype, methods)) return undefined;
  return { kind: "model", data: model.lineage.recipe, takesGrid: true };
}

/** No result of a worker's depends on these. */
const HARMLESS = ["constructor", "toString"];

export function planOnWorker(model: WaveformRecipe, grid: Float64Array): WorkerRecipe<PlanRecipe> {
  return { kind: "plan", data: { model, grid }, valuesPerRow: grid.length };
}
