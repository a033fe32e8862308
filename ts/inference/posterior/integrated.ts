/**
 * A likelihood of detector data, marginalised over the extrinsic parameters, so that the sampler
 * explores few dimensions.
 */

import { joined } from "../../arrays.js";
import { Engine } from "../../likelihood/engine.js";
import { hasFunctions } from "../../likelihood/fixed.js";
import { Batch } from "../../parameters/rows.js";
import type { Executor, Spawned } from "../../pool/executor.js";
import { Prior } from "../../priors/priors.js";
import { wasm } from "../../runtime/wasm.js";
import type { Problem } from "../problem.js";
import { Space } from "../space.js";
import { INTEGRAL_TASKS, IntegralTasks } from "./integral.js";
import type { Split } from "./split.js";
import {
  columnAt,
  type Evaluated,
  runs,
  type Table,
  type Target,
  type Tuning,
  tableOfRows,
} from "./target.js";

/**
 * The extrinsic samples in each of the first integrals. Unless the phase is marginalised, few
 * samples fit the signal, so more are needed.
 */
const FIRST_EXTRINSIC_SAMPLES = { withPhase: 96, withoutPhase: 768 };
/**
 * The reference of the relative binning is replaced only by a point whose ln L is higher by this
 * much.
 */
const LEAST_GAIN = 2;
/** A batch is cut into about this many tasks for the workers. */
const TASKS_PER_BATCH = 14;
const MOST_POINTS_PER_TASK = 96;

export class IntegratedTarget implements Target {
  readonly space: Space;
  readonly width: number;
  readonly population: number;
  readonly integrated: readonly string[];
  tuning: Tuning | undefined;
  readonly #problem: Problem;
  readonly #engine: Engine;
  readonly #split: Split;
  readonly #extrinsicSpace: Space;
  readonly #fields: readonly string[];
  readonly #tasks: Spawned<IntegralTasks>;
  readonly #seed: bigint;
  readonly #mayBin: boolean;

  constructor(problem: Problem, split: Split, executor: Executor, seed: bigint, mayBin: boolean) {
    const engine = problem.engine as Engine;
    const { marginals, extrinsic } = split;
    const changes = { marginals, heterodyne: undefined };
    this.#tasks = engine.recipe
      ? executor.spawn(INTEGRAL_TASKS, { design: { ...engine.recipe, ...changes }, split })
      : executor.adopt(new IntegralTasks(new Engine({ ...engine.design, ...changes }), split));
    this.#problem = problem;
    this.#engine = engine;
    this.#split = split;
    this.#seed = seed;
    this.#mayBin = mayBin;
    this.space = new Space(split.outer);
    this.#extrinsicSpace = new Space(extrinsic);
    this.#fields = wasm().ExtrinsicIntegral.fields();
    this.width = this.#fields.length + extrinsic.axes.length;
    this.population = 400 + 75 * this.space.dimension;
    const free = Object.entries(problem.wholePrior).filter(
      ([, entry]) => entry instanceof Prior && entry.min < entry.max,
    );
    this.integrated = free
      .map(([name]) => name)
      .filter((name) => !split.outer.axes.some((axis) => axis.name === name));
  }

  async evaluate(points: Float64Array, count: number, round: number): Promise<Float64Array> {
    const samples =
      FIRST_EXTRINSIC_SAMPLES[this.#split.marginals.phase ? "withPhase" : "withoutPhase"];
    const tuning = this.tuning ?? (await this.#tasks.call("firstTuning", samples));
    this.tuning = tuning;
    const { dimension } = this.space;
    const parts = runs(
      count,
      Math.min(MOST_POINTS_PER_TASK, Math.ceil(count / TASKS_PER_BATCH) || 1),
    ).map(([first, length]) => {
      const some = points.slice(first * dimension, (first + length) * dimension);
      const stream = (BigInt(round + 1) << 32n) + BigInt(first + 1);
      return this.#tasks.call("evaluate", tuning, some, length, this.#seed, stream);
    });
    return joined(await Promise.all(parts));
  }

  async adapt(population: Evaluated, beta: number, round: number): Promise<void> {
    const tuning = this.tuning as Tuning;
    const table = this.tableOf(population);
    const values = table.logLikelihood as Float64Array;
    const best = new Batch(table, true).row(
      values.indexOf(values.reduce((a, b) => Math.max(a, b))),
    );
    const gain = (best.logLikelihood as number) - (tuning.reference?.logLikelihood ?? -Infinity);
    const reference = this.#mayBin && gain > LEAST_GAIN ? best : tuning.reference;
    this.tuning = await this.#tasks.call(
      "nextTuning",
      { ...tuning, round, reference },
      population.values,
      beta,
      this.#seed,
    );
  }

  tableOf({ points, values }: Evaluated): Table {
    const count = values.length / this.width;
    const first = this.#fields.length;
    const field = (name: string): [string, Float64Array] => [
      name,
      columnAt(values, this.width, this.#fields.indexOf(name)),
    ];
    const coordinates = values.filter((_, index) => index % this.width >= first);
    const { zenith, azimuth, ...extrinsic } = this.#extrinsicSpace.place(
      coordinates,
      count,
    ).columns;
    const { marginals } = this.#split;
    const drawn = [
      "t_c",
      ...(marginals.distance ? ["d_L"] : []),
      ...(marginals.phase ? ["phase_c"] : []),
    ];
    const table = {
      ...this.space.place(points, count).columns,
      ...extrinsic,
      ...("zenith" in this.#problem.wholePrior && { zenith, azimuth }),
      ...Object.fromEntries([...drawn, "logLikelihood"].map(field)),
    } as Table;
    for (const name of ["ra", "phase_c"]) this.#wrap(name, table[name]);
    return table;
  }

  async finish(rough: Table): Promise<{ table: Table; logRatios: Float64Array }> {
    const batch = new Batch(rough, true);
    const parts = runs(batch.length, MOST_POINTS_PER_TASK).map(([first, length]) =>
      this.#tasks.call("exact", batch.slice(first, first + length) as Table),
    );
    const logLikelihood = joined(await Promise.all(parts));
    const completed = (_: unknown, row: number) => this.#engine.complete(batch.row(row));
    const table = hasFunctions(this.#engine.design.fixed)
      ? tableOfRows(Array.from({ length: batch.length }, completed))
      : rough;
    const logRatios = logLikelihood.map(
      (exact, row) => exact - (rough.logLikelihood?.[row] as number),
    );
    return { table: { ...table, logLikelihood }, logRatios };
  }

  free(): void {
    this.space.free();
    this.#extrinsicSpace.free();
  }

  /** An angle that was drawn from 0 to 2 pi is brought into the periods that its prior spans. */
  #wrap(name: string, angles: Float64Array | undefined): void {
    const prior = this.#problem.wholePrior[name];
    if (!(prior instanceof Prior) || !this.integrated.includes(name)) return;
    const span = prior.max - prior.min;
    angles?.forEach((angle, row) => {
      if (angle < prior.min || angle > prior.max)
        angles[row] = angle - span * Math.floor((angle - prior.min) / span);
    });
  }
}
