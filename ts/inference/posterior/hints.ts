/**
 * Gaussians about the best templates of a search, which lead the sampler to peaks that draws of the
 * prior would miss.
 */

import type { Executor } from "../../pool/executor.js";
import type { Warning } from "../../types.js";
import { INCOMPLETE_SEARCH } from "../diagnostics.js";
import type { Problem } from "../problem.js";
import { findBestTemplates, SEARCH_TASKS } from "../search.js";
import type { SpaceRecipe } from "../space.js";
import { stagedRecipe, unlessUnfit } from "../staged.js";

export interface Hints {
  /**
   * For each hint in turn: its weight, its mean (NaN along an axis where it is flat), and its
   * covariance.
   */
  readonly numbers: Float64Array;
  readonly warnings: readonly Warning[];
}

const OF_BINARY = /^(m_[12]|M|M_c|q|eta|s[12]_z|(delta_)?lambda_.*)$/;
/** A hint's weight is its likelihood, relative to the best template's, raised to this power. */
const WEIGHT_EXPONENT = 0.3;
/** This is added to every weight, so that no hint is left out. */
const LEAST_WEIGHT = 0.01;

export async function findHints(
  problem: Problem,
  space: SpaceRecipe,
  executor: Executor,
  seed: bigint,
  span: readonly [number, number],
): Promise<Hints> {
  const none = { numbers: new Float64Array(0), warnings: [] };
  const staged = stagedRecipe(problem);
  const names = staged?.space.axes.map(({ name }) => name) ?? [];
  const axes = space.axes.map(({ name }) => (OF_BINARY.test(name) ? names.indexOf(name) : -1));
  if (!staged || axes.every((axis) => axis < 0)) return none;
  const search = async (): Promise<Hints> => {
    const tasks = executor.spawn(SEARCH_TASKS, staged);
    const { bestTemplates, isComplete } = await findBestTemplates(
      tasks,
      staged,
      executor,
      seed,
      span,
    );
    const [scores, covariances] = await Promise.all([
      tasks.call("scores", bestTemplates),
      tasks.call("cellCovariances", bestTemplates),
    ]);
    tasks.release();
    const best = Math.max(...scores);
    const size = names.length;
    const numbers = [...scores].flatMap((score, index) => [
      Math.exp(WEIGHT_EXPONENT * (score - best)) + LEAST_WEIGHT,
      ...axes.map((axis) => (axis < 0 ? NaN : (bestTemplates[index * size + axis] as number))),
      ...axes.flatMap((i) => axes.map((j) => covariances[(index * size + i) * size + j] ?? 0)),
    ]);
    return { numbers: Float64Array.from(numbers), warnings: isComplete ? [] : [INCOMPLETE_SEARCH] };
  };
  return (await unlessUnfit(staged, search)) ?? none;
}
