/** How far a best fit, or a posterior about it, can be trusted. */

import { NetworkLikelihood } from "../likelihood/likelihood.js";
import { marginalisedNames } from "../likelihood/options.js";
import { unusedWarnings } from "../likelihood/warnings.js";
import type { Params, Warning } from "../types.js";
import type { Problem } from "./problem.js";
import type { SearchResult } from "./search.js";
import type { SpaceRecipe } from "./space.js";

const EXTREME_SPINS = [-1, -0.99, -0.98, 0.98, 0.99, 1];
/** Bounds that nature sets. A fit that lies on one is no sign of a narrow prior. */
const NATURAL_BOUNDS: Readonly<Record<string, readonly number[]>> = {
  q: [1],
  eta: [0.25],
  iota: [0, Math.PI],
  zenith: [0, Math.PI],
  dec: [-Math.PI / 2, Math.PI / 2],
  s1_z: EXTREME_SPINS,
  s2_z: EXTREME_SPINS,
  lambda_1: [0],
  lambda_2: [0],
  lambda_tilde: [0],
};

export function isNaturalBound(name: string, bound: number): boolean {
  return NATURAL_BOUNDS[name]?.includes(bound) ?? false;
}

export const INCOMPLETE_SEARCH: Warning = {
  code: "INCOMPLETE_SEARCH",
  message:
    "The prior holds more templates than a search may use, so the peak may have been missed. Narrow the range of masses, or raise fMin.",
};

/** Above this, the noise in the data and in the PSD differ by more than an estimate's own scatter. */
const MISMATCHED_LEVEL = 2;

/** The power of the noise that the fit leaves, where the signal lies, over what the PSDs say. */
function noiseLevel(likelihood: NetworkLikelihood, parameters: Params): number {
  const sums = likelihood.engine.sums(parameters);
  const levels = sums.map(({ variance, norm }, index) => {
    const window = likelihood.detectors[index]?.data?.window ?? Float64Array.of(1);
    return (
      (norm * variance * window.length) / window.reduce((sum, weight) => sum + weight * weight, 0)
    );
  });
  return levels.reduce((a, b) => a + b) / sums.reduce((sum, { norm }) => sum + norm, 0) || 1;
}

function edgeWarnings({ axes }: SpaceRecipe, parameters: Params): Warning[] {
  return axes.flatMap(({ name, prior: { min, max }, periodic }) => {
    const value = parameters[name] as number;
    const isNear = (edge: number): boolean =>
      Math.abs(value - edge) <= 2e-3 * Math.min(max - min, Math.abs(edge) || Infinity);
    const edge = periodic
      ? undefined
      : [min, max].find((own) => isNear(own) && !isNaturalBound(name, own));
    const message = `The best ${name} lies on the edge of its prior, at ${edge}, so the likelihood may be greater beyond it.`;
    return edge === undefined ? [] : [{ code: "ON_PRIOR_EDGE", message }];
  });
}

/** A prior's names that a built-in model does not read. */
export function priorWarnings({ engine, space }: Problem): Warning[] {
  const names = space.recipe.axes
    .map(({ name }) => name)
    .filter((name) => name !== "zenith" && name !== "azimuth");
  return engine ? unusedWarnings(engine.design, names, "The prior") : [];
}

export function noiseWarnings(
  likelihood: NetworkLikelihood,
  parameters: Params,
): { level: number; warnings: Warning[] } {
  const level = noiseLevel(likelihood, parameters);
  const message = `What the fit leaves has ${level.toPrecision(2)} times the power that the PSD predicts, so ln L and the SNR are too high. The PSD does not describe these data, or they hold a glitch.`;
  return { level, warnings: level > MISMATCHED_LEVEL ? [{ code: "NOISE_MISMATCH", message }] : [] };
}

/** The search's threshold is raised where the noise is louder than its PSD says. */
export function appraise(
  problem: Problem,
  parameters: Params,
  found: SearchResult | undefined,
): { noiseThreshold: number | undefined; warnings: Warning[] } {
  const { likelihood, engine, space } = problem;
  const ours = likelihood instanceof NetworkLikelihood ? likelihood : undefined;
  const warnings = [
    ...(ours?.warnings(parameters) ?? []),
    ...edgeWarnings(space.recipe, parameters),
  ];
  if (!ours || !engine || !found) return { noiseThreshold: undefined, warnings };
  warnings.push(...priorWarnings(problem), ...(found.isComplete ? [] : [INCOMPLETE_SEARCH]));
  if (marginalisedNames(engine.design.marginals).length > 0)
    return { noiseThreshold: undefined, warnings };
  const noise = noiseWarnings(ours, parameters);
  return {
    noiseThreshold: found.noiseThreshold * Math.max(1, noise.level),
    warnings: [...warnings, ...noise.warnings],
  };
}
