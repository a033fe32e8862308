/** The search that suits a likelihood of detector data. */

import { ChirpwaveError } from "../errors.js";
import { hasFunctions } from "../likelihood/fixed.js";
import { marginalisedNames } from "../likelihood/kernel.js";
import {
  IMRPhenomD,
  IMRPhenomD_NRTidalv2,
  IMRPhenomXAS,
  IMRPhenomXAS_NRTidalv3,
} from "../models/presets.js";
import { namesWithRole } from "../parameters/vocabulary.js";
import { Constraint, cosine, Prior, type Priors, sine, uniform } from "../priors/priors.js";
import type { Problem } from "./problem.js";
import type { SearchRecipe } from "./search.js";
import { describeSpace } from "./space.js";

export interface Staged extends SearchRecipe {
  /** Whether the search uses the likelihood's own model. */
  readonly isOwnModel: boolean;
  /** Whether it maximises the very function that was asked for, so that nothing need follow. */
  readonly isExact: boolean;
}

/** The staged search for a likelihood of detector data, with a built-in model standing in for any other. */
export function stagedRecipe({ engine, wholePrior, sky }: Problem): Staged | undefined {
  if (!engine) return undefined;
  const { network, fixed, marginals, heterodyne } = engine.design;
  const { recipe, isDominantMode, base } = engine.kernel.kind;
  const hasTides = ["lambda_1", "lambda_tilde"].some((name) => name in wholePrior);
  const [Plain, Tidal] = base?.recipe.name.startsWith("IMRPhenomX")
    ? [IMRPhenomXAS, IMRPhenomXAS_NRTidalv3]
    : [IMRPhenomD, IMRPhenomD_NRTidalv2];
  const standIn = hasTides ? new Tidal() : new Plain();
  const model = (isDominantMode && recipe) || standIn.lineage.recipe;
  const isPlain = isDominantMode && !hasFunctions(fixed);
  // A model that stands in does without what it lacks. The likelihood's own must refuse that.
  const lacking = isDominantMode ? namesWithRole("inPlaneSpin", "orbit") : [];
  const aligned = namesWithRole("mass", "tide", "alignedSpin", "observer", "skyAndTime");
  const known = [...aligned, ...lacking, "zenith", "azimuth", "chi_eff"];
  const kept = Object.entries(wholePrior).filter(([name]) => known.includes(name));
  const spinless = base?.spins === "none" && { s1_z: 0, s2_z: 0 };
  const space = describeSpace(
    { ...(isPlain ? {} : broadPrior(wholePrior)), ...spinless, ...Object.fromEntries(kept) },
    sky,
  );
  const isExact =
    isPlain &&
    !heterodyne &&
    marginalisedNames(marginals).length === 0 &&
    kept.length === Object.keys(wholePrior).length;
  return space.axes.length === 0
    ? undefined
    : { network, model, space, isOwnModel: isPlain, isExact };
}

/** For the parameters that a user's function supplies or does without. */
function broadPrior(given: Priors): Priors {
  const turn = uniform(0, 2 * Math.PI);
  const sky = "zenith" in given ? {} : { ra: turn, dec: cosine() };
  const has = (name: string): boolean => name in given && !(given[name] instanceof Constraint);
  const ratio = (has("M_c") || has("M")) && !has("eta") ? { q: uniform(0.125, 1) } : {};
  const spin = (size: Priors[string] | undefined): Priors[string] => {
    const most = typeof size === "number" ? size : size instanceof Prior ? size.max : 0.9;
    return most > 0 ? uniform(-most, most) : 0;
  };
  return {
    ...sky,
    ...ratio,
    s1_z: spin(given.a_1),
    s2_z: spin(given.a_2),
    d_L: uniform(1, 1e4),
    phase_c: turn,
    iota: sine(),
    psi: turn,
    t_c: uniform(-0.1, 0.1),
  };
}

/** A model that stands in may not fit the prior, and what follows must then do without it. */
export async function unlessUnfit<T>(
  staged: Staged,
  search: () => Promise<T>,
): Promise<T | undefined> {
  const unfit = [
    "MISSING_PARAMETER",
    "UNSUPPORTED_PHYSICS",
    "CONFLICTING_PARAMETERS",
    "OUT_OF_DOMAIN",
    "INVALID_PRIOR",
  ];
  try {
    return await search();
  } catch (error) {
    if (!staged.isOwnModel && error instanceof ChirpwaveError && unfit.includes(error.code))
      return undefined;
    throw error;
  }
}
