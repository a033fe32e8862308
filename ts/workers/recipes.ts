/** Everything that a worker can build from plain data. */

import { CLIMB_TASKS } from "../inference/multistart.js";
import { INTEGRAL_TASKS } from "../inference/posterior/integral.js";
import { SEARCH_TASKS } from "../inference/search.js";
import { Engine } from "../likelihood/engine.js";
import { rebuildWaveform } from "../models/kinds.js";
import { invoke } from "../pool/methods.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import type { PlanRecipe } from "../waveforms/recipes.js";

const BUILDERS: Readonly<Record<string, (data: never) => object>> = {
  likelihood: Engine.fromRecipe,
  model: rebuildWaveform,
  plan: ({ model, grid }: PlanRecipe) => invoke(rebuildWaveform(model), "plan", [grid]) as object,
  [CLIMB_TASKS.kind]: CLIMB_TASKS.build,
  [INTEGRAL_TASKS.kind]: INTEGRAL_TASKS.build,
  [SEARCH_TASKS.kind]: SEARCH_TASKS.build,
};

export function build({ kind, data }: WorkerRecipe): object {
  const builder = BUILDERS[kind];
  if (!builder) throw new Error(`there is no builder for the kind "${kind}"`);
  return builder(data as never);
}
