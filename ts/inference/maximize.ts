import { integer, knownOptions, seedOf } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { hasFunctions } from "../likelihood/fixed.js";
import type { Likelihood } from "../likelihood/likelihood.js";
import { marginalisedNames } from "../likelihood/options.js";
import type { Params, TaskOptions, Warning } from "../types.js";
import { IMRPhenomD, IMRPhenomD_NRTidalv2 } from "../waveforms/presets.js";
import { vocabulary } from "../waveforms/rows.js";
import { nativeModel } from "../waveforms/source.js";
import { Crew } from "../workers/crew.js";
import type { WorkerPool } from "../workers/pool.js";
import { appraise } from "./appraisal.js";
import { better, Climber } from "./climb.js";
import { cosine, type Priors, priorError, sine, uniform } from "./priors.js";
import { Problem } from "./problem.js";
import { type Effort, runSearch, type SearchRecipe, type SearchResult } from "./search.js";
import { describeSpace } from "./space.js";

export interface MaximizeOptions extends TaskOptions {
  /** The result depends on it, and not on the pool. 0 by default. */
  readonly seed?: number | undefined;
  readonly pool?: WorkerPool | undefined;
  /** Points in a generation of CMA-ES. 24 by default. */
  readonly populationSize?: number | undefined;
  /** The most generations in one run of CMA-ES. 600 by default. */
  readonly maxSteps?: number | undefined;
}

export interface Maximum {
  /** Inside the prior, with the fixed parameters, and without those that are marginalised. */
  parameters: Record<string, number>;
  /** The likelihood's own value there. */
  logLikelihood: number;
  /**
   * The ln L that this search exceeds in Gaussian noise less than once in 100 times. It is set for
   * likelihoods of detector data that marginalise nothing, and knows nothing of glitches.
   */
  noiseThreshold: number | undefined;
  warnings: Warning[];
}

export const MAXIMIZE_OPTIONS = [
  "seed",
  "pool",
  "signal",
  "onProgress",
  "populationSize",
  "maxSteps",
] as const;

/** The parameters of greatest likelihood inside a prior, whose shape plays no part. */
export async function maximizeLikelihood(
  likelihood: Likelihood,
  prior: Priors,
  options: MaximizeOptions = {},
): Promise<Maximum> {
  knownOptions("maximizeLikelihood", options, MAXIMIZE_OPTIONS);
  const seed = seedOf(options.seed ?? 0);
  const effort = {
    population: integer("populationSize", options.populationSize ?? 24, 4, 10_000),
    generations: integer("maxSteps", options.maxSteps ?? 600, 1, 1e6),
    tolerance: 2e-3,
  };
  const crew = new Crew(options);
  const problem = new Problem(likelihood, prior);
  try {
    const maximum = await maximize(problem, crew, seed, effort);
    crew.report("done", 1);
    return maximum;
  } finally {
    crew.dismiss();
    problem.free();
  }
}

async function maximize(
  problem: Problem,
  crew: Crew,
  seed: bigint,
  effort: Effort,
): Promise<Maximum> {
  const { likelihood, space } = problem;
  await problem.valuesAt(space.pointOf({}), crew, 1);
  const staged = stagedRecipe(problem);
  const found = staged && (await search(staged, crew, seed, effort));
  const parameters =
    staged?.isExact && found
      ? found.parameters
      : await climb(problem, crew, seed, effort, found, staged?.isOwnModel === true);
  const logLikelihood = likelihood.evaluate(parameters);
  return { parameters: { ...parameters }, logLikelihood, ...appraise(problem, parameters, found) };
}

interface Staged extends SearchRecipe {
  /** Whether the search uses the likelihood's own model. */
  readonly isOwnModel: boolean;
  /** Whether it maximises the very function that was asked for, so that nothing need follow. */
  readonly isExact: boolean;
}

/** The staged search for a likelihood of detector data, with a built-in model standing in for any other. */
function stagedRecipe({ engine, wholePrior, sky }: Problem): Staged | undefined {
  if (!engine) return undefined;
  const { network, waveform, fixed, marginals, heterodyne } = engine.design;
  const own = nativeModel(waveform);
  const hasTides = ["lambda_1", "lambda_tilde"].some((name) => name in wholePrior);
  const model = own ?? (hasTides ? new IMRPhenomD_NRTidalv2() : new IMRPhenomD());
  const isPlain = own !== undefined && !hasFunctions(fixed);
  const known = [...vocabulary(), "zenith", "azimuth", "M", "chi_eff"];
  const kept = Object.entries(wholePrior).filter(([name]) => known.includes(name));
  const space = describeSpace(
    { ...(isPlain ? {} : broadPrior(wholePrior)), ...Object.fromEntries(kept) },
    sky,
  );
  const isExact =
    isPlain &&
    !heterodyne &&
    marginalisedNames(marginals).length === 0 &&
    kept.length === Object.keys(wholePrior).length;
  return space.axes.length === 0
    ? undefined
    : { network, model: model.settings, space, isOwnModel: isPlain, isExact };
}

/** For the parameters that a user's function supplies or does without. */
function broadPrior(given: Priors): Priors {
  const turn = uniform(0, 2 * Math.PI);
  const sky = "zenith" in given ? {} : { ra: turn, dec: cosine() };
  const ratio = "M_c" in given && !("eta" in given) ? { q: uniform(0.125, 1) } : {};
  const spin = uniform(-0.9, 0.9);
  return {
    ...sky,
    ...ratio,
    s1_z: spin,
    s2_z: spin,
    d_L: uniform(1, 1e4),
    phase_c: turn,
    iota: sine(),
    psi: turn,
    t_c: uniform(-0.1, 0.1),
  };
}

/** A model that stands in may not fit the prior, and the blind climb must then do without it. */
async function search(
  staged: Staged,
  crew: Crew,
  seed: bigint,
  effort: Effort,
): Promise<SearchResult | undefined> {
  const unfit = [
    "MISSING_PARAMETER",
    "UNSUPPORTED_PHYSICS",
    "CONFLICTING_PARAMETERS",
    "OUT_OF_DOMAIN",
    "INVALID_PRIOR",
  ];
  try {
    return await runSearch(staged, crew, seed, effort);
  } catch (error) {
    if (!staged.isOwnModel && error instanceof ChirpwaveError && unfit.includes(error.code))
      return undefined;
    throw error;
  }
}

async function climb(
  problem: Problem,
  crew: Crew,
  seed: bigint,
  effort: Effort,
  found: SearchResult | undefined,
  isOwnModel: boolean,
): Promise<Params> {
  const climber = new Climber(problem, crew, seed, effort);
  const refined =
    found && (await climber.refine(problem.space.pointOf(found.parameters), !isOwnModel));
  // A model that falls far short of its stand-in is not like it, and needs a search of its own.
  const isLikeStandIn =
    refined &&
    (isOwnModel ? refined.value > -Infinity : refined.value > 0.8 * found.logLikelihood - 20);
  const best = isLikeStandIn
    ? refined
    : [await climber.explore(), ...(refined ? [refined] : [])].reduce(better);
  const parameters = problem.parametersAt(best.point);
  if (best.value > -Infinity) return parameters;
  // This names the fault, if there is one.
  problem.likelihood.evaluate(parameters);
  throw priorError(
    "The likelihood is zero at every point tried inside the prior.",
    "Check the prior's ranges and constraints.",
  );
}
