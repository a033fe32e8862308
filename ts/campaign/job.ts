/** What a scheduler's job runs: `node job.js FILE INDEX` does the group of tasks at that index. */

import { readFileSync } from "node:fs";
import { ChirpwaveError } from "../index.js";
import { note } from "../shell/terminal.js";
import { runInProcesses } from "./processes.js";
import type { Assignment, Task } from "./tasks.js";

export interface JobFile extends Assignment {
  readonly groups: readonly (readonly Task[])[];
}

const [path = "", index] = process.argv.slice(2);
const { groups, out, run, setup } = JSON.parse(readFileSync(path, "utf8")) as JobFile;
const controller = new AbortController();
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => controller.abort());

try {
  await runInProcesses(groups[Number(index)] ?? [], { out, run, setup }, 1, {
    signal: controller.signal,
    onEnd({ id }, error) {
      note(`${id}: ${error ?? "done"}`);
      if (error !== undefined) process.exitCode = 1;
    },
  });
  if (controller.signal.aborted) process.exitCode = 130;
} catch (error) {
  if (!(error instanceof ChirpwaveError)) throw error;
  note(error.message);
  process.exitCode = 1;
}
