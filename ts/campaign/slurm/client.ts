/** Slurm's commands. Flags and state names are those of its manual pages, version 22.05. */

import { execFile } from "node:child_process";
import { ChirpwaveError } from "../../index.js";
import type { Job } from "../executor.js";

/** One element of a job array. Elements that were cancelled before they began share one, without an index. */
export interface Element {
  readonly name: string;
  readonly arrayId: string;
  readonly index: number | undefined;
  readonly state: string;
  readonly reason: string;
}

/** The states that a job never leaves. Any other, even one from a later Slurm, counts as waiting. */
export const ENDINGS: ReadonlyMap<string, string> = new Map([
  ["BOOT_FAIL", "could not boot its node"],
  ["CANCELLED", "was cancelled"],
  ["COMPLETED", "ended"],
  ["DEADLINE", "missed its deadline"],
  ["FAILED", "failed"],
  ["NODE_FAIL", "lost its node"],
  ["OUT_OF_MEMORY", "ran out of memory"],
  ["PREEMPTED", "was preempted"],
  ["REVOKED", "was revoked"],
  ["TIMEOUT", "ran out of time"],
]);
const RUNNING = ["RUNNING", "RESIZING", "SIGNALING", "STOPPED", "SUSPENDED"];
const ENDING = ["COMPLETING", "STAGE_OUT"];
/** MaxArraySize, where the cluster does not tell it. */
const USUAL_ARRAY_LIMIT = 1001;
const PATIENCE_MILLISECONDS = 120_000;

export function stateOf({ state }: Element): Job["state"] {
  if (ENDINGS.has(state)) return "ended";
  if (ENDING.includes(state)) return "ending";
  return RUNNING.includes(state) ? "running" : "queued";
}

export function isMissingProgram(error: unknown): boolean {
  return (error as { cause?: NodeJS.ErrnoException }).cause?.code === "ENOENT";
}

function call(
  program: string,
  args: readonly string[],
  remedy: string,
  input = "",
): Promise<string> {
  // A user's defaults could hide jobs from squeue and scancel, or make sbatch wait.
  const overriding = /^(SQUEUE_|SCANCEL_|SBATCH_(WAIT|CLUSTERS|ERROR)$)/;
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !overriding.test(name)),
  );
  const options = { env, maxBuffer: 2 ** 28, timeout: PATIENCE_MILLISECONDS };
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, options, (cause, stdout, stderr) => {
      if (!cause) return resolve(stdout);
      const words = stderr.replaceAll(`${program}: error: `, "").trim().split(/\.?\n/).join("; ");
      const details =
        cause.code === "ENOENT"
          ? {
              problem: `Slurm's ${program} is not on the PATH.`,
              remedy:
                "Run this on a cluster's login node with Slurm's module loaded, or use --executor local.",
            }
          : { problem: `Slurm's ${program} failed: ${words || "it gave no answer"}.`, remedy };
      reject(new ChirpwaveError("WORKER_FAILED", { ...details, cause }));
    });
    child.stdin?.on("error", () => undefined).end(input);
  });
}

const IF_REJECTED = "Check the settings under [slurm] against the cluster's rules, and run again.";
const IF_SILENT = "Try again when the cluster answers.";

/** Returns the array's job id. */
export async function submit(flags: readonly string[], script: string): Promise<string> {
  const printed = await call("sbatch", ["--parsable", ...flags, script], IF_REJECTED);
  // A site's own sbatch may print a notice too.
  const [, id] = /^(\d+)(;.*)?$/m.exec(printed) ?? [];
  if (id) return id;
  throw new ChirpwaveError("WORKER_FAILED", {
    problem: `Slurm's sbatch printed no job id, but ${JSON.stringify(printed.slice(0, 200))}.`,
    remedy: IF_REJECTED,
  });
}

/** Asks whether such a job would be accepted. */
export async function trySubmitting(flags: readonly string[]): Promise<void> {
  await call("sbatch", ["--test-only", ...flags], IF_REJECTED, "#!/bin/sh\n");
}

/** The most elements of one array. */
export async function arrayLimit(): Promise<number> {
  const config = await call("scontrol", ["show", "config"], IF_SILENT).catch(() => "");
  const limits = [...config.matchAll(/(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)/gm)];
  const limit = Math.min(...limits.map(([, size]) => Number(size)));
  if (limit > 0) return limits.length > 0 ? limit : USUAL_ARRAY_LIMIT;
  throw new ChirpwaveError("WORKER_FAILED", {
    problem: "This cluster allows no job arrays (its MaxArraySize is 0).",
    remedy: "Use --executor local, inside a job of your own.",
  });
}

/** What the controller knows of the arrays with these names. It needs no accounting, and forgets ended jobs in minutes. */
export async function elementsOf(names: readonly string[]): Promise<Element[]> {
  if (names.length === 0) return [];
  const flags = ["--noheader", "--all", "--array", "--states=all", "--format=%j|%F|%K|%T|%r"];
  const printed = await call("squeue", [...flags, `--name=${names.join(",")}`], IF_SILENT);
  return printed.split("\n").flatMap((line) => {
    const [name = "", arrayId = "", index = "", state = "", reason = ""] = line.trim().split("|");
    if (!names.includes(name)) return [];
    return { name, arrayId, index: /^\d+$/.test(index) ? Number(index) : undefined, state, reason };
  });
}

export async function cancelArrays(ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await call("scancel", ["--quiet", ...ids], IF_SILENT);
}
