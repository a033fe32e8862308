/** CMA-ES on any likelihood, whose points are evaluated from JavaScript. */

import type { Crew } from "../pool/crew.js";
import { wasm } from "../runtime/wasm.js";
import type { Problem } from "./problem.js";
import type { Effort } from "./search.js";

export interface Summit {
  readonly point: Float64Array;
  readonly value: number;
}

/** Blind climbs go on until this many have ended at the best value, or there have been the most. */
const [AGREEING_CLIMBS, MOST_CLIMBS] = [3, 8];
const DRAWS_PER_AXIS = 200;

export class Climber {
  readonly #problem: Problem;
  readonly #crew: Crew;
  readonly #seed: bigint;
  readonly #effort: Effort;
  #stream = 1000n;

  constructor(problem: Problem, crew: Crew, seed: bigint, effort: Effort) {
    this.#problem = problem;
    this.#crew = crew;
    this.#seed = seed;
    this.#effort = effort;
  }

  /** From a good guess: first in the parameters whose origin differs between models, then in all. */
  async refine(guess: Float64Array, isRough: boolean): Promise<Summit> {
    const loose = this.#axes(["t_c", "phase_c", "psi"]);
    let best: Summit = { point: guess, value: -Infinity };
    for (const spread of isRough ? [0.02, 0.05, 0.15] : []) {
      best = better(
        best,
        await this.#climb(best.point, loose, spread, {
          population: 16,
          generations: 25,
          tolerance: 0.1,
        }),
      );
    }
    this.#crew.report("polishing", 0.97);
    return better(
      best,
      await this.#climb(best.point, this.#axes(), undefined, { ...this.#effort, tolerance: 0.01 }),
    );
  }

  /** From draws of the prior, with restarts whose populations grow. */
  async explore(): Promise<Summit> {
    const { space } = this.#problem;
    const count = DRAWS_PER_AXIS * space.dimension + 1;
    const ends: Summit[] = [];
    for (let restart = 0; restart < MOST_CLIMBS; restart++) {
      this.#crew.report("climbing", restart / MOST_CLIMBS);
      const points = space.draw(count, this.#seed, this.#stream++);
      const values = await this.#problem.valuesAt(points, this.#crew, count);
      const row = values.indexOf(values.reduce((a, b) => Math.max(a, b)));
      const start = {
        point: points.slice(row * space.dimension, (row + 1) * space.dimension),
        value: values[row] as number,
      };
      const effort = {
        ...this.#effort,
        population: Math.round(this.#effort.population * 1.5 ** restart),
        tolerance: 1e-9,
      };
      ends.push(
        better(
          start,
          await this.#climb(start.point, this.#axes(), restart % 2 ? 0.25 : 0.03, effort),
        ),
      );
      const top = ends.reduce(better).value;
      if (ends.filter(({ value }) => value >= top - 1e-3).length >= AGREEING_CLIMBS) break;
    }
    return ends.reduce(better);
  }

  #axes(names?: readonly string[]): Uint32Array {
    const { axes } = this.#problem.space.recipe;
    return Uint32Array.from(axes.keys()).filter(
      (index) => names?.includes(axes[index]?.name as string) ?? true,
    );
  }

  async #climb(
    start: Float64Array,
    axes: Uint32Array,
    spread: number | undefined,
    effort: Effort,
  ): Promise<Summit> {
    if (axes.length === 0)
      return {
        point: start,
        value: (await this.#problem.valuesAt(start, this.#crew, 1))[0] as number,
      };
    const climber = new (wasm().Climber)(start, axes, spread, effort, this.#seed, this.#stream++);
    try {
      while (!climber.isDone())
        climber.tell(await this.#problem.valuesAt(climber.ask(), this.#crew));
      return { point: climber.best(), value: climber.bestValue() };
    } finally {
      climber.free();
    }
  }
}

export function better(a: Summit, b: Summit): Summit {
  return b.value > a.value ? b : a;
}
