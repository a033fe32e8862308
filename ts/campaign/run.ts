/** `run`, the dry run of a task, and `cancel`. */

import { setTimeout as sleep } from "node:timers/promises";
import { type TaskOptions, TransientLikelihoodFD } from "../index.js";
import { checkGoing, note } from "../shell/terminal.js";
import { mistake } from "../shell/values.js";
import { analysisOf } from "./analyse.js";
import { curveOf } from "./curves.js";
import type { CampaignExecutor, Job } from "./executor.js";
import { fetchData } from "./fetch.js";
import { asOnlyRun, liveRun } from "./lock.js";
import { checkUnchanged } from "./plan.js";
import { openJobs, statusOf, summaryOf } from "./status.js";
import type { Plan, Store } from "./store.js";
import { type Assignment, counted, settingsFor, type Task } from "./tasks.js";

export interface Context {
  readonly store: Store;
  /** The one that was asked for. */
  readonly executor: CampaignExecutor;
  /** All, since an earlier run may have used another. */
  readonly executors: readonly CampaignExecutor[];
}

/** Slurm's KillWait is 30 s unless a cluster changes it. */
const ENDING_SECONDS = 90;
/** How long a scheduler may fail to answer while we wait. */
const OUTAGE_SECONDS = 600;

const isLive = ({ state }: Job): boolean => state !== "ended";

/** Polls the scheduler at growing intervals, and returns the last answer. */
async function watch(
  { store, executors }: Context,
  isOver: (jobs: readonly Job[]) => boolean,
  { signal, seconds = Infinity }: { signal?: AbortSignal | undefined; seconds?: number },
): Promise<Job[]> {
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  for (let answered: number | undefined; ; ) {
    try {
      const jobs = await openJobs(store, executors);
      if (isOver(jobs) || elapsed() > seconds) return jobs;
      answered = elapsed();
    } catch (error) {
      checkGoing(signal);
      if (answered === undefined || elapsed() - answered > Math.min(seconds, OUTAGE_SECONDS))
        throw error;
    }
    const pause = Math.min(30, 0.5 + elapsed() / 20);
    await sleep(1000 * pause, undefined, signal && { signal }).catch(() => checkGoing(signal));
  }
}

/** The tasks that have no result and belong to no live job. */
export function tasksLeft(store: Store, { tasks }: Plan, jobs: readonly Job[]): Task[] {
  const standings = statusOf(store, tasks, jobs).tasks;
  return tasks.filter((_, index) =>
    ["failed", "interrupted", "pending"].includes(standings[index]?.state ?? ""),
  );
}

export function checkFolder(store: Store, plan: Plan, jobs: readonly Job[]): void {
  checkUnchanged(
    store,
    plan,
    jobs.filter(isLive).flatMap(({ keys }) => keys),
  );
}

/** Reads and prepares a task's data without analysing them, to find its faults early. */
export async function dryRunTask(store: Store, { setup }: Plan, task: Task): Promise<void> {
  if (task.event === undefined) {
    const { likelihoodOptions } = await analysisOf(setup, task, store);
    new TransientLikelihoodFD(likelihoodOptions).dispose();
  } else
    for (const name of setup.detectors ?? ["H1", "L1", "V1"])
      await curveOf(settingsFor(setup, task), name);
}

async function dispatch(
  { store, executor }: Context,
  left: readonly Task[],
  assignment: Assignment,
  options: TaskOptions & { signal: AbortSignal },
): Promise<void> {
  if (left.length === 0) return;
  const { signal, onProgress } = options;
  note(`${counted(left.length, "task")} to do. ${await executor.dryRun(left, assignment)}`);
  const tasks = await fetchData(store, left, assignment, signal);
  let ended = 0;
  const onEnd = ({ id }: Task, error: string | undefined): void => {
    if (error !== undefined) note(`${id} failed: ${error}`);
    onProgress?.({
      stage: `of ${counted(tasks.length, "task")}`,
      fraction: ++ended / tasks.length,
    });
  };
  if (tasks.length > 0) await executor.start(tasks, assignment, { signal, onEnd });
  checkGoing(signal);
}

async function untilEnded(context: Context, { tasks }: Plan, signal: AbortSignal): Promise<Job[]> {
  let last = "";
  const isOver = (jobs: readonly Job[]): boolean => {
    const summary = summaryOf(statusOf(context.store, tasks, jobs));
    const isGoing = jobs.some(isLive);
    if (isGoing && summary !== last) note(summary);
    last = summary;
    return !isGoing;
  };
  try {
    return await watch(context, isOver, { signal });
  } catch (error) {
    note('No longer waiting. Jobs that were submitted go on until "chirpwave campaign cancel".');
    throw error;
  }
}

/** Does what is missing or has failed. With `waits`, a detached executor's jobs are seen to their end. */
export async function run(
  context: Context,
  plan: Plan,
  waits: boolean,
  options: TaskOptions,
): Promise<void> {
  const { store, executor } = context;
  const { setup, identity, tasks } = plan;
  store.checkIsOwn();
  store.readPlan();
  await asOnlyRun(store, async (run, cancelled) => {
    const signal = AbortSignal.any([cancelled, ...(options.signal ? [options.signal] : [])]);
    const jobs = await watch(
      context,
      (current) => !current.some(({ state }) => state === "ending"),
      {
        signal,
        seconds: ENDING_SECONDS,
      },
    );
    checkFolder(store, plan, jobs);
    const held = new Set(jobs.filter(isLive).flatMap(({ keys }) => keys));
    if (held.size > 0 && !executor.detaches) {
      const remedy =
        'Wait for them with --executor slurm --wait, or stop them with "chirpwave campaign cancel".';
      throw mistake(`Slurm still holds ${counted(held.size, "task")} of this campaign.`, remedy);
    }
    if (held.size === 0) store.sweep();
    await store.writePlan({ setup, identity, tasks });
    const assignment = { out: store.out, run, setup };
    const left = tasksLeft(store, plan, jobs);
    await dispatch(context, left, assignment, { ...options, signal });
    if (!executor.detaches || !waits) return;
    // What an earlier run's jobs leave undone is this run's to try.
    for (const { key } of left) held.delete(key);
    const undone = tasksLeft(store, plan, await untilEnded(context, plan, signal));
    await dispatch(
      context,
      undone.filter(({ key }) => held.has(key)),
      assignment,
      { signal },
    );
    await untilEnded(context, plan, signal);
  });
}

/** Stops the live run and every job, and waits until they are gone. Returns the jobs that are not. */
export async function cancel(context: Context): Promise<Job[]> {
  const { store, executors } = context;
  // A run may be submitting, so the executors are told again once it has ended.
  for (const executor of executors) await executor.cancel();
  for (let waited = 0; liveRun(store) && waited < 10 * ENDING_SECONDS; waited++) await sleep(100);
  for (const executor of executors) await executor.cancel();
  return watch(context, (jobs) => !jobs.some(isLive), { seconds: ENDING_SECONDS });
}
