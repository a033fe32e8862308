/** What a user may choose about an analysis, and the defaults that follow without any data. */

import { finite, invalid, knownOptions, mistake, oneOf, positive, record } from "../arguments.js";
import { IMRPhenomD, type Priors, type Span } from "../index.js";
import { modelNamed } from "./models.js";
import { binaryAt, type PriorChanges, priorOf } from "./prior.js";
import { AFTER } from "./segment.js";

/** docs/analysis.md has the default of each. */
export interface AnalysisSettings {
  /** One of `analysisModels`, in any case. IMRPhenomD by default. */
  readonly model?: string | undefined;
  /** Changes to the default prior. */
  readonly prior?: PriorChanges | undefined;
  /** The band, in Hz. */
  readonly fMin?: number | undefined;
  readonly fMax?: number | undefined;
  /** The length of the segment, in seconds. */
  readonly duration?: number | undefined;
  /** The frequency at which `phase_c` is the orbital phase, in Hz. */
  readonly fRef?: number | undefined;
  /**
   * Spans of GPS time to remove, by detector, besides the glitches that are found. With false,
   * nothing is removed.
   */
  readonly gate?: boolean | Readonly<Record<string, Span | readonly Span[]>> | undefined;
  /**
   * "0.1.0" repeats the band and the conditioning of that version, whose checks change nothing. Its
   * checkpoints and campaigns go on so without being told.
   */
  readonly defaults?: "0.1.0" | undefined;
}

/** The trigger time and the settings, from which the segment and the band are chosen. */
export interface Request {
  readonly gps: number;
  readonly settings: AnalysisSettings;
  readonly withTides: boolean;
}

export const DEFAULT_MODEL = "IMRPhenomD";
export const DEFAULT_F_MIN = 20;
/** A shorter default segment would need a quick roll-off, which costs SNR in real noise. */
export const LEAST_DURATION = 8;
const NUMBERS = ["fMin", "fMax", "duration", "fRef"] as const;

/** Each detector's spans, as a list. It checks their form. */
export function listedGates({ gate = true }: AnalysisSettings): Record<string, Span[]> {
  if (typeof gate === "boolean") return {};
  if (typeof gate !== "object" || gate === null || Array.isArray(gate))
    throw invalid("gate", gate, "false, or spans by detector, such as { L1: { start, end } }");
  const lists = Object.entries(gate).map(([name, given]) => {
    const spans = (Array.isArray(given) ? given : [given]).map((span: Span) => {
      const start = finite(
        `The start of ${name}'s gate`,
        record(`The gate of ${name}`, span).start,
      );
      const end = finite(`The end of ${name}'s gate`, span.end);
      if (end > start) return { start, end };
      throw mistake(
        `The gate of ${name} runs from ${start} to ${end}.`,
        "Give its start first, and an end after that.",
      );
    });
    return [name, spans];
  });
  return Object.fromEntries(lists);
}

function checkSettings(settings: AnalysisSettings): void {
  knownOptions("An analysis", settings, ["model", "prior", ...NUMBERS, "gate", "defaults"]);
  for (const name of NUMBERS) {
    if (settings[name] !== undefined) positive(name, settings[name]);
  }
  const hasGates = Object.keys(listedGates(settings)).length > 0;
  if (
    settings.defaults !== undefined &&
    oneOf("defaults", settings.defaults, ["0.1.0"]) &&
    hasGates
  )
    throw mistake(
      "A run with the defaults of 0.1.0 can have no gates.",
      "Start a new run, without those defaults.",
    );
  const { fMin = DEFAULT_F_MIN, fMax = Infinity } = settings;
  if (fMax <= fMin) throw invalid("fMax", fMax, `a frequency above fMin, which is ${fMin} Hz`);
}

/** The whole prior of an analysis: the default for its model, with the changes. It checks every setting. */
export function analysisPrior(settings: AnalysisSettings = {}): Priors {
  checkSettings(settings);
  return priorOf(settings.prior ?? {}, modelNamed(settings.model ?? DEFAULT_MODEL));
}

/** The seconds of the segment, if the data allow: as set, or the power of two that the lightest binary needs. */
export function analysisDuration(settings: AnalysisSettings = {}): number {
  const lightest = binaryAt("min", analysisPrior(settings));
  const chirp = Math.max(0, new IMRPhenomD().chirpTime(settings.fMin ?? DEFAULT_F_MIN, lightest));
  const needed = 2 ** Math.ceil(Math.log2(1.03 * chirp + AFTER));
  return settings.duration ?? Math.max(LEAST_DURATION, needed);
}
