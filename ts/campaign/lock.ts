/**
 * One `run` at a time. Runs are numbered, and a run begins by creating runs/N/owner.json, which only
 * one process can do. Nothing is ever taken away from a dead owner, so takers cannot race.
 */

import { existsSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { ChirpwaveError } from "../index.js";
import { makeFolder } from "../shell/folders.js";
import type { Store } from "./store.js";

interface Owner {
  readonly host: string;
  readonly pid: number;
  /**
   * The start time of the process, which tells it from a later one with the same pid. Only Linux
   * has it.
   */
  readonly birth: string | undefined;
}

/** An owner on another machine counts as dead after this many seconds without a sign of life. */
const SILENCE = 120;
/** An owner's file is taken to be complete after this many seconds. */
const WRITING = 5;
const BEAT_MILLISECONDS = 1000;

const ownerFile = (run: number): string => `runs/${run}/owner.json`;

function birthOf(pid: number): string | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return fields[0] === "Z" ? "dead" : fields[19];
  } catch {
    return undefined;
  }
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export function runsOf(store: Store): number[] {
  return store
    .list("runs")
    .map(Number)
    .filter((run) => existsSync(store.path(ownerFile(run))))
    .sort((a, b) => a - b);
}

/** The run whose command is still going, if there is one. */
export function liveRun(store: Store): { run: number; owner: Owner | undefined } | undefined {
  const run = runsOf(store).at(-1);
  if (run === undefined || existsSync(store.path(`runs/${run}/ended`))) return undefined;
  const owner = store.read<Owner>(ownerFile(run));
  const silence = (Date.now() - statSync(store.path(ownerFile(run))).mtimeMs) / 1000;
  let isLive = silence < (owner ? SILENCE : WRITING);
  if (owner?.host === hostname()) {
    const birth = birthOf(owner.pid);
    isLive = birth && owner.birth ? birth === owner.birth : isLive && exists(owner.pid);
  }
  return isLive ? { run, owner } : undefined;
}

function refusal({ out }: Store, owner: Owner | undefined): ChirpwaveError {
  const who = owner ? ` (process ${owner.pid} on ${owner.host})` : "";
  const ifKilled =
    owner && owner.host !== hostname() ? ` If it was killed, try again in ${SILENCE} s.` : "";
  return new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `Another run is already working in ${out}${who}.`,
    remedy: `Wait for it, or stop it with "chirpwave campaign cancel".${ifKilled}`,
  });
}

function claim(store: Store): number {
  const run = (runsOf(store).at(-1) ?? 0) + 1;
  const live = liveRun(store);
  if (live) throw refusal(store, live.owner);
  const owner: Owner = { host: hostname(), pid: process.pid, birth: birthOf(process.pid) };
  try {
    makeFolder(store.path(`runs/${run}`));
  } catch (cause) {
    throw store.writeFailure("", cause);
  }
  try {
    writeFileSync(store.path(ownerFile(run)), JSON.stringify(owner), { flag: "wx" });
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code === "EEXIST")
      throw refusal(store, store.read(ownerFile(run)));
    store.remove(`runs/${run}`);
    throw store.writeFailure(ownerFile(run), cause);
  }
  return run;
}

/** Does `work` as the folder's only run. Its signal fires when `cancel` is used, on any machine. */
export async function asOnlyRun<T>(
  store: Store,
  work: (run: number, cancelled: AbortSignal) => Promise<T>,
): Promise<T> {
  const run = claim(store);
  const controller = new AbortController();
  const beat = setInterval(() => {
    const stoppers = [`runs/${run}/cancelled`, ownerFile(run + 1)];
    if (stoppers.some((name) => existsSync(store.path(name)))) controller.abort();
    try {
      utimesSync(store.path(ownerFile(run)), new Date(), new Date());
    } catch {
      // A shared file system may be away for a moment; a lasting fault shows in the results.
    }
  }, BEAT_MILLISECONDS);
  try {
    return await work(run, controller.signal);
  } finally {
    clearInterval(beat);
    try {
      writeFileSync(store.path(`runs/${run}/ended`), "");
    } catch {
      // Then the run counts as killed, which does no harm.
    }
  }
}

/** Asks the live run to stop, if there is one. The file is empty, so Ctrl-C cannot leave half of it. */
export function askToStop(store: Store): void {
  const live = liveRun(store);
  if (!live) return;
  const request = `runs/${live.run}/cancelled`;
  try {
    writeFileSync(store.path(request), "");
  } catch (cause) {
    throw store.writeFailure(request, cause);
  }
}
