/** From a file's columns to our names, frames and order of the bodies. */

import { chiEff, convertTides } from "../../conversions/binary.js";
import { distanceFromRedshift } from "../../conversions/cosmology.js";
import { namesWithRole, spellingsOf } from "../../parameters/vocabulary.js";
import { invalidFile } from "../faults.js";
import { heavierFirst } from "./bodies.js";
import { Evidence, ifPhysical } from "./evidence.js";
import { reconciled, withMasses } from "./masses.js";
import {
  FOREIGN_NAMES,
  type Frame,
  finderOf,
  isKnownName,
  LIKELIHOOD_RATIOS,
  massNamed,
  ourNameOf,
  plainName,
} from "./names.js";
import { addSpins, requireSpinsAgree } from "./spins.js";
import { type MassRatio, modulo, type Named, type PosteriorTable } from "./table.js";
import { retime, triggerOf } from "./times.js";
import { requireOurUnits } from "./units.js";

export interface Conventions {
  readonly massRatio?: MassRatio | undefined;
  readonly massFrame?: Frame | undefined;
  readonly triggerTime?: number | undefined;
}

type PlaceOf = (row: number) => string;

/** A parameter of ours must be whole. Any other column with a gap is left out. */
function withoutGaps(columns: PosteriorTable["columns"], label: string, placeOf: PlaceOf): Named {
  const kept = [...columns].filter(([name, column]) => {
    const row = column.findIndex((value) => !Number.isFinite(value));
    if (row < 0 || !isKnownName(name) || !column.some(Number.isFinite)) return row < 0;
    throw invalidFile(
      `${label} has no finite ${name} in ${placeOf(row)}.`,
      "Correct or remove that sample.",
    );
  });
  return new Map(kept);
}

/** Some programs give a spin's size as chi_1, which is bilby's name of its aligned part. */
function isSpinSize(name: string, given: Named): boolean {
  const body = /^chi_([12])$/.exec(plainName(name))?.[1];
  const find = finderOf(given);
  const hasTilt = body && find(`tilt_${body}`, `cos_tilt_${body}`) && !find(`a_${body}`);
  return Boolean(hasTilt && given.get(name)?.every((value) => value >= 0));
}

/** The file's name for each of ours that it has, leaving out the masses and their ratio. */
function originsIn(given: Named): Map<string, string> {
  const find = finderOf(given);
  const origins = new Map<string, string>();
  for (const [ours, others] of FOREIGN_NAMES) {
    if (ours === "q" || massNamed(ours)) continue;
    const ratios = ours === "logLikelihood" && !given.has(ours) ? LIKELIHOOD_RATIOS : [];
    const theirs = find(...ratios, ours, ...others);
    if (theirs !== undefined)
      origins.set(isSpinSize(theirs, given) ? `a_${ours[1]}` : ours, theirs);
  }
  const z = find("z");
  const hasSourceMasses = [...given.keys()].some((name) => massNamed(name)?.frame === "source");
  if (z && hasSourceMasses && !origins.has("redshift")) origins.set("redshift", z);
  return origins;
}

/** Adds what samplers take in place of a parameter, and makes ln L a ratio to noise. */
function addSampled(
  columns: Named,
  origins: ReadonlyMap<string, string>,
  noise: number | undefined,
): void {
  const spelled = finderOf(columns);
  const find = (...names: string[]) => columns.get(spelled(...names) ?? "");
  const sampled = {
    dec: find("sin_dec")?.map(Math.asin),
    d_L: find("logdistance", "log_luminosity_distance")?.map(Math.exp),
  };
  for (const [name, values] of Object.entries(sampled))
    if (values && !columns.has(name)) columns.set(name, values);
  const isRatio = LIKELIHOOD_RATIOS.includes(plainName(origins.get("logLikelihood") ?? ""));
  const values = columns.get("logLikelihood");
  const ofNoise = find("nulllogl", "lognl");
  if (!values || isRatio || !(noise || ofNoise)) return;
  columns.set(
    "logLikelihood",
    values.map((value, row) => value - (ofNoise?.[row] ?? noise ?? 0)),
  );
}

/** Adds what follows from the ratio of the masses and from the redshift. */
function addDerived(columns: Named): void {
  const picked = (...names: string[]): Record<string, Float64Array> | undefined => {
    const found = ["q", ...names].flatMap((name) =>
      columns.has(name) ? [[name, columns.get(name)]] : [],
    );
    return found.length > names.length ? Object.fromEntries(found) : undefined;
  };
  const spins = picked(...namesWithRole("alignedSpin"));
  const effective = spins && !columns.has("chi_eff") && ifPhysical(() => chiEff(spins));
  if (effective) columns.set("chi_eff", effective);
  const given = spellingsOf("tide")
    .map((pair) => picked(...pair))
    .find(Boolean);
  const tides = given && ifPhysical(() => convertTides(given));
  for (const [name, values] of Object.entries(tides ?? {}))
    columns.set(
      name,
      given?.[name] ?? reconciled(columns.get(name), (row) => values[row] as number, values.length),
    );
  const redshift = columns.get("redshift");
  const distance =
    redshift && !columns.has("d_L") && ifPhysical(() => distanceFromRedshift(redshift));
  if (distance && columns.has("M_c")) columns.set("d_L", distance);
}

/** The columns that we know under our names, with what follows from them, and the rest under their own. */
export function translated(
  table: PosteriorTable,
  conventions: Conventions,
  label: string,
): { columns: Named; triggerTime: number | undefined } {
  const { placeOf = (row) => `sample ${row + 1}` } = table;
  const given = withoutGaps(table.columns, label, placeOf);
  const origins = originsIn(given);
  const ourNames = new Map([...origins].map(([ours, theirs]) => [theirs, ours]));
  const renamed: Named = new Map(
    [...given].map(([name, column]) => [ourNames.get(name) ?? name, column]),
  );
  addSampled(renamed, origins, table.noiseLogLikelihood);
  addSpins(renamed);
  const file = new Evidence(renamed, origins, label, placeOf);
  requireOurUnits(file);
  requireSpinsAgree(file);
  const hints = { given: conventions.massRatio, ofFormat: table.massRatio };
  const columns = heavierFirst(withMasses(file, hints, conventions.massFrame));
  addDerived(columns);
  const psi = columns.get("psi");
  const isForeign = [...given.keys()].some((name) => isKnownName(name) && !FOREIGN_NAMES.has(name));
  if (psi && isForeign) columns.set("psi", modulo(psi, Math.PI));
  const triggerTime = retime(columns, triggerOf(file, table.triggerTime), conventions.triggerTime);
  return { columns: inFileOrder(columns, given), triggerTime };
}

/** The file's own columns stay in their order, and what was derived follows them. */
function inFileOrder(columns: Named, given: Named): Named {
  const places = new Map(
    [...given.keys()].map((name, place) => [ourNameOf(name), place] as const).reverse(),
  );
  const placeOf = (name: string): number => places.get(name) ?? given.size;
  return new Map([...columns].sort(([a], [b]) => placeOf(a) - placeOf(b)));
}
