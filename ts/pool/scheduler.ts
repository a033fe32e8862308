/** A queue of calls, handed to whichever worker is free. */

import { disposedError } from "../runtime/ownership.js";
import type { WorkerRecipe } from "./protocol.js";
import { type RemoteObject, Thread } from "./thread.js";

interface Job {
  readonly remote: RemoteObject;
  readonly method: string;
  readonly args: readonly unknown[];
  readonly isBrief: boolean;
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: unknown) => void;
}

/** A worker holds a second call while it runs one, so it never waits for the calling thread. */
const DEPTH = 2;

export class Scheduler {
  readonly threads: Thread[];
  readonly #remotes = new Set<RemoteObject>();
  #queue: Job[] = [];
  #nextId = 0;
  #isDisposed = false;
  #isAbandoned = false;

  constructor(size: number) {
    this.threads = Array.from({ length: size }, () => new Thread());
  }

  register(recipe: WorkerRecipe): RemoteObject {
    if (this.#isDisposed) throw disposedError("pool");
    const remote = { id: this.#nextId++, recipe };
    this.#remotes.add(remote);
    return remote;
  }

  /**
   * Builds the object on every worker now, so that a fault shows at once and no later call waits
   * for it.
   */
  async buildOnAll(remote: RemoteObject): Promise<void> {
    this.#replaceDead();
    await Promise.all(
      this.threads.map((thread) => thread.call(remote, "", []).finally(() => this.#dispatch())),
    );
  }

  /**
   * Queues a call. At the end of the queue a long call waits for an idle worker, and one that
   * `isBrief` does not.
   */
  run(
    remote: RemoteObject,
    method: string,
    args: readonly unknown[],
    isBrief = false,
  ): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#isDisposed) return reject(disposedError("pool"));
      if (!this.#remotes.has(remote)) return reject(disposedError("remote object"));
      this.#queue.push({ remote, method, args, isBrief, resolve, reject });
      this.#dispatch();
    });
  }

  /** Frees the object on every worker, and rejects its calls that have not begun. */
  release(remote: RemoteObject): void {
    if (!this.#remotes.delete(remote)) return;
    for (const job of this.#queue)
      if (job.remote === remote) job.reject(disposedError("remote object"));
    this.#queue = this.#queue.filter((job) => job.remote !== remote);
    for (const thread of this.threads) thread.forget(remote.id);
  }

  dispose(): void {
    this.#isDisposed = true;
    for (const job of this.#queue.splice(0)) job.reject(disposedError("pool"));
    for (const thread of this.threads) thread.stop(disposedError("pool"));
    this.#remotes.clear();
  }

  disposeWhenIdle(): void {
    this.#isAbandoned = true;
    this.#dispatch();
  }

  /**
   * Restarts dead workers. It is called only when there is work, or a worker that cannot load would
   * be restarted for ever.
   */
  #replaceDead(): void {
    this.threads.forEach((thread, index) => {
      if (thread.isDead) this.threads[index] = new Thread();
    });
  }

  #dispatch(): void {
    const isIdle = this.#queue.length === 0 && this.threads.every(({ load }) => load === 0);
    if (this.#isAbandoned && isIdle) this.dispose();
    while (this.#queue.length > 0) {
      this.#replaceDead();
      const thread = this.threads.reduce((a, b) => (b.load < a.load ? b : a));
      // The last long calls wait for a worker that is really free, which evens out the finish.
      const isLast = this.#queue.length <= this.threads.length && !this.#queue[0]?.isBrief;
      const depth = isLast ? 1 : DEPTH;
      if (thread.load >= depth) return;
      const { remote, method, args, resolve, reject } = this.#queue.shift() as Job;
      void thread
        .call(remote, method, args)
        .then(resolve, reject)
        .finally(() => this.#dispatch());
    }
  }
}
