/** Where each task stands. The folder says what is done; executors say what is under way. */

import { oneLine, table } from "../shell/terminal.js";
import type { CampaignExecutor, Job } from "./executor.js";
import { liveRun } from "./lock.js";
import type { Store } from "./store.js";
import { counted, type Task } from "./tasks.js";

const STATES = ["done", "running", "queued", "failed", "interrupted", "pending"] as const;

export type State = (typeof STATES)[number];

export interface Standing {
  readonly id: string;
  readonly line?: number;
  readonly state: State;
  readonly message?: string;
}

export interface Status extends Record<State, number> {
  readonly out: string;
  readonly total: number;
  /** In the order of the plan. */
  readonly tasks: readonly Standing[];
}

const MOST_MESSAGES = 20;
const MOST_NAMES = 3;

/** The jobs that were given a task which has no result yet, the earliest first. */
export async function openJobs(
  store: Store,
  executors: readonly CampaignExecutor[],
): Promise<Job[]> {
  const done = store.keysIn("results");
  const jobs = await Promise.all(
    executors.map((executor) => executor.jobs((key) => !done.has(key))),
  );
  return jobs
    .flat()
    .filter(({ keys }) => keys.length > 0)
    .sort((a, b) => a.run - b.run);
}

/**
 * `jobs` must have been listed before the store is read, or a task that ends in between would seem
 * lost.
 */
export function statusOf(store: Store, tasks: readonly Task[], jobs: readonly Job[]): Status {
  const latest = new Map(jobs.flatMap((job) => job.keys.map((key) => [key, job] as const)));
  const [tried, done] = [store.keysIn("attempts"), store.keysIn("results")];
  const reasons = new Map<Job, string | undefined>();
  const standingOf = (task: Task): { state: State; message?: string | undefined } => {
    if (done.has(task.key)) return { state: "done" };
    const job = latest.get(task.key);
    const last = tried.has(task.key) ? store.readAttempt(task) : undefined;
    const attempt = last && last.run >= (job?.run ?? 0) ? last : undefined;
    if (attempt?.error !== undefined) return { state: "failed", message: attempt.error };
    if (!job) return { state: "pending" };
    if (job.state === "running") return { state: attempt ? "running" : "queued" };
    if (!reasons.has(job)) reasons.set(job, job.reason?.());
    return { state: job.state === "queued" ? "queued" : "interrupted", message: reasons.get(job) };
  };
  const counts = Object.fromEntries(STATES.map((state) => [state, 0])) as Record<State, number>;
  const standings = tasks.map((task) => {
    const { state, message } = standingOf(task);
    counts[state]++;
    return {
      id: task.id,
      ...(task.line && { line: task.line }),
      state,
      ...(message && { message }),
    };
  });
  return { out: store.out, total: tasks.length, ...counts, tasks: standings };
}

export function summaryOf(status: Status): string {
  const parts = STATES.filter((state) => status[state] > 0 || state === "done");
  return `${counted(status.total, "task")}: ${parts.map((state) => `${status[state].toLocaleString("en")} ${state}`).join(", ")}.`;
}

/** Tasks with one message share a line. */
function messageLines({ tasks }: Status): string[] {
  const groups = new Map<string, Standing[]>();
  for (const task of tasks.filter(({ message }) => message !== undefined)) {
    const key = `${task.state} ${task.message}`;
    if (!groups.get(key)?.push(task)) groups.set(key, [task]);
  }
  const rows = [...groups.values()].map((group) => {
    const names = group
      .slice(0, MOST_NAMES)
      .map(({ id, line }) => (line ? `${id} (line ${line})` : id));
    const more = group.length > MOST_NAMES ? ` and ${group.length - MOST_NAMES} more` : "";
    return [group[0]?.state ?? "", oneLine(`${names.join(", ")}${more}: ${group[0]?.message}`)];
  });
  const rest =
    rows.length > MOST_MESSAGES
      ? [`  and ${rows.length - MOST_MESSAGES} more messages, which --json has`]
      : [];
  return rows.length > 0 ? [table(rows.slice(0, MOST_MESSAGES), []), ...rest] : [];
}

export function statusText(status: Status, store: Store): string {
  const isIdle = status.failed + status.interrupted + status.pending > 0 && !liveRun(store);
  const next =
    status.done === status.total
      ? ['"chirpwave campaign collect" writes the table and the report.']
      : [];
  return [
    summaryOf(status),
    ...messageLines(status),
    ...(isIdle ? ['"chirpwave campaign run" does what is left.'] : next),
  ].join("\n");
}
