/** Spans in which strain is constant: a detector that was off, a gate, or the padding of a simulation. */

import type { Data, Span } from "../../index.js";

/** Noise is never exactly zero for this many samples in a row. */
const LEAST_ZEROS = 8;
/** Noise never keeps any other value for this many seconds. */
const LEAST_CONSTANT_SECONDS = 0.05;

export function constantSpans({ td, startTime, deltaT }: Data): Span[] {
  const spans: Span[] = [];
  for (let first = 0, end = 1; first < td.length; first = end++) {
    const value = td[first];
    while (end < td.length && td[end] === value) end++;
    const isLong =
      end - first >= LEAST_ZEROS &&
      (value === 0 || (end - first) * deltaT >= LEAST_CONSTANT_SECONDS);
    if (isLong && Number.isFinite(value))
      spans.push({ start: startTime + first * deltaT, end: startTime + end * deltaT });
  }
  return spans;
}

/** Zeros that last longer than this many seconds mean that the detector was off, and not gated. */
const LONGEST_GATE = 2;

export const isGate = ({ start, end }: Span): boolean => end - start <= LONGEST_GATE;

export const touchesEnd = (span: Span, { startTime, endTime }: Data): boolean =>
  span.start <= startTime || span.end >= endTime;
