/** A signal that is longer than the segment: `fMin` is raised until it fits, in the same way for `fit` and `sample`. */

import { deriveParameters, IMRPhenomD, type Params, uniform } from "../index.js";
import { type Analysis, withFMin } from "./prepare.js";
import { binaryAt } from "./prior.js";

const HIGHEST_F_MIN = 100;

/** The seconds of the segment before the trigger. */
function leadOf({ likelihoodOptions: { detectors, triggerTime } }: Analysis): number {
  return triggerTime - (detectors[0]?.data?.startTime ?? 0);
}

/** `fMin`, raised if necessary so that the signal begins at least a second into the segment. */
function fittingFMin(analysis: Analysis, binary: Params): number {
  const model = new IMRPhenomD();
  const room = leadOf(analysis) - 1;
  let frequency = analysis.likelihoodOptions.fMin;
  while (frequency < HIGHEST_F_MIN && model.chirpTime(frequency, binary) > room) frequency += 0.5;
  return frequency;
}

function binaryOf(parameters: Params): Params {
  const { M_c = 0, q = 1, s1_z = 0, s2_z = 0 } = deriveParameters(parameters);
  return { M_c, q: Math.min(q, 1 / q), s1_z: q > 1 ? s2_z : s1_z, s2_z: q > 1 ? s1_z : s2_z };
}

/** The seconds from a frequency to the merger. */
export function chirpTimeOf(parameters: Params, frequency: number): number {
  return Math.max(0, new IMRPhenomD().chirpTime(frequency, binaryOf(parameters)));
}

/** Whether a signal begins before the segment does, and the band may be changed for it. */
export function isTooLong(analysis: Analysis, parameters: Params): boolean {
  const seconds = chirpTimeOf(parameters, analysis.likelihoodOptions.fMin);
  return analysis.settings.fMin === undefined && seconds > leadOf(analysis) - 1;
}

/** The analysis from a higher frequency, with a warning that says so. */
export function raisedTo(analysis: Analysis, fMin: number): Analysis {
  const before = analysis.likelihoodOptions.fMin;
  if (fMin <= before) return analysis;
  const message = `From ${before} Hz the signal would be longer than the ${leadOf(analysis).toPrecision(3)} s of data before the trigger, so fMin was raised to ${fMin} Hz. That costs some SNR and precision. For all of the signal, give longer data and a duration to match.`;
  const earlier = analysis.warnings.filter(({ code }) => code !== "F_MIN_RAISED");
  return { ...withFMin(analysis, fMin), warnings: [...earlier, { code: "F_MIN_RAISED", message }] };
}

/** If every binary of the prior is too long for the segment, raises `fMin` until all fit. */
export function withRoomForPrior(analysis: Analysis): Analysis {
  const { likelihoodOptions, prior, settings } = analysis;
  const fitsNone =
    settings.fMin === undefined &&
    fittingFMin(analysis, binaryAt("max", prior)) > likelihoodOptions.fMin;
  return fitsNone ? raisedTo(analysis, fittingFMin(analysis, binaryAt("min", prior))) : analysis;
}

/** If the best fit is too long for the segment, raises `fMin` until it fits. */
export function withRoomForFit(analysis: Analysis, parameters: Params): Analysis {
  const { prior } = analysis;
  const binary = binaryOf(parameters);
  const range = prior.M_c;
  const chirpMass = binary.M_c as number;
  const near = typeof range === "object" &&
    "quantile" in range && {
      M_c: uniform(Math.max(range.min, 0.9 * chirpMass), Math.min(range.max, 1.1 * chirpMass)),
    };
  return { ...raisedTo(analysis, fittingFMin(analysis, binary)), prior: { ...prior, ...near } };
}
