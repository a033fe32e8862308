/** What a user may choose about an analysis, and the defaults that follow without any data. */

import { invalid, knownOptions, positive } from "../arguments.js";
import { IMRPhenomD, type Priors } from "../index.js";
import { hasTides, modelNamed } from "./models.js";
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
}

export const DEFAULT_MODEL = "IMRPhenomD";
export const DEFAULT_F_MIN = 20;
/** A shorter default segment would need a quick roll-off, which costs SNR in real noise. */
const LEAST_DURATION = 8;

function checkSettings(settings: AnalysisSettings): void {
  knownOptions("An analysis", settings, ["model", "prior", "fMin", "fMax", "duration"]);
  for (const name of ["fMin", "fMax", "duration"] as const) {
    if (settings[name] !== undefined) positive(name, settings[name]);
  }
  const { fMin = DEFAULT_F_MIN, fMax = Infinity } = settings;
  if (fMax <= fMin) throw invalid("fMax", fMax, `a frequency above fMin, which is ${fMin} Hz`);
}

/** The whole prior of an analysis: the default for its model, with the changes. It checks every setting. */
export function analysisPrior(settings: AnalysisSettings = {}): Priors {
  checkSettings(settings);
  return priorOf(settings.prior ?? {}, hasTides(modelNamed(settings.model ?? DEFAULT_MODEL)));
}

/** The seconds of the segment, if the data allow: as set, or the power of two that the lightest binary needs. */
export function analysisDuration(settings: AnalysisSettings = {}): number {
  const lightest = binaryAt("min", analysisPrior(settings));
  const chirp = Math.max(0, new IMRPhenomD().chirpTime(settings.fMin ?? DEFAULT_F_MIN, lightest));
  const needed = 2 ** Math.ceil(Math.log2(1.03 * chirp + AFTER));
  return settings.duration ?? Math.max(LEAST_DURATION, needed);
}
