/**
 * Detects a prior whose greatest distance is too small. The fit seldom lies on that bound, since it
 * can make the signal faint enough by turning the binary edge-on instead.
 */

import {
  type Maximum,
  maximizeLikelihood,
  type Params,
  type RunOptions,
  type TransientLikelihoodFD,
  uniform,
  type Warning,
} from "../index.js";
import { parameterOnEdge } from "../inference/edges.js";
import { namesWithRole } from "../parameters/vocabulary.js";
import { Constraint, Prior } from "../priors/priors.js";
import type { Analysis } from "./prepare.js";

/** The extrinsic parameters, which are fitted again. */
const EXTRINSIC = [...namesWithRole("observer", "skyAndTime"), "theta_jn", "phi_jl"];
/** A fit beyond the bound counts if its ln L is within this of the best. */
const AS_GOOD = 0.25;
/** The directions, by right ascension and by declination, among which the loudest is looked for. */
const SKY_GRID = [12, 7] as const;

/** Seen along L, or along J if the spins are angles. */
function faceOn(parameters: Params): Params {
  if (!("theta_jn" in parameters)) return { ...parameters, iota: 0 };
  const components = namesWithRole("inPlaneSpin");
  const kept = Object.entries(parameters).filter(
    ([name]) => name !== "iota" && !components.includes(name),
  );
  return { ...Object.fromEntries(kept), theta_jn: 0 };
}

/** The greatest distance at which this binary has this SNR, face-on and anywhere on the sky. */
function horizonOf(likelihood: TransientLikelihoodFD, parameters: Params): number {
  const { network, detectors } = likelihood.snr(faceOn(parameters));
  const gps = likelihood.triggerTime;
  const wanted = likelihood.snr(parameters).network.optimal;
  const gainAt = (ra: number, dec: number): number[] =>
    likelihood.detectors.map((detector) => {
      const { plus, cross } = detector.antennaPattern({ ra, dec, psi: 0, gps });
      return plus ** 2 + cross ** 2;
    });
  const here = gainAt(parameters.ra as number, parameters.dec as number);
  const overhead = Object.values(detectors).map(
    ({ optimal }, index) => optimal ** 2 / (here[index] as number),
  );
  let loudest = network.optimal ** 2;
  for (let cell = 0; cell < SKY_GRID[0] * SKY_GRID[1]; cell++) {
    const ra = (2 * Math.PI * (cell % SKY_GRID[0])) / SKY_GRID[0];
    const dec = Math.PI * ((Math.floor(cell / SKY_GRID[0]) + 0.5) / SKY_GRID[1] - 0.5);
    const total = gainAt(ra, dec).reduce(
      (sum, gain, index) => sum + gain * (overhead[index] as number),
      0,
    );
    loudest = Math.max(loudest, total);
  }
  return ((parameters.d_L as number) * Math.sqrt(loudest)) / wanted;
}

/** A warning if the same binary fits as well from beyond the prior's greatest distance. */
export async function distanceWarnings(
  { prior }: Analysis,
  likelihood: TransientLikelihoodFD,
  { parameters, logLikelihood, warnings }: Maximum,
  { seed, signal }: RunOptions,
): Promise<Warning[]> {
  const range = prior.d_L;
  const isNamed = warnings.some((warning) => parameterOnEdge(warning) === "d_L");
  if (!(range instanceof Prior) || isNamed) return [];
  const horizon = horizonOf(likelihood, parameters);
  if (!(horizon > range.max && horizon < Infinity)) return [];
  const entries = Object.entries(prior)
    .filter(([, entry]) => !(entry instanceof Constraint))
    .map(([name, entry]) => [name, EXTRINSIC.includes(name) ? entry : (parameters[name] ?? entry)]);
  const beyond = { ...Object.fromEntries(entries), d_L: uniform(range.max, 1.2 * horizon) };
  const far = await maximizeLikelihood(likelihood, beyond, { seed, signal });
  const message = `The prior of d_L ends at ${range.max}, and the same binary fits as well from ${Math.round(far.parameters.d_L as number)} Mpc. The bound may have forced the inclination and the sky position. Widen the prior if it is not meant.`;
  return far.logLikelihood > logLikelihood - AS_GOOD ? [{ code: "ON_PRIOR_EDGE", message }] : [];
}
