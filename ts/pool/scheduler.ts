/** A queue of calls, handed to whichever worker is free. */

import { disposedError } from "../runtime/ownership.js";
import type { WorkerRecipe } from "./protocol.js";
import { type Tenant, Thread } from "./thread.js";

interface Job {
  readonly tenant: Tenant;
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
  readonly #tenants = new Set<Tenant>();
  #queue: Job[] = [];
  #nextId = 0;
  #isDisposed = false;
  #isAbandoned = false;

  constructor(size: number) {
    this.threads = Array.from({ length: size }, () => new Thread());
  }

  admit(recipe: WorkerRecipe): Tenant {
    if (this.#isDisposed) throw disposedError("pool");
    const tenant = { id: this.#nextId++, recipe };
    this.#tenants.add(tenant);
    return tenant;
  }

  /** Builds the tenant on every worker now, so that a fault shows at once and no later call pays for it. */
  async settle(tenant: Tenant): Promise<void> {
    this.#replaceDead();
    await Promise.all(
      this.threads.map((thread) => thread.call(tenant, "", []).finally(() => this.#dispatch())),
    );
  }

  /** A call that `isBrief` is never held back for the sake of an even finish. */
  run(tenant: Tenant, method: string, args: readonly unknown[], isBrief = false): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.#isDisposed) return reject(disposedError("pool"));
      if (!this.#tenants.has(tenant)) return reject(disposedError("remote object"));
      this.#queue.push({ tenant, method, args, isBrief, resolve, reject });
      this.#dispatch();
    });
  }

  /** Frees the tenant on every worker, and rejects its calls that have not begun. */
  evict(tenant: Tenant): void {
    if (!this.#tenants.delete(tenant)) return;
    for (const job of this.#queue)
      if (job.tenant === tenant) job.reject(disposedError("remote object"));
    this.#queue = this.#queue.filter((job) => job.tenant !== tenant);
    for (const thread of this.threads) thread.forget(tenant.id);
  }

  dispose(): void {
    this.#isDisposed = true;
    for (const job of this.#queue.splice(0)) job.reject(disposedError("pool"));
    for (const thread of this.threads) thread.stop(disposedError("pool"));
    this.#tenants.clear();
  }

  disposeWhenIdle(): void {
    this.#isAbandoned = true;
    this.#dispatch();
  }

  /** Only when there is work, so that a worker that cannot load is not started for ever. */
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
      const { tenant, method, args, resolve, reject } = this.#queue.shift() as Job;
      void thread
        .call(tenant, method, args)
        .then(resolve, reject)
        .finally(() => this.#dispatch());
    }
  }
}
