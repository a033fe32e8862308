/** From a file's columns to our names and frames. */

import { convertMasses } from "../../conversions/binary.js";
import { deriveParameters } from "../../conversions/derived.js";
import { ChirpwaveError } from "../../errors.js";
import { FOREIGN_NAMES, plainName } from "./names.js";

export type Named = Map<string, Float64Array>;

const MASS_SPELLINGS = [
  ["m_1", "m_2"],
  ["M_c", "q"],
  ["M_c", "eta"],
  ["M", "q"],
  ["M", "eta"],
];
/** Each is derived with the masses, and apart from the others, so that one bad column costs no more. */
const BESIDE_MASSES = [
  [],
  ["s1_z", "s2_z"],
  ["lambda_1", "lambda_2"],
  ["lambda_tilde", "delta_lambda_tilde"],
  ["d_L"],
];
const OF_EACH_BODY = [
  ["m_1", "m_2"],
  ["m_1_source", "m_2_source"],
  ["s1_z", "s2_z"],
  ["lambda_1", "lambda_2"],
] as const;

const modulo = (column: Float64Array, period: number): Float64Array =>
  column.map((own) => own - period * Math.floor(own / period));

function picked(
  columns: Named,
  names: readonly string[],
): Record<string, Float64Array> | undefined {
  const found = names.flatMap((name) => (columns.has(name) ? [[name, columns.get(name)]] : []));
  return found.length === names.length ? Object.fromEntries(found) : undefined;
}

const massesIn = (columns: Named): Record<string, Float64Array> | undefined =>
  MASS_SPELLINGS.map((names) => picked(columns, names)).find(Boolean);

/** Undefined where the values are out of range, as those of another problem with the same names may be. */
function ifPhysical<T>(convert: () => T): T | undefined {
  try {
    return convert();
  } catch (error) {
    if (error instanceof ChirpwaveError && error.code !== "NOT_INITIALIZED") return undefined;
    throw error;
  }
}

type Finder = (...names: string[]) => Float64Array | undefined;

/** The aligned spins and the inclination, from the sizes and the angles that other codes sample. */
function fromAngles(find: Finder): [string, Float64Array | undefined][] {
  const spins = [1, 2].map((body): [string, Float64Array | undefined] => {
    const size = find(`a_${body}`, `spin${body}_a`, `spin${body}`, `a${body}`);
    const cosine =
      find(`cos_tilt_${body}`, `costilt${body}`) ??
      find(`tilt_${body}`, `spin${body}_polar`, `tilt${body}`)?.map(Math.cos);
    return [`s${body}_z`, cosine && size?.map((own, row) => own * (cosine[row] as number))];
  });
  return [
    ...spins,
    ["iota", find("cos_theta_jn", "costheta_jn")?.map(Math.acos)],
    ["dec", find("sin_dec")?.map(Math.asin)],
  ];
}

/** PyCBC's bodies come in either order. What we do not know of each body cannot be swapped, and is dropped. */
function putHeavierFirst(columns: Named): void {
  const given = massesIn(columns);
  const masses = given && ifPhysical(() => convertMasses(given));
  const isSwapped = (row: number): boolean => (masses?.m_2[row] ?? 0) > (masses?.m_1[row] ?? 0);
  if (!masses?.m_1.some((_, row) => isSwapped(row))) return;
  columns.set("m_1", masses.m_1).set("m_2", masses.m_2);
  const before = new Map(columns);
  const partnerOf = (name: string): string =>
    name.replace(/[12]/, (body) => (body === "1" ? "2" : "1"));
  const isOfOneBody = (name: string): boolean =>
    /^[a-z].*[12]/.test(name) && before.has(partnerOf(name));
  for (const name of [
    ...[...before.keys()].filter(isOfOneBody),
    ...OF_EACH_BODY.flat(),
    "q",
    "delta_lambda_tilde",
  ])
    columns.delete(name);
  for (const name of OF_EACH_BODY.flat()) {
    const [own, other] = [before.get(name), before.get(partnerOf(name))];
    if (own && other)
      columns.set(
        name,
        own.map((value, row) => (isSwapped(row) ? (other[row] as number) : value)),
      );
  }
  const phase = before.get("phase_c")?.map((own, row) => own + (isSwapped(row) ? Math.PI : 0));
  if (phase) columns.set("phase_c", modulo(phase, 2 * Math.PI));
}

/** The columns that we know under our names, and then the rest under their own. */
export function translated(given: ReadonlyMap<string, Float64Array>): Named {
  const spellings = new Map([...given.keys()].reverse().map((name) => [plainName(name), name]));
  const spelled = (names: readonly string[]): string | undefined =>
    names.map((name) => spellings.get(plainName(name))).find(Boolean);
  const ours = new Map<string, string>();
  for (const [name, others] of FOREIGN_NAMES) {
    const found = given.has(name) ? name : spelled([name, ...others]);
    if (found !== undefined) ours.set(found, name);
  }
  const columns: Named = new Map([...given].map(([name, own]) => [ours.get(name) ?? name, own]));
  for (const [name, column] of fromAngles((...names) => given.get(spelled(names) ?? ""))) {
    if (column && !columns.has(name)) columns.set(name, column);
  }
  const isForeign = [...ours].some(([theirs, name]) => plainName(theirs) !== plainName(name));
  if (!isForeign) return columns;
  const [q, psi] = [columns.get("q"), columns.get("psi")];
  // PyCBC's q is m_1 / m_2.
  if (q && spelled(["mchirp", "mass1"]) && spelled(["q"]))
    columns.set(
      "q",
      q.map((own) => 1 / own),
    );
  if (psi) columns.set("psi", modulo(psi, Math.PI));
  putHeavierFirst(columns);
  return columns;
}

/** With what follows from them, where the file does not have it. */
export function completed(columns: Named): Named {
  const given = massesIn(columns);
  const whole = given?.M ? ifPhysical(() => convertMasses(given)) : undefined;
  const masses = whole ? { m_1: whole.m_1, m_2: whole.m_2 } : given;
  const derived = BESIDE_MASSES.flatMap((names) => {
    const beside = picked(columns, names);
    return Object.entries(
      (beside && ifPhysical(() => deriveParameters({ ...masses, ...beside }))) ?? {},
    );
  });
  const all = new Map(columns);
  for (const [name, column] of derived) if (!all.has(name)) all.set(name, column);
  return all;
}
