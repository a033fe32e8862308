/** What the results of `fit` and `sample` share. */

import { invalid } from "../arguments.js";
import type { Data, Detector, Params, RunOptions, Warning } from "../index.js";
import { VERSION } from "../version.js";
import { withHeavierFirst } from "./bodies.js";
import type { RemovedSpan } from "./checks/holes.js";
import { checkResiduals, type DetectorCheck } from "./checks/residual.js";
import type { Analysis } from "./prepare.js";

/** What was analysed, and how. */
export interface AnalysisRecord {
  /** The event's name, if it has one. */
  readonly event?: string;
  readonly model: string;
  readonly detectors: readonly string[];
  readonly triggerTime: number;
  /** Of the segment. */
  readonly startTime: number;
  readonly duration: number;
  /** In Hz. A model may have none, and results of 0.1.0 lack it, and had 20 Hz. */
  readonly fRef?: number;
  readonly samplingFrequency?: number;
  readonly fMin: number;
  readonly fMax: Readonly<Record<string, number>>;
  /** The spans that were inpainted. Results of 0.1.0 lack them, and had none. */
  readonly removed?: readonly RemovedSpan[];
  /** Set if the run kept the band and the conditioning of that version. */
  readonly defaults?: "0.1.0";
  /** A fixed value, or the bounds and, unless they are a constraint, the form of the prior between them. */
  readonly prior: Readonly<
    Record<string, number | { min: number; max: number; form?: { kind: string } }>
  >;
}

export interface Result {
  /** The true parameters if the data are simulated, and otherwise false. */
  readonly simulated: Params | false;
  readonly analysis: AnalysisRecord;
  /** By detector. Results of 0.1.0 lack them. */
  readonly checks?: Readonly<Record<string, DetectorCheck>>;
  readonly seed: number;
  readonly chirpwaveVersion: string;
  readonly warnings: readonly Warning[];
}

export function requireResult<T extends Result>(result: T): T {
  if (result?.analysis) return result;
  throw invalid("result", result, "what fit or sample gives");
}

function recordOf(analysis: Analysis): AnalysisRecord {
  const { event, model, likelihoodOptions, prior, removed = [], settings } = analysis;
  const { detectors, waveform, triggerTime, fMin, fMax } = likelihoodOptions;
  const { startTime, duration, samplingFrequency } = (detectors[0] as Detector).data as Data;
  return {
    ...(event.name !== undefined && { event: event.name }),
    model,
    detectors: detectors.map(({ name }) => name),
    triggerTime,
    startTime,
    duration,
    ...("fRef" in waveform && { fRef: waveform.fRef as number }),
    samplingFrequency,
    fMin,
    fMax,
    removed,
    ...(settings.defaults && { defaults: settings.defaults }),
    prior: structuredClone(prior),
  };
}

/** What a fit or a sampler found. */
export interface Finding {
  /** The parameters of greatest likelihood. */
  readonly best: Params;
  /** Whether noise alone would hardly have given it. */
  readonly isClear: boolean;
  readonly warnings: readonly Warning[];
}

/** It checks what the best signal leaves of the data, which replaces all earlier checks of the noise's level. */
export function commonResult(
  analysis: Analysis,
  { seed = 0 }: RunOptions,
  finding: Finding,
): Result {
  const { checks, warnings } = checkResiduals(
    analysis,
    finding.best,
    finding.warnings,
    finding.isClear,
  );
  const earlier = [...analysis.warnings, ...finding.warnings];
  const { simulated } = analysis.event;
  return {
    simulated: simulated ? withHeavierFirst(simulated, analysis.likelihoodOptions.waveform) : false,
    analysis: recordOf(analysis),
    checks,
    seed,
    chirpwaveVersion: VERSION,
    warnings: [...earlier.filter(({ code }) => code !== "NOISE_MISMATCH"), ...warnings],
  };
}
