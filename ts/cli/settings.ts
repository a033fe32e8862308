/** The settings of an analysis, from flags and from a TOML file. Flags win. */

import { isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { dirname, resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import type { Command } from "commander";
import { parse, TomlError } from "smol-toml";
import { type AnalysisSettings, analysisModels } from "../analysis/index.js";
import { ChirpwaveError, decodeText } from "../index.js";
import { note } from "./terminal.js";

export interface Settings {
  /** Each as typed: FILE or DETECTOR=FILE. */
  readonly inputs: readonly string[];
  readonly psd: readonly string[];
  readonly asd: readonly string[];
  /** Each as typed: NAME=MIN:MAX or NAME=VALUE. */
  readonly prior: readonly string[];
  readonly model: string;
  readonly gps: number | undefined;
  readonly fMin: number | undefined;
  readonly fMax: number | undefined;
  readonly duration: number | undefined;
  /** These two count only for `sample`. */
  readonly effectiveSamples: number | undefined;
  readonly maxCalls: number | undefined;
  readonly workers: number | undefined;
  readonly seed: number;
  readonly out: string | undefined;
  readonly json: boolean;
}

export type Flags = Readonly<Record<string, unknown>>;

export const CONFIG_KEYS = [
  "inputs",
  "psd",
  "asd",
  "prior",
  "model",
  "gps",
  "f-min",
  "f-max",
  "duration",
  "effective-samples",
  "max-calls",
  "workers",
  "seed",
  "out",
];

const MOST_TOML_BYTES = 2 ** 20;

export function mistake(problem: string, remedy: string): ChirpwaveError {
  return new ChirpwaveError("INVALID_ARGUMENT", { problem, remedy });
}

/** For a flag that may be given many times. */
export const collected = (value: string, earlier: string[] = []): string[] => [...earlier, value];

/** Adds the arguments that `fit` and `sample` share. */
export function withAnalysisOptions(command: Command): Command {
  return command
    .argument(
      "[inputs...]",
      "an event's name, or strain files or folders, each as PATH or H1=PATH; without any, a simulated signal",
    )
    .option("--gps <time>", "GPS time of the merger, good to 0.1 s")
    .option(
      "--psd <H1=FILE>",
      "a detector's noise as power; by default estimated from its strain",
      collected,
    )
    .option("--asd <H1=FILE>", "the same as amplitude", collected)
    .option("--model <name>", `${Object.keys(analysisModels).join(", ")} (default: IMRPhenomD)`)
    .option("--f-min <Hz>", "lowest frequency (default: 20)")
    .option(
      "--f-max <Hz>",
      "highest frequency (default: 1024, or 2048 with tides, if the data allow)",
    )
    .option("--duration <s>", "length of the segment (default: what the lightest binary needs)")
    .option("--prior <NAME=MIN:MAX>", "a parameter's range, or NAME=VALUE to fix it", collected)
    .option("--config <file>", "a TOML file of these settings")
    .option("--workers <n>", "worker threads (default: one a core, up to 8)")
    .option("--seed <n>", "seed of the random numbers (default: 0)")
    .option("--json", "print one JSON object");
}

/** A decimal number. `Number` alone would take "" for 0 and "0x10" for 16. */
export function numberOf(name: string, value: unknown): number {
  const isDecimal =
    typeof value === "string" && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(value);
  const number = isDecimal ? Number(value) : value;
  if (typeof number === "number" && Number.isFinite(number)) return number;
  throw mistake(
    `${name} is ${JSON.stringify(String(value))}.`,
    "Give a number, with a point for decimals.",
  );
}

export function positiveOf(name: string, value: unknown): number {
  const number = numberOf(name, value);
  if (number > 0) return number;
  throw mistake(`${name} is ${number}.`, "Give a positive number.");
}

export function wholeOf(
  name: string,
  value: unknown,
  least: number,
  most = Number.MAX_SAFE_INTEGER,
): number {
  const number = numberOf(name, value);
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  throw mistake(`${name} is ${number}.`, `Give a whole number from ${least} to ${most}.`);
}

/** "H1=FILE" as its two parts. A name with an equals sign further on is a plain file. */
export function splitDetector(text: string): { detector: string | undefined; path: string } {
  const [, detector, path] = /^([A-Za-z]{1,2}\d|CE)=(.*)$/s.exec(text) ?? [];
  return { detector: detector?.toUpperCase(), path: path ?? text };
}

/** A file does not say which old code page it has, so the guess is told. */
export function textOfFile(path: string, bytes: Uint8Array): string {
  if (!isUtf8(bytes) && !bytes.includes(0))
    note(
      `warning: ${path} is not UTF-8, and is read as Windows-1252. If names look wrong, save it as UTF-8.`,
    );
  return decodeText(bytes);
}

export async function readToml(path: string): Promise<Record<string, unknown>> {
  const bytes = await buffer(createReadStream(path, { end: MOST_TOML_BYTES })).catch(
    (cause: NodeJS.ErrnoException) => {
      throw new ChirpwaveError("FILE_UNREADABLE", {
        problem: `${path} cannot be read (${cause.code}).`,
        remedy: "Check its path.",
        cause,
      });
    },
  );
  if (bytes.length > MOST_TOML_BYTES)
    throw new ChirpwaveError("LIMIT_EXCEEDED", {
      problem: `${path} is larger than the limit of ${MOST_TOML_BYTES} bytes.`,
      remedy: "Check that it is the file of settings.",
    });
  // Old line ends and no-break spaces, as a copy from a page leaves them, are no TOML but mean no harm.
  const text = textOfFile(path, bytes)
    .replace(/\r\n?/g, "\n")
    .replace(/"(?:\\.|[^"\\\n])*"|'[^'\n]*'|\u00a0/g, (found) =>
      found === "\u00a0" ? " " : found,
    );
  if (!text.trim())
    throw new ChirpwaveError("INVALID_FILE", {
      problem: `${path} is empty.`,
      remedy: "Write the settings in it.",
    });
  try {
    return parse(text);
  } catch (cause) {
    if (!(cause instanceof TomlError)) throw cause;
    const problem = `${path}, line ${cause.line}: ${cause.message.split("\n")[0]}.`;
    throw new ChirpwaveError("INVALID_FILE", {
      problem,
      remedy: "Correct that line. Text needs quotes.",
      cause,
    });
  }
}

/** A config file's settings in the form of flags. Its paths are relative to itself. */
export function flagsOfConfig(config: Readonly<Record<string, unknown>>, path: string): Flags {
  const located = (text: string): string => {
    const { detector, path: own } = splitDetector(text);
    const isEvent = /^[A-Za-z]+\d{6}[\w-]*$/.test(text);
    return isEvent ? text : `${detector ? `${detector}=` : ""}${resolve(dirname(path), own)}`;
  };
  const listed = (value: unknown): string[] => {
    if (Array.isArray(value) || typeof value !== "object" || value === null)
      return [value].flat().map(String);
    return Object.entries(value).map(([name, own]) => `${name}=${[own].flat().join(":")}`);
  };
  const entries = Object.entries(config).map(([key, value]) => {
    const flag = CONFIG_KEYS.find(
      (known) => known.replace("-", "") === key.replace(/[-_]/, "").toLowerCase(),
    );
    if (!flag)
      throw mistake(
        `${path} has no setting ${JSON.stringify(key)}.`,
        `The settings are ${CONFIG_KEYS.join(", ")}.`,
      );
    if (["inputs", "psd", "asd"].includes(flag)) return [flag, listed(value).map(located)];
    if (flag === "out") return [flag, resolve(dirname(path), String(value))];
    return [
      flag.replace(/-(.)/, (_, letter: string) => letter.toUpperCase()),
      flag === "prior" ? listed(value) : value,
    ];
  });
  return Object.fromEntries(entries);
}

/** Checks flags. `base` holds those of a config file. */
export function settingsOf(flags: Flags, base: Flags = {}): Settings {
  const all = { ...base, ...flags };
  const list = (key: string): string[] => [base[key] ?? [], flags[key] ?? []].flat() as string[];
  const optional = <T>(value: unknown, check: (value: unknown) => T): T | undefined =>
    value === undefined ? undefined : check(value);
  const given = (flags.inputs ?? []) as string[];
  const noise = [...((flags.psd ?? []) as string[]), ...((flags.asd ?? []) as string[])].map(
    (own) => splitDetector(own).detector,
  );
  const curves = (key: string): string[] => [
    ...((base[key] ?? []) as string[]).filter(
      (own) => !noise.includes(splitDetector(own).detector),
    ),
    ...((flags[key] ?? []) as string[]),
  ];
  return {
    inputs: given.length > 0 ? given : list("inputs"),
    psd: curves("psd"),
    asd: curves("asd"),
    prior: list("prior"),
    model: String(all.model ?? "IMRPhenomD"),
    gps: optional(all.gps, (value) => numberOf("--gps", value)),
    fMin: optional(all.fMin, (value) => positiveOf("--f-min", value)),
    fMax: optional(all.fMax, (value) => positiveOf("--f-max", value)),
    duration: optional(all.duration, (value) => positiveOf("--duration", value)),
    effectiveSamples: optional(all.effectiveSamples, (value) =>
      wholeOf("--effective-samples", value, 10, 200_000),
    ),
    maxCalls: optional(all.maxCalls, (value) => wholeOf("--max-calls", value, 1)),
    workers: optional(all.workers, (value) => wholeOf("--workers", value, 1, 256)),
    seed: wholeOf("--seed", all.seed ?? 0, 0),
    out: optional(all.out, String),
    json: all.json === true,
  };
}

export async function readSettings(inputs: readonly string[], flags: Flags): Promise<Settings> {
  const path = flags.config as string | undefined;
  return settingsOf(
    { ...flags, inputs },
    path === undefined ? {} : flagsOfConfig(await readToml(path), path),
  );
}

function parseRange(text: string): [string, [number, number]] {
  const [, name = "", first, second] = /^\s*([^=\s]+)\s*=([^:]+)(?::([^:]+))?$/.exec(text) ?? [];
  if (first === undefined) {
    const remedy = "Write NAME=MIN:MAX, or NAME=VALUE to fix it.";
    throw mistake(`--prior ${JSON.stringify(text)} is not understood.`, remedy);
  }
  const bound = (own: string): number => numberOf(`A bound of --prior ${name}`, own);
  return [name, [bound(first), bound(second ?? first)]];
}

/** The settings that `chirpwave/analysis` takes. */
export function analysisSettings({
  model,
  prior,
  fMin,
  fMax,
  duration,
}: Settings): AnalysisSettings {
  return { model, prior: Object.fromEntries(prior.map(parseRange)), fMin, fMax, duration };
}
