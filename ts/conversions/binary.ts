/** Masses, spins and tides from any spelling to every other. Each takes numbers or columns. */

import { ChirpwaveError } from "../errors.js";
import { Batch, CHUNK, stagedRows, withAnyMass } from "../parameters/rows.js";
import { wasm } from "../runtime/wasm.js";
import type { Columns } from "../types.js";
import { type Converted, type Like, type Numeric, unflatten } from "./columns.js";

const MASSES = ["m_1", "m_2", "M", "M_c", "eta", "q"] as const;
const TIDES = ["lambda_1", "lambda_2", "lambda_tilde", "delta_lambda_tilde"] as const;
const ALL = [...MASSES, ...TIDES, "chi_eff"] as const;

type Spellings = Record<(typeof ALL)[number], number | Float64Array>;

function spellings(params: Columns, reads: { spins?: boolean; tides?: boolean }): Spellings {
  const batch = new Batch(params);
  const rows = new Float64Array(batch.length * ALL.length);
  const { spins = false, tides = false } = reads;
  for (let first = 0; first < batch.length; first += CHUNK) {
    const count = batch.stage(first);
    const index = batch.hasArrays ? first : undefined;
    rows.set(
      wasm().binarySpellings(stagedRows(), batch.given, count, index, spins, tides),
      first * ALL.length,
    );
  }
  return unflatten(rows, ALL, !batch.hasArrays);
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

function picked<T, Name extends keyof Spellings>(
  all: Spellings,
  names: readonly Name[],
): Converted<T, Name> {
  return Object.fromEntries(names.map((name) => [name, all[name]])) as Converted<T, Name>;
}

/** From `m_1` and `m_2`, or from `M_c` or the total mass `M` with `q` or `eta`. */
export function convertMasses<T extends Columns>(params: T): Converted<T, (typeof MASSES)[number]> {
  return picked(spellings(params, {}), MASSES);
}

/** From the masses, or only `q` or `eta`, and either spelling of the tides. */
export function convertTides<T extends Columns>(params: T): Converted<T, (typeof TIDES)[number]> {
  return picked(spellings(withAnyMass(params), { tides: true }), TIDES);
}

/** The effective spin, from `s1_z`, `s2_z` and the masses, or only `q` or `eta`. */
export function chiEff<T extends Columns>(params: T): Like<T[keyof T]> {
  return spellings(withAnyMass(params), { spins: true }).chi_eff as Like<T[keyof T]>;
}

/** The symmetric mass ratio, from `q` = m_2 / m_1. */
export function qToEta<T extends Numeric>(q: T): Like<T> {
  return spellings({ M_c: 1, q }, {}).eta as Like<T>;
}

/** The ratio with body 1 the heavier: at most 1. */
export function etaToQ<T extends Numeric>(eta: T): Like<T> {
  return spellings({ M_c: 1, eta }, {}).q as Like<T>;
}
