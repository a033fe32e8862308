/** The table [slurm] of a campaign's file. */

import { mistake, wholeOf } from "../../shell/values.js";
import { MOST_TASKS } from "../tasks.js";

export interface SlurmOptions {
  /** For sbatch. */
  readonly flags: readonly string[];
  /** A job's time limit, if it has one. */
  readonly seconds: number | undefined;
  readonly maxRunning: number | undefined;
  readonly maxJobs: number;
  readonly tasksPerJob: number | undefined;
}

export const SLURM_KEYS = [
  "partition",
  "account",
  "time",
  "memory",
  "max-running",
  "max-jobs",
  "tasks-per-job",
  "options",
] as const;

/** Flags that the campaign sets itself, or with which it would lose sight of its jobs. */
const RESERVED =
  /^--(array|job-name|output|error|chdir|clusters?|wait|wrap|parsable|test-only|dependency|time|mem)(=|$)/;
const DEFAULT_MEMORY = "2G";

/** Slurm's forms are M, M:S, H:M:S, D-H, D-H:M and D-H:M:S. */
function secondsOf(time: unknown): number {
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(String(time)) ?? [];
  if (clock === undefined || typeof time === "object")
    throw mistake(
      `slurm.time is ${time}.`,
      'Give minutes, or text such as "2:00:00" or "1-12" (days-hours).',
    );
  const parts = clock.split(":").map(Number);
  const [hours = 0, minutes = 0, seconds = 0] =
    days !== undefined || parts.length === 3 ? parts : [0, ...parts];
  return ((Number(days ?? 0) * 24 + hours) * 60 + minutes) * 60 + seconds;
}

function textOf(key: string, value: unknown, form: RegExp, remedy: string): string {
  if (typeof value !== "object" && form.test(String(value))) return String(value);
  throw mistake(`slurm.${key} is ${JSON.stringify(value)}.`, remedy);
}

function extraFlags(options: unknown): string[] {
  return [options ?? []].flat().map((option) => {
    const remedy = 'Give each as one long flag of sbatch, such as "--qos=short".';
    const flag = textOf("options", option, /^--[a-z][a-z-]*(=\P{Cc}*)?$/u, remedy);
    if (!RESERVED.test(flag)) return flag;
    throw mistake(`slurm.options has ${flag}, which the campaign decides.`, "Leave it out.");
  });
}

export function slurmOptionsOf(
  table: Partial<Record<(typeof SLURM_KEYS)[number], unknown>>,
): SlurmOptions {
  const count = (key: keyof typeof table): number | undefined =>
    table[key] === undefined ? undefined : wholeOf(`slurm.${key}`, table[key], 1, MOST_TASKS);
  const named = (["partition", "account"] as const)
    .filter((key) => table[key] !== undefined)
    .map((key) => `--${key}=${textOf(key, table[key], /^\P{Cc}+$/u, "Give its name as text.")}`);
  const extra = extraFlags(table.options);
  // TOML has times of its own, which need no quotes.
  const time =
    table.time instanceof Date ? table.time.toISOString().replace(/\.\d+$/, "") : table.time;
  const seconds = time === undefined ? undefined : secondsOf(time);
  const memory = textOf(
    "memory",
    table.memory ?? DEFAULT_MEMORY,
    /^\d+([KMGT]B?)?$/i,
    'Give megabytes, or text such as "2G".',
  );
  const hasMemory =
    table.memory !== undefined || !extra.some((flag) => flag.startsWith("--mem-per-"));
  return {
    flags: [
      ...named,
      ...(time === undefined ? [] : [`--time=${time}`]),
      ...(hasMemory ? [`--mem=${memory.toUpperCase().replace("B", "")}`] : []),
      ...extra,
    ],
    seconds: seconds || undefined,
    maxRunning: count("max-running"),
    maxJobs: count("max-jobs") ?? 1000,
    tasksPerJob: count("tasks-per-job"),
  };
}
