/**
 * Runs the tasks of one long call, on a pool's workers or on the calling thread. It reports
 * progress and stops when the call is cancelled.
 */

import { invalid } from "../arguments.js";
import { type Columns, type TaskOptions, throwIfAborted } from "../types.js";
import { evaluateBatchOn } from "./batches.js";
import { discard, invoke } from "./methods.js";
import type { WorkerPool } from "./pool.js";
import type { Builder, Loadable, WorkerRecipe } from "./protocol.js";
import { Scheduler } from "./scheduler.js";
import type { RemoteObject } from "./thread.js";

/** Of a long call that draws random numbers, and can share its work among a pool. */
export interface RunOptions extends TaskOptions {
  /** The result depends on it, and not on the pool. 0 by default. */
  readonly seed?: number | undefined;
  readonly pool?: WorkerPool | undefined;
}

export const RUN_OPTIONS = ["seed", "pool", "signal", "onProgress"] as const;

type ArgumentsOf<Method> = Method extends (...args: infer Arguments) => unknown ? Arguments : never;
type ResultOf<Method> = Method extends (...args: never[]) => infer Result ? Result : never;

/** An object that `spawn` built, whose methods are called asynchronously. */
export interface Spawned<T> {
  call<Name extends keyof T & string>(
    method: Name,
    ...args: ArgumentsOf<T[Name]>
  ): Promise<ResultOf<T[Name]>>;
  /** Frees it before the executor is disposed of. */
  release(): void;
}

interface BatchFunction extends Loadable {
  evaluateBatch(columns: Columns): Float64Array;
}

/** Work on the calling thread yields to the event loop this often, in milliseconds. */
const YIELD_INTERVAL = 50;

export class Executor {
  readonly #options: RunOptions;
  readonly #scheduler: Scheduler | undefined;
  readonly #cleanUps: (() => void)[] = [];
  readonly #loaded = new Map<BatchFunction, RemoteObject | undefined>();
  #lastYield = performance.now();
  #fraction = 0;
  #share = 1;
  #isDisposed = false;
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

  /** Reports progress. The fraction that is reported never decreases. */
  report(stage: string, fraction: number): void {
    this.#fraction = Math.max(this.#fraction, this.#share * fraction);
    if (!this.#isDisposed) this.#options.onProgress?.({ stage, fraction: this.#fraction });
  }

  /** Runs a first step that reports progress of its own, and is only this share of the whole. */
  async within<T>(share: number, step: () => Promise<T>): Promise<T> {
    this.#share = share;
    try {
      return await step();
    } finally {
      this.#share = 1;
    }
  }

  /** Lets timers and signals run now and then, and stops the call if it was cancelled. */
  async yieldToEvents(): Promise<void> {
    if (performance.now() - this.#lastYield > YIELD_INTERVAL) {
      await new Promise((resolve) => setTimeout(resolve));
      this.#lastYield = performance.now();
    }
    throwIfAborted(this.#options.signal);
  }

  spawn<Data, T extends object>(builder: Builder<Data, T>, data: Data): Spawned<T> {
    const scheduler = this.#scheduler;
    if (!scheduler) return this.adopt(builder.build(data));
    const remote = this.#register(scheduler, { kind: builder.kind, data });
    return {
      call: (method, ...args) => this.#unlessAborted(scheduler.run(remote, method, args)) as never,
      release: () => scheduler.release(remote),
    };
  }

  /** Takes over an object that stays on this thread. */
  adopt<T extends object>(built: T): Spawned<T> {
    let target: T | undefined = built;
    const release = (): void => {
      discard(target ?? {});
      target = undefined;
    };
    this.#cleanUps.push(release);
    const call = (method: string, ...args: unknown[]): never => {
      const task = this.#local
        .then(() => this.yieldToEvents())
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

  /** Evaluates on the workers, or on this thread if the target holds a user's function. */
  async evaluateBatch(target: BatchFunction, columns: Columns): Promise<Float64Array> {
    const scheduler = this.#scheduler;
    if (scheduler && !this.#loaded.has(target)) {
      const recipe = target.workerRecipe;
      this.#loaded.set(target, recipe && this.#register(scheduler, recipe));
    }
    const remote = this.#loaded.get(target);
    if (!scheduler || !remote) return target.evaluateBatch(columns);
    return this.#unlessAborted(
      evaluateBatchOn(scheduler, remote, [], columns, 1),
    ) as Promise<Float64Array>;
  }

  /** Frees what was built, and drops the tasks that have not begun. */
  dispose(): void {
    this.#isDisposed = true;
    for (const cleanUp of this.#cleanUps.splice(0)) cleanUp();
  }

  #register(scheduler: Scheduler, recipe: WorkerRecipe): RemoteObject {
    const remote = scheduler.register(recipe);
    this.#cleanUps.push(() => scheduler.release(remote));
    return remote;
  }

  /** Tasks are short, so looking at the signal as each ends is soon enough. */
  async #unlessAborted(task: Promise<unknown>): Promise<unknown> {
    const value = await task;
    throwIfAborted(this.#options.signal);
    return value;
  }
}
