import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { parentPort, Worker } from "node:worker_threads";
import nodeEndpoint from "comlink/dist/esm/node-adapter.mjs";
import { fetchModule, type Platform } from "./platform.js";

export const platform: Platform = {
  canBlock: true,

  cores: availableParallelism,

  // These paths, and the worker's, start from dist/chunks, where the bundler puts this code.
  moduleUrl: () => new URL("../browser/chirpwave_bg.wasm", import.meta.url),

  readModule(location) {
    const text = String(location);
    if (text.startsWith("file:")) return readFile(new URL(text));
    return /^(https?|data|blob):/.test(text) ? fetchModule(location) : readFile(text);
  },

  startWorker(onDeath) {
    // The parent's flags are not passed on: some, such as --input-type, stop a worker from loading.
    const worker = new Worker(new URL("../workers/worker.js", import.meta.url), { execArgv: [] });
    worker.on("error", (error) => onDeath(error.message));
    worker.on("exit", (code) => onDeath(`it exited with code ${code}`));
    return {
      endpoint: nodeEndpoint(worker),
      keepAlive: (alive) => (alive ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },

  parentEndpoint: () => nodeEndpoint(parentPort),
};
