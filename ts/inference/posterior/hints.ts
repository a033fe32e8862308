/** Where a signal may be that draws of the prior would miss: about the best templates of a search. */

import type { Crew } from "../../pool/crew.js";
import type { Warning } from "../../types.js";
import { INCOMPLETE_SEARCH } from "../appraisal.js";
import type { Problem } from "../problem.js";
import { findLeaders, SEARCH_TASKS } from "../search.js";
import type { SpaceRecipe } from "../space.js";
import { stagedRecipe, unlessUnfit } from "../staged.js";

export interface Hints {
  /** For each: its share, its mean with NaN where it is flat, and its covariance. */
  readonly numbers: Float64Array;
  readonly warnings: readonly Warning[];
}

const OF_BINARY = /^(m_[12]|M|M_c|q|eta|s[12]_z|(delta_)?lambda_.*)$/;
/** A hint's share falls by this power of its likelihood, to a floor. */
const [POWER, FLOOR] = [0.3, 0.01];

export async function findHints(
  problem: Problem,
  space: SpaceRecipe,
  crew: Crew,
  seed: bigint,
  span: readonly [number, number],
): Promise<Hints> {
  const none = { numbers: new Float64Array(0), warnings: [] };
  const staged = stagedRecipe(problem);
  const names = staged?.space.axes.map(({ name }) => name) ?? [];
  const axes = space.axes.map(({ name }) => (OF_BINARY.test(name) ? names.indexOf(name) : -1));
  if (!staged || axes.every((axis) => axis < 0)) return none;
  const search = async (): Promise<Hints> => {
    const tasks = crew.hire(SEARCH_TASKS, staged);
    const { leaders, isComplete } = await findLeaders(tasks, staged, crew, seed, span);
    const [scores, covariances] = await Promise.all([
      tasks.call("scores", leaders),
      tasks.call("surroundings", leaders),
    ]);
    tasks.release();
    const [best, size] = [Math.max(...scores), names.length];
    const numbers = [...scores].flatMap((score, index) => [
      Math.exp(POWER * (score - best)) + FLOOR,
      ...axes.map((axis) => (axis < 0 ? NaN : (leaders[index * size + axis] as number))),
      ...axes.flatMap((i) => axes.map((j) => covariances[(index * size + i) * size + j] ?? 0)),
    ]);
    return { numbers: Float64Array.from(numbers), warnings: isComplete ? [] : [INCOMPLETE_SEARCH] };
  };
  return (await unlessUnfit(staged, search)) ?? none;
}
