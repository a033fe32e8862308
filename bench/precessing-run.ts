/** `precessing-run.js TASK PROBLEM SEED WORKERS` samples or maximises once, and prints the outcome as JSON. */

import {
  init,
  maximizeLikelihood,
  type Posterior,
  samplePosterior,
  TransientLikelihoodFD,
  WorkerPool,
} from "chirpwave";
import { type Reference, sharedProblem } from "./shared-problem.js";

export interface Run {
  readonly cpuSeconds: number;
  readonly seconds: number;
  readonly warnings: readonly string[];
}

export interface SampleRun extends Run {
  readonly calls: number;
  readonly effectiveSamples: number;
  readonly lnBayesFactor: number;
  readonly lnBayesFactorError: number;
  /** The largest difference in cumulative probability at the reference's quantiles. */
  readonly worst: { readonly parameter: string; readonly difference: number };
}

export interface MaximizeRun extends Run {
  readonly logLikelihood: number;
}

function worstQuantile({ samples }: Posterior, reference: Reference): SampleRun["worst"] {
  const differences = Object.entries(reference.quantiles).flatMap(([parameter, quantiles]) => {
    const column = samples[parameter];
    if (!column) throw new Error(`The posterior has no ${parameter}.`);
    return quantiles.map((quantile, index) => {
      const below = column.filter((value) => value <= quantile).length / column.length;
      return {
        parameter,
        difference: Math.abs(below - (reference.probabilities[index] as number)),
      };
    });
  });
  return differences.reduce((a, b) => (b.difference > a.difference ? b : a));
}

await init();
const [task, name = "", seed, workers] = process.argv.slice(2);
const { options, prior, reference } = await sharedProblem(name);
const start = performance.now();
const used = process.cpuUsage();
const pool = workers === "0" ? undefined : await WorkerPool.create({ size: Number(workers) });
const likelihood = new TransientLikelihoodFD(options);
const settings = { seed: Number(seed), pool };
const found =
  task === "maximize"
    ? await maximizeLikelihood(likelihood, prior, settings)
    : await samplePosterior(likelihood, prior, { ...settings, effectiveSamples: 2000 });
const { user, system } = process.cpuUsage(used);
const run: Run = {
  cpuSeconds: (user + system) / 1e6,
  seconds: (performance.now() - start) / 1e3,
  warnings: found.warnings.map(({ code }) => code),
};
const outcome: SampleRun | MaximizeRun =
  "samples" in found
    ? {
        ...run,
        calls: found.diagnostics.likelihoodCalls,
        effectiveSamples: found.effectiveSamples,
        lnBayesFactor: found.lnBayesFactor,
        lnBayesFactorError: found.lnBayesFactorError,
        worst: worstQuantile(found, reference),
      }
    : { ...run, logLikelihood: found.logLikelihood };
console.log(JSON.stringify(outcome));
