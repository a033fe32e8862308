/**
 * The segment for a model with higher modes or precession, whose every frequency is dear. A search finds the
 * masses, and the segment is then as long as that signal needs, and not as the lightest binary of the prior does.
 */

import { type RunOptions, TransientLikelihoodFD } from "../index.js";
import { clearTemplate } from "../inference/posterior/hints.js";
import { kindOf } from "../models/kinds.js";
import { longestDuration, withTiming } from "../waveforms/timing.js";
import { type Analysis, isAsPrepared, withDuration } from "./prepare.js";
import { AFTER, FULL_ROLL_OFF } from "./segment.js";
import { LEAST_DURATION } from "./settings.js";

/** The (2,2) mode of a posterior's lightest binary may last this many times as long as the template's. */
const LIGHTER = 1.5;

/** The same analysis, if a duration was given or no signal is clear. */
export async function withSuitedSegment(
  analysis: Analysis,
  { seed, pool, signal }: RunOptions,
): Promise<Analysis> {
  const { waveform, detectors, fMin } = analysis.likelihoodOptions;
  const { base, hasModesApart } = kindOf(waveform);
  const duration = detectors[0]?.data?.duration ?? 0;
  const mayShorten = analysis.settings.duration === undefined && duration > LEAST_DURATION;
  if (!hasModesApart || !base || base.hasTides || !mayShorten || !isAsPrepared(analysis))
    return analysis;
  const shortest = withDuration(analysis, LEAST_DURATION);
  const likelihood = new TransientLikelihoodFD(shortest.likelihoodOptions);
  const template = await clearTemplate(likelihood, analysis.prior, { seed, pool, signal }).finally(
    () => likelihood.dispose(),
  );
  if (!template) return analysis;
  const lead = withTiming(base.recipe, template, (timing) =>
    Math.max(longestDuration(timing, fMin), LIGHTER * timing.chirpTime(fMin) + FULL_ROLL_OFF),
  );
  const needed = 2 ** Math.ceil(Math.log2(lead + AFTER));
  if (needed <= LEAST_DURATION) return shortest;
  return needed < duration ? withDuration(analysis, needed) : analysis;
}
