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
import type { Params } from "../../types.js";
import type { Problem } from "../problem.js";
import { Space } from "../space.js";
import { INTEGRAL_TASKS, integralTasks } from "./integral.js";
import { mirror } from "./modes.js";
import type { Split } from "./split.js";
import {
  columnAt,
  type Evaluated,
  type IntegralTasks,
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
const FIRST_EXTRINSIC_SAMPLES = { withPhase: 96, withoutPhase: 768, byMode: 256 };
/**
 * The reference of the relative binning is replaced only by a point whose ln L is higher by this
 * much.
 */
const LEAST_GAIN = 2;
/** Binning mode by mode takes long, so it waits for this share of ln L besides. */
const LEAST_GAIN_BY_MODE = 0.02;
/**
 * Bins about a source of several modes cover only the signal's masses and times. All others together have an
 * evidence near 1, which is negligible above this ln B.
 */
const LEAST_BINNED_EVIDENCE = 7;
/** A batch is cut into about this many tasks for the workers. */
const TASKS_PER_BATCH = 14;
const MOST_POINTS_PER_TASK = 96;

export interface Binning {
  /** Whether the data may be binned about the best source. */
  readonly isFocused: boolean;
  /** The error in ln L of bins that are chosen mode by mode. With 0 there are none. */
  readonly tolerance: number;
}

export class IntegratedTarget implements Target {
  readonly space: Space;
  readonly width: number;
  readonly population: number;
  readonly integrated: readonly string[];
  readonly hasHeavyTails: boolean;
  tuning: Tuning | undefined;
  readonly #problem: Problem;
  readonly #engine: Engine;
  readonly #split: Split;
  readonly #extrinsicSpace: Space;
  readonly #fields: readonly string[];
  readonly #tasks: Spawned<IntegralTasks>;
  readonly #seed: bigint;
  readonly #tolerance: number;
  readonly #isFocused: boolean;
  /** The exact ln L of the samples so far, by the target's. */
  readonly #exact = new Map<number, number>();

  constructor(
    problem: Problem,
    split: Split,
    executor: Executor,
    seed: bigint,
    { tolerance, isFocused }: Binning,
  ) {
    const engine = problem.engine as Engine;
    const { marginals, extrinsic } = split;
    const changes = { marginals, heterodyne: undefined };
    this.#tasks = engine.recipe
      ? executor.spawn(INTEGRAL_TASKS, { design: { ...engine.recipe, ...changes }, split })
      : executor.adopt(integralTasks(new Engine({ ...engine.design, ...changes }), split));
    this.#problem = problem;
    this.#engine = engine;
    this.#split = split;
    this.hasHeavyTails = split.byMode !== undefined;
    this.#seed = seed;
    this.#tolerance = tolerance;
    this.#isFocused = isFocused;
    this.space = new Space(split.outer);
    this.#extrinsicSpace = new Space(extrinsic);
    this.#fields = wasm().ExtrinsicIntegral.fields();
    this.width = this.#fields.length + extrinsic.axes.length + (split.byMode ? 1 : 0);
    this.population = 400 + (split.byMode ? 130 : 75) * this.space.dimension;
    const free = Object.entries(problem.wholePrior).filter(
      ([, entry]) => entry instanceof Prior && entry.min < entry.max,
    );
    this.integrated = free
      .map(([name]) => name)
      .filter((name) => !split.outer.axes.some((axis) => axis.name === name));
  }

  async begin(candidates: readonly Params[]): Promise<void> {
    const { byMode, marginals } = this.#split;
    const samples =
      FIRST_EXTRINSIC_SAMPLES[byMode ? "byMode" : marginals.phase ? "withPhase" : "withoutPhase"];
    const offered = this.#isFocused ? candidates : [];
    this.tuning ??= await this.#tasks.call("firstTuning", samples, offered, this.#tolerance);
  }

  isTooNarrow(logEvidence: number): boolean {
    const isBinned = this.#split.byMode !== undefined && this.tuning?.isBinned === true;
    return isBinned && logEvidence < LEAST_BINNED_EVIDENCE;
  }

  async evaluate(points: Float64Array, count: number, round: number): Promise<Float64Array> {
    const tuning = this.tuning as Tuning;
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
    const isBetter = this.#split.byMode
      ? tuning.isBinned && gain > LEAST_GAIN + LEAST_GAIN_BY_MODE * (best.logLikelihood as number)
      : this.#isFocused && gain > LEAST_GAIN;
    const reference = isBetter ? best : tuning.reference;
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
    const last = first + this.#extrinsicSpace.dimension;
    const coordinates = values.filter(
      (_, index) => index % this.width >= first && index % this.width < last,
    );
    const { zenith, azimuth, ...extrinsic } = this.#extrinsicSpace.place(
      coordinates,
      count,
    ).columns;
    const { marginals, byMode } = this.#split;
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
    if (byMode) mirror(table, byMode, columnAt(values, this.width, last), this.#problem.wholePrior);
    for (const name of ["ra", "phase_c"]) this.#wrap(name, table[name]);
    return table;
  }

  async finish(rough: Table): Promise<{ table: Table; logRatios: Float64Array }> {
    const batch = new Batch(rough, true);
    const logLikelihood = await this.#exactValues(rough);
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

  /** A draw may have copies, and may be a sample again when a run goes on. It is evaluated once. */
  async #exactValues(rough: Table): Promise<Float64Array> {
    const keys = rough.logLikelihood as Float64Array;
    // Only the draws of several modes are slow to evaluate, and sure to differ in their ln L.
    const keyOf = (row: number): number => (this.#split.byMode ? (keys[row] as number) : row);
    if (!this.#split.byMode) this.#exact.clear();
    const rows = [...new Map(Array.from(keys, (_, row) => [keyOf(row), row])).values()].filter(
      (row) => !this.#exact.has(keyOf(row)),
    );
    const parts = runs(rows.length, MOST_POINTS_PER_TASK).map(([first, length]) => {
      const some = rows.slice(first, first + length);
      const columns = Object.entries(rough).map(([name, column]) => [
        name,
        Float64Array.from(some, (row) => column[row] as number),
      ]);
      return this.#tasks.call("exact", Object.fromEntries(columns));
    });
    joined(await Promise.all(parts)).forEach((value, index) => {
      this.#exact.set(keyOf(rows[index] as number), value);
    });
    return keys.map((_, row) => this.#exact.get(keyOf(row)) as number);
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
