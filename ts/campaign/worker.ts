/** The child process that analyses. It takes one order at a time, and stops when its parent does. */

import { ChirpwaveError, init } from "../index.js";
import { VERSION } from "../shell/version.js";
import { analyse } from "./analyse.js";
import type { Order, Reply } from "./processes.js";
import { Store } from "./store.js";

const controller = new AbortController();

async function carryOut({ out, run, setup, task }: Order): Promise<Reply> {
  const store = new Store(out);
  try {
    await store.writeAttempt(task, { run });
    await init();
    const start = performance.now();
    const { samples, ...outcome } = await analyse(setup, task, store, controller.signal);
    const seconds = Math.round(performance.now() - start) / 1000;
    await store.writeResult(
      task,
      { id: task.id, chirpwave: VERSION, seconds, ...outcome },
      samples,
    );
    return {};
  } catch (error) {
    const isOwn = error instanceof ChirpwaveError;
    return {
      error: isOwn ? error.message : `${error}`,
      isFatal: isOwn && error.code === "WRITE_FAILED",
    };
  }
}

// Ctrl-C and Slurm signal the parent too, which then says when to stop.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => undefined);
process.on("disconnect", () => controller.abort());
if (!process.connected) controller.abort();
process.on("message", async (order: Order) => {
  const reply = await carryOut(order);
  if (process.connected) process.send?.(reply, undefined, undefined, () => undefined);
});
