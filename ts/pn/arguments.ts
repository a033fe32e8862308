/** Checks that the steps share. */

import { equallyLong, flag, inRange, invalid, knownOptions, oneOf } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";

export const MOST_SAMPLES = 2 ** 23;

/** Every step takes these, so that one object can be passed down the chain. */
export interface StepOptions {
  /** Gives riroriro's own numbers, where they differ from the correct ones. */
  readonly compat?: "riroriro" | undefined;
  /** Adds the terms of 4PN to 6PN to dx/dt. */
  readonly higherOrders?: boolean | undefined;
  /** The relative error allowed in each step of the integration. 1e-10 by default. */
  readonly tolerance?: number | undefined;
}

export interface Recipe {
  readonly riroriro: boolean;
  readonly higherOrders: boolean;
  readonly tolerance: number;
}

export function recipeOf(options: StepOptions): Recipe {
  const known = ["compat", "higherOrders", "tolerance"] as const;
  const { compat, higherOrders, tolerance } = knownOptions("This step", options, known);
  if (compat !== undefined) oneOf("compat", compat, ["riroriro"]);
  if (compat !== undefined && (higherOrders ?? tolerance) !== undefined) {
    throw new ChirpwaveError("INVALID_ARGUMENT", {
      problem: "With compat, the series and the steps are riroriro's, and cannot be changed.",
      remedy: "Leave out higherOrders and tolerance, or compat.",
    });
  }
  return {
    riroriro: compat !== undefined,
    higherOrders: flag("higherOrders", higherOrders),
    tolerance: between("tolerance", tolerance ?? 1e-10, 1e-14, 1, "a number from 1e-14 to 1"),
  };
}

export function between(name: string, value: unknown, low: number, high: number, wanted: string) {
  if (typeof value === "number" && value >= low && value <= high) return value;
  throw invalid(name, value, wanted);
}

function inDomain(name: string, value: unknown, low: number, high: number, wanted: string): number {
  if (typeof value !== "number") throw invalid(name, value, wanted);
  if (value >= low && value <= high) return value;
  const problem = `${name} = ${value} is out of range.`;
  throw new ChirpwaveError("OUT_OF_DOMAIN", { problem, remedy: `Give ${wanted}.`, value });
}

export function etaOf(eta: unknown): number {
  const wanted = "a symmetric mass ratio from 1e-10 to 0.25";
  return Math.min(0.25, inDomain("eta", eta, 1e-10, 0.25 + 1e-12, wanted));
}

export function xOf(name: string, x: unknown): number {
  return inDomain(name, x, 1e-12, 1, "a post-Newtonian parameter from 1e-12 to 1");
}

/** Runs a step for one binary. A step that does not depend on eta passes any. */
export function withInspiral<T>(
  M: number,
  eta: number,
  options: StepOptions,
  step: (inspiral: Wasm.PnInspiral, recipe: Recipe) => T,
): T {
  const mass = inDomain("M", M, 1e-6, 1e13, "a total mass in solar masses, from 1e-6 to 1e13");
  const recipe = recipeOf(options);
  const inspiral = new (wasm().PnInspiral)(mass, etaOf(eta), recipe.riroriro, recipe.higherOrders);
  return borrowing(inspiral, () => step(inspiral, recipe));
}

/** Equally long arrays of at least `fewest` finite numbers. Those named in `positive` are above 0. */
export function columnsOf<K extends string>(
  arrays: Record<K, unknown>,
  positive: readonly NoInfer<K>[] = [],
  fewest = 0,
): Record<K, Float64Array> {
  const columns = equallyLong(arrays, MOST_SAMPLES);
  for (const [name, values] of Object.entries(columns) as [K, Float64Array][]) {
    if (values.length < fewest) {
      throw invalid(`The length of ${name}`, values.length, `at least ${fewest} samples`);
    }
    const floor = positive.includes(name) ? 0 : -Infinity;
    for (let index = 0; index < values.length; index++) {
      const value = values[index] as number;
      if (value > floor && value < Infinity) continue;
      throw invalid(`${name}[${index}]`, value, `a ${floor ? "" : "positive, "}finite number`);
    }
  }
  return columns;
}

/** The columns of a step's result, none of which may have overflowed. */
export function allInRange<K extends string>(
  columns: Record<K, Float64Array>,
): Record<K, Float64Array> {
  for (const values of Object.values<Float64Array>(columns)) inRange(values);
  return columns;
}
