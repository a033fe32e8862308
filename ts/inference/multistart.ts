/**
 * The best fit of a model with higher modes or precession. Its likelihood has many peaks, so a short run of the
 * sampler finds them, and CMA-ES climbs from the best samples on a heterodyned likelihood.
 */

import { type Design, Engine } from "../likelihood/engine.js";
import { Batch } from "../parameters/rows.js";
import { namesWithRole } from "../parameters/vocabulary.js";
import type { Executor } from "../pool/executor.js";
import type { Builder } from "../pool/protocol.js";
import { Prior, type Priors, sine, uniform } from "../priors/priors.js";
import { borrowing, type Freeable } from "../runtime/ownership.js";
import { wasm } from "../runtime/wasm.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import { INCOMPLETE_SEARCH } from "./diagnostics.js";
import { better, type Optimum } from "./optimiser.js";
import { byModeOf } from "./posterior/modes.js";
import { sampleProblem } from "./posterior/sample.js";
import { Problem } from "./problem.js";
import type { Effort } from "./search.js";
import { Space, type SpaceRecipe } from "./space.js";

const EFFECTIVE_SAMPLES = 400;
/** How many climbs go on in each round, and for what share of the generations. */
const ROUNDS = [
  [40, 0.12],
  [12, 0.4],
  [4, 1],
] as const;
const BIN_TOLERANCE = 0.1;
/** Gaussian noise gives a Bayes factor above this at most once in so many times. */
const NOISE_ODDS = 100;

interface ClimbRecipe {
  readonly design: Design<WaveformRecipe>;
  readonly space: SpaceRecipe;
}

class ClimbTasks implements Freeable {
  readonly #engine: Engine;
  readonly #space: Space;

  constructor({ design, space }: ClimbRecipe) {
    this.#engine = Engine.fromRecipe(design);
    this.#space = new Space(space);
  }

  climb(start: Float64Array, effort: Effort, seed: bigint, stream: number): Optimum {
    const axes = Uint32Array.from(start.keys());
    const optimiser = new (wasm().CmaOptimiser)(
      start,
      axes,
      undefined,
      effort,
      seed,
      BigInt(stream),
    );
    return borrowing(optimiser, () => {
      while (!optimiser.isDone()) {
        const { columns, allowed } = this.#space.place(optimiser.ask());
        const values = this.#engine.evaluateBatch(columns);
        optimiser.tell(values.map((value, row) => (allowed[row] ? value : -Infinity)));
      }
      return { point: optimiser.best(), value: optimiser.bestValue() };
    });
  }

  free(): void {
    this.#engine.free();
    this.#space.free();
  }
}

export const CLIMB_TASKS: Builder<ClimbRecipe, ClimbTasks> = {
  kind: "climb",
  build: (recipe) => new ClimbTasks(recipe),
};

/** The same prior, but with angles in place of Cartesian spins, which the sampler is slow to explore. */
function withSpinAngles(prior: Priors): Priors {
  const cartesian = [...namesWithRole("inPlaneSpin", "alignedSpin"), "iota"];
  if (!cartesian.every((name) => prior[name] instanceof Prior)) return prior;
  const reach = (name: string): number =>
    Math.max(-(prior[name] as Prior).min, (prior[name] as Prior).max);
  const size = (body: number): Prior =>
    uniform(
      0,
      Math.min(1, Math.hypot(...["x", "y", "z"].map((axis) => reach(`s${body}_${axis}`)))),
    );
  const turn = uniform(0, 2 * Math.PI);
  return {
    ...Object.fromEntries(Object.entries(prior).filter(([name]) => !cartesian.includes(name))),
    ...{ a_1: size(1), a_2: size(2), tilt_1: sine(), tilt_2: sine() },
    ...{ phi_12: turn, phi_jl: turn, theta_jn: sine() },
  };
}

export interface Climbed extends Optimum {
  readonly isComplete: boolean;
  /** The best ln L is above this just if the Bayes factor is too high for noise. */
  readonly noiseThreshold: number;
}

/** Undefined for any other model, or for a prior that does not let the sampler take the modes apart. */
export async function climbFromSamples(
  problem: Problem,
  executor: Executor,
  seed: number,
  effort: Effort,
): Promise<Climbed | undefined> {
  const { engine, space } = problem;
  const [recipe, prior] = [engine?.recipe, withSpinAngles(problem.wholePrior)];
  if (!engine || !recipe || space.dimension === 0 || !byModeOf(engine, prior)) return undefined;
  const explored = new Problem(problem.likelihood, prior);
  const options = { seed, effectiveSamples: EFFECTIVE_SAMPLES };
  const { samples, lnBayesFactor, warnings } = await executor
    .within(0.6, () => sampleProblem(explored, executor, options, {}))
    .finally(() => explored.free());
  const values = samples.logLikelihood as Float64Array;
  const rows = new Batch(samples, true);
  const ranked = [...new Set(values)]
    .sort((a, b) => b - a)
    .map((value) => rows.row(values.indexOf(value)));
  const named = Object.entries(ranked[0] ?? {}).filter(([name]) => name in prior);
  const heterodyne = {
    parameters: engine.complete(Object.fromEntries(named)),
    waveform: recipe.waveform,
    nBins: undefined,
    tolerance: BIN_TOLERANCE,
  };
  // Time is marginalised on every frequency alone, and a faint signal has peaks far from any one reference.
  const mayBin = !recipe.marginals.time && lnBayesFactor > Math.log(NOISE_ODDS);
  const design = { ...recipe, heterodyne: mayBin ? heterodyne : recipe.heterodyne };
  const tasks = executor.spawn(CLIMB_TASKS, { design, space: space.recipe });
  let optima: Optimum[] = ranked.map((row) => ({ point: space.pointOf(row), value: 0 }));
  for (const [round, [count, share]] of ROUNDS.entries()) {
    const part = { ...effort, generations: Math.ceil(share * effort.generations) };
    const climbs = optima
      .slice(0, mayBin ? count : Math.ceil(count / 6))
      .map(({ point }, index) =>
        tasks.call("climb", point, part, BigInt(seed), 100 * round + index),
      );
    const span = [0.6 + 0.13 * round, 0.73 + 0.13 * round] as const;
    optima = (await executor.all("polishing", span, climbs)).sort((a, b) => b.value - a.value);
  }
  const exact = await problem.valuesAt(
    Float64Array.from(optima.flatMap(({ point }) => [...point])),
    executor,
  );
  const best = optima
    .map(({ point }, index) => ({ point, value: exact[index] as number }))
    .reduce(better);
  return {
    ...best,
    isComplete: !warnings.includes(INCOMPLETE_SEARCH),
    noiseThreshold: best.value - lnBayesFactor + Math.log(NOISE_ODDS),
  };
}
