/** What can be told of a detector's strain before a segment is chosen: whether it has noise, and where it has none. */

import {
  ChirpwaveError,
  type Data,
  type Detector,
  gate,
  type Span,
  type Warning,
} from "../../index.js";
import { AFTER, betweenGaps } from "../segment.js";
import { MERGER_CLEARANCE } from "./glitches.js";
import { isNoiseless } from "./levels.js";
import { about, isCheckable, overlaps } from "./segment.js";
import { overSpan } from "./words.js";
import { constantSpans, isGate, touchesEnd } from "./zeros.js";

export interface Recording {
  /** With zeros for any NaN inside its gates. */
  readonly detector: Detector;
  readonly strain: Data;
  /** False for a simulated signal alone, whose zeros are no fault and which is not checked further. */
  readonly hasNoise: boolean;
  /** Constant spans that are to be inpainted. */
  readonly zeros: readonly Span[];
  /** The other constant spans, which a segment must avoid. */
  readonly outages: readonly Span[];
  /** The gates that the settings give. */
  readonly gates: readonly Span[];
  /** A span without data, over the merger or near it, for which the detector is left out. */
  readonly blind: Span | undefined;
}

/** Whether there is noise is judged from at most this many seconds before the trigger. */
const JUDGED_SECONDS = 14;

function hasNoiseAbout(
  detector: Detector,
  strain: Data,
  constant: readonly Span[],
  gps: number,
  [fMin, fMax]: readonly [number, number],
): boolean {
  const { name, psd } = detector;
  if (!psd) return true;
  const wanted = {
    start: Math.max(strain.startTime, gps - JUDGED_SECONDS),
    end: Math.min(strain.endTime, gps + AFTER),
  };
  const { start, end } = betweenGaps(wanted, about(gps, 0), strain.gaps);
  if (end - start < 16 * strain.deltaT) return true;
  const data = strain
    .crop(start, end)
    .withTukeyWindow({ rollOff: Math.min(0.4, (end - start) / 10) });
  const segment = { name, data, psd, fMin, fMax };
  return !(isCheckable(segment) && isNoiseless(segment, constant, gps));
}

export function recordingOf(
  given: Detector,
  gps: number,
  band: readonly [number, number],
  gates: readonly Span[],
): Recording {
  const recorded = given.data as Data;
  const covered = recorded.gaps.filter((gap) =>
    gates.some(({ start, end }) => start <= gap.start && gap.end <= end),
  );
  const strain = covered.length > 0 ? gate(recorded, covered, { taper: 0 }) : recorded;
  const detector = given.with({ data: strain });
  const constant = constantSpans(strain);
  const hasNoise = hasNoiseAbout(detector, strain, constant, gps, band);
  const inner = constant.filter((span) => !touchesEnd(span, strain));
  const merger = about(gps, MERGER_CLEARANCE);
  const blind = [
    ...gates.filter((span) => overlaps(span, about(gps, 0))),
    ...(hasNoise
      ? constant.filter((span) => overlaps(span, merger))
      : inner.filter((span) => overlaps(span, about(gps, 0)))),
  ][0];
  const zeros = hasNoise ? inner.filter(isGate) : [];
  const outages = hasNoise ? constant.filter((span) => !zeros.includes(span)) : [];
  return { detector, strain, hasNoise, zeros, outages, gates, blind };
}

/**
 * Marks a noiseless detector whose segment is constant as having no data, unless that is so of
 * every detector.
 */
export function withSilentOnesBlind(recordings: readonly Recording[], segment: Span): Recording[] {
  const isSilent = ({ strain }: Recording): boolean => {
    const { startTime, endTime } = strain;
    const { td } = strain.crop(Math.max(startTime, segment.start), Math.min(endTime, segment.end));
    return td.every((value) => value === td[0]);
  };
  const silent = recordings.filter((recording) => !recording.hasNoise && isSilent(recording));
  return recordings.map((recording) =>
    silent.includes(recording) && silent.length < recordings.length
      ? {
          ...recording,
          blind: { start: recording.strain.startTime, end: recording.strain.endTime },
        }
      : recording,
  );
}

interface Observer {
  readonly detector: Detector;
  readonly blind: Span | undefined;
}

/**
 * The detectors that have data at the merger. A likelihood would take the zeros of any other as
 * evidence that the source lies in a null of its antenna pattern.
 */
export function seeingMerger<T extends Observer>(
  all: readonly T[],
  gps: number,
  warnings: Warning[],
): T[] {
  const placeOf = (span: Span): string =>
    overlaps(span, about(gps, MERGER_CLEARANCE))
      ? "where the merger is"
      : "which is too long to inpaint, and too near the merger to avoid";
  const seeing = all.filter(({ blind }) => !blind);
  const faults = all.flatMap(({ detector, blind }) =>
    blind
      ? [
          `${detector.name}'s strain is zero, silent or gated from ${overSpan(blind)}, ${placeOf(blind)}`,
        ]
      : [],
  );
  if (seeing.length === 0)
    throw new ChirpwaveError("INVALID_DATA", {
      problem: `${faults.join(". ")}.`,
      remedy: "Check the GPS time, or give strain that has the merger.",
    });
  const rest = seeing.map(({ detector }) => detector.name).join(", ");
  for (const fault of faults) {
    const message = `${fault}. It is left out, and the result is that of ${rest} alone. If it did record that time, give that strain.`;
    warnings.push({ code: "DETECTOR_LEFT_OUT", message });
  }
  return seeing;
}
