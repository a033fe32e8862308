/** What the headings of a table of tasks mean. */

import { Detector, knownParameters } from "../index.js";
import { namesWhere } from "../shell/parameters.js";
import { plainName } from "../shell/values.js";

/** The columns of 0.1.0. Their order is part of the keys under which its results are stored. */
const RELEASED_PARAMETERS = [
  ...["m_1", "m_2", "M_c", "q", "eta", "s1_z", "s2_z", "d_L", "iota", "phase_c"],
  ...["ra", "dec", "psi", "t_c", "lambda_1", "lambda_2", "lambda_tilde", "delta_lambda_tilde"],
  ...["s1_x", "s1_y", "s2_x", "s2_y", "eccentricity"],
];
const LATER_PARAMETERS = namesWhere(({ name }) => !RELEASED_PARAMETERS.includes(name));
export const PARAMETERS = [...RELEASED_PARAMETERS, ...LATER_PARAMETERS];
export const NUMBERS = ["gps", "fMin", "fMax", "duration", "fRef"] as const;
export const CATALOGUE = ["chirp_mass", "chirp_mass_source", "redshift"];
export const DETECTORS: readonly string[] = Detector.presetNames;
const OTHERS = ["id", "name", "shortName", "event", "version", "model", "prior", "strain", "gate"];
/** Columns that 0.1.0 ignored. They stay ignored in a campaign that it began. */
export const LATER_COLUMNS = ["fRef", "gate", ...LATER_PARAMETERS];

/** Our name of each column, by its plain form. */
const COLUMNS = new Map(
  [
    ...[...PARAMETERS, ...NUMBERS, ...CATALOGUE, ...DETECTORS, ...OTHERS].map((name) => [
      name,
      name,
    ]),
    ...DETECTORS.flatMap((name) => [
      [`${name}_strain`, name],
      [`strain_${name}`, name],
      ...["psd", "asd"].flatMap((kind) =>
        [`${kind}_${name}`, `${name}_${kind}`].map((typed) => [typed, `${kind}_${name}`]),
      ),
    ]),
    ["gps_time", "gps"],
  ].map(([typed = "", name = ""]) => [plainName(typed), name] as const),
);

const SETTING_UNITS: Readonly<Record<string, string>> = {
  gps: "seconds",
  duration: "seconds",
  fMin: "Hz",
  fMax: "Hz",
  fRef: "Hz",
};
/** Each unit, and the plain ways to write it. */
const UNITS: readonly (readonly [string, RegExp])[] = [
  ["solar masses", /^(m(sun|sol|☉|⊙)|solarmass(es)?)$/],
  ["Mpc", /^mpc$/],
  ["radians", /^rad(ians?)?$/],
  ["seconds", /^(s|sec|seconds?)$/],
  ["Hz", /^hz$/],
];
const NO_UNIT = ["no unit", /^(|1|none|dimensionless|unitless)$/] as const;

export interface Heading {
  /** Our name of the column. */
  readonly name: string;
  /** The unit that the column must have, where the heading gives another. */
  readonly missedUnit?: string;
}

/** A column of numbers may have its unit in brackets. Undefined if the heading means nothing here. */
export function headingOf(cell: string): Heading | undefined {
  const whole = COLUMNS.get(plainName(cell));
  if (whole) return { name: whole };
  const [, typed = "", given = ""] = /^([^([]+)[([]([^)\]]*)[)\]]$/.exec(plainName(cell)) ?? [];
  const name = COLUMNS.get(typed);
  if (!name || ![...PARAMETERS, ...NUMBERS].includes(name)) return undefined;
  const wanted = knownParameters.find((known) => known.name === name)?.unit ?? SETTING_UNITS[name];
  const [unit, spelling] = UNITS.find(([candidate]) => candidate === wanted) ?? NO_UNIT;
  return spelling.test(given) ? { name } : { name, missedUnit: unit };
}
