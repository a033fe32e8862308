/** The staged search of crates/inference/src/search, spread over a crew. */

import { buildNetwork, type NetworkRecipe } from "../likelihood/network.js";
import { Batch } from "../parameters/rows.js";
import type { Crew, Hired } from "../pool/crew.js";
import type { Builder } from "../pool/protocol.js";
import { borrowing, type Freeable } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { ModelSettings } from "../waveforms/recipes.js";
import { Space, type SpaceRecipe } from "./space.js";

export interface SearchRecipe {
  readonly network: NetworkRecipe;
  readonly model: ModelSettings;
  readonly space: SpaceRecipe;
}

/** Of one run of CMA-ES. */
export interface Effort {
  readonly population: number;
  readonly generations: number;
  readonly tolerance: number;
}

interface Peak {
  readonly logLikelihood: number;
  readonly point: Float64Array;
  readonly parameters: Record<string, number>;
}

export interface SearchResult extends Peak {
  readonly isComplete: boolean;
  /** For Gaussian noise with exactly the given PSD. */
  readonly noiseThreshold: number;
}

/** How many templates are climbed from briefly, and how many of those to the top. */
const [SCOUTS, FINALISTS] = [40, 6];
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

  bank(seed: bigint): { points: Float64Array; isComplete: boolean; noiseThreshold: number } {
    const all = this.#search.bank(seed);
    const noiseThreshold = this.#search.noiseThreshold((all.length - 1) / this.#space.dimension);
    return { points: all.slice(0, -1), isComplete: all.at(-1) === 1, noiseThreshold };
  }

  scores(points: Float64Array): Float64Array {
    return this.#search.scores(points);
  }

  leaders(points: Float64Array, scores: Float64Array, count: number): Float64Array {
    return this.#search.leaders(points, scores, count);
  }

  surroundings(points: Float64Array): Float64Array {
    return this.#search.surroundings(points);
  }

  climb(
    start: Float64Array,
    effort: Effort,
    rounds: number,
    seed: bigint,
    stream: number,
  ): Peak | undefined {
    const all = this.#search.climb(start, effort, rounds, seed, BigInt(stream));
    if (all.length === 0) return undefined;
    const row = all.subarray(1 + start.length);
    const parameters = new Batch(this.#space.columnsOf(row, row.length), true).row(0);
    return { logLikelihood: all[0] as number, point: all.slice(1, 1 + start.length), parameters };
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

function ranked(peaks: readonly (Peak | undefined)[]): Peak[] {
  return peaks
    .filter((peak) => peak !== undefined)
    .sort((a, b) => b.logLikelihood - a.logLikelihood);
}

/** The best templates of a bank. Progress moves through `span`. */
export async function findLeaders(
  tasks: Hired<SearchTasks>,
  recipe: SearchRecipe,
  crew: Crew,
  seed: bigint,
  [from, to]: readonly [number, number],
): Promise<{ leaders: Float64Array; isComplete: boolean; noiseThreshold: number }> {
  const dimension = recipe.space.axes.length;
  crew.report("placing templates", from);
  const { points, isComplete, noiseThreshold } = await tasks.call("bank", seed);

  const bins = Math.max(...recipe.network.stations.map(({ psd }) => psd.length));
  const groups = pieces(points, dimension * Math.ceil(TASK_WORK / (bins + 2000)));
  const scores = await crew.all(
    `filtering with ${points.length / dimension} templates`,
    [from + (to - from) / 6, to],
    groups.map((group) => tasks.call("scores", group)),
  );
  const leaders = await tasks.call(
    "leaders",
    points,
    Float64Array.from(scores.flatMap((own) => [...own])),
    SCOUTS,
  );
  return { leaders, isComplete, noiseThreshold };
}

/** The tasks are the same however many workers there are, and so is the result. */
export async function runSearch(
  recipe: SearchRecipe,
  crew: Crew,
  seed: bigint,
  effort: Effort,
): Promise<SearchResult | undefined> {
  const tasks = crew.hire(SEARCH_TASKS, recipe);
  const dimension = recipe.space.axes.length;
  const { leaders, isComplete, noiseThreshold } = await findLeaders(
    tasks,
    recipe,
    crew,
    seed,
    [0, 0.6],
  );
  const brief = { ...effort, generations: Math.ceil(effort.generations / 8), tolerance: 0.05 };
  const scouting = pieces(leaders, dimension).map((start, index) =>
    tasks.call("climb", start, brief, 1, seed, 1 + index),
  );
  const scouts = ranked(await crew.all("finding the sky", [0.6, 0.75], scouting)).slice(
    0,
    FINALISTS,
  );
  const climbing = scouts.map(({ point }, index) =>
    tasks.call("climb", point, effort, 3, seed, 1 + SCOUTS + index),
  );
  const [best] = ranked([...(await crew.all("polishing", [0.75, 0.95], climbing)), ...scouts]);
  return best && { ...best, isComplete, noiseThreshold };
}
