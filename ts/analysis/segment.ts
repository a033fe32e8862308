/** Which stretch of the data is analysed, and under what window. */

import { shownSpan } from "../grid.js";
import { ChirpwaveError, type Data, type Detector, type Span, type Warning } from "../index.js";
import { constantSpans } from "./checks/zeros.js";

/** The seconds of a segment that follow the trigger. */
export const AFTER = 2;
/** A segment that was not asked for is shortened to avoid a gap, if this much is left before the trigger. */
export const LEAST_BEFORE = 6;
/** Real noise is so steep at low frequencies that the window should rise this slowly, in seconds. */
export const FULL_ROLL_OFF = 1;

/** The span that all detectors have, which must hold the trigger. */
export function sharedSpan(held: readonly (Span & { readonly name: string })[], gps: number): Span {
  const start = Math.max(...held.map((span) => span.start));
  const end = Math.min(...held.map((span) => span.end));
  const spans = held.map((span) => `${span.name} has GPS ${span.start} to ${span.end}`).join(", ");
  if (start >= end)
    throw new ChirpwaveError("OUT_OF_RANGE", {
      problem: `The detectors' data do not overlap: ${spans}.`,
      remedy: "Give files of the same event.",
    });
  if (gps > start && gps < end) return { start, end };
  throw new ChirpwaveError("OUT_OF_RANGE", {
    problem: `The time ${gps} is outside the data: ${spans}.`,
    remedy: "Check the GPS time, or give the files that cover it.",
    value: gps,
  });
}

/** The same for detectors with their strain. */
export function sharedSpanOf(detectors: readonly Detector[], gps: number): Span {
  const held = detectors.map(({ name, data }) => {
    const { startTime, endTime } = data as Data;
    return { name, start: startTime, end: endTime };
  });
  return sharedSpan(held, gps);
}

/** The part of `whole` about `core` that has none of the gaps that lie outside `core`. */
export function betweenGaps(whole: Span, core: Span, gaps: readonly Span[]): Span {
  return gaps.reduce(
    ({ start, end }, gap) => ({
      start: gap.end <= core.start ? Math.max(start, gap.end) : start,
      end: gap.start >= core.end ? Math.min(end, gap.start) : end,
    }),
    whole,
  );
}

/** Places the segment in the data. Data that are not longer than `duration` are used whole. */
export function placed(within: Span, gps: number, duration: number): Span {
  if (within.end - within.start <= duration) return within;
  const wanted =
    within.start +
    Math.round((gps + Math.min(AFTER, duration / 2) - duration - within.start) * 16) / 16;
  const start = Math.max(within.start, Math.min(within.end - duration, wanted));
  return { start, end: start + duration };
}

/** Spans without data, besides those of NaN. */
interface Missing {
  /**
   * Spans that are treated as NaN is. The segment is shortened to avoid them if no duration was
   * given, and enough is left before the trigger.
   */
  readonly gaps?: readonly Span[];
  /** Spans that the segment must always avoid. */
  readonly outages?: readonly Span[];
}

/** Each detector's segment, all of one duration. `isAsked` if the user gave that duration. */
export function segmentsOf(
  detectors: readonly Detector[],
  gps: number,
  { duration, isAsked }: { readonly duration: number; readonly isAsked: boolean },
  { gaps = [], outages = [] }: Missing,
  warnings: Warning[],
): Data[] {
  const all = detectors.map((detector) => detector.data as Data);
  const common = sharedSpanOf(detectors, gps);
  const avoided = isAsked ? [] : [...all.flatMap((data) => data.gaps), ...gaps];
  const clean = betweenGaps(
    betweenGaps(common, { start: gps, end: gps }, outages),
    { start: gps - LEAST_BEFORE, end: gps + AFTER },
    avoided,
  );
  const isWhole = clean.end - clean.start === common.end - common.start;
  if (
    isWhole &&
    all.every((data) => data.duration <= duration && data.duration === all[0]?.duration)
  )
    return all;
  // Whole seconds hold a whole number of samples at every rate.
  const seconds = Math.min(duration, Math.floor(clean.end - clean.start) || duration);
  const { start, end } = placed(clean, gps, seconds);
  const planned = placed(common, gps, duration);
  const isMoved = outages.some((span) => span.start < planned.end && planned.start < span.end);
  if (isMoved || (!isWhole && seconds < Math.min(duration, common.end - common.start))) {
    const isCut = (data: Data): boolean =>
      [...data.gaps, ...constantSpans(data)].some(
        (gap) => gap.end === clean.start || gap.start === clean.end,
      );
    const lacking = detectors.filter(({ data }) => isCut(data as Data)).map(({ name }) => name);
    const message = `Only ${seconds} s are analysed, ${(gps - start).toFixed(1)} s of them before the trigger, since the data of ${lacking.join(" and ")} are missing or zero outside ${shownSpan(clean)}. For more, give strain without that gap.`;
    warnings.push({ code: "SHORTENED_SEGMENT", message });
  }
  return all.map((data) => data.crop(start, end));
}

/** The seconds for which the window rises: less in a short segment, or where the merger is near the end. */
export function rollOffOf(segment: Data, gps: number): number {
  const usual = segment.duration >= 8 ? FULL_ROLL_OFF : Math.min(0.4, segment.duration / 10);
  return Math.min(usual, Math.max(0.05, segment.endTime - gps - 0.2));
}
