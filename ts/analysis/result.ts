/** What the results of `fit` and `sample` share. */

import { invalid } from "../arguments.js";
import {
  type Data,
  type Detector,
  type Params,
  type RunOptions,
  TransientLikelihoodFD,
  type Warning,
} from "../index.js";
import { VERSION } from "../version.js";
import { withHeavierFirst } from "./bodies.js";
import { checkResiduals, type DetectorCheck } from "./checks/residual.js";
import type { Analysis } from "./prepare.js";
import type { AnalysisRecord } from "./record.js";

export interface Result {
  /** The true parameters if the data are simulated, and otherwise false. */
  readonly simulated: Params | false;
  readonly analysis: AnalysisRecord;
  /** By detector. Results of 0.1.0 lack them. */
  readonly checks?: Readonly<Record<string, DetectorCheck>>;
  /** The matched-filter SNRs of the best fit, or of the best sample. Posteriors of 0.1.0 lack them. */
  readonly networkSnr?: number;
  readonly detectorSnr?: Readonly<Record<string, number>>;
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
  /** Whether the signal is too loud to be explained by noise. */
  readonly isClear: boolean;
  readonly warnings: readonly Warning[];
}

function snrsOf({ likelihoodOptions }: Analysis, best: Params) {
  const likelihood = new TransientLikelihoodFD(likelihoodOptions);
  try {
    const { network, detectors } = likelihood.snr(best);
    const each = Object.entries(detectors).map(([name, snr]) => [name, snr.matchedFilter] as const);
    return { networkSnr: network.matchedFilter, detectorSnr: Object.fromEntries(each) };
  } finally {
    likelihood.dispose();
  }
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
    ...snrsOf(analysis, finding.best),
    checks,
    seed,
    chirpwaveVersion: VERSION,
    warnings: [...earlier.filter(({ code }) => code !== "NOISE_MISMATCH"), ...warnings],
  };
}
