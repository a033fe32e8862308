/** Warnings and noise thresholds, which say how far a best fit or a posterior can be trusted. */

import { marginalisedNames } from "../likelihood/kernel.js";
import { NetworkLikelihood } from "../likelihood/likelihood.js";
import { unusedWarnings } from "../likelihood/warnings.js";
import type { Params, Warning } from "../types.js";
import { domainWarnings, fitEdgeWarnings } from "./edges.js";
import type { Problem } from "./problem.js";
import type { SearchResult } from "./search.js";

export const INCOMPLETE_SEARCH: Warning = {
  code: "INCOMPLETE_SEARCH",
  message:
    "The prior holds more templates than a search may use, so the peak may have been missed. Narrow the range of masses, or raise fMin.",
};

/** Above this, the noise in the data and in the PSD differ by more than an estimate's own scatter. */
const MISMATCHED_LEVEL = 2;

/**
 * The power of the residual over the PSD, in the signal's band: for each detector, and their mean
 * weighted by (h|h).
 */
function noiseLevels(
  likelihood: NetworkLikelihood,
  parameters: Params,
): { network: number; detectors: number[] } {
  const products = likelihood.engine.innerProducts(parameters);
  const detectors = products.map(({ variance }, index) => {
    const window = likelihood.detectors[index]?.data?.window ?? Float64Array.of(1);
    return (variance * window.length) / window.reduce((sum, weight) => sum + weight * weight, 0);
  });
  const weighted = products.reduce(
    (sum, { h_h }, index) => sum + h_h * (detectors[index] as number),
    0,
  );
  return { network: weighted / products.reduce((sum, { h_h }) => sum + h_h, 0) || 1, detectors };
}

/**
 * Warns of a prior's parameters that a built-in model does not read, and of ranges outside the
 * model's domain.
 */
export function priorWarnings(problem: Problem): Warning[] {
  const { engine, space } = problem;
  const names = space.recipe.axes
    .map(({ name }) => name)
    .filter((name) => name !== "zenith" && name !== "azimuth");
  return engine
    ? [...unusedWarnings(engine.design, names, "The prior"), ...domainWarnings(problem)]
    : [];
}

export function noiseWarnings(
  likelihood: NetworkLikelihood,
  parameters: Params,
): { level: number; warnings: Warning[] } {
  const { network: level, detectors } = noiseLevels(likelihood, parameters);
  const loud = detectors.flatMap((detectorLevel, index) =>
    detectorLevel > MISMATCHED_LEVEL
      ? [`${detectorLevel.toPrecision(2)} times in ${likelihood.detectorNames[index]}`]
      : [],
  );
  const message = `What the fit leaves has more power than the PSD predicts, ${loud.join(" and ")}, so ln L and the SNR are too high. The PSD does not describe these data, or they hold a glitch. The functions of chirpwave/analysis tell which.`;
  return { level, warnings: level > MISMATCHED_LEVEL ? [{ code: "NOISE_MISMATCH", message }] : [] };
}

export type Searched = Pick<SearchResult, "isComplete" | "noiseThreshold">;

/** The search's threshold is raised where the noise is louder than its PSD says. */
export function diagnoseFit(
  problem: Problem,
  parameters: Params,
  found: Searched | undefined,
): { noiseThreshold: number | undefined; warnings: Warning[] } {
  const { likelihood, engine, space } = problem;
  const ours = likelihood instanceof NetworkLikelihood ? likelihood : undefined;
  const warnings = [
    ...(ours?.warnings(parameters) ?? []),
    ...fitEdgeWarnings(space.recipe, parameters),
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
