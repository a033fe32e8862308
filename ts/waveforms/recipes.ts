/** Models and their plans as plain data, from which a worker makes the same ones. */

import type { WorkerRecipe } from "../pool/protocol.js";

/** A model as Rust and workers read it. */
export interface ModelSettings {
  readonly name: string;
  readonly fRef: number;
  readonly noTaper?: boolean;
}

/** Plain data from which a worker makes the same model. */
export interface WaveformRecipe {
  readonly name: string;
  readonly options: object;
}

/** A model's plan on a grid. */
export interface PlanRecipe {
  readonly model: WaveformRecipe;
  readonly grid: Float64Array;
}

export function modelOnWorker(model: WaveformRecipe): WorkerRecipe<WaveformRecipe> {
  return { kind: "model", data: model, takesGrid: true };
}

export function planOnWorker(model: WaveformRecipe, grid: Float64Array): WorkerRecipe<PlanRecipe> {
  return { kind: "plan", data: { model, grid }, valuesPerRow: grid.length };
}
