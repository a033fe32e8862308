/**
 * Long spans of zeros that reach into the segment. All detectors share one segment, so avoiding
 * one detector's zeros would cost the others their data too.
 */

import type { Span } from "../../index.js";
import { LEAST_BEFORE } from "../segment.js";
import { MOST_SAMPLES } from "./holes.js";
import type { Recording } from "./recording.js";
import { overlaps } from "./segment.js";
import { isGate } from "./zeros.js";

/** A segment is shortened, and not inpainted, if it keeps this share of its time before the trigger. */
const AMPLE_SHARE = 0.5;
/** Zeros are inpainted up to this many samples, which leaves room for the hole to grow. */
const MOST_ZEROS = MOST_SAMPLES / 2;

/** Moves the outages that are better inpainted than avoided to `zeros`. */
function withOutagesFilled(recording: Recording, segment: Span, gps: number): Recording {
  const ample = Math.max(LEAST_BEFORE, AMPLE_SHARE * (gps - segment.start));
  const needed = { start: Math.max(segment.start, gps - ample), end: segment.end };
  const samplesIn = ({ start, end }: Span): number =>
    (Math.min(end, segment.end) - Math.max(start, segment.start)) / recording.strain.deltaT;
  const filled = recording.outages.filter(
    (span) => overlaps(span, needed) && samplesIn(span) <= MOST_ZEROS,
  );
  return {
    ...recording,
    zeros: [...recording.zeros, ...filled],
    outages: recording.outages.filter((span) => !filled.includes(span)),
  };
}

/**
 * Decides what becomes of each outage in the planned segment. It is inpainted if it can be. If not,
 * and it lies near the trigger, its detector is left out, as long as another is whole there.
 */
export function withOutagesSettled(
  recordings: readonly Recording[],
  segment: Span,
  gps: number,
): Recording[] {
  const filled = recordings.map((recording) => withOutagesFilled(recording, segment, gps));
  const near = { start: Math.max(segment.start, gps - LEAST_BEFORE), end: segment.end };
  const marked = filled.map((recording) => ({
    ...recording,
    blind: recording.outages.find((span) => overlaps(span, near)),
  }));
  return marked.some(({ blind }) => !blind) ? marked : filled;
}

/** The spans at which the strain about a segment ends: where the detector was off, outside it. */
export function outagesBeside({ outages, zeros }: Recording, segment: Span): Span[] {
  const parts = zeros
    .filter((span) => !isGate(span))
    .flatMap(({ start, end }) => [
      { start, end: Math.min(end, segment.start) },
      { start: Math.max(start, segment.end), end },
    ]);
  return [...outages, ...parts.filter(({ start, end }) => end > start)];
}
