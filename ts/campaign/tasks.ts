/** What a campaign consists of. A `Setup` and a `Task` together fix one result. */

import { createHash } from "node:crypto";
import type { Settings } from "../shell/settings.js";

/** What all tasks share. */
export interface Setup {
  readonly command: "fit" | "sample";
  /** Those of the command. Their seed is the campaign's. */
  readonly settings: Settings;
  /** The detectors of injections, or those to fetch of an event. */
  readonly detectors: readonly string[] | undefined;
  readonly noise: "gaussian" | "zero";
  /** Whether posteriors are written out, or only summarised. */
  readonly keepsSamples: boolean;
  /** Missing where version 0.1.0 began the campaign, whose band and conditioning it then keeps. */
  readonly checksData?: boolean | undefined;
}

export interface Task {
  readonly id: string;
  /** The name of its files: a safe form of the id, a dot, and a digest of what it analyses. */
  readonly key: string;
  /** In the table. */
  readonly line?: number;
  /** The name to fetch from GWOSC. */
  readonly event?: string;
  /** The injection's parameters. Those that are missing are drawn from the prior. */
  readonly injection?: Readonly<Record<string, number>>;
  /** What its row changes. */
  readonly settings?: Partial<Settings>;
}

/** Tasks that one process of `node` is told to do, in the campaign's `run`th run. */
export interface Assignment {
  readonly out: string;
  readonly run: number;
  readonly setup: Setup;
}

export const MOST_TASKS = 1_000_000;

function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 12);
}

/**
 * A task's seed. It depends only on the arguments, so a result does not depend on how the task was
 * scheduled.
 */
export function seedOf(seed: number, id: string, purpose: "source" | "noise" | "analysis"): number {
  return Number.parseInt(digestOf([seed, id, purpose]), 16);
}

/** `content` is whatever, besides the setup and the id, decides the result. */
export function keyOf(id: string, content: unknown): string {
  const plain = id.replace(/[^A-Za-z0-9_-]+/g, "_").replace(/^-/, "_");
  const isKept = plain === id && id.length <= 60;
  return `${isKept ? id : `${plain.slice(0, 40)}+${digestOf(id)}`}.${digestOf(content)}`;
}

/** The part of a key that stands for the id. */
export function stemOf(key: string): string {
  return key.slice(0, key.indexOf("."));
}

/** A row's ranges and gates come after the campaign's, and so win. Its noise curves replace them all. */
export function settingsFor(
  { settings, checksData }: Setup,
  { id, settings: ofTask = {} }: Task,
): Settings {
  return {
    ...settings,
    ...ofTask,
    ...((ofTask.psd || ofTask.asd) && { psd: ofTask.psd ?? [], asd: ofTask.asd ?? [] }),
    prior: [...settings.prior, ...(ofTask.prior ?? [])],
    gate: [...(settings.gate ?? []), ...(ofTask.gate ?? [])],
    noGate: ofTask.gate ? undefined : settings.noGate,
    defaults: checksData ? undefined : "0.1.0",
    seed: seedOf(settings.seed, id, "analysis"),
  };
}

export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
