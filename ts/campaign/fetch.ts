/** Events' strain is fetched into the campaign's folder first, so that tasks need no network. */

import { type EventData, readEvent } from "../analysis/index.js";
import {
  ChirpwaveError,
  Data,
  Detector,
  type FlaggedSpan,
  type Progress,
  type Warning,
} from "../index.js";
import { analysisSettings } from "../shell/settings.js";
import { note, warn } from "../shell/terminal.js";
import { mistake } from "../shell/values.js";
import { curveOf } from "./curves.js";
import type { Store } from "./store.js";
import { type Assignment, type Setup, settingsFor, type Task } from "./tasks.js";

interface Fetched {
  readonly name: string | undefined;
  readonly gps: number;
  /** Each detector's quality flags, which its .npz has no place for. */
  readonly flagged: Readonly<Record<string, readonly FlaggedSpan[]>>;
  readonly warnings: readonly Warning[];
}

/** After so many events in a row, it is the service that fails and not the events. */
const MOST_NETWORK_FAILURES = 3;

const recordOf = ({ key }: Task): string => `data/${key}/event.json`;
const strainOf = ({ key }: Task, detector: string): string => `data/${key}/${detector}.npz`;

export function toFetch(store: Store, tasks: readonly Task[]): Task[] {
  return tasks.filter((task) => task.event !== undefined && !store.read(recordOf(task)));
}

/** Notes each stage once. That of a long download has its size. */
function noteStages(): (progress: Progress) => void {
  const noted = new Set<string>();
  return ({ stage }) => {
    if (!noted.has(stage)) note(`  ${stage}`);
    noted.add(stage);
  };
}

async function fetchOne(
  store: Store,
  setup: Setup,
  task: Task,
  signal: AbortSignal,
): Promise<void> {
  const settings = settingsFor(setup, task);
  const event = await readEvent(
    { name: task.event, gps: settings.gps },
    analysisSettings(settings),
    { signal, onProgress: noteStages() },
  );
  warn(event.warnings ?? []);
  const kept = event.detectors.filter(({ name }) => setup.detectors?.includes(name) ?? true);
  if (kept.length === 0)
    throw mistake(
      `GWOSC has no strain of ${setup.detectors?.join(" or ")} for ${event.name}.`,
      "Remove the row, or add to detectors.",
    );
  const flagged = Object.fromEntries(kept.map(({ name, data }) => [name, data?.flagged ?? []]));
  const record: Fetched = {
    name: event.name,
    gps: event.gps,
    flagged,
    warnings: event.warnings ?? [],
  };
  await store.write({
    ...Object.fromEntries(
      kept.map(({ name, data }) => [strainOf(task, name), (data as Data).toNpz()]),
    ),
    [recordOf(task)]: JSON.stringify(record),
  });
}

/** Returns the tasks that have their data. Each of the others is recorded as failed. */
export async function fetchData(
  store: Store,
  tasks: readonly Task[],
  { setup, run }: Assignment,
  signal: AbortSignal,
): Promise<Task[]> {
  const wanted = toFetch(store, tasks);
  const failed = new Set<Task>();
  let networkFailures = 0;
  for (const [index, task] of wanted.entries()) {
    note(`Fetching ${task.event} (${index + 1} of ${wanted.length}).`);
    try {
      await fetchOne(store, setup, task, signal);
      networkFailures = 0;
    } catch (error) {
      if (!(error instanceof ChirpwaveError) || ["ABORTED", "WRITE_FAILED"].includes(error.code))
        throw error;
      await store.writeAttempt(task, { run, error: error.message });
      failed.add(task);
      networkFailures = error.code === "NETWORK_FAILED" ? networkFailures + 1 : 0;
      if (networkFailures === MOST_NETWORK_FAILURES) throw error;
      note(`${task.id} (line ${task.line}) failed: ${error.message}`);
    }
  }
  return tasks.filter((task) => !failed.has(task));
}

export async function readFetched(store: Store, setup: Setup, task: Task): Promise<EventData> {
  const record = store.read<Fetched>(recordOf(task));
  if (!record)
    throw mistake(`The strain of ${task.event} is not in ${store.out}.`, "Run again, to fetch it.");
  const detectors: Detector[] = [];
  for (const [name, flagged] of Object.entries(record.flagged)) {
    const { td, deltaT, startTime } = await Data.fromFile(store.path(strainOf(task, name)));
    const data = new Data({ td, deltaT, startTime, name, flagged });
    const psd = await curveOf(settingsFor(setup, task), name);
    detectors.push(Detector.preset(name, { data, psd }));
  }
  return { detectors, gps: record.gps, name: record.name, warnings: record.warnings };
}
