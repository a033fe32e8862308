/** Which stretch of the data is analysed, and under what window. */

import {
  ChirpwaveError,
  type Data,
  type Detector,
  IMRPhenomD,
  type Params,
  type Span,
  type Warning,
} from "../index.js";

/** The seconds of a segment that follow the trigger. */
export const AFTER = 2;
/** A segment that was not asked for is shortened to avoid a gap, if this much is left before the trigger. */
const LEAST_BEFORE = 6;
/** Real noise is never exactly zero for this many seconds. */
const SILENCE = 0.05;
/** Real noise is so steep at low frequencies that the window should rise this slowly, in seconds. */
export const FULL_ROLL_OFF = 1;

/** The span that all detectors have, which must hold the trigger. */
export function sharedSpan(held: readonly (Span & { readonly name: string })[], gps: number): Span {
  const start = Math.max(...held.map((own) => own.start));
  const end = Math.min(...held.map((own) => own.end));
  const spans = held.map((own) => `${own.name} has GPS ${own.start} to ${own.end}`).join(", ");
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

/** The runs of zeros with which some files fill the time that a detector was off. */
export function silences({ td, startTime, deltaT }: Data): Span[] {
  const spans: Span[] = [];
  for (let first = td.indexOf(0), end = 0; first >= 0; first = td.indexOf(0, end)) {
    for (end = first; td[end] === 0; ) end++;
    if ((end - first) * deltaT >= SILENCE)
      spans.push({ start: startTime + first * deltaT, end: startTime + end * deltaT });
  }
  return spans;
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

/** Data that are no longer than the duration are the segment as they are. */
function placed(within: Span, gps: number, duration: number): Span {
  if (within.end - within.start <= duration) return within;
  const wanted =
    within.start +
    Math.round((gps + Math.min(AFTER, duration / 2) - duration - within.start) * 16) / 16;
  const start = Math.max(within.start, Math.min(within.end - duration, wanted));
  return { start, end: start + duration };
}

/** Each detector's segment, all of one duration. `isAsked` if the user gave that duration. */
export function segmentsOf(
  detectors: readonly Detector[],
  gps: number,
  duration: number,
  isAsked: boolean,
  warnings: Warning[],
): Data[] {
  const all = detectors.map((own) => own.data as Data);
  const common = sharedSpan(
    all.map(({ startTime, endTime }, index) => ({
      name: detectors[index]?.name ?? "",
      start: startTime,
      end: endTime,
    })),
    gps,
  );
  // With a given PSD, silence is how a signal without noise looks.
  const gaps = all.flatMap((data, index) => [
    ...data.gaps,
    ...(detectors[index]?.psd ? [] : silences(data)),
  ]);
  const clean = isAsked
    ? common
    : betweenGaps(common, { start: gps - LEAST_BEFORE, end: gps + AFTER }, gaps);
  const isWhole = clean.end - clean.start === common.end - common.start;
  if (isWhole && all.every((own) => own.duration <= duration && own.duration === all[0]?.duration))
    return all;
  // Whole seconds hold a whole number of samples at every rate.
  const seconds = Math.min(duration, Math.floor(clean.end - clean.start) || duration);
  if (!isWhole && seconds < Math.min(duration, common.end - common.start)) {
    const message = `Only ${seconds} s are analysed, since the data have a gap outside GPS ${clean.start} to ${clean.end}.`;
    warnings.push({ code: "SHORTENED_SEGMENT", message });
  }
  const { start, end } = placed(clean, gps, seconds);
  return all.map((own) => own.crop(start, end));
}

/** The seconds for which the window rises: less in a short segment, or where the merger is near the end. */
export function rollOffOf(segment: Data, gps: number): number {
  const usual = segment.duration >= 8 ? FULL_ROLL_OFF : Math.min(0.4, segment.duration / 10);
  return Math.min(usual, Math.max(0.05, segment.endTime - gps - 0.2));
}

/** `fMin`, or as much more, up to 100 Hz, as makes the signal begin a second into the segment. */
export function fittingFMin(
  {
    detectors,
    triggerTime,
    fMin,
  }: { detectors: readonly Detector[]; triggerTime: number; fMin: number },
  binary: Params,
): number {
  const room = triggerTime - (detectors[0]?.data?.startTime ?? 0) - 1;
  let frequency = fMin;
  while (frequency < 100 && new IMRPhenomD().chirpTime(frequency, binary) > room) frequency += 0.5;
  return frequency;
}
