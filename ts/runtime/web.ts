import type { Endpoint } from "comlink";
import { fetchModule, type Platform } from "./platform.js";

export const platform: Platform = {
  cores: () => navigator.hardwareConcurrency || 1,

  readModule: fetchModule,

  startWorker(onDeath) {
    // Bundlers find a worker only by this literal form.
    const worker = new Worker(new URL("../workers/worker.js", import.meta.url), { type: "module" });
    worker.addEventListener("error", (event) => onDeath(event.message || "it failed to load"));
    return {
      endpoint: worker,
      keepAlive: () => undefined,
      terminate: () => worker.terminate(),
    };
  },

  parentEndpoint: () => globalThis as unknown as Endpoint,
};
