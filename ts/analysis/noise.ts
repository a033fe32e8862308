/** Estimating a detector's noise from its own strain. */

import { mistake } from "../arguments.js";
import { welch } from "../data/welch.js";
import { type Data, PowerSpectrum, type Span, type Warning } from "../index.js";
import { betweenGaps, FULL_ROLL_OFF } from "./segment.js";

/** A PSD is estimated from at most this many seconds, in segments of `PSD_SEGMENT`. */
export const PSD_STRETCH = 256;
const PSD_SEGMENT = 4;
/** Welch's segments are halved until at least this many of them miss all glitches and gates. */
const LEAST_SEGMENTS = 5;
/** The halving stops at this many seconds. */
const SHORTEST_SEGMENT = 0.5;

/** Up to `seconds` of the strain about `segment`, that has no NaN and none of `gaps`. */
export function stretchAbout(
  whole: Data,
  segment: Data,
  gaps: readonly Span[],
  seconds = PSD_STRETCH,
): Data {
  const core = { start: segment.startTime, end: segment.endTime };
  const margin = Math.max(0, seconds - segment.duration) / 2;
  const wanted = {
    start: Math.max(whole.startTime, core.start - margin),
    end: Math.min(whole.endTime, core.end + margin),
  };
  const { start, end } = betweenGaps(wanted, core, [...whole.gaps, ...gaps]);
  return whole.crop(start, end);
}

const secondsOf = (stretch: Data): number => +stretch.duration.toPrecision(3);

export function roughPsdWarnings(name: string, stretch: Data): Warning[] {
  const message = `${name}'s noise was estimated from only ${secondsOf(stretch)} s, so SNRs are rough. Give a longer file, or a noise curve.`;
  return secondsOf(stretch) < 16 ? [{ code: "ROUGH_PSD", message }] : [];
}

function tooLittle(problem: string): Error {
  return mistake(problem, "Give a noise curve, or a longer file.");
}

/** The median of those of Welch's segments that miss the spans in `avoided`. `rollOff` is that of the analysed segment. */
export function estimatePsd(
  name: string,
  stretch: Data,
  { duration, rollOff }: { readonly duration: number; readonly rollOff: number },
  avoided: readonly Span[] = [],
): PowerSpectrum {
  if (secondsOf(stretch) < 4)
    throw tooLittle(`${secondsOf(stretch)} s of ${name}'s data are too few to estimate its noise.`);
  const isClear = (start: number, seconds: number): boolean =>
    !avoided.some(
      (span) =>
        span.start < stretch.startTime + start + seconds && stretch.startTime + start < span.end,
    );
  const countClear = (seconds: number): number =>
    Array.from({ length: Math.floor((2 * stretch.duration) / seconds) - 1 }).filter((_, index) =>
      isClear((index * seconds) / 2, seconds),
    ).length;
  let seconds = Math.min(
    PSD_SEGMENT,
    2 ** Math.floor(Math.log2(Math.min(duration, stretch.duration / 4))),
  );
  while (countClear(seconds) < LEAST_SEGMENTS && seconds > SHORTEST_SEGMENT) seconds /= 2;
  if (countClear(seconds) < LEAST_SEGMENTS)
    throw tooLittle(`Glitches and gates leave too little of ${name}'s data to estimate its noise.`);
  // A quick roll-off lets lines and low frequencies leak, and the PSD must then have the same leakage.
  const window = rollOff < FULL_ROLL_OFF ? { rollOff: Math.min(rollOff, seconds / 2) } : "hann";
  const options = { segmentDuration: seconds, overlap: 0.5, window, average: "median" } as const;
  const estimate = welch(stretch.finiteSamples(), stretch.deltaT, options, (start) =>
    isClear(start, seconds),
  );
  return new PowerSpectrum({ ...estimate, name: stretch.name });
}
