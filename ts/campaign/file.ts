/** A campaign's TOML file. What it shares with `fit` and `sample` is read as their --config is. */

import { basename, dirname, extname, resolve } from "node:path";
import { Detector } from "../index.js";
import {
  CONFIG_KEYS,
  flagsOfConfig,
  readToml,
  type Table,
  withKnownKeys,
} from "../shell/config.js";
import { settingsOf } from "../shell/settings.js";
import { type Flags, mistake, plainName, wholeOf } from "../shell/values.js";
import { drawnPrior } from "./injection.js";
import { SLURM_KEYS, type SlurmOptions, slurmOptionsOf } from "./slurm/options.js";
import { Store } from "./store.js";
import { MOST_TASKS, type Setup } from "./tasks.js";

export const EXECUTORS = ["local", "slurm"] as const;

export interface Campaign {
  readonly out: string;
  readonly setup: Setup;
  /** The path of the table, or the number of injections to draw. */
  readonly source: string | number;
  readonly executor: (typeof EXECUTORS)[number];
  readonly workers: number | undefined;
  readonly slurm: SlurmOptions;
}

const CAMPAIGN_KEYS = [
  "command",
  "table",
  "injections",
  "detectors",
  "noise",
  "keep-samples",
  "executor",
  "slurm",
];

function choiceOf<T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  const choice = choices.find(
    (candidate) => typeof value === "string" && candidate === value.trim().toLowerCase(),
  );
  if (choice) return choice;
  throw mistake(
    `${name} is ${JSON.stringify(value) ?? "missing"}.`,
    `Give "${choices.join('" or "')}".`,
  );
}

function pathOf(name: string, value: unknown, file: string): string {
  if (typeof value === "string" && /^\P{Cc}+$/u.test(value)) return resolve(dirname(file), value);
  const remedy = "Give a path as text. One with backslashes needs 'single quotes'.";
  throw mistake(`${name} is ${JSON.stringify(value)}.`, remedy);
}

function detectorsOf(value: unknown): string[] {
  const names = [value].flat().flatMap(
    (entry) =>
      String(entry)
        .toUpperCase()
        .match(/[^\s,]+/g) ?? [],
  );
  const known: readonly string[] = Detector.presetNames;
  if (
    names.length > 0 &&
    names.every((name, index) => known.includes(name) && names.indexOf(name) === index)
  )
    return known.filter((name) => names.includes(name));
  throw mistake(
    `detectors is ${JSON.stringify(value)}.`,
    `List some of ${known.join(", ")}, each once.`,
  );
}

function sourceOf({ table, injections }: Table, file: string): string | number {
  if ((table === undefined) === (injections === undefined)) {
    throw mistake(
      `${file} has ${table === undefined ? "neither a table nor" : "both a table and"} injections.`,
      'Give either table = "events.csv" or injections = { count = 100 }.',
    );
  }
  if (table !== undefined) return pathOf("table", table, file);
  const { count = "missing" } = withKnownKeys("injections", injections, ["count"]);
  return wholeOf("injections.count", count, 1, MOST_TASKS);
}

function outOf({ out }: Table, file: string): string {
  return pathOf("out", out ?? `${basename(file, extname(file))}-results`, file);
}

/** Only the folder, so that a campaign can be stopped whatever has become of its other settings. */
export async function readFolder(file: string): Promise<string> {
  const entries = Object.entries(await readToml(file));
  return outOf({ out: entries.find(([key]) => plainName(key) === "out")?.[1] }, file);
}

/** `flags` are those of the command line, which win. */
export async function readCampaign(file: string, flags: Flags): Promise<Campaign> {
  const config = withKnownKeys(file, await readToml(file), [...CAMPAIGN_KEYS, ...CONFIG_KEYS]);
  const shared = Object.fromEntries(
    Object.entries(config).filter(([key]) => !CAMPAIGN_KEYS.includes(key)),
  );
  const { workers, ...given } = settingsOf(
    flags.workers === undefined ? {} : { workers: flags.workers },
    flagsOfConfig(shared, file),
  );
  const source = sourceOf(config, file);
  const settings = { ...given, workers: undefined, out: undefined };
  const setup = {
    command: choiceOf("command", config.command, ["fit", "sample"] as const),
    settings: typeof source === "number" ? { ...settings, prior: drawnPrior(settings) } : settings,
    detectors: config.detectors === undefined ? undefined : detectorsOf(config.detectors),
    noise: choiceOf("noise", config.noise ?? "gaussian", ["gaussian", "zero"] as const),
    keepsSamples:
      choiceOf("keep-samples", String(config["keep-samples"] ?? true), ["true", "false"]) ===
      "true",
  };
  const out = outOf(config, file);
  const earlier = new Store(out).readPlan();
  return {
    out,
    setup: { ...setup, checksData: earlier ? earlier.setup.checksData : true },
    source,
    executor: choiceOf("The executor", flags.executor ?? config.executor ?? "local", EXECUTORS),
    workers,
    slurm: slurmOptionsOf(withKnownKeys("[slurm]", config.slurm ?? {}, SLURM_KEYS)),
  };
}
