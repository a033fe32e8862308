/** One worker, as its pool sees it. */

import { type Remote, wrap } from "comlink";
import { platform } from "#platform";
import { ChirpwaveError, errorWithOrigin, messageOf } from "../errors.js";
import type { WorkerHandle } from "../runtime/platform.js";
import { instance } from "../runtime/wasm.js";
import type { Reply, WorkerApi, WorkerRecipe } from "./protocol.js";

/** An object that lives on the workers. Each builds its copy from the recipe at the first call. */
export interface RemoteObject {
  readonly id: number;
  readonly recipe: WorkerRecipe;
}

export class Thread {
  readonly handle: WorkerHandle;
  /** Settles when the worker has loaded. Calls need not wait for it. */
  readonly ready: Promise<unknown>;
  readonly #api: Remote<WorkerApi>;
  readonly #remotes = new Set<number>();
  readonly #pending = new Set<(error: ChirpwaveError) => void>();
  #load = 0;
  #end: ChirpwaveError | undefined;

  constructor() {
    const { module } = instance();
    this.handle = platform.startWorker((reason) => {
      const remedy = "Call again: the pool starts another in its place.";
      this.stop(
        new ChirpwaveError("WORKER_FAILED", { problem: `A worker died: ${reason}.`, remedy }),
      );
    });
    this.#api = wrap<WorkerApi>(this.handle.endpoint);
    this.ready = this.#await(this.#api.start(module));
    this.ready.catch((error: ChirpwaveError) => this.stop(error));
  }

  get isDead(): boolean {
    return this.#end !== undefined;
  }

  /** How many calls it has yet to answer. */
  get load(): number {
    return this.#load;
  }

  call({ id, recipe }: RemoteObject, method: string, args: readonly unknown[]): Promise<unknown> {
    const isNew = !this.#remotes.has(id);
    this.#remotes.add(id);
    this.#load++;
    return this.#await(this.#api.call(id, isNew ? recipe : undefined, method, args)).finally(
      () => this.#load--,
    );
  }

  forget(id: number): void {
    if (this.#remotes.delete(id) && !this.isDead)
      this.#await(this.#api.forget(id).then(() => ({ value: undefined }))).catch(() => undefined);
  }

  /** Ends the worker, and rejects its pending calls with `reason`. */
  stop(reason: ChirpwaveError): void {
    if (this.#end) return;
    this.#end = reason;
    this.handle.terminate();
    for (const reject of this.#pending) reject(reason);
    this.#pending.clear();
  }

  #await(reply: Promise<Reply>): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#end) return reject(this.#end);
      this.#pending.add(reject);
      this.handle.keepAlive(true);
      const unsent = (cause: unknown): Reply => ({
        code: "INVALID_ARGUMENT",
        details: {
          problem: `The call cannot be sent to a worker (${messageOf(cause)}).`,
          remedy: "Pass numbers and arrays of numbers.",
          cause,
        },
      });
      void reply.catch(unsent).then((answer) => {
        this.#pending.delete(reject);
        this.handle.keepAlive(this.#pending.size > 0);
        if ("code" in answer) reject(errorWithOrigin(answer.code, answer.details, answer.origin));
        else resolve(answer.value);
      });
    });
  }
}
