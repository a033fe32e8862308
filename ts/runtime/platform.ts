/**
 * What differs between platforms. `#platform` in package.json resolves to node.ts in Node, Deno
 * and Bun, and to web.ts elsewhere; no other file asks where it runs.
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
  /** How many threads can run at once. */
  cores(): number;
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
