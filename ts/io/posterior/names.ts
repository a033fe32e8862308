/** What bilby, PESummary, PyCBC, LALInference, cogwheel and GWTC-1 call our parameters. */

import { SCALED_MASSES } from "../../parameters/vocabulary.js";

/** The names of both bodies' parameter, where # stands for the body. */
const ofEachBody = (name: string, others: readonly string[]): [string, string[]][] =>
  ["1", "2"].map((body) => [
    name.replace("#", body),
    others.map((other) => other.replace("#", body)),
  ]);

/** Our name, and then the others. Of several in one file, the earliest is taken. */
export const FOREIGN_NAMES: ReadonlyMap<string, readonly string[]> = /* @__PURE__ */ new Map([
  ["M_c", ["chirp_mass", "mchirp", "mc", "chirpmass"]],
  ["q", ["mass_ratio"]],
  ["eta", ["symmetric_mass_ratio"]],
  ["M", ["total_mass", "mtotal", "mtot"]],
  ...ofEachBody("m_#", ["mass_#", "mass#", "m#"]),
  ["M_c_source", ["chirp_mass_source", "srcmchirp", "mc_source"]],
  ...ofEachBody("m_#_source", ["mass_#_source", "srcmass#", "m#_source"]),
  ...ofEachBody("s#_z", ["spin_#z", "spin#z", "a#z", "s#z", "chi_#", "chi#z"]),
  ["chi_eff", ["chi_eff", "chieff"]],
  ...ofEachBody("lambda_#", ["lambda_#", "lambda#"]),
  ["lambda_tilde", ["lambda_tilde", "lambdat"]],
  ["delta_lambda_tilde", ["delta_lambda_tilde", "dlambdat"]],
  ["d_L", ["luminosity_distance", "distance", "dist", "luminosity_distance_mpc", "d_luminosity"]],
  ["redshift", ["redshift"]],
  ["iota", ["iota", "inclination", "incl"]],
  ["phase_c", ["phase", "coa_phase", "phi_orb", "phiorb"]],
  ["ra", ["ra", "right_ascension", "rightascension"]],
  ["dec", ["dec", "declination"]],
  ["psi", ["psi", "polarization", "polarisation"]],
  ["t_c", ["geocent_time", "tc", "geocent_end_time"]],
  ["logLikelihood", ["log_likelihood", "logl", "lnl"]],
]);

/** Ratios of the likelihood to that of noise, which are taken before any other ln L. */
export const LIKELIHOOD_RATIOS = ["loglr", "deltalogl"];

/** The sizes and directions of precessing spins, which keep bilby's names. */
export const SPIN_ANGLES: ReadonlyMap<string, readonly string[]> = /* @__PURE__ */ new Map([
  ...ofEachBody("a_#", ["spin#_a", "spin#", "a#", "a_spin#"]),
  ...ofEachBody("tilt_#", ["spin#_polar", "tilt#", "tilt_spin#"]),
  ["phi_12", ["phi12"]],
  ["phi_jl", ["phijl"]],
  ["theta_jn", ["thetajn"]],
]);

export function bilbyName(name: string): string {
  const aligned: Record<string, string> = { s1_z: "chi_1", s2_z: "chi_2", iota: "theta_jn" };
  return Object.hasOwn(aligned, name) ? `${aligned[name]}` : (FOREIGN_NAMES.get(name)?.[0] ?? name);
}

/** Capitals and spaces are of no account, except that M is the total mass and m anything else. */
export const plainName = (name: string): string =>
  name.length === 1 && name !== "Q" ? name : name.toLowerCase().replace(/[ -]+/g, "_");

const OUR_NAMES: ReadonlyMap<string, string> = /* @__PURE__ */ new Map(
  [...FOREIGN_NAMES].flatMap(([ours, others]) =>
    [ours, ...others].map((name) => [plainName(name), ours] as const),
  ),
);

export type Frame = "detector" | "source";

export interface MassName {
  readonly quantity: "m_1" | "m_2" | "M" | "M_c";
  /** Undefined where the name does not say. */
  readonly frame: Frame | undefined;
}

const FRAME_MARKS = [
  ["source", /^(src|source_(frame_)?)|_?(source|src)(_frame)?$/],
  ["detector", /^(det_?|detector_(frame_)?|redshifted_)(?=m|chirp|total)|_?det(ector)?(_frame)?$/],
] as const;

/** What mass a name such as srcmchirp or m1_detector_frame_Msun stands for, if any. */
export function massNamed(name: string): MassName | undefined {
  const plain = plainName(name).replace(/_?[([]?m_?sun[)\]]?$/, "");
  const [frame, mark] = FRAME_MARKS.find(([, pattern]) => pattern.test(plain)) ?? [];
  const bare = mark ? plain.replace(mark, "") : plain;
  const ours = mark && bare === "m" ? "M" : OUR_NAMES.get(bare);
  const isMass = ours !== undefined && SCALED_MASSES.includes(ours);
  return isMass ? { quantity: ours as MassName["quantity"], frame } : undefined;
}

export const isKnownName = (name: string): boolean =>
  OUR_NAMES.has(plainName(name)) || massNamed(name) !== undefined;

/** Our name for a file's, as far as that name alone tells. */
export function ourNameOf(name: string): string {
  const mass = massNamed(name);
  if (!mass) return OUR_NAMES.get(plainName(name)) ?? name;
  if (mass.frame !== "source") return mass.quantity;
  return mass.quantity === "M" ? name : `${mass.quantity}_source`;
}

/** Finds columns by any of their names. */
export function finderOf(
  columns: ReadonlyMap<string, Float64Array>,
): (...names: string[]) => string | undefined {
  const spellings = new Map([...columns.keys()].reverse().map((name) => [plainName(name), name]));
  return (...names) =>
    names
      .map((name) => (columns.has(name) ? name : spellings.get(plainName(name))))
      .find((name) => name !== undefined);
}
