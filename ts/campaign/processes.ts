/** Tasks in child processes, so that one which crashes or is killed takes no other with it. */

import { type ChildProcess, fork } from "node:child_process";
import { existsSync } from "node:fs";
import { ChirpwaveError } from "../index.js";
import type { StartOptions } from "./executor.js";
import { Store } from "./store.js";
import type { Assignment, Task } from "./tasks.js";

export interface Order extends Assignment {
  readonly task: Task;
}

export interface Reply {
  readonly error?: string;
  /** Whether the folder cannot be written, which would be the same for every task. */
  readonly isFatal?: boolean;
}

/** How long a child may take to stop by itself. */
const GRACE_MILLISECONDS = 10_000;

/** One child, which is started when it is needed and again after it has died. */
class Runner {
  #child: ChildProcess | undefined;

  run(order: Order): Promise<Reply> {
    if (!this.#child?.connected) {
      this.#child = fork(new URL("./worker.js", import.meta.url), {
        stdio: ["ignore", "ignore", "inherit", "ipc"],
      });
    }
    const child = this.#child;
    return new Promise((resolve) => {
      const end = (reply: Reply): void => {
        child.off("message", end).off("exit", died).off("error", failed);
        resolve(reply);
      };
      const died = (code: number | null, signal: string | null): void =>
        end({
          error: signal
            ? `Its process was killed by ${signal}, perhaps for want of memory.`
            : `Its process ended with code ${code}.`,
        });
      const failed = ({ message }: Error): void =>
        end({ error: `Its process failed (${message}).` });
      child.on("message", end).on("exit", died).on("error", failed).send(order);
    });
  }

  /** Resolves when the child is gone. */
  async stop(): Promise<void> {
    const child = this.#child;
    if (!child?.pid || child.exitCode !== null || child.signalCode !== null) return;
    const timer = setTimeout(() => child.kill("SIGKILL"), GRACE_MILLISECONDS);
    const gone = new Promise((resolve) => child.once("exit", resolve));
    if (child.connected) child.disconnect();
    await gone;
    clearTimeout(timer);
  }
}

/** Does the tasks that have no result, `width` at a time. */
export async function runInProcesses(
  tasks: readonly Task[],
  assignment: Assignment,
  width: number,
  { signal, onEnd }: StartOptions,
): Promise<void> {
  const store = new Store(assignment.out);
  const queue = tasks.values();
  const runners = Array.from({ length: Math.min(width, tasks.length) }, () => new Runner());
  let isStopped = signal.aborted;
  const stop = (): Promise<unknown> => {
    isStopped = true;
    return Promise.all(runners.map((runner) => runner.stop()));
  };
  const serve = async (runner: Runner): Promise<void> => {
    for (const task of queue) {
      if (isStopped) return;
      const isDone = existsSync(store.path("results", `${task.key}.json`));
      const { error, isFatal } = isDone ? {} : await runner.run({ ...assignment, task });
      if (isStopped) return;
      if (isFatal)
        throw new ChirpwaveError("WRITE_FAILED", { problem: `${task.id}:`, remedy: `${error}` });
      if (error !== undefined) await store.writeAttempt(task, { run: assignment.run, error });
      onEnd(task, error);
    }
  };
  signal.addEventListener("abort", stop);
  try {
    await Promise.all(runners.map(serve));
  } finally {
    signal.removeEventListener("abort", stop);
    await stop();
  }
}
