/** What the results of `fit` and `sample` share. */

import { invalid } from "../arguments.js";
import type { Data, Detector, Params, RunOptions, Warning } from "../index.js";
import { VERSION } from "../version.js";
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
  /** In Hz. It is absent for a model that has none. */
  readonly fRef?: number;
  readonly samplingFrequency?: number;
  readonly fMin: number;
  readonly fMax: Readonly<Record<string, number>>;
  /** A fixed value, or the bounds and, unless they are a constraint, the form of the prior between them. */
  readonly prior: Readonly<
    Record<string, number | { min: number; max: number; form?: { kind: string } }>
  >;
}

export interface Result {
  /** The true parameters if the data are simulated, and otherwise false. */
  readonly simulated: Params | false;
  readonly analysis: AnalysisRecord;
  readonly seed: number;
  readonly chirpwaveVersion: string;
  readonly warnings: readonly Warning[];
}

export function requireResult<T extends Result>(result: T): T {
  if (result?.analysis) return result;
  throw invalid("result", result, "what fit or sample gives");
}

function recordOf({ event, model, likelihoodOptions, prior }: Analysis): AnalysisRecord {
  const { detectors, triggerTime, fMin, fMax, waveform } = likelihoodOptions;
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
    prior: structuredClone(prior),
  };
}

export function commonResult(
  analysis: Analysis,
  { seed = 0 }: RunOptions,
  warnings: readonly Warning[],
): Result {
  return {
    simulated: analysis.event.simulated ?? false,
    analysis: recordOf(analysis),
    seed,
    chirpwaveVersion: VERSION,
    warnings: [...analysis.warnings, ...warnings],
  };
}
