/** Loud transients away from the trigger: glitches, which are removed, and other mergers, which are not. */

import type { Data, Span, Warning } from "../../index.js";
import { FULL_ROLL_OFF } from "../segment.js";
import { mergerOf } from "./chirps.js";
import { inpainted, joined } from "./holes.js";
import { checkNoise } from "./levels.js";
import {
  about,
  overlaps,
  type Segment,
  type Transient,
  tapersOf,
  transientsIn,
  widened,
} from "./segment.js";
import { asGate, atTime, fromTrigger, overSpan, roughly } from "./words.js";

/**
 * A transient counts as a glitch if its best sine-Gaussian exceeds this SNR. Gaussian noise stays
 * below 7, and real noise mostly below 8.
 */
export const GLITCH_SNR = 10;
/** A transient above this SNR beside a hole counts as the tail of the glitch that was removed. */
const TAIL_SNR = 6.5;
/** How near to the hole such a tail must be, in seconds. */
const TAIL_SECONDS = 0.1;
/** A hole, which is a span to be inpainted, extends this many seconds beyond the excess power. */
const PADDING = 1 / 32;
/** No hole comes nearer to a merger than this, in seconds. */
export const MERGER_CLEARANCE = 0.2;
/**
 * Transients in two detectors are coincident within this many seconds. A wave crosses the Earth in
 * 0.043 s, and noise shifts the loudest tile of a merger.
 */
const COINCIDENCE = 0.08;
const MOST_ROUNDS = 8;
/** A transient that lasts longer than this many seconds is left in the data. */
const LONGEST_HOLE = 4;
/** Holes may cover at most this share of the segment. */
const MOST_REMOVED_SHARE = 0.25;
/** The ends of a segment are where its window is below this. */
const END_WEIGHT = 0.1;

/** A segment in which glitches are looked for. */
export interface Searched {
  readonly segment: Segment;
  readonly noiseLevel: number;
  /** Spans that are removed whether or not they hold a glitch. */
  readonly holes: readonly Span[];
}

/**
 * Lines leak where the window begins and ends, and the more so the faster it rises. A transient
 * there must be that much louder to count.
 */
export function withoutLeakage(transients: readonly Transient[], data: Data): Transient[] {
  const ends = tapersOf(data, END_WEIGHT);
  const [rise] = tapersOf(data, 1);
  const rollOff = Math.min(FULL_ROLL_OFF, rise ? rise.end - rise.start : FULL_ROLL_OFF);
  const least = GLITCH_SNR * Math.sqrt(FULL_ROLL_OFF / rollOff);
  return transients.filter(
    ({ time, snr }) => snr > least || !ends.some((end) => overlaps(end, about(time, 0))),
  );
}

function search(
  { segment, noiseLevel, holes }: Searched,
  mergers: readonly number[],
  leastSnr: number,
): Transient[] {
  const found = transientsIn(segment, { noiseLevel, leastSnr, mergers, holes });
  return withoutLeakage(found, segment.data);
}

/** The part of a span that keeps clear of the mergers, on the side of its middle. */
export function clearOf<T extends Span>(span: T, mergers: readonly number[]): T {
  const middle = (span.start + span.end) / 2;
  const starts = mergers.filter((time) => time <= middle).map((time) => time + MERGER_CLEARANCE);
  const ends = mergers.filter((time) => time > middle).map((time) => time - MERGER_CLEARANCE);
  return { ...span, start: Math.max(span.start, ...starts), end: Math.min(span.end, ...ends) };
}

/** A merger other than the trigger's. */
export interface OtherMerger {
  readonly time: number;
  readonly snr: number;
  readonly detectors: readonly string[];
}

/** The transients of each detector, and the mergers among them: what two detectors see at once, or what chirps. */
export function findTransients(
  all: readonly Searched[],
  gps: number,
): { transients: Transient[][]; others: OtherMerger[] } {
  const filled = all.map((searched) => ({
    ...searched,
    segment: inpainted(searched.segment, searched.holes),
  }));
  const others: OtherMerger[] = [];
  for (;;) {
    const mergers = [gps, ...others.map(({ time }) => time)];
    const transients = filled.map((searched) => search(searched, mergers, GLITCH_SNR));
    const other = others.length < MOST_ROUNDS && otherMergerIn(filled, transients);
    if (!other) return { transients, others };
    others.push(other);
  }
}

/** Only each detector's loudest few are tried, since a merger's own track makes many. */
function otherMergerIn(
  all: readonly Searched[],
  transients: readonly Transient[][],
): OtherMerger | undefined {
  const candidates = all
    .flatMap(({ segment }, index) =>
      (transients[index] ?? []).slice(0, 3).map((transient) => ({ segment, transient })),
    )
    .sort((a, b) => b.transient.snr - a.transient.snr);
  for (const { segment, transient } of candidates) {
    const seeing = all.filter((_, index) =>
      transients[index]?.some(({ time }) => Math.abs(time - transient.time) <= COINCIDENCE),
    );
    const time = mergerOf(segment, transient) ?? (seeing.length > 1 ? transient.time : undefined);
    if (time !== undefined)
      return {
        time,
        snr: transient.snr,
        detectors: seeing.map((searched) => searched.segment.name),
      };
  }
  return undefined;
}

export interface Removal {
  /** Each with the span of its hole. */
  readonly removed: readonly Transient[];
  readonly left: readonly Transient[];
  /** The holes that were given, grown where power was left beside them. */
  readonly holes: readonly Span[];
}

/** Grows holes over the transients until none is left, since a loud one hides its own tail and its neighbours. */
export function holesFor(
  searched: Searched,
  first: readonly Transient[],
  mergers: readonly number[],
): Removal {
  const { segment } = searched;
  const removed = [] as Transient[];
  const left = [] as Transient[];
  const holes = [...searched.holes];
  const all = (): Span[] => joined([...holes, ...removed]);
  const take = (transient: Transient): boolean => {
    const hole = clearOf(widened(transient, PADDING), mergers);
    const grown = joined([...all(), hole]).map(({ start, end }) => end - start);
    const isTooMuch =
      hole.end - hole.start > LONGEST_HOLE ||
      grown.reduce((a, b) => a + b) >
        MOST_REMOVED_SHARE * segment.data.duration + secondsOf(searched.holes);
    if (isTooMuch || hole.end <= hole.start) {
      if (transient.snr > GLITCH_SNR && !left.some((kept) => overlaps(kept, transient)))
        left.push(transient);
      return false;
    }
    const before = secondsOf(all());
    if (!absorb(removed, hole) && !absorb(holes, hole)) removed.push(hole);
    return secondsOf(all()) > before;
  };
  let found = first;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const hasGrown = found.map(take).includes(true);
    if (!hasGrown && (round > 0 || holes.length === 0)) break;
    const filled = inpainted(segment, all());
    const rest = { segment: filled, holes: all(), noiseLevel: checkNoise(filled, all()).level };
    const isTail = (candidate: Transient): boolean =>
      all().some((hole) => overlaps(widened(hole, TAIL_SECONDS), candidate));
    found = search(rest, mergers, TAIL_SNR).filter(
      (candidate) => candidate.snr > GLITCH_SNR || isTail(candidate),
    );
  }
  return { removed: removed.toSorted((a, b) => a.start - b.start), left, holes };
}

const secondsOf = (spans: readonly Span[]): number =>
  spans.reduce((sum, { start, end }) => sum + end - start, 0);

/** Grows the first of `spans` that lies beside `hole` to cover it, and says whether there was one. */
function absorb<T extends Span>(spans: T[], hole: Span): boolean {
  const index = spans.findIndex((span) => overlaps(widened(span, TAIL_SECONDS), hole));
  const span = spans[index];
  if (span)
    spans[index] = {
      ...span,
      start: Math.min(span.start, hole.start),
      end: Math.max(span.end, hole.end),
    };
  return span !== undefined;
}

export function glitchInWords(
  name: string,
  { snr, time, frequency }: Transient,
  gps: number,
): string {
  return `${name} has a glitch of SNR ${roughly(snr)} near ${roughly(frequency)} Hz at ${atTime(time)}, ${fromTrigger(time, gps)}`;
}

export function removedWarning(name: string, glitch: Transient, gps: number): Warning {
  const message = `${glitchInWords(name, glitch, gps)}. It was removed, by inpainting ${overSpan(glitch)}. If it is the signal that you mean, correct gps; to keep it, set gate to false.`;
  return { code: "GLITCH_REMOVED", message };
}

export function keptWarning(name: string, glitch: Transient, gps: number): Warning {
  const message = `${glitchInWords(name, glitch, gps)}. It was not removed, so the result may describe it and not a source. Remove it with ${asGate(name, widened(glitch, PADDING))}, or leave ${name} out.`;
  return { code: "GLITCH_IN_DATA", message };
}

export function otherMergerWarning({ time, snr, detectors }: OtherMerger, gps: number): Warning {
  const sign = detectors.length > 1 ? "which they see at once" : "which chirps";
  const message = `There is a transient of SNR ${roughly(snr)} or more in ${detectors.join(" and ")} at ${atTime(time)}, ${fromTrigger(time, gps)}, ${sign} as a merger does. It was not removed. If it is the signal that you mean, give that time as gps; if not, gate it.`;
  return { code: "POSSIBLE_MERGER", message };
}
