/** Bundlers find files only by the literal forms used here. The paths start from dist/browser. */

import type { Endpoint } from "comlink";
import { fetchModule, type Platform } from "./platform.js";

/** Before version 8, Vite's dev server moves this code to its cache, but not the files beside it. */
function outOfCache(url: URL): URL {
  return new URL(
    url.href.replace("/node_modules/.vite/deps/", "/node_modules/chirpwave/dist/browser/"),
  );
}

/**
 * Runs `start` with a `Worker` that also takes a script of another origin, which browsers refuse
 * but let a script of the page's own origin import. The global is swapped, for this one call,
 * because a bundler reveals the worker's address nowhere but in its call to the global `Worker`.
 */
function fromAnyOrigin(start: () => Worker): Worker {
  const Native = Worker;
  globalThis.Worker = new Proxy(Native, {
    construct(_, [script, options]: [URL, WorkerOptions?]) {
      const url = outOfCache(new URL(script, location.href));
      if (url.origin === location.origin) return new Native(url, options);
      const quoted = JSON.stringify(url.href);
      const source = options?.type === "module" ? `import ${quoted}` : `importScripts(${quoted})`;
      const loader = URL.createObjectURL(new Blob([source], { type: "text/javascript" }));
      const worker = new Native(loader, options);
      for (const event of ["message", "error"])
        worker.addEventListener(event, () => URL.revokeObjectURL(loader), { once: true });
      return worker;
    },
  });
  try {
    return start();
  } finally {
    globalThis.Worker = Native;
  }
}

export const platform: Platform = {
  canBlock: false,

  cores: () => navigator.hardwareConcurrency || 1,

  moduleUrl: () => outOfCache(new URL("./chirpwave_bg.wasm", import.meta.url)),

  readModule: fetchModule,

  startWorker(onDeath) {
    const worker = fromAnyOrigin(
      () => new Worker(new URL("./worker.js", import.meta.url), { type: "module" }),
    );
    worker.addEventListener("error", (event) =>
      onDeath(event.message || "the package's dist/browser/worker.js could not be loaded"),
    );
    return {
      endpoint: worker,
      keepAlive: () => undefined,
      terminate: () => worker.terminate(),
    };
  },

  parentEndpoint: () => globalThis as unknown as Endpoint,
};
