/** How long a built-in model's signal lasts, and how high it reaches. */

import { stagedRows, stageRow } from "../parameters/rows.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import type { WaveformRecipe } from "./recipes.js";

export function withTiming<T>(
  recipe: WaveformRecipe,
  params: Params,
  use: (timing: Wasm.SignalTiming) => T,
): T {
  return borrowing(new (wasm().SignalTiming)(recipe, stagedRows(), stageRow(params)), use);
}

/** The seconds from when the first of the modes passes a frequency to the merger. */
export function longestDuration(timing: Wasm.SignalTiming, frequency: number): number {
  return timing.chirpTime((2 * frequency) / timing.highestOrder());
}

/** A frequency that the (2,2) mode has at least `seconds` before the merger, and not much earlier. */
export function frequencyBefore(timing: Wasm.SignalTiming, seconds: number): number {
  let frequency = timing.endFrequency() / 10;
  while (timing.chirpTime(frequency) < seconds && frequency > 1e-9) frequency *= 0.95;
  return frequency;
}
