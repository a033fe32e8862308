/** The posterior of an analysis. */

import { knownOptions } from "../arguments.js";
import {
  type CredibleInterval,
  type Posterior,
  type SampleOptions,
  samplePosterior,
  skyArea,
  summarizeSamples,
  TransientLikelihoodFD,
} from "../index.js";
import { SAMPLE_OPTIONS } from "../inference/posterior/sample.js";
import { hashInputs, type InputHashes } from "./hashes.js";
import { type Analysis, requireAnalysis, withFMin } from "./prepare.js";
import { binaryAt } from "./prior.js";
import { commonResult, type Result } from "./result.js";
import { fittingFMin } from "./segment.js";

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

/** Where no binary of the prior fits into the segment, a band in which all do. */
function withFittingBand(analysis: Analysis): Analysis {
  const { likelihoodOptions: options, prior, settings } = analysis;
  const isTooLong =
    settings.fMin === undefined && fittingFMin(options, binaryAt("max", prior)) > options.fMin;
  return isTooLong ? withFMin(analysis, fittingFMin(options, binaryAt("min", prior))) : analysis;
}

/**
 * Samples of the posterior, their summary and the Bayes factor. The options are those of
 * `samplePosterior`. If every signal of the prior is longer than the segment, and `fMin` was not
 * set, that is raised; the result's `analysis` has the band that was used.
 */
export async function sample(
  analysis: Analysis,
  options: SampleOptions = {},
): Promise<SampleResult> {
  const { effectiveSamples, maxCalls } = knownOptions("sample", options, SAMPLE_OPTIONS);
  const used = withFittingBand(requireAnalysis(analysis));
  const hashes = await hashInputs(used, options);
  const likelihood = new TransientLikelihoodFD(used.likelihoodOptions);
  try {
    const { samples, warnings, ...posterior } = await samplePosterior(
      likelihood,
      used.prior,
      options,
    );
    return {
      ...posterior,
      summary: summarizeSamples(samples),
      skyArea: skyArea(samples),
      ...commonResult(used, options, warnings),
      sampler: { ...(effectiveSamples && { effectiveSamples }), ...(maxCalls && { maxCalls }) },
      hashes,
      samples,
    };
  } finally {
    likelihood.dispose();
  }
}
