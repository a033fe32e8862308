/** Welch's estimate of a power spectral density. */

import { finite, invalid, knownOptions, oneOf, positive, withinLimit } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { evenGrid, transformFrequencies } from "../grid.js";
import { borrowing } from "../runtime/ownership.js";
import { wasm } from "../runtime/wasm.js";
import { type WelchWindow, welchWindow } from "./windows.js";

export interface WelchOptions {
  /** In seconds. The default is 4, or all of the data if that is shorter. */
  readonly segmentDuration?: number | undefined;
  /** The fraction of a segment that the next one shares. The default is 0.5. */
  readonly overlap?: number | undefined;
  /** The default is "hann". */
  readonly window?: WelchWindow | undefined;
  /** The default is "median", which a glitch barely moves. */
  readonly average?: "mean" | "median" | undefined;
  /** What is taken out of each segment: by default its mean, "constant". */
  readonly detrend?: (typeof DETRENDS)[number] | undefined;
  /** Zeros bring each segment to this many seconds, for a finer grid. By default there are none. */
  readonly paddedDuration?: number | undefined;
}

const DETRENDS = ["constant", "linear", "none"] as const;
const OPTIONS = [
  "segmentDuration",
  "overlap",
  "window",
  "average",
  "detrend",
  "paddedDuration",
] as const;

/** Of all the segments together, which bounds the time taken. */
const MOST_TRANSFORMED_SAMPLES = 2 ** 31;

function segmentLength(segmentDuration: number, samples: number, deltaT: number): number {
  const length = Math.round(positive("segmentDuration", segmentDuration) / deltaT);
  if (length < 2) throw invalid("segmentDuration", segmentDuration, "two samples or more");
  if (length <= samples) return length;
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `segmentDuration is ${segmentDuration} s, but the data lasts ${samples * deltaT} s.`,
    remedy: "Use shorter segments or more data.",
    value: segmentDuration,
  });
}

/** A segment is left out unless `isUsed` holds for its start, in seconds from the first sample. */
export function welch(
  td: Float64Array,
  deltaT: number,
  options: WelchOptions,
  isUsed: (start: number) => boolean = () => true,
): { frequencies: Float64Array; values: Float64Array } {
  const {
    segmentDuration = Math.min(4, td.length * deltaT),
    overlap = 0.5,
    window = "hann",
    average = "median",
    detrend = "constant",
    paddedDuration = segmentDuration,
  } = knownOptions("toPsd", options, OPTIONS);
  const length = segmentLength(segmentDuration, td.length, deltaT);
  if (!(finite("overlap", overlap) >= 0 && overlap < 1)) {
    throw invalid("overlap", overlap, "a fraction of a segment, from 0 to below 1");
  }
  const byMedian = oneOf("average", average, ["mean", "median"]) === "median";
  const hop = Math.max(1, length - Math.floor(overlap * length + 1e-6));
  const segments = Math.floor((td.length - length) / hop) + 1;
  const padded = Math.round(positive("paddedDuration", paddedDuration) / deltaT);
  if (padded < length)
    throw invalid("paddedDuration", paddedDuration, `at least the segment's ${segmentDuration} s`);
  const what = "The number of samples in all segments";
  withinLimit(what, segments * padded, MOST_TRANSFORMED_SAMPLES, "Use less overlap.");
  wasm().checkTransformLength(padded);
  const starts = evenGrid(segments, hop).filter((at) => isUsed(at * deltaT));
  const settings = {
    segments: starts.length,
    length: padded,
    byMedian,
    detrend: oneOf("detrend", detrend, DETRENDS),
  };
  const estimator = new (wasm().Welch)(welchWindow(window, length, deltaT), settings);
  const values = borrowing(estimator, () => {
    for (const at of starts) estimator.add(td.subarray(at, at + length));
    return estimator.density(deltaT);
  });
  return { frequencies: transformFrequencies(padded, deltaT), values };
}
