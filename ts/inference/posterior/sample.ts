import { integer, invalid, knownOptions, seedOf, withinLimit } from "../../arguments.js";
import type { Likelihood } from "../../likelihood/likelihood.js";
import { nativeModel } from "../../models/source.js";
import { Crew, RUN_OPTIONS, type RunOptions } from "../../pool/crew.js";
import type { Priors } from "../../priors/priors.js";
import type { Params } from "../../types.js";
import { Problem } from "../problem.js";
import { Checkpoint, type CheckpointStore, type Choices, type Snapshot } from "./checkpoint.js";
import { DirectTarget } from "./direct.js";
import { findHints } from "./hints.js";
import { probe } from "./identity.js";
import { IntegratedTarget } from "./integrated.js";
import { type Posterior, posteriorOf, withDerived } from "./result.js";
import { LEAST_EFFICIENCY, type Overseer, Run } from "./run.js";
import { splitPrior } from "./split.js";
import type { Target } from "./target.js";

export interface SampleOptions extends RunOptions {
  /** The fewest wanted, from 10 to 200,000. 2,000 by default. */
  readonly effectiveSamples?: number | undefined;
  /** It stops after about this many calls of the likelihood, and warns. 20 million by default. */
  readonly maxCalls?: number | undefined;
  /** A file's path, or a store. The run is saved there every second or so, and goes on from there. */
  readonly checkpoint?: string | URL | CheckpointStore | undefined;
  /** Gets provisional samples a few times a second. They start broad, and are for display only. */
  readonly onSamples?: ((samples: Record<string, Float64Array>) => void) | undefined;
}

export const SAMPLE_OPTIONS = [
  ...RUN_OPTIONS,
  "effectiveSamples",
  "maxCalls",
  "checkpoint",
  "onSamples",
] as const;
const MOST_DIMENSIONS = 64;
/** The milliseconds between checkpoints, and between provisional samples. */
const [SAVING, SHOWING] = [1000, 250];

/** Runs a chore now and then: at once, then after `interval`, and never for over a tenth of the time. */
function paced(interval: number): (chore: () => unknown, isDue?: boolean) => Promise<void> {
  let next = -Infinity;
  return async (chore, isDue = false) => {
    const start = performance.now();
    if (start < next && !isDue) return;
    await chore();
    next = start + Math.max(interval, 10 * (performance.now() - start));
  };
}

/** The ways to make a target, the fastest first. Each assumes less than the one before. */
function waysOf(
  problem: Problem,
  sources: readonly Params[],
  crew: Crew,
  seed: bigint,
): (() => Target)[] {
  const split = splitPrior(problem, sources);
  const canBin = problem.engine && nativeModel(problem.engine.design.waveform);
  const integrated = (canBin ? [true, false] : [false]).flatMap((mayBin) =>
    split ? [() => new IntegratedTarget(problem, split, crew, seed, mayBin)] : [],
  );
  return [...integrated, () => new DirectTarget(problem, crew, seed)];
}

/**
 * Equally weighted samples of a posterior, and its Bayes factor. Give it the plain likelihood: it
 * chooses its own accelerations, and checks them against the exact one.
 */
export function samplePosterior(
  likelihood: Likelihood,
  prior: Priors,
  options: SampleOptions = {},
): Promise<Posterior> {
  return sampleWithin(likelihood, prior, options, {});
}

/** @internal The place of a run in an analysis, which may make more than one. */
export interface RunContext {
  readonly choices?: Choices;
  /** Whether the checkpoint holds an earlier run of the analysis, which this one replaces. */
  readonly startsAfresh?: boolean;
}

/** @internal */
export async function sampleWithin(
  likelihood: Likelihood,
  prior: Priors,
  options: SampleOptions,
  context: RunContext,
): Promise<Posterior> {
  const { onSamples } = knownOptions("samplePosterior", options, SAMPLE_OPTIONS);
  if (onSamples !== undefined && typeof onSamples !== "function")
    throw invalid("onSamples", onSamples, "a function");
  const crew = new Crew(options);
  const problem = new Problem(likelihood, prior);
  try {
    withinLimit(
      "The number of free parameters",
      problem.space.dimension,
      MOST_DIMENSIONS,
      "Fix or marginalise some.",
    );
    const posterior = await sample(problem, crew, options, context);
    crew.report("done", 1);
    return posterior;
  } finally {
    crew.dismiss();
    problem.free();
  }
}

async function sample(
  problem: Problem,
  crew: Crew,
  options: SampleOptions,
  { choices, startsAfresh }: RunContext,
): Promise<Posterior> {
  const seed = seedOf(options.seed ?? 0);
  const goal = integer("effectiveSamples", options.effectiveSamples ?? 2000, 10, 200_000);
  const maxCalls = integer("maxCalls", options.maxCalls ?? 2e7, 1, Number.MAX_SAFE_INTEGER);
  const { identity, sources } = await probe(problem, crew, {
    seed: Number(seed),
    effectiveSamples: goal,
  });
  const checkpoint =
    options.checkpoint === undefined ? undefined : new Checkpoint(options.checkpoint, identity);
  const ways = waysOf(problem, sources, crew, seed);
  const [saving, showing] = [paced(SAVING), paced(SHOWING)];
  let stored: Snapshot | undefined = startsAfresh ? undefined : await checkpoint?.load();
  for (
    let attempt = Math.min(stored?.attempt ?? 0, ways.length - 1);
    ;
    attempt++, stored = undefined
  ) {
    const target = (ways[attempt] as () => Target)();
    let run: Run | undefined;
    try {
      const { numbers: hints, warnings } = stored
        ? { numbers: new Float64Array(0), ...stored }
        : await findHints(problem, target.space.recipe, crew, seed, [0, 0.2]);
      target.tuning = stored?.tuning;
      run = new Run(target, stored?.sampler ?? { goal, seed, hints });
      const between: Overseer["between"] = async (own, isLast) => {
        const snapshot = (): Snapshot => ({
          attempt,
          warnings,
          choices,
          tuning: target.tuning,
          sampler: own.store(),
        });
        if (checkpoint) await saving(() => checkpoint.save(snapshot()), isLast);
        if (options.onSamples) await showing(() => show(own, options));
        await crew.breathe();
      };
      const harvest = await run.complete({ crew, goal, maxCalls, between });
      if (harvest.reweightingEfficiency >= LEAST_EFFICIENCY || attempt === ways.length - 1)
        return posteriorOf(problem, target, harvest, goal, warnings);
    } finally {
      run?.free();
      target.free();
    }
  }
}

function show(run: Run, { onSamples }: SampleOptions): void {
  const table = run.provisional();
  if (table.logLikelihood?.length) onSamples?.(withDerived(table));
}
