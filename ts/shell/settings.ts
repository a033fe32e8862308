/** The settings of an analysis, from flags and from a TOML file. Flags win. */

import { type Command, Option } from "commander";
import { type AnalysisSettings, analysisModels } from "../analysis/index.js";
import type { Span } from "../index.js";
import { flagsOfConfig, readToml } from "./config.js";
import {
  collected,
  type Flags,
  mistake,
  numberOf,
  positiveOf,
  splitDetector,
  wholeOf,
} from "./values.js";

export interface Settings {
  /** Each as typed: FILE or DETECTOR=FILE. */
  readonly inputs: readonly string[];
  readonly psd: readonly string[];
  readonly asd: readonly string[];
  /** Each as typed: NAME=MIN:MAX or NAME=VALUE. */
  readonly prior: readonly string[];
  readonly model: string;
  readonly gps: number | undefined;
  readonly startTime: number | undefined;
  readonly fMin: number | undefined;
  readonly fMax: number | undefined;
  readonly duration: number | undefined;
  readonly fRef?: number | undefined;
  /** Each as typed: DETECTOR=START:END. */
  readonly gate?: readonly string[] | undefined;
  readonly noGate?: true | undefined;
  /** Set for the tasks of a campaign that version 0.1.0 began. */
  readonly defaults?: AnalysisSettings["defaults"];
  /** These two count only for `sample`. */
  readonly effectiveSamples: number | undefined;
  readonly maxCalls: number | undefined;
  readonly workers: number | undefined;
  readonly seed: number;
  readonly out: string | undefined;
  readonly json: boolean;
}

/** A flag of its own. Commander would take it for the negation of --gate, and the later of the two would win. */
function noGateOption(): Option {
  const option = new Option("--no-gate", "remove nothing, not even loud glitches");
  option.negate = false;
  return option;
}

/** Adds the arguments that `fit` and `sample` share. */
export function withAnalysisOptions(command: Command): Command {
  return command
    .argument(
      "[inputs...]",
      "an event's name, or strain files or folders, each as PATH or H1=PATH; without any, a simulated signal",
    )
    .option("--gps <time>", "GPS time of the merger, good to 0.1 s")
    .option("--start-time <time>", "GPS time of the first sample, for strain files that have none")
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
    .option("--f-ref <Hz>", "reference frequency (default: 20, or less if the model needs it)")
    .option(
      "--gate <L1=START:END>",
      "a span of GPS time to remove, besides loud glitches",
      collected,
    )
    .addOption(noGateOption())
    .option("--prior <NAME=MIN:MAX>", "a parameter's range, or NAME=VALUE to fix it", collected)
    .option("--config <file>", "a TOML file of these settings")
    .option("--workers <n>", "worker threads (default: one a core, up to 8)")
    .option("--seed <n>", "seed of the random numbers (default: 0)")
    .option("--json", "print one JSON object");
}

/** Either flag on the command line sets aside the other in a config file. */
function gateSettings(flags: Flags, base: Flags): Pick<Settings, "gate" | "noGate"> {
  const spansOf = ({ gate = [] }: Flags): string[] => gate as string[];
  for (const source of [base, flags]) {
    if (source.noGate && spansOf(source).length > 0)
      throw mistake(
        "--gate names a span, and --no-gate says to remove nothing.",
        "Give one of them.",
      );
  }
  const noGate = flags.noGate ?? (spansOf(flags).length === 0 && base.noGate);
  return noGate ? { noGate: true } : { gate: [...spansOf(base), ...spansOf(flags)] };
}

/** Checks flags. `base` holds those of a config file. */
export function settingsOf(flags: Flags, base: Flags = {}): Settings {
  const all = { ...base, ...flags };
  const list = (key: string): string[] => [base[key] ?? [], flags[key] ?? []].flat() as string[];
  const optional = <T>(value: unknown, check: (value: unknown) => T): T | undefined =>
    value === undefined ? undefined : check(value);
  const given = (flags.inputs ?? []) as string[];
  const noise = [...((flags.psd ?? []) as string[]), ...((flags.asd ?? []) as string[])].map(
    (file) => splitDetector(file).detector,
  );
  const curves = (key: string): string[] => [
    ...((base[key] ?? []) as string[]).filter(
      (file) => !noise.includes(splitDetector(file).detector),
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
    startTime: optional(all.startTime, (value) => numberOf("--start-time", value)),
    fMin: optional(all.fMin, (value) => positiveOf("--f-min", value)),
    fMax: optional(all.fMax, (value) => positiveOf("--f-max", value)),
    duration: optional(all.duration, (value) => positiveOf("--duration", value)),
    fRef: optional(all.fRef, (value) => positiveOf("--f-ref", value)),
    ...gateSettings(flags, base),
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
  const bound = (digits: string): number => numberOf(`A bound of --prior ${name}`, digits);
  return [name, [bound(first), bound(second ?? first)]];
}

function parseGates(typed: readonly string[]): Record<string, Span[]> {
  const gates: Record<string, Span[]> = {};
  for (const text of typed) {
    const { detector, path: span } = splitDetector(text.trim());
    const ends = span.split(":");
    if (detector === undefined || ends.length !== 2) {
      const remedy =
        "Write DETECTOR=START:END with GPS times, such as L1=1187008881.3:1187008881.5.";
      throw mistake(`--gate ${JSON.stringify(text)} is not understood.`, remedy);
    }
    const [start, end] = ends.map((time) => numberOf(`A time of --gate ${detector}`, time)) as [
      number,
      number,
    ];
    gates[detector] = [...(gates[detector] ?? []), { start, end }];
  }
  return gates;
}

/** The settings that `chirpwave/analysis` takes. */
export function analysisSettings(settings: Settings): AnalysisSettings {
  const { model, fMin, fMax, duration, fRef, defaults } = settings;
  const prior = Object.fromEntries(settings.prior.map(parseRange));
  const gate = settings.noGate ? false : parseGates(settings.gate ?? []);
  return { model, prior, fMin, fMax, duration, fRef, gate, defaults };
}
