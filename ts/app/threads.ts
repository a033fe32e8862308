/** The page's workers, which do all of its computing. */

import { type Remote, wrap } from "comlink";

export const messageOf = (thrown: unknown): string =>
  thrown instanceof Error ? thrown.message : String(thrown);

/** A worker that starts when it is first called, and again after it was stopped or has failed. */
export class Thread<Api> {
  readonly #script: string;
  readonly #pending = new Set<(error: Error) => void>();
  #running: { worker: Worker; api: Remote<Api> } | undefined;

  /** `script` is one of the files that scripts/bundle.js writes beside the page's own. */
  constructor(script: string) {
    this.#script = script;
  }

  call<T>(use: (api: Remote<Api>) => Promise<T>): Promise<T> {
    this.#running ??= this.#start();
    const { api } = this.#running;
    return new Promise((resolve, reject) => {
      this.#pending.add(reject);
      use(api)
        .then(resolve, reject)
        .finally(() => this.#pending.delete(reject));
    });
  }

  /** Ends the worker at once, with any workers of its own. Its calls reject with `reason`. */
  stop(reason: Error): void {
    this.#running?.worker.terminate();
    this.#running = undefined;
    for (const reject of this.#pending) reject(reason);
    this.#pending.clear();
  }

  #start(): { worker: Worker; api: Remote<Api> } {
    const worker = new Worker(new URL(this.#script, import.meta.url), { type: "module" });
    worker.addEventListener("error", ({ message }) => {
      const cause = message || `${this.#script} could not be loaded`;
      this.stop(new Error(`A worker failed (${cause}). Check the connection, and try again.`));
    });
    return { worker, api: wrap<Api>(worker) };
  }
}

/** Runs `work` at each request, but one at a time: those that come meanwhile make one more run. */
export function coalesced(work: () => Promise<void>): () => Promise<void> {
  let isWanted = false;
  let running: Promise<void> | undefined;
  const drain = async (): Promise<void> => {
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    isWanted = true;
    running ??= drain();
    return running;
  };
}
