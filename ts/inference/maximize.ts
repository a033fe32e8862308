import { integer, knownOptions, seedOf } from "../arguments.js";
import type { Likelihood } from "../likelihood/likelihood.js";
import { Executor, RUN_OPTIONS, type RunOptions } from "../pool/executor.js";
import { type Priors, priorError } from "../priors/priors.js";
import type { Params, Warning } from "../types.js";
import { diagnoseFit, type Searched } from "./diagnostics.js";
import { climbFromSamples } from "./multistart.js";
import { better, Optimiser } from "./optimiser.js";
import { Problem } from "./problem.js";
import { type Effort, runSearch, type SearchResult } from "./search.js";
import { stagedRecipe, unlessUnfit } from "./staged.js";

export interface MaximizeOptions extends RunOptions {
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

export const MAXIMIZE_OPTIONS = [...RUN_OPTIONS, "populationSize", "maxSteps"] as const;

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
  const executor = new Executor(options);
  const problem = new Problem(likelihood, prior);
  try {
    const maximum = await maximize(problem, executor, seed, effort);
    executor.report("done", 1);
    return maximum;
  } finally {
    executor.dispose();
    problem.free();
  }
}

async function maximize(
  problem: Problem,
  executor: Executor,
  seed: bigint,
  effort: Effort,
): Promise<Maximum> {
  await problem.valuesAt(problem.space.pointOf({}), executor, 1);
  const climbed = await climbFromSamples(problem, executor, Number(seed), effort);
  if (climbed && climbed.value > -Infinity)
    return maximumAt(problem, problem.parametersAt(climbed.point), climbed);
  const staged = stagedRecipe(problem);
  const found =
    staged && (await unlessUnfit(staged, () => runSearch(staged, executor, seed, effort)));
  const parameters =
    staged?.isExact && found
      ? found.parameters
      : await optimise(problem, executor, seed, effort, found, staged?.isOwnModel === true);
  return maximumAt(problem, parameters, found);
}

function maximumAt(problem: Problem, parameters: Params, searched: Searched | undefined): Maximum {
  return {
    parameters: { ...parameters },
    logLikelihood: problem.likelihood.evaluate(parameters),
    ...diagnoseFit(problem, parameters, searched),
  };
}

async function optimise(
  problem: Problem,
  executor: Executor,
  seed: bigint,
  effort: Effort,
  found: SearchResult | undefined,
  isOwnModel: boolean,
): Promise<Params> {
  const optimiser = new Optimiser(problem, executor, seed, effort);
  const refined =
    found && (await optimiser.refine(problem.space.pointOf(found.parameters), !isOwnModel));
  // The staged search may have used another model. If the true one fits far worse at that optimum,
  // it needs a search from scratch.
  const isLikeStandIn =
    refined &&
    (isOwnModel ? refined.value > -Infinity : refined.value > 0.8 * found.logLikelihood - 20);
  const best = isLikeStandIn
    ? refined
    : [await optimiser.explore(), ...(refined ? [refined] : [])].reduce(better);
  const parameters = problem.parametersAt(best.point);
  if (best.value > -Infinity) return parameters;
  // If the parameters are at fault, this throws an error that says how.
  problem.likelihood.evaluate(parameters);
  throw priorError(
    "The likelihood is zero at every point tried inside the prior.",
    "Check the prior's ranges and constraints.",
  );
}
