/** Masses, spins and tides from any spelling to every other. Each takes numbers or columns. */

import { record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { wasm } from "../runtime/wasm.js";
import type { Columns } from "../types.js";
import { Batch, CHUNK, stagedRows } from "../waveforms/rows.js";
import { type Converted, columnOf, type Like, type Numeric, unflatten } from "./columns.js";

const MASSES = ["m_1", "m_2", "M", "M_c", "eta", "q"] as const;
const TIDES = ["lambda_1", "lambda_2", "lambda_tilde", "delta_lambda_tilde"] as const;
const ALL = [...MASSES, ...TIDES, "chi_eff"] as const;

type Spellings = Record<(typeof ALL)[number], number | Float64Array>;

function spellings(params: Columns, reads: { spins?: boolean; tides?: boolean }): Spellings {
  const batch = new Batch(withoutTotalMass(params));
  const rows = new Float64Array(batch.length * ALL.length);
  const { spins = false, tides = false } = reads;
  for (let first = 0; first < batch.length; first += CHUNK) {
    const [count, index] = [batch.stage(first), batch.hasArrays ? first : undefined];
    rows.set(
      wasm().binarySpellings(stagedRows(), batch.given, count, index, spins, tides),
      first * ALL.length,
    );
  }
  const all = unflatten(rows, ALL, !batch.hasArrays);
  if (params.M !== undefined) checkTotalMass(params.M, all.M);
  return all;
}

/** The total mass is no parameter of the models. With a ratio, it is turned into the chirp mass. */
function withoutTotalMass(params: Columns): Columns {
  const { M, M_c, m_1, m_2, q, eta } = record("params", params);
  if (M === undefined || M_c !== undefined || (m_1 !== undefined && m_2 !== undefined))
    return params;
  const unit = spellings({ M_c: 1, q, eta } as Columns, {}).M;
  const [totals, scales] = [
    columnOf("M", M, [1e-6, 1e12, "a positive mass in solar masses"]),
    columnOf("q", unit),
  ];
  const length = typeof M === "number" ? scales.length : totals.length;
  const chirp = (_: unknown, row: number): number =>
    (totals[row % totals.length] as number) / (scales[row % scales.length] as number);
  const isOne = typeof M === "number" && typeof unit === "number";
  return { ...params, M_c: isOne ? chirp(0, 0) : Float64Array.from({ length }, chirp) };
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

function checkTotalMass(stated: Numeric, implied: Numeric): void {
  const given = columnOf("M", stated);
  columnOf("M", implied).forEach((total, row) => {
    expectAgreement("M", given[typeof stated === "number" ? 0 : row], total);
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

/** From the masses and either spelling of the tides. */
export function convertTides<T extends Columns>(params: T): Converted<T, (typeof TIDES)[number]> {
  return picked(spellings(params, { tides: true }), TIDES);
}

/** The effective spin, from the masses, `s1_z` and `s2_z`. */
export function chiEff<T extends Columns>(params: T): Like<T[keyof T]> {
  return spellings(params, { spins: true }).chi_eff as Like<T[keyof T]>;
}

/** The symmetric mass ratio, from `q` = m_2 / m_1. */
export function qToEta<T extends Numeric>(q: T): Like<T> {
  return spellings({ M_c: 1, q }, {}).eta as Like<T>;
}

/** The ratio with body 1 the heavier: at most 1. */
export function etaToQ<T extends Numeric>(eta: T): Like<T> {
  return spellings({ M_c: 1, eta }, {}).q as Like<T>;
}
