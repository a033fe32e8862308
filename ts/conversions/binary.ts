/** Masses, spins and tides from any spelling to every other. Each takes numbers or columns. */

import { ChirpwaveError } from "../errors.js";
import { Batch, CHUNK, stagedRows, unstageColumn, withAnyMass } from "../parameters/rows.js";
import { wasm } from "../runtime/wasm.js";
import type { Columns } from "../types.js";
import type { Converted, Like, Numeric } from "./columns.js";

const MASSES = ["m_1", "m_2", "M", "M_c", "eta", "q"] as const;
const TIDES = ["lambda_1", "lambda_2", "lambda_tilde", "delta_lambda_tilde"] as const;

/** The named spellings, or `chi_eff`, as numbers if every parameter is one. */
function spelled<T, Name extends string>(
  params: Columns,
  names: readonly Name[],
  { spins = false, tides = false } = {},
): Converted<T, Name> {
  const batch = new Batch(params);
  const columns = names.map((name) => [name, new Float64Array(batch.length)] as const);
  for (let first = 0; first < batch.length; first += CHUNK) {
    const count = batch.stage(first);
    const index = batch.hasArrays ? first : undefined;
    const chiEff = wasm().fillSpellings(stagedRows(), batch.given, count, index, spins, tides);
    for (const [name, column] of columns) {
      if (name === "chi_eff") column.set(chiEff, first);
      else unstageColumn(name, column, first, count);
    }
  }
  const entries = batch.hasArrays ? columns : columns.map(([name, column]) => [name, column[0]]);
  return Object.fromEntries(entries);
}

/** Two spellings of one quantity must agree. */
export function expectAgreement(
  name: string,
  value: number | undefined,
  implied: number | undefined,
): void {
  if (value === undefined || implied === undefined || Math.abs(value / implied - 1) <= 1e-6) return;
  throw new ChirpwaveError("CONFLICTING_PARAMETERS", {
    problem: `${name} = ${value} contradicts the other parameters, which imply ${implied}.`,
    remedy: "Give one spelling, or values that agree to 1e-6.",
    value,
  });
}

/** From `m_1` and `m_2`, or from `M_c` or the total mass `M` with `q` or `eta`. */
export function convertMasses<T extends Columns>(params: T): Converted<T, (typeof MASSES)[number]> {
  return spelled(params, MASSES);
}

/** From the masses, or only `q` or `eta`, and either spelling of the tides. */
export function convertTides<T extends Columns>(params: T): Converted<T, (typeof TIDES)[number]> {
  return spelled(withAnyMass(params), TIDES, { tides: true });
}

/** The effective spin, from `s1_z`, `s2_z` and the masses, or only `q` or `eta`. */
export function chiEff<T extends Columns>(params: T): Like<T[keyof T]> {
  return spelled(withAnyMass(params), ["chi_eff"], { spins: true }).chi_eff as Like<T[keyof T]>;
}

/** The symmetric mass ratio, from `q` = m_2 / m_1. */
export function qToEta<T extends Numeric>(q: T): Like<T> {
  return spelled({ M_c: 1, q }, ["eta"]).eta as Like<T>;
}

/** The ratio with body 1 the heavier: at most 1. */
export function etaToQ<T extends Numeric>(eta: T): Like<T> {
  return spelled({ M_c: 1, eta }, ["q"]).q as Like<T>;
}
