/** Parameters that a likelihood sets itself. */

import { finite, invalid, record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import type { Params } from "../types.js";

/**
 * Values that override the caller's, applied in order. A function gets the parameters so far, and
 * returns the value, or an object that has it under the same name.
 */
export type FixedParameters = Readonly<
  Record<string, number | ((params: Params) => number | Params)>
>;

export function fixedOf(fixed: FixedParameters | undefined): FixedParameters {
  for (const [name, value] of Object.entries(record("fixedParameters", fixed ?? {}))) {
    if (typeof value !== "function") finite(`fixedParameters.${name}`, value);
  }
  return Object.freeze({ ...fixed });
}

/** The entries that are numbers. */
export function constantsOf(fixed: FixedParameters): Record<string, number> {
  return Object.fromEntries(
    Object.entries(fixed).filter(
      (entry): entry is [string, number] => typeof entry[1] === "number",
    ),
  );
}

export function hasFunctions(fixed: FixedParameters): boolean {
  return Object.values(fixed).some((value) => typeof value === "function");
}

const resultOf = (name: string, result: unknown): unknown =>
  typeof result === "object" && result !== null ? (result as Params)[name] : result;

const isNumber = (value: unknown): boolean => typeof value === "number" && !Number.isNaN(value);

/**
 * Refuses a function that gives no number only because it reads parameters that are not there. It
 * is called once more with 0 for those. If it still gives NaN, the point is outside its domain.
 */
function requireInputs(name: string, rule: (params: Params) => unknown, params: Params): void {
  const missing = new Set<string>();
  const watched = new Proxy(
    { ...params },
    {
      get(target, key) {
        if (typeof key !== "string" || target[key] !== undefined) return Reflect.get(target, key);
        missing.add(key);
        return 0;
      },
    },
  );
  try {
    if (!isNumber(resultOf(name, rule(watched))) || missing.size === 0) return;
  } catch {
    // The function did not take the zeros, so this trial tells nothing.
    return;
  }
  const names = [...missing].join(", ");
  const hint = missing.has("gmst") ? " The sidereal time is siderealTime(triggerTime)." : "";
  throw new ChirpwaveError("MISSING_PARAMETER", {
    problem: `The function of fixedParameters.${name} reads ${names}, which the parameters lack.`,
    remedy: `Give ${names} with the parameters, or in fixedParameters before ${name}.${hint}`,
  });
}

/** A copy of `params` with the fixed parameters applied. */
export function applyFixedParameters(
  params: Params,
  fixed: FixedParameters,
): Record<string, number> {
  const merged = { ...record("params", params) };
  for (const [name, rule] of Object.entries(record("fixedParameters", fixed))) {
    const result: unknown = typeof rule === "function" ? rule({ ...merged }) : rule;
    const isRecord = typeof result === "object" && result !== null;
    const value = resultOf(name, result);
    if (typeof rule === "function" && !isNumber(value)) requireInputs(name, rule, merged);
    if (isRecord && value === undefined) {
      throw new ChirpwaveError("MISSING_PARAMETER", {
        problem: `The function of fixedParameters.${name} returned an object without ${name}.`,
        remedy: `Return a number, or an object that has ${name}.`,
        value: result,
      });
    }
    if (typeof value !== "number")
      throw invalid(`The value of fixedParameters.${name}`, value, "a number");
    merged[name] = value;
  }
  return merged;
}
