/** What can be built on a worker, from plain data. */

import { IntegralTasks } from "../inference/posterior/integral.js";
import type { Split } from "../inference/posterior/split.js";
import { type SearchRecipe, SearchTasks } from "../inference/search.js";
import { type Design, Engine } from "../likelihood/engine.js";
import { rebuildWaveform, type WaveformRecipe } from "../waveforms/source.js";

/** A model's plan on a grid. */
export interface PlanRecipe {
  readonly model: WaveformRecipe;
  readonly grid: Float64Array;
}

export type Order =
  | { readonly kind: "likelihood"; readonly recipe: Design<WaveformRecipe> }
  | { readonly kind: "model"; readonly recipe: WaveformRecipe }
  | { readonly kind: "plan"; readonly recipe: PlanRecipe }
  | { readonly kind: "integral"; readonly recipe: Design<WaveformRecipe>; readonly split: Split }
  | { readonly kind: "search"; readonly recipe: SearchRecipe };

export function build(order: Order): object {
  switch (order.kind) {
    case "likelihood":
      return Engine.fromRecipe(order.recipe);
    case "model":
      return rebuildWaveform(order.recipe);
    case "plan":
      return invoke(rebuildWaveform(order.recipe.model), "plan", [order.recipe.grid]) as object;
    case "integral":
      return new IntegralTasks(Engine.fromRecipe(order.recipe), order.split);
    case "search":
      return new SearchTasks(order.recipe);
  }
}

export function invoke(target: object, method: string, args: readonly unknown[]): unknown {
  return (target as Record<string, (...args: readonly unknown[]) => unknown>)[method]?.(...args);
}

export function discard(target: object): void {
  invoke(target, "free" in target ? "free" : "dispose", []);
}
