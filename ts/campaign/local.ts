/** The executor of this machine's own cores. */

import { availableParallelism, totalmem } from "node:os";
import type { CampaignExecutor } from "./executor.js";
import { askToStop, liveRun, runsOf } from "./lock.js";
import { runInProcesses } from "./processes.js";
import type { Store } from "./store.js";

const BYTES_PER_TASK = 2 ** 30;

const recordOf = (run: number): string => `runs/${run}/local.json`;

export function localExecutor(store: Store, workers: number | undefined): CampaignExecutor {
  const width =
    workers ??
    Math.max(1, Math.min(availableParallelism(), Math.floor(totalmem() / BYTES_PER_TASK)));
  return {
    detaches: false,
    dryRun: async (tasks) => `On this machine, ${Math.min(width, tasks.length)} at a time.`,
    async start(tasks, assignment, options) {
      await store.write(
        { [recordOf(assignment.run)]: JSON.stringify(tasks.map(({ key }) => key)) },
        false,
      );
      await runInProcesses(tasks, assignment, width, options);
    },
    async jobs(isWanted) {
      const live = liveRun(store)?.run;
      return runsOf(store).flatMap((run) => {
        const keys = store.read<string[]>(recordOf(run))?.filter(isWanted) ?? [];
        const reason = (): string => "Its run was stopped.";
        if (keys.length === 0) return [];
        return run === live
          ? { run, keys, state: "running" }
          : { run, keys, state: "ended", reason };
      });
    },
    async cancel() {
      askToStop(store);
    },
  };
}
