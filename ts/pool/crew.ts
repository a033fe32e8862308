/** Who does one long call's work: a pool's workers or the calling thread, with progress and cancelling. */

import { invalid } from "../arguments.js";
import { type Columns, type TaskOptions, throwIfAborted } from "../types.js";
import { evaluateBatchOn } from "./batches.js";
import { discard, invoke } from "./methods.js";
import type { WorkerPool } from "./pool.js";
import type { Builder, Loadable, WorkerRecipe } from "./protocol.js";
import { Scheduler } from "./scheduler.js";
import type { Tenant } from "./thread.js";

/** Of a long call that draws random numbers, and can share its work among a pool. */
export interface RunOptions extends TaskOptions {
  /** The result depends on it, and not on the pool. 0 by default. */
  readonly seed?: number | undefined;
  readonly pool?: WorkerPool | undefined;
}

export const RUN_OPTIONS = ["seed", "pool", "signal", "onProgress"] as const;

type ArgumentsOf<Method> = Method extends (...args: infer Arguments) => unknown ? Arguments : never;
type ResultOf<Method> = Method extends (...args: never[]) => infer Result ? Result : never;

/** An object that was built for the crew. */
export interface Hired<T> {
  call<Name extends keyof T & string>(
    method: Name,
    ...args: ArgumentsOf<T[Name]>
  ): Promise<ResultOf<T[Name]>>;
  /** Frees it before the crew is dismissed. */
  release(): void;
}

interface BatchFunction extends Loadable {
  evaluateBatch(columns: Columns): Float64Array;
}

/** Work on the calling thread lets other events in this often, in milliseconds. */
const BREATH = 50;

export class Crew {
  readonly #options: RunOptions;
  readonly #scheduler: Scheduler | undefined;
  readonly #cleanUps: (() => void)[] = [];
  readonly #loaded = new Map<BatchFunction, Tenant | undefined>();
  #lastBreath = performance.now();
  #fraction = 0;
  #isDismissed = false;
  #local: Promise<unknown> = Promise.resolve();

  constructor(options: RunOptions) {
    const { pool, signal, onProgress } = options;
    if (pool !== undefined && !(pool?.scheduler instanceof Scheduler))
      throw invalid("pool", pool, "a WorkerPool");
    if (signal !== undefined && typeof signal?.addEventListener !== "function")
      throw invalid("signal", signal, "an AbortSignal");
    if (onProgress !== undefined && typeof onProgress !== "function")
      throw invalid("onProgress", onProgress, "a function");
    this.#options = options;
    this.#scheduler = pool?.scheduler;
  }

  /** The fraction never goes back. */
  report(stage: string, fraction: number): void {
    this.#fraction = Math.max(this.#fraction, fraction);
    if (!this.#isDismissed) this.#options.onProgress?.({ stage, fraction: this.#fraction });
  }

  /** Lets timers and signals run now and then, and stops the call if it was cancelled. */
  async breathe(): Promise<void> {
    if (performance.now() - this.#lastBreath > BREATH) {
      await new Promise((resolve) => setTimeout(resolve));
      this.#lastBreath = performance.now();
    }
    throwIfAborted(this.#options.signal);
  }

  hire<Data, T extends object>(builder: Builder<Data, T>, data: Data): Hired<T> {
    const scheduler = this.#scheduler;
    if (!scheduler) return this.keep(builder.build(data));
    const tenant = this.#admit(scheduler, { kind: builder.kind, data });
    return {
      call: (method, ...args) => this.#unlessAborted(scheduler.run(tenant, method, args)) as never,
      release: () => scheduler.evict(tenant),
    };
  }

  /** Takes over an object that stays on this thread. */
  keep<T extends object>(built: T): Hired<T> {
    let target: T | undefined = built;
    const release = (): void => {
      discard(target ?? {});
      target = undefined;
    };
    this.#cleanUps.push(release);
    const call = (method: string, ...args: unknown[]): never => {
      const task = this.#local
        .then(() => this.breathe())
        .then(() => target && invoke(target, method, args));
      this.#local = task.catch(() => undefined);
      return task as never;
    };
    return { call, release };
  }

  /** Awaits tasks, and moves the progress through `span` as they end. */
  all<T>(
    stage: string,
    [from, to]: readonly [number, number],
    tasks: readonly Promise<T>[],
  ): Promise<T[]> {
    let done = 0;
    const counted = tasks.map(async (task) => {
      const value = await task;
      this.report(stage, from + ((to - from) * ++done) / tasks.length);
      return value;
    });
    return Promise.all(counted);
  }

  /** On the workers, unless the target holds a user's function. */
  async evaluateBatch(target: BatchFunction, columns: Columns): Promise<Float64Array> {
    const scheduler = this.#scheduler;
    if (scheduler && !this.#loaded.has(target)) {
      const recipe = target.workerRecipe;
      this.#loaded.set(target, recipe && this.#admit(scheduler, recipe));
    }
    const tenant = this.#loaded.get(target);
    if (!scheduler || !tenant) return target.evaluateBatch(columns);
    return this.#unlessAborted(
      evaluateBatchOn(scheduler, tenant, [], columns, 1),
    ) as Promise<Float64Array>;
  }

  /** Frees what was built, and drops the tasks that have not begun. */
  dismiss(): void {
    this.#isDismissed = true;
    for (const cleanUp of this.#cleanUps.splice(0)) cleanUp();
  }

  #admit(scheduler: Scheduler, recipe: WorkerRecipe): Tenant {
    const tenant = scheduler.admit(recipe);
    this.#cleanUps.push(() => scheduler.evict(tenant));
    return tenant;
  }

  /** Tasks are short, so looking at the signal as each ends is soon enough. */
  async #unlessAborted(task: Promise<unknown>): Promise<unknown> {
    const value = await task;
    throwIfAborted(this.#options.signal);
    return value;
  }
}
