/**
 * What differs between platforms. scripts/bundle.js resolves `#platform` to node.ts for Node, Deno
 * and Bun, and to web.ts for browsers; no other file asks where it runs.
 */

import type { Endpoint } from "comlink";

/** A running worker, as its pool sees it. */
export interface WorkerHandle {
  readonly endpoint: Endpoint;
  /** Whether the worker keeps the process alive: it should only while a call is pending. */
  keepAlive(alive: boolean): void;
  terminate(): void;
}

export interface Platform {
  /**
   * Whether a large module may be compiled and instantiated synchronously. That saves 40 ms in Node,
   * where the asynchronous loader of the bindings also makes it load `fetch`.
   */
  readonly canBlock: boolean;
  /** How many threads can run at once. */
  cores(): number;
  /** Where the package's own wasm module is. */
  moduleUrl(): URL;
  /** The bytes of the wasm module at a URL or path. */
  readModule(location: URL | string): Promise<BufferSource>;
  /** Starts ts/workers/worker.ts. `onDeath` is called if it stops or fails to load. */
  startWorker(onDeath: (reason: string) => void): WorkerHandle;
  /** Inside a worker, the way to its pool. */
  parentEndpoint(): Endpoint;
}

export async function fetchModule(location: URL | string): Promise<BufferSource> {
  const response = await fetch(location);
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  return response.arrayBuffer();
}
