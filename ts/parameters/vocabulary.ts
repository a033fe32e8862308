/** The parameters' names, units, domains and spellings. The build copies them from Rust. */

import { PARAMETERS, SPELLINGS } from "../../wasm/vocabulary.js";
import type { Wasm } from "../runtime/wasm.js";

export interface KnownParameter {
  readonly name: string;
  /** What it describes, such as "mass", "tide", "alignedSpin", "observer" or "skyAndTime". */
  readonly role: string;
  /** "solar masses", "Mpc", "radians" or "seconds", and empty for a pure number. */
  readonly unit: string;
  readonly min: number;
  readonly max: number;
  /** The domain in words. */
  readonly wanted: string;
}

/** Every parameter that the built-in models and likelihoods read. It needs no `init()`. */
export const knownParameters: readonly KnownParameter[] = PARAMETERS;

/** The least and the greatest value that an input may have, and how to say so. */
export type Domain = readonly [number, number, string];

/** Undefined for a name that no built-in model reads. */
export function domainOf(name: string): Domain | undefined {
  const known = PARAMETERS.find((parameter) => parameter.name === name);
  return known && [known.min, known.max, known.wanted];
}

/** The names of the parameters that have one of these roles. */
export function namesWithRole(...roles: readonly Wasm.Role[]): string[] {
  return PARAMETERS.filter(({ role }) => roles.includes(role)).map(({ name }) => name);
}

/** The masses that a redshift scales, which leaves out their ratios. */
export const SCALED_MASSES: readonly string[] = /* @__PURE__ */ PARAMETERS.filter(
  ({ unit }) => unit === "solar masses",
).map(({ name }) => name);

/** The pairs of names that give the masses, or the tides. */
export function spellingsOf(role: "mass" | "tide"): (readonly string[])[] {
  return SPELLINGS.filter((spelling) => spelling.role === role).map(({ names }) => names);
}
