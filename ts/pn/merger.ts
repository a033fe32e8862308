/** The merger and ringdown of two black holes, at 201 times from -100 M to 100 M. */

import { finite, inRange, positive } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";
import { allInRange, between, columnsOf, etaOf, recipeOf, type StepOptions } from "./arguments.js";
import { inspiralTimeConversion } from "./inspiral.js";

/**
 * A final spin, and the angular frequency at which such a hole rings. The spin is a fitted quantity
 * of this model: 0.62 for equal masses, where the real remnant has 0.69.
 */
export function quasiNormalModes(
  eta: number,
  options: StepOptions = {},
): { sfin: number; wqnm: number } {
  recipeOf(options);
  return wasm().mergerQuasinormal(etaOf(eta));
}

/** The constants of the generic implicit rotating source model. */
export function girsCoefficients(
  eta: number,
  sfin: number,
  options: StepOptions = {},
): { alpha: number; b: number; C: number; kappa: number } {
  recipeOf(options);
  const spin = between("sfin", sfin, -1, 1, "a spin from -1 to 1");
  return wasm().mergerCoefficients(etaOf(eta), spin);
}

/** The orbit's angular frequency, and the share `fhat` by which it is short of its limit. */
export function mergerFreqCalculation(
  wqnm: number,
  b: number,
  C: number,
  kappa: number,
  options: StepOptions = {},
): { fhat: Float64Array; omega: Float64Array } {
  recipeOf(options);
  const ringing = positive("wqnm", wqnm);
  const scale = finite("C", C);
  const columns = wasm().mergerFrequency(
    ringing,
    positive("b", b),
    scale,
    positive("kappa", kappa),
  );
  return allInRange(columns);
}

/** The derivative of `fhat` by time, by differences. */
export function fhatDifferentiation(
  fhat: ArrayLike<number>,
  options: StepOptions = {},
): Float64Array {
  recipeOf(options);
  return inRange(wasm().mergerDifferences(columnsOf({ fhat }, [], 2).fhat));
}

/** The merger's times in seconds. */
export function mergerTimeConversion(M: number, options: StepOptions = {}): Float64Array {
  return inspiralTimeConversion(wasm().mergerTimes(), M, options);
}

/** The orbital phase, from 0 at the first sample. */
export function mergerPhaseCalculation(omega: ArrayLike<number>): Float64Array {
  return inRange(wasm().mergerPhase(columnsOf({ omega }).omega));
}

/** The shape of the amplitude. `stitch` scales it to the inspiral's. */
export function mergerStrainAmplitude(
  alpha: number,
  omega: ArrayLike<number>,
  fhat: ArrayLike<number>,
  fhatdot: ArrayLike<number>,
): Float64Array {
  const given = columnsOf({ omega, fhat, fhatdot }, ["omega"]);
  const weight = between("alpha", alpha, 0, Number.MAX_VALUE, "a finite number, 0 or more");
  return inRange(wasm().mergerAmplitude(weight, given.omega, given.fhat, given.fhatdot));
}

/** h+ + i hx = amplitude * exp(2i phase), face-on. */
export function mergerPolarisations(
  amplitude: ArrayLike<number>,
  phase: ArrayLike<number>,
): { plus: Float64Array; cross: Float64Array } {
  const given = columnsOf({ amplitude, phase });
  const none = new Float64Array(given.phase.length);
  return allInRange(wasm().pnPolarizations(given.amplitude, none, given.phase));
}
