/** The staged search of crates/inference/src/search, as tasks for an executor. */

import { buildNetwork, type NetworkRecipe } from "../likelihood/network.js";
import { Batch } from "../parameters/rows.js";
import type { Executor, Spawned } from "../pool/executor.js";
import type { Builder } from "../pool/protocol.js";
import { borrowing, type Freeable } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import { Space, type SpaceRecipe } from "./space.js";

export interface SearchRecipe {
  readonly network: NetworkRecipe;
  readonly model: WaveformRecipe;
  readonly space: SpaceRecipe;
}

/** The population size and the stopping rules of one run of CMA-ES. */
export interface Effort {
  readonly population: number;
  readonly generations: number;
  readonly tolerance: number;
}

interface SearchOptimum {
  readonly logLikelihood: number;
  readonly point: Float64Array;
  readonly parameters: Record<string, number>;
}

export interface SearchResult extends SearchOptimum {
  readonly isComplete: boolean;
  /** The ln L that the search seldom exceeds in Gaussian noise with exactly the given PSD. */
  readonly noiseThreshold: number;
}

/** A short optimisation starts from each of this many of the best templates. */
const BEST_TEMPLATES = 40;
/** This many of the best results are then optimised until they converge. */
const FULL_OPTIMISATIONS = 6;
/** Templates times frequencies in one task: a few hundredths of a second. */
const TASK_WORK = 6e6;

/** The steps of a search, as a worker runs them. */
export class SearchTasks implements Freeable {
  readonly #search: Wasm.StagedSearch;
  readonly #space: Space;

  constructor({ network, model, space }: SearchRecipe) {
    this.#space = new Space(space);
    this.#search = borrowing(
      buildNetwork(network),
      (built) => new (wasm().StagedSearch)(built, model, this.#space.handle),
    );
  }

  bank(seed: bigint): Wasm.TemplateBank {
    return this.#search.bank(seed);
  }

  scores(points: Float64Array): Float64Array {
    return this.#search.scores(points);
  }

  bestTemplates(points: Float64Array, scores: Float64Array, count: number): Float64Array {
    return this.#search.bestTemplates(points, scores, count);
  }

  /** For each template, the covariance of a Gaussian that covers its cell of the bank. */
  cellCovariances(points: Float64Array): Float64Array {
    return this.#search.cellCovariances(points);
  }

  optimise(
    start: Float64Array,
    effort: Effort,
    rounds: number,
    seed: bigint,
    stream: number,
  ): SearchOptimum | undefined {
    const optimum = this.#search.optimise(start, effort, rounds, seed, BigInt(stream));
    if (!optimum) return undefined;
    const { logLikelihood, point, row } = optimum;
    const parameters = new Batch(this.#space.columnsOf(row, row.length), true).row(0);
    return { logLikelihood, point, parameters };
  }

  free(): void {
    this.#search.free();
    this.#space.free();
  }
}

export const SEARCH_TASKS: Builder<SearchRecipe, SearchTasks> = {
  kind: "search",
  build: (recipe) => new SearchTasks(recipe),
};

function pieces(values: Float64Array, size: number): Float64Array[] {
  return Array.from({ length: Math.ceil(values.length / size) }, (_, index) =>
    values.slice(index * size, (index + 1) * size),
  );
}

function ranked(optima: readonly (SearchOptimum | undefined)[]): SearchOptimum[] {
  return optima
    .filter((optimum) => optimum !== undefined)
    .sort((a, b) => b.logLikelihood - a.logLikelihood);
}

/** The best templates of a bank. Progress moves through `span`. */
export async function findBestTemplates(
  tasks: Spawned<SearchTasks>,
  recipe: SearchRecipe,
  executor: Executor,
  seed: bigint,
  [from, to]: readonly [number, number],
): Promise<{ bestTemplates: Float64Array; isComplete: boolean; noiseThreshold: number }> {
  const dimension = recipe.space.axes.length;
  executor.report("placing templates", from);
  const { points, isComplete, noiseThreshold } = await tasks.call("bank", seed);

  const bins = Math.max(...recipe.network.detectors.map(({ psd }) => psd.length));
  const groups = pieces(points, dimension * Math.ceil(TASK_WORK / (bins + 2000)));
  const scores = await executor.all(
    `filtering with ${points.length / dimension} templates`,
    [from + (to - from) / 6, to],
    groups.map((group) => tasks.call("scores", group)),
  );
  const bestTemplates = await tasks.call(
    "bestTemplates",
    points,
    Float64Array.from(scores.flatMap((group) => [...group])),
    BEST_TEMPLATES,
  );
  return { bestTemplates, isComplete, noiseThreshold };
}

/** The tasks are the same however many workers there are, and so is the result. */
export async function runSearch(
  recipe: SearchRecipe,
  executor: Executor,
  seed: bigint,
  effort: Effort,
): Promise<SearchResult | undefined> {
  const tasks = executor.spawn(SEARCH_TASKS, recipe);
  const dimension = recipe.space.axes.length;
  const { bestTemplates, isComplete, noiseThreshold } = await findBestTemplates(
    tasks,
    recipe,
    executor,
    seed,
    [0, 0.6],
  );
  const brief = { ...effort, generations: Math.ceil(effort.generations / 8), tolerance: 0.05 };
  const shortRuns = pieces(bestTemplates, dimension).map((start, index) =>
    tasks.call("optimise", start, brief, 1, seed, 1 + index),
  );
  const candidates = ranked(await executor.all("finding the sky", [0.6, 0.75], shortRuns)).slice(
    0,
    FULL_OPTIMISATIONS,
  );
  const fullRuns = candidates.map(({ point }, index) =>
    tasks.call("optimise", point, effort, 3, seed, 1 + BEST_TEMPLATES + index),
  );
  const [best] = ranked([
    ...(await executor.all("polishing", [0.75, 0.95], fullRuns)),
    ...candidates,
  ]);
  return best && { ...best, isComplete, noiseThreshold };
}
