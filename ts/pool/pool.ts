import { platform } from "#platform";
import { floats, integer, invalid, knownOptions, record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { init } from "../runtime/wasm.js";
import type { Columns } from "../types.js";
import { evaluateBatchOn } from "./batches.js";
import type { Loadable, WorkerRecipe } from "./protocol.js";
import { Scheduler } from "./scheduler.js";

const METHODS = [
  "evaluate",
  "evaluateBatch",
  "gradient",
  "jacobian",
  "h0",
  "polarizations",
] as const;

/** A likelihood, a model or a plan on a pool's workers. A batch is spread over all of them. */
export type Remote<T> = {
  readonly [Name in keyof T & (typeof METHODS)[number]]: T[Name] extends (
    ...args: infer Args
  ) => infer Result
    ? (...args: Args) => Promise<Result>
    : never;
} & Disposable & {
    /** Frees the workers' copies. The original is untouched, and may be disposed at any time. */
    dispose(): void;
  };

/** A pool that is dropped without being disposed ends its workers. */
const abandoned = new FinalizationRegistry<Scheduler>((scheduler) => scheduler.disposeWhenIdle());

function recipeOf(target: object): WorkerRecipe {
  const { workerRecipe } = record("What is loaded", target) as Partial<Loadable>;
  if (workerRecipe) return workerRecipe;
  if (!("evaluate" in target))
    throw invalid("What is loaded", target, "a likelihood, a model or a plan");
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: "This is computed by a JavaScript function, which cannot be sent to a worker.",
    remedy: "Call it directly. maximizeLikelihood runs it on the calling thread.",
  });
}

/** A copy of an argument as it is now, since a call may wait in the queue. */
function snapshot(argument: unknown): unknown {
  if (ArrayBuffer.isView(argument) || Array.isArray(argument))
    return floats("The grid", argument).slice();
  if (typeof argument !== "object" || argument === null) return argument;
  return Object.fromEntries(
    Object.entries(argument).filter(([, value]) => typeof value !== "function"),
  );
}

/** Web Workers, or worker threads in Node. They share no memory, and an idle pool lets a script exit. */
export class WorkerPool implements Disposable {
  readonly size: number;
  /** @internal */
  readonly scheduler: Scheduler;

  private constructor(size: number) {
    this.size = size;
    this.scheduler = new Scheduler(size);
    abandoned.register(this, this.scheduler);
  }

  /** By default with one worker for each core. */
  static async create(options: { readonly size?: number | undefined } = {}): Promise<WorkerPool> {
    const size = integer(
      "size",
      knownOptions("WorkerPool.create", options, ["size"]).size ?? Math.min(platform.cores(), 256),
      1,
      256,
    );
    await init();
    const pool = new WorkerPool(size);
    try {
      await Promise.all(pool.scheduler.threads.map((thread) => thread.ready));
    } catch (error) {
      pool.dispose();
      throw error;
    }
    return pool;
  }

  /** Copies a likelihood, a model or a plan to every worker. */
  async load<T extends object>(target: T): Promise<Remote<T>> {
    const recipe = recipeOf(target);
    const remote = this.scheduler.register(recipe);
    const dispose = (): void => this.scheduler.release(remote);
    const call = async (method: string, args: unknown[]): Promise<unknown> => {
      const leading = recipe.takesGrid ? [snapshot(args[0])] : [];
      if (method !== "evaluateBatch")
        return this.scheduler.run(
          remote,
          method,
          args.slice(0, leading.length + (method === "polarizations" ? 2 : 1)).map(snapshot),
        );
      const grid = leading[0] as ArrayLike<number> | undefined;
      return evaluateBatchOn(
        this.scheduler,
        remote,
        leading,
        args[leading.length] as Columns,
        grid?.length ?? recipe.valuesPerRow ?? 1,
      );
    };
    await this.scheduler.buildOnAll(remote).catch((error: unknown) => {
      dispose();
      throw error;
    });
    const methods = METHODS.filter((name) => name in target).map((name) => [
      name,
      (...args: unknown[]) => call(name, args),
    ]);
    return { ...Object.fromEntries(methods), dispose, [Symbol.dispose]: dispose };
  }

  /** Ends the workers. Calls that are pending reject. */
  dispose(): void {
    this.scheduler.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
