/**
 * The inspiral, from masses to strain. `M` is the total mass in solar masses, and `eta` the
 * symmetric mass ratio. Where no unit is named, G = c = M = 1.
 */

import { finite, floats, frequencyOf, inRange, integer, oneOf, record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import { namesWithRole, spellingsOf } from "../parameters/vocabulary.js";
import { wasm } from "../runtime/wasm.js";
import {
  allInRange,
  between,
  columnsOf,
  etaOf,
  recipeOf,
  type StepOptions,
  withInspiral,
  xOf,
} from "./arguments.js";

/** `logMc` is the base-10 logarithm of the chirp mass, and `q` is m_2 / m_1. */
export type Masses =
  | { readonly m_1: number; readonly m_2: number }
  | { readonly logMc: number; readonly q: number }
  | { readonly M_c: number; readonly q: number }
  | { readonly M_c: number; readonly eta: number }
  | { readonly M: number; readonly q: number }
  | { readonly M: number; readonly eta: number };

const NAMES = ["logMc", ...namesWithRole("mass")];
const SPELLINGS = [...spellingsOf("mass"), ["logMc", "q"]].map((pair) => pair.join(" and "));
const ANY_ETA = 0.25;

/** The total mass and the symmetric mass ratio, from one spelling of the masses. */
export function getMAndEta(masses: Masses, options: StepOptions = {}): { M: number; eta: number } {
  recipeOf(options);
  const given: Record<string, number> = { ...record("masses", masses) };
  const names = NAMES.filter((name) => given[name] !== undefined);
  if (!SPELLINGS.includes(names.join(" and "))) {
    const isPart = names.length < 2;
    throw new ChirpwaveError(isPart ? "MISSING_PARAMETER" : "CONFLICTING_PARAMETERS", {
      problem: isPart
        ? `The masses need two numbers, but have ${names[0] ? `only ${names[0]}` : "none"}.`
        : `The masses mix spellings: ${names.join(", ")}.`,
      remedy: `Give one of these pairs: ${SPELLINGS.join("; ")}.`,
    });
  }
  const row = Object.fromEntries(names.map((name) => [name, given[name] as number]));
  if (names[0] === "logMc") row.M_c = 10 ** finite("logMc", given.logMc);
  return wasm().pnMasses(stagedRows(), stageRow({ ...row, s1_z: 0, s2_z: 0 }));
}

/** The post-Newtonian parameter x when the wave's frequency is `fLow`, in Hz. */
export function startx(M: number, fLow: number, options: StepOptions = {}): number {
  return withInspiral(M, ANY_ETA, options, (steps) => steps.start(frequencyOf("fLow", fLow)));
}

/** The last x: near the light ring for "BH", and the last stable orbit if there is a neutron star. */
export function endx(eta: number, mergerType: "BH" | "NS", options: StepOptions = {}): number {
  recipeOf(options);
  return wasm().pnEnd(etaOf(eta), oneOf("mergerType", mergerType, ["BH", "NS"]) === "BH");
}

/** dx/dt, at one x or at many. */
export function pnDeriv(x: number, M: number, eta: number, options?: StepOptions): number;
export function pnDeriv(
  x: ArrayLike<number>,
  M: number,
  eta: number,
  options?: StepOptions,
): Float64Array;
export function pnDeriv(
  x: number | ArrayLike<number>,
  M: number,
  eta: number,
  options: StepOptions = {},
) {
  const values = columnsOf({ x: typeof x === "number" ? [xOf("x", x)] : x }, ["x"]).x;
  const rates = withInspiral(M, eta, options, (steps) => inRange(steps.rate(values)));
  return typeof x === "number" ? rates[0] : rates;
}

/** x from `start` to `end`, the time of each sample, and the steps between them. */
export function pnParameterIntegration(
  start: number,
  end: number,
  M: number,
  eta: number,
  options: StepOptions = {},
): { x: Float64Array; xtimes: Float64Array; dt: Float64Array } {
  const last = xOf("end", end);
  // Rust throws the error for a start past the end of the inspiral, however far past it is.
  const first = finite("start", start) >= last ? start : xOf("start", start);
  return withInspiral(M, eta, options, (steps, { tolerance }) =>
    allInRange(steps.track(first, last, tolerance)),
  );
}

/** The times in seconds. */
export function inspiralTimeConversion(
  xtimes: ArrayLike<number>,
  M: number,
  options: StepOptions = {},
): Float64Array {
  return withInspiral(M, ANY_ETA, options, (steps) =>
    inRange(steps.seconds(columnsOf({ xtimes }).xtimes)),
  );
}

/** The orbit's phase and angular frequency, and the wave's frequency in Hz. */
export function inspiralPhaseFreqIntegration(
  x: ArrayLike<number>,
  dt: ArrayLike<number>,
  M: number,
  options: StepOptions = {},
): { phase: Float64Array; omega: Float64Array; freq: Float64Array } {
  const values = columnsOf({ x }, ["x"], 1).x;
  const widths = columnsOf({ dt }).dt;
  if (widths.length !== values.length - 1) {
    throw new ChirpwaveError("INVALID_ARGUMENT", {
      problem: `dt has ${widths.length} steps, but the ${values.length} samples of x have ${values.length - 1} between them.`,
      remedy: "Give x and dt as pnParameterIntegration made them, and reduce only the results.",
      value: widths.length,
    });
  }
  return withInspiral(M, ANY_ETA, options, (steps) => allInRange(steps.rotation(values, widths)));
}

/** The separation and its derivative by time. */
export function radiusCalculation(
  x: ArrayLike<number>,
  M: number,
  eta: number,
  options: StepOptions = {},
): { r: Float64Array; rdot: Float64Array } {
  return withInspiral(M, eta, options, (steps) =>
    allInRange(steps.separation(columnsOf({ x }, ["x"]).x)),
  );
}

/** The two slowly changing factors of the strain, face-on at a distance `D` in Mpc. */
export function a1A2Calculation(
  r: ArrayLike<number>,
  rdot: ArrayLike<number>,
  omega: ArrayLike<number>,
  D: number,
  M: number,
  eta: number,
  options: StepOptions = {},
): { a1: Float64Array; a2: Float64Array } {
  const orbit = columnsOf({ r, rdot, omega }, ["r"]);
  const distance = between("D", D, 1e-30, 1e30, "a positive distance in Mpc");
  return withInspiral(M, eta, options, (steps) =>
    allInRange(steps.envelopes(orbit.r, orbit.rdot, orbit.omega, distance)),
  );
}

/** h+ and hx, face-on. */
export function inspiralStrainPolarisations(
  a1: ArrayLike<number>,
  a2: ArrayLike<number>,
  phase: ArrayLike<number>,
  options: StepOptions = {},
): { plus: Float64Array; cross: Float64Array } {
  recipeOf(options);
  const given = columnsOf({ a1, a2, phase });
  return allInRange(wasm().pnPolarizations(given.a1, given.a2, given.phase));
}

/** The root of the sum of their squares. */
export function inspiralStrainAmplitude(
  plus: ArrayLike<number>,
  cross: ArrayLike<number>,
  options: StepOptions = {},
): Float64Array {
  recipeOf(options);
  const given = columnsOf({ plus, cross });
  return inRange(wasm().pnAmplitude(given.plus, given.cross));
}

/** Every nth sample, from the first. */
export function listSizeReducer(reductionFactor: number, list: ArrayLike<number>): Float64Array {
  const every = integer("reductionFactor", reductionFactor, 1, Number.MAX_SAFE_INTEGER);
  const values = floats("list", list);
  const reduced = new Float64Array(Math.ceil(values.length / every));
  return reduced.map((_, index) => values[index * every] as number);
}
