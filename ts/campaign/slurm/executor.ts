/**
 * The executor that submits job arrays. An array's record, with its unique job name, is written
 * before it is submitted, so the array is found again even if the submitter is killed at once.
 */

import { randomBytes } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { note } from "../../shell/terminal.js";
import { taskSeconds } from "../cost.js";
import type { CampaignExecutor, Job } from "../executor.js";
import type { JobFile } from "../job.js";
import { runsOf } from "../lock.js";
import type { Store } from "../store.js";
import { type Assignment, counted, type Task } from "../tasks.js";
import * as slurm from "./client.js";
import type { SlurmOptions } from "./options.js";

/** An array as it lies in the store, at `place` with the endings .json and .sh. */
interface JobArray extends JobFile {
  readonly name: string;
  readonly place: string;
}

/** A job should last about this long, to be worth the scheduler's while. */
const WORTHWHILE_SECONDS = 600;

const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

function chunksOf<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}

export class SlurmExecutor implements CampaignExecutor {
  readonly detaches = true;
  /** Records never change, so each is read once. */
  readonly #records = new Map<string, JobArray | undefined>();
  #hasWarned = false;

  constructor(
    private readonly store: Store,
    private readonly options: SlurmOptions,
  ) {}

  async dryRun(tasks: readonly Task[], assignment: Assignment): Promise<string> {
    await slurm.trySubmitting(this.options.flags);
    const arrays = await this.#arraysOf(tasks, assignment);
    const jobs = arrays.flat().length;
    const size = arrays[0]?.[0]?.length ?? 0;
    const seconds = size * taskSeconds(this.store, assignment.setup, tasks);
    const isTight = seconds > (this.options.seconds ?? Infinity);
    return [
      `On Slurm, as ${counted(jobs, "job")} of up to ${counted(size, "task")} in ${counted(arrays.length, "array")}.`,
      ...(isTight
        ? [
            `A job may need ${counted(Math.ceil(seconds / 60), "minute")}, which is over its time limit; a later run would do the rest.`,
          ]
        : []),
    ].join(" ");
  }

  async start(
    tasks: readonly Task[],
    assignment: Assignment,
    { signal }: { signal: AbortSignal },
  ): Promise<void> {
    const { maxRunning, flags } = this.options;
    // Slurm's cap holds for one array, so capped arrays take turns.
    let earlier = maxRunning === undefined ? [] : await this.#liveArrays();
    for (const groups of await this.#arraysOf(tasks, assignment)) {
      if (signal.aborted) return;
      const { name, place } = await this.#record({ ...assignment, groups });
      const id = await slurm.submit(
        [
          ...flags,
          `--job-name=${name}`,
          `--array=0-${groups.length - 1}${maxRunning === undefined ? "" : `%${maxRunning}`}`,
          `--chdir=${this.store.out}`,
          `--output=${this.#logPattern(place)}`,
          "--open-mode=append",
          ...(earlier.length > 0 ? [`--dependency=afterany:${earlier.join(":")}`] : []),
        ],
        this.store.path(`${place}.sh`),
      );
      note(`Submitted job array ${id}, with ${counted(groups.flat().length, "task")}.`);
      if (maxRunning !== undefined) earlier = [id];
    }
  }

  async jobs(isWanted: (key: string) => boolean): Promise<Job[]> {
    const arrays = this.#arrays().filter(({ groups }) =>
      groups.some((group) => group.some(({ key }) => isWanted(key))),
    );
    const elements = await this.#elementsOf(arrays);
    const known = new Map(elements.map((element) => [`${element.name} ${element.index}`, element]));
    return arrays.flatMap(({ name, place, run, groups }) =>
      groups.map((group, index): Job => {
        const element = known.get(`${name} ${index}`) ?? known.get(`${name} undefined`);
        const state = element ? slurm.stateOf(element) : "ended";
        const reason = (): string =>
          state === "queued"
            ? `Slurm's reason is ${element?.reason}.`
            : this.#ending(element, `${place}-${index}.log`);
        return { run, keys: group.map(({ key }) => key).filter(isWanted), state, reason };
      }),
    );
  }

  async cancel(): Promise<void> {
    // Arrays are cancelled from the last to the first, or the end of one would let the next start.
    await slurm.cancelArrays((await this.#liveArrays()).reverse());
  }

  async #arraysOf(tasks: readonly Task[], { setup }: Assignment): Promise<Task[][][]> {
    const { seconds = Infinity, tasksPerJob, maxJobs } = this.options;
    const room = Math.min(WORTHWHILE_SECONDS, seconds / 2);
    const wanted = tasksPerJob ?? Math.floor(room / taskSeconds(this.store, setup, tasks));
    const jobs = Math.min(maxJobs, Math.ceil(tasks.length / Math.max(1, wanted)));
    const size = Math.max(tasksPerJob ?? 1, Math.ceil(tasks.length / jobs));
    return chunksOf(chunksOf(tasks, size), await slurm.arrayLimit());
  }

  async #record(file: JobFile): Promise<JobArray> {
    const name = `chirpwave-${randomBytes(5).toString("hex")}`;
    const place = `runs/${file.run}/${name}`;
    const program = fileURLToPath(new URL("../job.js", import.meta.url));
    const words = [process.execPath, program, this.store.path(`${place}.json`)].map(quoted);
    const log = `${quoted(this.store.path(place))}"-$SLURM_ARRAY_TASK_ID.log"`;
    await this.store.write({
      [`${place}.sh`]: `#!/bin/sh\nexec ${words.join(" ")} "$SLURM_ARRAY_TASK_ID" >>${log} 2>&1\n`,
      [`${place}.json`]: JSON.stringify(file),
    });
    return { ...file, name, place };
  }

  /**
   * The log's path as a pattern for sbatch, so that Slurm's own messages go there too. A pattern
   * cannot hold a backslash.
   */
  #logPattern(place: string): string {
    const path = this.store.path(place);
    return path.includes("\\") ? "/dev/null" : `${path.replaceAll("%", "%%")}-%a.log`;
  }

  #arrays(): JobArray[] {
    return runsOf(this.store).flatMap((run) =>
      this.store.list(`runs/${run}`).flatMap((file) => {
        const [, name] = /^(chirpwave-[\da-f]+)\.json$/.exec(file) ?? [];
        if (!name) return [];
        const place = `runs/${run}/${name}`;
        if (!this.#records.has(name)) {
          const record = this.store.read<JobFile>(`${place}.json`);
          this.#records.set(name, record && { ...record, name, place });
        }
        return this.#records.get(name) ?? [];
      }),
    );
  }

  /** A folder that was copied off its cluster can be finished elsewhere. */
  async #elementsOf(arrays: readonly JobArray[]): Promise<slurm.Element[]> {
    try {
      return await slurm.elementsOf(arrays.map(({ name }) => name));
    } catch (error) {
      if (!slurm.isMissingProgram(error)) throw error;
      if (!this.#hasWarned)
        note("warning: There is no squeue here, so the campaign's Slurm jobs count as ended.");
      this.#hasWarned = true;
      return [];
    }
  }

  async #liveArrays(): Promise<string[]> {
    const live = (await this.#elementsOf(this.#arrays())).filter(
      (element) => slurm.stateOf(element) !== "ended",
    );
    return [...new Set(live.map(({ arrayId }) => arrayId))].sort((a, b) => Number(a) - Number(b));
  }

  /** From the queue while Slurm remembers the job, and after that from its log. */
  #ending(element: slurm.Element | undefined, log: string): string {
    const path = this.store.path(log);
    const text = existsSync(path) ? readFileSync(path, "utf8") : undefined;
    const logged = (
      [
        [/DUE TO TIME LIMIT/, "TIMEOUT"],
        [/oom[-_]kill/i, "OUT_OF_MEMORY"],
        [/DUE TO NODE FAILURE/, "NODE_FAIL"],
        [/DUE TO PREEMPTION/, "PREEMPTED"],
        [/\*\*\* JOB .* CANCELLED AT/, "CANCELLED"],
      ] as const
    ).find(([words]) => words.test(text ?? ""))?.[1];
    const state = element && slurm.ENDINGS.has(element.state) ? element.state : logged;
    if (state && state !== "FAILED" && state !== "COMPLETED")
      return `Its Slurm job ${slurm.ENDINGS.get(state)} (${state}).`;
    if (text !== undefined) return `Its Slurm job ended early; see ${path}.`;
    return state
      ? `Its Slurm job left no log. Check that the nodes can write to ${this.store.out}.`
      : "Its Slurm job never began.";
  }
}
