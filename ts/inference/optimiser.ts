/** CMA-ES on any likelihood, whose points are evaluated from JavaScript. */

import type { Executor } from "../pool/executor.js";
import { wasm } from "../runtime/wasm.js";
import type { Problem } from "./problem.js";
import type { Effort } from "./search.js";

export interface Optimum {
  readonly point: Float64Array;
  readonly value: number;
}

/** Restarts go on until this many of them have ended at the best value. */
const AGREEING_RESTARTS = 3;
const MOST_RESTARTS = 8;
const DRAWS_PER_AXIS = 200;

export class Optimiser {
  readonly #problem: Problem;
  readonly #executor: Executor;
  readonly #seed: bigint;
  readonly #effort: Effort;
  #stream = 1000n;

  constructor(problem: Problem, executor: Executor, seed: bigint, effort: Effort) {
    this.#problem = problem;
    this.#executor = executor;
    this.#seed = seed;
    this.#effort = effort;
  }

  /**
   * Optimises from a good guess. If that `isRough`, it first varies only the time, the phase and
   * the polarisation, whose origins differ between models.
   */
  async refine(guess: Float64Array, isRough: boolean): Promise<Optimum> {
    const loose = this.#axes(["t_c", "phase_c", "psi"]);
    let best: Optimum = { point: guess, value: -Infinity };
    for (const spread of isRough ? [0.02, 0.05, 0.15] : []) {
      best = better(
        best,
        await this.#optimise(best.point, loose, spread, {
          population: 16,
          generations: 25,
          tolerance: 0.1,
        }),
      );
    }
    this.#executor.report("polishing", 0.97);
    return better(
      best,
      await this.#optimise(best.point, this.#axes(), undefined, {
        ...this.#effort,
        tolerance: 0.01,
      }),
    );
  }

  /**
   * Optimises from the best of many draws of the prior, and restarts with ever larger populations.
   */
  async explore(): Promise<Optimum> {
    const { space } = this.#problem;
    const count = DRAWS_PER_AXIS * space.dimension + 1;
    const ends: Optimum[] = [];
    for (let restart = 0; restart < MOST_RESTARTS; restart++) {
      this.#executor.report("climbing", restart / MOST_RESTARTS);
      const points = space.draw(count, this.#seed, this.#stream++);
      const values = await this.#problem.valuesAt(points, this.#executor, count);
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
          await this.#optimise(start.point, this.#axes(), restart % 2 ? 0.25 : 0.03, effort),
        ),
      );
      const top = ends.reduce(better).value;
      if (ends.filter(({ value }) => value >= top - 1e-3).length >= AGREEING_RESTARTS) break;
    }
    return ends.reduce(better);
  }

  #axes(names?: readonly string[]): Uint32Array {
    const { axes } = this.#problem.space.recipe;
    return Uint32Array.from(axes.keys()).filter(
      (index) => names?.includes(axes[index]?.name as string) ?? true,
    );
  }

  async #optimise(
    start: Float64Array,
    axes: Uint32Array,
    spread: number | undefined,
    effort: Effort,
  ): Promise<Optimum> {
    if (axes.length === 0)
      return {
        point: start,
        value: (await this.#problem.valuesAt(start, this.#executor, 1))[0] as number,
      };
    const optimiser = new (wasm().CmaOptimiser)(
      start,
      axes,
      spread,
      effort,
      this.#seed,
      this.#stream++,
    );
    try {
      while (!optimiser.isDone())
        optimiser.tell(await this.#problem.valuesAt(optimiser.ask(), this.#executor));
      return { point: optimiser.best(), value: optimiser.bestValue() };
    } finally {
      optimiser.free();
    }
  }
}

export function better(a: Optimum, b: Optimum): Optimum {
  return b.value > a.value ? b : a;
}
