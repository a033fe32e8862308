/** `run --dry-run`: every check that needs no network, and the plan in words. It writes nothing. */

import { analysisDuration, analysisPrior } from "../analysis/index.js";
import { ChirpwaveError } from "../index.js";
import { analysisSettings } from "../shell/settings.js";
import { oneLine, table } from "../shell/terminal.js";
import { taskSeconds } from "./cost.js";
import { toFetch } from "./fetch.js";
import { DEFAULT_DETECTORS } from "./injection.js";
import type { NewPlan } from "./plan.js";
import { type Context, checkFolder, dryRunTask, tasksLeft } from "./run.js";
import { openJobs } from "./status.js";
import { BadRows } from "./table.js";
import { counted, type Task } from "./tasks.js";

const MOST_IDS = 5;

/** Every task with files of its own, and of the others, the first with each choice of settings. */
async function checkTasks(
  { store }: Context,
  plan: NewPlan,
  left: readonly Task[],
  path: string,
): Promise<void> {
  const seen = new Set<string>();
  const faults = [] as { line: number; message: string }[];
  for (const task of left) {
    const isAlike = task.injection || task.event;
    const variety = JSON.stringify({
      ...task.settings,
      gps: isAlike ? undefined : task.settings?.gps,
    });
    if (seen.has(variety)) continue;
    seen.add(variety);
    await dryRunTask(store, plan, task).catch((error: unknown) => {
      if (!(error instanceof ChirpwaveError) || task.line === undefined) throw error;
      faults.push({ line: task.line, message: error.message });
    });
  }
  if (faults.length > 0) throw new BadRows(path, faults);
}

function timeInWords(seconds: number): string {
  const [size, unit] =
    seconds < 120 ? [1, "second"] : seconds < 7200 ? [60, "minute"] : [3600, "hour"];
  return counted(Number((seconds / size).toPrecision(2)), unit);
}

function settingRows({ setup, tasks, ignored }: NewPlan): string[][] {
  const { command, settings, detectors = DEFAULT_DETECTORS, noise } = setup;
  const chosen = analysisSettings(settings);
  const ranges = Object.entries(analysisPrior(chosen)).map(([name, entry]) =>
    typeof entry === "number"
      ? `${name}=${entry}`
      : `${name}=${+entry.min.toPrecision(4)}:${+entry.max.toPrecision(4)}`,
  );
  const curves = settings.psd.length + settings.asd.length > 0 ? "the given curves, or else " : "";
  const ids = tasks.slice(0, MOST_IDS).map(({ id }) => id);
  return [
    [
      "command",
      `${command}, with ${settings.model} on ${analysisDuration(chosen)} s, from the seed ${settings.seed}`,
    ],
    ["prior", ranges.join(" ")],
    [
      "tasks",
      `${counted(tasks.length, tasks[0]?.injection ? "injection" : "event")}: ${ids.join(", ")}${tasks.length > MOST_IDS ? ", ..." : ""}`,
    ],
    ...(tasks[0]?.injection
      ? [
          [
            "noise",
            `${noise}, in ${detectors.join(", ")}, with ${curves}Advanced LIGO's design curve`,
          ],
        ]
      : []),
    ...(ignored.length > 0 ? [["unused columns", ignored.join(", ")]] : []),
  ];
}

export async function dryRun(
  context: Context,
  plan: NewPlan,
  tablePath: string,
): Promise<{ text: string; json: object }> {
  const { store, executor, executors } = context;
  const { setup, tasks } = plan;
  store.checkIsOwn();
  const jobs = await openJobs(store, executors);
  checkFolder(store, plan, jobs);
  const left = tasksLeft(store, plan, jobs);
  await checkTasks(context, plan, left, tablePath);
  const isDue = left.length > 0;
  const seconds = isDue ? left.length * taskSeconds(store, setup, left) : 0;
  const how = isDue ? await executor.dryRun(left, { out: store.out, run: 0, setup }) : "";
  const fetching = toFetch(store, left).length;
  const rows = [
    ...settingRows(plan),
    ["folder", store.out],
    ...(fetching > 0 ? [["to fetch", `${counted(fetching, "event")} from GWOSC`]] : []),
    [
      "to do",
      isDue
        ? `${counted(left.length, "task")}, roughly ${timeInWords(seconds)} of one core. ${how}`
        : "nothing",
    ],
  ];
  return {
    text: table(
      rows.map((row) => row.map(oneLine)),
      [],
    ),
    json: {
      out: store.out,
      command: setup.command,
      total: tasks.length,
      toDo: left.length,
      toFetch: fetching,
      estimatedSeconds: seconds,
      tasks,
    },
  };
}
