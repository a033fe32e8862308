/** The parameters of greatest likelihood. */

import { knownOptions } from "../arguments.js";
import {
  deriveParameters,
  type Maximum,
  maximizeLikelihood,
  type Params,
  type Snr,
  TransientLikelihoodFD,
  uniform,
} from "../index.js";
import { RUN_OPTIONS, type RunOptions } from "../workers/crew.js";
import { type Analysis, requireAnalysis, withFMin } from "./prepare.js";
import { commonResult, type Result } from "./result.js";
import { fittingFMin } from "./segment.js";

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
    return { ...maximum, analysis, snr: likelihood.snr(maximum.parameters) };
  } finally {
    likelihood.dispose();
  }
}

/** The analysis about a fit that is too long for the segment, with a band in which it is not. */
function shortened(analysis: Analysis, parameters: Params): Analysis {
  const { likelihoodOptions: options, prior } = analysis;
  const { M_c = 0, q = 1, s1_z = 0, s2_z = 0 } = deriveParameters(parameters);
  const fMin = fittingFMin(options, { M_c, q, s1_z, s2_z });
  const range = prior.M_c;
  const near = typeof range === "object" &&
    "quantile" in range && {
      M_c: uniform(Math.max(range.min, 0.9 * M_c), Math.min(range.max, 1.1 * M_c)),
    };
  return { ...withFMin(analysis, fMin), prior: { ...prior, ...near } };
}

/**
 * The signal that fits best. If it is significant and longer than the segment, and `fMin` was not
 * set, that is raised and the fit repeated; the result's `analysis` has the band that was used.
 */
export async function fit(analysis: Analysis, options: RunOptions = {}): Promise<FitResult> {
  knownOptions("fit", options, RUN_OPTIONS);
  const first = await attempt(requireAnalysis(analysis), options);
  const noiseThreshold = first.noiseThreshold ?? 0;
  const significant = first.logLikelihood > noiseThreshold;
  const isTooLong = first.warnings.some(({ code }) => code === "SIGNAL_LONGER_THAN_DATA");
  const best =
    significant && isTooLong && analysis.settings.fMin === undefined
      ? await attempt(shortened(analysis, first.parameters), options)
      : first;
  return {
    parameters: deriveParameters(best.parameters),
    logLikelihood: best.logLikelihood,
    networkSnr: best.snr.network.matchedFilter,
    detectorSnr: Object.fromEntries(
      Object.entries(best.snr.detectors).map(([name, own]) => [name, own.matchedFilter]),
    ),
    significant: significant && best.logLikelihood > noiseThreshold,
    noiseThreshold,
    ...commonResult(best.analysis, options, best.warnings),
  };
}
