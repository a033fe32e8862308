/** The posterior of an analysis. */

import { knownOptions } from "../arguments.js";
import { indexOfLargest } from "../data/whitening.js";
import {
  type CredibleInterval,
  type Posterior,
  type SampleOptions,
  skyArea,
  summarizeSamples,
  TransientLikelihoodFD,
} from "../index.js";
import { CLEAR_EVIDENCE } from "../inference/edges.js";
import { storedRun } from "../inference/posterior/checkpoint.js";
import { type RunContext, SAMPLE_OPTIONS, sampleWithin } from "../inference/posterior/sample.js";
import { quantilesOf, rowOf } from "../posterior/samples.js";
import { heavierFirst } from "./bodies.js";
import { fit } from "./fit.js";
import { hashDetectors, hashFiles, type InputHashes } from "./hashes.js";
import { isTooLong, raisedTo, withRoomForPrior } from "./long-signals.js";
import { type Analysis, asFirstReleased, requireAnalysis } from "./prepare.js";
import { commonResult, type Result } from "./result.js";
import { withSuitedSegment } from "./suited.js";

/** Plain data, which `postMessage` carries whole. Without `samples`, JSON does too. */
export interface SampleResult extends Result, Readonly<Omit<Posterior, "warnings">> {
  /** Of each column of the samples. */
  readonly summary: Readonly<Record<string, CredibleInterval>>;
  /** The square degrees that hold 90% of the posterior. */
  readonly skyArea: number;
  /** The settings of the sampler that were given. */
  readonly sampler: Pick<SampleOptions, "effectiveSamples" | "maxCalls">;
  readonly hashes: InputHashes;
}

export const isSampled = (result: Result): result is SampleResult => "summary" in result;

async function posteriorOf(
  analysis: Analysis,
  options: SampleOptions,
  context: RunContext,
): Promise<Posterior> {
  const { onSamples } = options;
  const { waveform } = analysis.likelihoodOptions;
  const shown = typeof onSamples === "function" && {
    onSamples: (samples: Posterior["samples"]) => onSamples(heavierFirst(samples, waveform)),
  };
  const likelihood = new TransientLikelihoodFD(analysis.likelihoodOptions);
  try {
    const posterior = await sampleWithin(
      likelihood,
      analysis.prior,
      { ...options, ...shown },
      context,
    );
    return { ...posterior, samples: heavierFirst(posterior.samples, waveform) };
  } finally {
    likelihood.dispose();
  }
}

/**
 * The `fMin` that `fit` would choose. It is computed only if the lightest samples of a clear signal
 * are too long for the segment.
 */
async function fMinOfFit(
  analysis: Analysis,
  { samples, lnBayesFactor }: Posterior,
  options: SampleOptions,
): Promise<number> {
  const masses = samples.M_c as Float64Array;
  const [light] = quantilesOf(masses, [0.01]);
  const lightest = rowOf(
    samples,
    masses.findIndex((mass) => mass <= light),
  );
  if (lnBayesFactor < CLEAR_EVIDENCE || !isTooLong(analysis, lightest))
    return analysis.likelihoodOptions.fMin;
  const { seed, pool, signal, onProgress } = options;
  return (await fit(analysis, { seed, pool, signal, onProgress })).analysis.fMin;
}

/** Samples, with the defaults and the `fMin` of the checkpoint if there is one. */
async function sampleInBand(
  given: Analysis,
  options: SampleOptions,
): Promise<[Analysis, Posterior]> {
  const stored = options.checkpoint === undefined ? undefined : await storedRun(options.checkpoint);
  const analysis = withRoomForPrior(
    stored && !stored.choices ? asFirstReleased(given) : await withSuitedSegment(given, options),
  );
  if (analysis.settings.defaults) return [analysis, await posteriorOf(analysis, options, {})];
  let raisedFMin = analysis.settings.fMin === undefined ? stored?.choices?.raisedFMin : undefined;
  const isResumed = raisedFMin !== undefined;
  if (raisedFMin === undefined) {
    const posterior = await posteriorOf(analysis, options, { choices: {} });
    raisedFMin = await fMinOfFit(analysis, posterior, options);
    if (raisedFMin <= analysis.likelihoodOptions.fMin) return [analysis, posterior];
  }
  const raised = raisedTo(analysis, raisedFMin);
  return [
    raised,
    await posteriorOf(raised, options, { choices: { raisedFMin }, startsAfresh: !isResumed }),
  ];
}

/**
 * Samples of the posterior, their summary and the Bayes factor, with checks of what the best sample
 * leaves. The options are those of `samplePosterior`. If the signal is longer than the segment, and
 * `fMin` was not set, that is raised as `fit` raises it; the result's `analysis` has the band.
 */
export async function sample(
  analysis: Analysis,
  options: SampleOptions = {},
): Promise<SampleResult> {
  const { effectiveSamples, maxCalls } = knownOptions("sample", options, SAMPLE_OPTIONS);
  const files = await hashFiles(requireAnalysis(analysis), options);
  const [used, { samples, warnings, ...posterior }] = await sampleInBand(analysis, options);
  const best = rowOf(samples, indexOfLargest(samples.logLikelihood as Float64Array));
  const isClear = posterior.lnBayesFactor >= CLEAR_EVIDENCE;
  return {
    ...posterior,
    summary: summarizeSamples(samples),
    skyArea: skyArea(samples),
    ...commonResult(used, options, { best, isClear, warnings }),
    sampler: { ...(effectiveSamples && { effectiveSamples }), ...(maxCalls && { maxCalls }) },
    hashes: { files, detectors: await hashDetectors(used) },
    samples,
  };
}
