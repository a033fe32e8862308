/** How long a task takes, to size jobs by. */

import { analysisDuration } from "../analysis/index.js";
import { analysisSettings } from "../shell/settings.js";
import type { Store, TaskResult } from "./store.js";
import { type Setup, settingsFor, type Task } from "./tasks.js";

/** Guesses on the slow side, for a segment of 8 s. */
const SECONDS = { fit: 3, sample: 20 };
const SAMPLE_SIZE = 50;

/** The mean of some finished tasks, or else a guess from the length of the segments. */
export function taskSeconds(store: Store, setup: Setup, tasks: readonly Task[]): number {
  const mean = (values: readonly number[]): number =>
    values.reduce((sum, value) => sum + value, 0) / values.length;
  const spread = <T>(items: readonly T[]): T[] =>
    items.filter((_, index) => index % Math.ceil(items.length / SAMPLE_SIZE) === 0);
  const measured = spread(store.list("results")).flatMap(
    (name) => store.read<TaskResult>(`results/${name}`)?.seconds ?? [],
  );
  if (measured.length > 0) return Math.max(0.01, mean(measured));
  const durations = spread(tasks).map((task) =>
    analysisDuration(analysisSettings(settingsFor(setup, task))),
  );
  return SECONDS[setup.command] * Math.max(1, mean(durations) / 8);
}
