/** What a prior says of the effective spins, for a report to draw under the posterior. */

import { deriveParameters, type Priors, samplePrior } from "../index.js";
import { namesWithRole } from "../parameters/vocabulary.js";
import { type Samples, varies } from "../posterior/samples.js";

const DRAWS = 8000;

/** Draws of `chi_eff` and `chi_p`, as far as they vary. Components may describe a spin above 1, which is left out. */
export function effectiveSpinPrior(prior: Priors): Samples {
  const needed = namesWithRole("mass", "alignedSpin", "inPlaneSpin", "spinAngle");
  const draws = Object.entries(samplePrior(prior, DRAWS, { seed: 0 }));
  const table = Object.fromEntries(draws.filter(([name]) => needed.includes(name)));
  const { a_1, a_2, chi_eff, chi_p } = deriveParameters(table);
  const isAllowed = (_: number, row: number): boolean =>
    Math.max(a_1?.[row] ?? 0, a_2?.[row] ?? 0) <= 1;
  const columns = Object.entries({ chi_eff, chi_p }).flatMap(([name, column]) => {
    const allowed = column?.filter(isAllowed);
    return allowed && varies(allowed) ? [[name, allowed]] : [];
  });
  return Object.fromEntries(columns);
}
