/**
 * A campaign's folder. Processes on many machines share it, and agree through its files alone: each
 * file is written in full under another name and then renamed.
 */

import * as fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { ChirpwaveError, type FileContent, type Warning, writeFiles } from "../index.js";
import { makeFolder } from "../shell/folders.js";
import { unreadable } from "../shell/values.js";
import type { Setup, Task } from "./tasks.js";

const FORMAT = { format: "chirpwave-campaign", version: 1 } as const;
const MANIFEST = "campaign.json";
const SCRATCH = "scratch";

export interface Plan {
  readonly setup: Setup;
  /** The parts of the setup that decide results, by the name of the setting, without paths. */
  readonly identity: Readonly<Record<string, unknown>>;
  readonly tasks: readonly Task[];
}

/** The last try at a task that has no result. */
export interface Attempt {
  readonly run: number;
  /** Missing while it runs, and if it was interrupted. */
  readonly error?: string | undefined;
}

export interface TaskResult {
  readonly id: string;
  /** The version of the package that made it. */
  readonly chirpwave: string;
  /** The time that it took, without what went before a checkpoint. */
  readonly seconds: number;
  /** Its line of the collected table. */
  readonly row: Readonly<Record<string, number | boolean | string>>;
  readonly warnings: readonly Warning[];
  /** What the command prints with --json. */
  readonly result: unknown;
}

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

export class Store {
  constructor(readonly out: string) {}

  path(...parts: string[]): string {
    return join(this.out, ...parts);
  }

  writeFailure(name: string, cause: unknown): ChirpwaveError {
    return new ChirpwaveError("WRITE_FAILED", {
      problem: `${this.path(name)} cannot be written (${codeOf(cause)}).`,
      remedy: "Make room there, or set out to a folder that may be written to, and run again.",
      cause,
    });
  }

  /** Writes all the files aside before any takes its place. `durable` ones survive a power cut. */
  async write(files: Readonly<Record<string, FileContent>>, durable = true): Promise<void> {
    const contents = new Map(Object.entries(files));
    const scratch = this.path(SCRATCH);
    try {
      makeFolder(scratch);
      for (const name of contents.keys()) makeFolder(dirname(this.path(name)));
      await writeFiles(this.out, contents, { scratch, durable });
    } catch (error) {
      if (!(error instanceof ChirpwaveError))
        throw this.writeFailure(Object.keys(files).at(-1) ?? "", error);
      if (error.code !== "WRITE_FAILED") throw error;
      throw this.writeFailure(relative(this.out, String(error.value)), error.cause);
    }
  }

  /** Undefined if there is no such file, or if it is cut short. */
  read<T>(name: string): T | undefined {
    try {
      return JSON.parse(fs.readFileSync(this.path(name), "utf8")) as T;
    } catch (cause) {
      if (cause instanceof SyntaxError || this.#isAbsent(cause)) return undefined;
      throw this.#readFailure(name, cause);
    }
  }

  list(folder: string): string[] {
    try {
      return fs.readdirSync(this.path(folder)).filter((name) => !name.startsWith("."));
    } catch (cause) {
      if (this.#isAbsent(cause)) return [];
      throw this.#readFailure(folder, cause);
    }
  }

  remove(name: string): void {
    fs.rmSync(this.path(name), { force: true, recursive: true });
  }

  /** The keys of the tasks that have a file there. */
  keysIn(folder: "results" | "attempts" | "checkpoints"): Set<string> {
    return new Set(this.list(folder).flatMap((name) => /^[^.]+\.[\da-f]{12}/.exec(name) ?? []));
  }

  /** The plan of the last run, if there was one. */
  readPlan(): Plan | undefined {
    const manifest = this.read<Plan & { format?: string; version?: number }>(MANIFEST);
    if (manifest?.format === FORMAT.format && manifest.version === FORMAT.version) return manifest;
    if (!fs.existsSync(this.path(MANIFEST)) && this.keysIn("results").size === 0) return undefined;
    const isLater = manifest?.format === FORMAT.format;
    throw new ChirpwaveError("INVALID_FILE", {
      problem: isLater
        ? `${this.out} has version ${manifest.version} of the campaign format, and this program knows only ${FORMAT.version}.`
        : `${this.path(MANIFEST)} is missing, damaged, or not a campaign's.`,
      remedy: isLater ? "Update chirpwave." : "Restore it, or set out to another folder.",
    });
  }

  writePlan(plan: Plan): Promise<void> {
    return this.write({ [MANIFEST]: JSON.stringify({ ...FORMAT, ...plan }) });
  }

  /** Refuses a folder with other people's files, since a campaign replaces and removes its own. */
  checkIsOwn(): void {
    const names = this.list("");
    const isOurs = (name: string): boolean =>
      (name === "runs" && this.list(name).every((entry) => /^\d+$/.test(entry))) ||
      (name === SCRATCH && this.list(name).every((entry) => /^[\da-f-]{36}$/.test(entry)));
    const foreign = names.includes(MANIFEST) ? undefined : names.find((name) => !isOurs(name));
    if (foreign === undefined) return;
    throw new ChirpwaveError("INVALID_ARGUMENT", {
      problem: `${this.out} is no campaign's folder, and holds ${foreign}.`,
      remedy: "Set out to a new or empty folder.",
    });
  }

  readResult({ key }: Task): TaskResult | undefined {
    return this.read(`results/${key}.json`);
  }

  /** The result comes last, so a task that has one has its samples too. */
  async writeResult(
    { key }: Task,
    result: TaskResult,
    samples?: string | Uint8Array,
  ): Promise<void> {
    await this.write({
      ...(samples !== undefined && { [`samples/${key}.csv`]: samples }),
      [`results/${key}.json`]: `${JSON.stringify(result, null, 2)}\n`,
    });
    this.remove(`attempts/${key}.json`);
    this.remove(`checkpoints/${key}`);
  }

  readAttempt({ key }: Task): Attempt | undefined {
    return this.read(`attempts/${key}.json`);
  }

  writeAttempt({ key }: Task, attempt: Attempt): Promise<void> {
    return this.write({ [`attempts/${key}.json`]: JSON.stringify(attempt) }, false);
  }

  /** The path of the sampler's checkpoint, in a folder that exists. */
  checkpointOf({ key }: Task): string {
    makeFolder(this.path("checkpoints"));
    return this.path("checkpoints", key);
  }

  /** Removes what killed writers left. No task may be running. */
  sweep(): void {
    for (const folder of [SCRATCH, "checkpoints"]) {
      if (!fs.existsSync(this.path(folder))) continue;
      for (const name of fs.readdirSync(this.path(folder)))
        if (folder === SCRATCH || name.endsWith(".partial")) this.remove(join(folder, name));
    }
  }

  #isAbsent(error: unknown): boolean {
    return codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR";
  }

  #readFailure(name: string, cause: unknown): ChirpwaveError {
    return unreadable(this.path(name), cause, "Check the folder's permissions.");
  }
}
