/** The parameters of greatest likelihood. */

import { knownOptions } from "../arguments.js";
import {
  deriveParameters,
  type Maximum,
  maximizeLikelihood,
  type Params,
  type Snr,
  TransientLikelihoodFD,
} from "../index.js";
import { kindOf } from "../models/kinds.js";
import { RUN_OPTIONS, type RunOptions } from "../pool/executor.js";
import { withHeavierFirst } from "./bodies.js";
import { distanceWarnings } from "./distance.js";
import { isTooLong, withRoomForFit, withRoomForPrior } from "./long-signals.js";
import { type Analysis, requireAnalysis } from "./prepare.js";
import { commonResult, type Result } from "./result.js";
import { withSuitedSegment } from "./suited.js";

/** Plain data, which JSON and `postMessage` carry whole. */
export interface FitResult extends Result {
  /** Masses are in the detector's frame, unless their name ends in _source. */
  readonly parameters: Params;
  readonly logLikelihood: number;
  /** The matched-filter SNR. */
  readonly networkSnr: number;
  readonly detectorSnr: Readonly<Record<string, number>>;
  /** Whether `logLikelihood` is above `noiseThreshold`. */
  readonly significant: boolean;
  readonly noiseThreshold: number;
}

interface Attempt extends Maximum {
  readonly analysis: Analysis;
  readonly snr: { network: Snr; detectors: Record<string, Snr> };
}

async function attempt(analysis: Analysis, options: RunOptions): Promise<Attempt> {
  const likelihood = new TransientLikelihoodFD(analysis.likelihoodOptions);
  try {
    const maximum = await maximizeLikelihood(likelihood, analysis.prior, options);
    const isSignificant = maximum.logLikelihood > (maximum.noiseThreshold ?? 0);
    const distance = isSignificant
      ? await distanceWarnings(analysis, likelihood, maximum, options)
      : [];
    const warnings = [...maximum.warnings, ...distance];
    return { ...maximum, warnings, analysis, snr: likelihood.snr(maximum.parameters) };
  } finally {
    likelihood.dispose();
  }
}

/**
 * The signal that fits best, with checks of what it leaves. If it is longer than the segment, and
 * `fMin` was not set, that is raised; the result's `analysis` has the band that was used.
 */
export async function fit(analysis: Analysis, options: RunOptions = {}): Promise<FitResult> {
  knownOptions("fit", options, RUN_OPTIONS);
  const { settings, prior, likelihoodOptions } = requireAnalysis(analysis);
  const suited = settings.defaults
    ? analysis
    : withRoomForPrior(await withSuitedSegment(analysis, options));
  const first = await attempt(suited, options);
  const noiseThreshold = first.noiseThreshold ?? 0;
  const isWarned = first.warnings.some(({ code }) => code === "SIGNAL_LONGER_THAN_DATA");
  // Only the (2,2) mode raises fMin, so a higher mode's warning calls for no second fit.
  const isByMode = kindOf(likelihoodOptions.waveform).hasModesApart;
  const needsRoom = isWarned && (!isByMode || isTooLong(first.analysis, first.parameters));
  const best =
    first.logLikelihood > noiseThreshold && needsRoom && settings.fMin === undefined
      ? await attempt(withRoomForFit(first.analysis, first.parameters), options)
      : first;
  const significant = Math.min(first.logLikelihood, best.logLikelihood) > noiseThreshold;
  const finding = { best: best.parameters, isClear: significant, warnings: best.warnings };
  return {
    parameters: withHeavierFirst(deriveParameters(best.parameters), likelihoodOptions.waveform),
    logLikelihood: best.logLikelihood,
    networkSnr: best.snr.network.matchedFilter,
    detectorSnr: Object.fromEntries(
      Object.entries(best.snr.detectors).map(([name, snr]) => [name, snr.matchedFilter]),
    ),
    significant,
    noiseThreshold,
    ...commonResult({ ...best.analysis, prior }, options, finding),
  };
}
