import { integer, invalid, knownOptions, seedOf, withinLimit } from "../../arguments.js";
import type { Likelihood } from "../../likelihood/likelihood.js";
import { Executor, RUN_OPTIONS, type RunOptions } from "../../pool/executor.js";
import type { Priors } from "../../priors/priors.js";
import type { Params } from "../../types.js";
import { Problem } from "../problem.js";
import { Checkpoint, type CheckpointStore, type Choices, type Snapshot } from "./checkpoint.js";
import { DirectTarget } from "./direct.js";
import { findHints, NO_HINTS } from "./hints.js";
import { probe } from "./identity.js";
import { type Binning, IntegratedTarget } from "./integrated.js";
import { type Posterior, posteriorOf, withDerived } from "./result.js";
import { LEAST_EFFICIENCY, Run, type RunControl } from "./run.js";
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
/** The milliseconds between checkpoints. */
const CHECKPOINT_INTERVAL = 1000;
/** The milliseconds between calls of `onSamples`. */
const PREVIEW_INTERVAL = 250;

/**
 * Runs an action at once, then at most once in `interval` milliseconds, and never for over a tenth
 * of the time.
 */
function throttled(interval: number): (action: () => unknown, isDue?: boolean) => Promise<void> {
  let next = -Infinity;
  return async (action, isDue = false) => {
    const start = performance.now();
    if (start < next && !isDue) return;
    await action();
    next = start + Math.max(interval, 10 * (performance.now() - start));
  };
}

const UNBINNED = { isFocused: false, tolerance: 0 };
const BINNINGS_BY_MODE = [
  { isFocused: true, tolerance: 0.8 },
  { isFocused: true, tolerance: 0.08 },
  { isFocused: false, tolerance: 0.4 },
];

interface Attempt extends Binning {
  target(): Target;
}

/** The targets to try, the fastest first. Each makes fewer approximations than the one before. */
function attemptsOf(
  problem: Problem,
  sources: readonly Params[],
  executor: Executor,
  seed: bigint,
): Attempt[] {
  const integrated = (isByMode: boolean, binnings: readonly Binning[]): Attempt[] => {
    const split = splitPrior(problem, sources, isByMode);
    if (!split) return [];
    return [...binnings, UNBINNED].map((binning) => ({
      ...binning,
      target: () => new IntegratedTarget(problem, split, executor, seed, binning),
    }));
  };
  return [
    ...integrated(true, BINNINGS_BY_MODE),
    ...integrated(
      false,
      problem.engine?.kernel.kind.isDominantMode ? [{ ...UNBINNED, isFocused: true }] : [],
    ),
    { ...UNBINNED, target: () => new DirectTarget(problem, executor, seed) },
  ];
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
  const executor = new Executor(options);
  const problem = new Problem(likelihood, prior);
  try {
    withinLimit(
      "The number of free parameters",
      problem.space.dimension,
      MOST_DIMENSIONS,
      "Fix or marginalise some.",
    );
    const posterior = await sampleProblem(problem, executor, options, context);
    executor.report("done", 1);
    return posterior;
  } finally {
    executor.dispose();
    problem.free();
  }
}

/** @internal */
export async function sampleProblem(
  problem: Problem,
  executor: Executor,
  options: SampleOptions,
  { choices, startsAfresh }: RunContext,
): Promise<Posterior> {
  const seed = seedOf(options.seed ?? 0);
  const goal = integer("effectiveSamples", options.effectiveSamples ?? 2000, 10, 200_000);
  const maxCalls = integer("maxCalls", options.maxCalls ?? 2e7, 1, Number.MAX_SAFE_INTEGER);
  const { identity, sources } = await probe(problem, executor, {
    seed: Number(seed),
    effectiveSamples: goal,
  });
  const checkpoint =
    options.checkpoint === undefined ? undefined : new Checkpoint(options.checkpoint, identity);
  const attempts = attemptsOf(problem, sources, executor, seed);
  const [saving, showing] = [throttled(CHECKPOINT_INTERVAL), throttled(PREVIEW_INTERVAL)];
  let stored: Snapshot | undefined = startsAfresh ? undefined : await checkpoint?.load();
  for (
    let attempt = Math.min(stored?.attempt ?? 0, attempts.length - 1);
    ;
    attempt++, stored = undefined
  ) {
    const target = (attempts[attempt] as Attempt).target();
    let run: Run | undefined;
    try {
      const {
        numbers: hints,
        warnings,
        candidates,
      } = stored
        ? { ...NO_HINTS, ...stored }
        : await findHints(problem, target.space.recipe, executor, seed, [0, 0.2]);
      target.tuning = stored?.tuning;
      await target.begin?.(candidates);
      run = new Run(target, stored?.sampler ?? { goal, seed, hints });
      const between: RunControl["between"] = async (current, isLast) => {
        const snapshot = (): Snapshot => ({
          attempt,
          warnings,
          choices,
          tuning: target.tuning,
          sampler: current.store(),
        });
        if (checkpoint) await saving(() => checkpoint.save(snapshot()), isLast);
        if (options.onSamples) await showing(() => show(current, problem, options));
        await executor.yieldToEvents();
      };
      const result = await run.complete({ executor, goal, maxCalls, between });
      if (target.isTooNarrow?.(result.logEvidence))
        attempt = attempts.findIndex(({ isFocused }) => !isFocused) - 1;
      else if (result.reweightingEfficiency >= LEAST_EFFICIENCY || attempt === attempts.length - 1)
        return posteriorOf(problem, target, result, goal, warnings);
    } finally {
      run?.free();
      target.free();
    }
  }
}

function show(run: Run, problem: Problem, { onSamples }: SampleOptions): void {
  const table = run.provisional();
  if (table.logLikelihood?.length) onSamples?.(withDerived(table, problem));
}
