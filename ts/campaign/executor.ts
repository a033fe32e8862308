/** What runs a campaign's tasks. A scheduler joins by implementing `CampaignExecutor`. */

import type { Assignment, Task } from "./tasks.js";

/** What became of some tasks that were handed over. The store says which of them have results. */
export interface Job {
  readonly run: number;
  readonly keys: readonly string[];
  /** "ending" jobs do no more work, but their processes may still be there. */
  readonly state: "queued" | "running" | "ending" | "ended";
  /** Why it waits, or why it ended before its tasks did. */
  readonly reason?: (() => string) | undefined;
}

export interface CampaignExecutor {
  /** Whether tasks go on after the command that started them has ended. */
  readonly detaches: boolean;
  /** Throws if `start` could not work, and otherwise says what it would do. Changes nothing. */
  dryRun(tasks: readonly Task[], assignment: Assignment): Promise<string>;
  /** Resolves when the tasks are done, or, if it detaches, handed over. */
  start(tasks: readonly Task[], assignment: Assignment, options: StartOptions): Promise<void>;
  /** Every job that it was ever given in this folder, of which `isWanted` holds for a task. */
  jobs(isWanted: (key: string) => boolean): Promise<Job[]>;
  /** Tells all of its jobs to stop. */
  cancel(): Promise<void>;
}

export interface StartOptions {
  readonly signal: AbortSignal;
  /** Called as each task ends, by an executor that does not detach. */
  readonly onEnd: (task: Task, error: string | undefined) => void;
}
