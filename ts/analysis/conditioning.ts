/**
 * From each detector's strain to the segment, the PSD and the band that the likelihood gets. The
 * checks in checks/ are made on the way, and only data that fail one are changed.
 */

import type { Data, Detector, Span, Warning } from "../index.js";
import {
  clearOf,
  findTransients,
  GLITCH_SNR,
  holesFor,
  keptWarning,
  MERGER_CLEARANCE,
  otherMergerWarning,
  removedWarning,
} from "./checks/glitches.js";
import { inpainted, joined, type RemovedSpan } from "./checks/holes.js";
import { leakageWarnings, withoutSlowPart } from "./checks/leakage.js";
import { checkNoise } from "./checks/levels.js";
import { outagesBeside, withOutagesSettled } from "./checks/outages.js";
import {
  type Recording,
  recordingOf,
  seeingMerger,
  withSilentOnesBlind,
} from "./checks/recording.js";
import {
  about,
  isCheckable,
  overlaps,
  quietSpansIn,
  type Segment,
  type Transient,
  tapersOf,
  transientsIn,
  widened,
} from "./checks/segment.js";
import { notchWarnings, scaleWarnings, withoutNotches } from "./checks/spectrum.js";
import { asGate, fromTrigger, overSpan } from "./checks/words.js";
import { type BandChoice, chooseBand, type LowPass, wantedBand } from "./frequencies.js";
import { gatesOf } from "./gates.js";
import { estimatePsd, roughPsdWarnings, stretchAbout } from "./noise.js";
import { qualityWarnings } from "./quality.js";
import { AFTER, FULL_ROLL_OFF, placed, rollOffOf, segmentsOf, sharedSpanOf } from "./segment.js";
import { analysisDuration, type Request } from "./settings.js";

/** What the checks before a fit hand on to those after it. */
export interface Screening {
  /** Whether a check has changed the data, the detectors or the band. */
  readonly hasChanged: boolean;
  readonly detectors: Readonly<Record<string, DetectorScreening>>;
}

export interface DetectorScreening {
  readonly hasNoise: boolean;
  /** The segment before any span was removed. */
  readonly recorded: Data;
  /** Faults that are still in the data, and have been warned of. */
  readonly named: readonly Span[];
  readonly lowPass: LowPass | undefined;
}

export interface Conditioned {
  readonly detectors: readonly Detector[];
  readonly fMin: number;
  readonly fMax: Readonly<Record<string, number>>;
  readonly removed: readonly RemovedSpan[];
  readonly screening: Screening;
  readonly warnings: readonly Warning[];
}

/** A gate is tapered on both sides, by default for this many seconds. */
const GATE_TAPER = 0.25;
/** Glitches are looked for below this frequency in the strain that only the PSD comes from. */
const STRETCH_F_MAX = 512;

/** One detector's data after the segment is chosen, and before glitches are removed. */
interface Draft extends Pick<Recording, "detector" | "blind" | "gates"> {
  readonly hasNoise: boolean;
  readonly isChecked: boolean;
  /** The strain that its PSD is estimated from, unless it has one. */
  readonly stretch: Data | undefined;
  readonly segment: Segment;
  /** Zeros and other silence, with their tapers. */
  readonly silences: readonly Span[];
  readonly noiseLevel: number;
  readonly warnings: readonly Warning[];
}

const spanOf = ({ startTime, endTime }: Data): Span => ({ start: startTime, end: endTime });

const clipped = ({ start, end }: Span, { startTime, endTime }: Data): Span => ({
  start: Math.max(start, startTime),
  end: Math.min(end, endTime),
});

const covers = (outer: Span, inner: Span): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

/** A detector's segment with its PSD, which is estimated if there is a stretch for that. */
function weighed(
  detector: Detector,
  stretch: Data | undefined,
  data: Data,
  band: readonly [number, number],
  gps: number,
  avoided: readonly Span[],
): { segment: Segment; warnings: Warning[] } {
  const { name } = detector;
  const [fMin, fMax] = band;
  if (!stretch)
    return {
      segment: { name, data, psd: detector.psd as Segment["psd"], fMin, fMax },
      warnings: [],
    };
  const estimate = estimatePsd(
    name,
    stretch,
    { duration: data.duration, rollOff: rollOffOf(data, gps) },
    avoided,
  );
  const { psd, notches } = withoutNotches(estimate, fMin, fMax);
  return { segment: { name, data, psd, fMin, fMax }, warnings: notchWarnings(name, notches) };
}

/** The segment, filtered if its window leaks, and the spans in which it is silent. */
function draftOf(
  recording: Recording,
  cropped: Data,
  band: readonly [number, number],
  gps: number,
): Draft {
  const { detector, strain, hasNoise, gates } = recording;
  const data = cropped.withTukeyWindow({ rollOff: rollOffOf(cropped, gps) });
  const zeros = recording.zeros.map((span) => clearOf(widened(span, GATE_TAPER), [gps]));
  const avoided = [...zeros, ...gates];
  const outages = outagesBeside(recording, spanOf(data));
  let stretch = detector.psd ? undefined : stretchAbout(strain, data, outages);
  let { segment } = weighed(detector, stretch, data, band, gps, avoided);
  const warnings = [
    ...qualityWarnings(data),
    ...(stretch ? roughPsdWarnings(detector.name, stretch) : []),
  ];
  const isChecked = hasNoise && isCheckable(segment);
  const common = { detector, gates, hasNoise, isChecked };
  if (!isChecked)
    return { ...common, stretch, segment, silences: [], noiseLevel: 1, blind: undefined, warnings };

  const leakage = leakageWarnings(segment);
  if (leakage.length > 0) {
    stretch &&= withoutSlowPart(stretch, segment.fMin);
    const filtered =
      stretch?.crop(data.startTime, data.endTime) ?? withoutSlowPart(data, segment.fMin);
    ({ segment } = weighed(detector, stretch, data.withSamples(filtered.td), band, gps, avoided));
  }
  const noiseLevel = checkNoise(segment, avoided).level;
  // A loud glitch rings through the whole segment, beside which ordinary noise would seem quiet.
  const quiet = quietSpansIn(segment, Math.min(1, noiseLevel), avoided);
  return {
    ...common,
    stretch,
    segment,
    silences: joined([...zeros, ...quiet.map((span) => clearOf(widened(span, GATE_TAPER), [gps]))]),
    noiseLevel,
    blind: quiet.find((span) => overlaps(span, about(gps, MERGER_CLEARANCE))),
    warnings: [...warnings, ...leakage],
  };
}

/** The glitches that lie outside the segment, but inside the stretch that the PSD comes from. */
function glitchesAround(
  { stretch, segment, silences, gates }: Draft,
  mergers: readonly number[],
): Span[] {
  if (!stretch || stretch.duration < segment.data.duration + 2 * FULL_ROLL_OFF) return [];
  const data = stretch.withTukeyWindow({ rollOff: FULL_ROLL_OFF });
  const fMax = Math.min(segment.fMax, Math.max(STRETCH_F_MAX, 4 * segment.fMin));
  const search = { noiseLevel: 1, leastSnr: GLITCH_SNR, mergers, holes: [...silences, ...gates] };
  const passedOver = [...tapersOf(data), widened(spanOf(segment.data), -FULL_ROLL_OFF)];
  return transientsIn({ ...segment, data, fMax }, search).filter(
    ({ time }) => !passedOver.some((span) => overlaps(span, about(time, 0))),
  );
}

function silenceWarning(name: string, span: Span, gps: number, isRemoved: boolean): Warning {
  const fate = isRemoved
    ? "That span was inpainted, so its edges do no harm. For all of the signal, give the strain as it was recorded."
    : `It was not removed, and its edges may ring like a glitch. Remove it with ${asGate(name, span)}, or give the strain as it was recorded.`;
  const message = `${name}'s strain is zero or gated from about ${overSpan(span)}, ${fromTrigger((span.start + span.end) / 2, gps)}. ${fate}`;
  return { code: "ZEROED_DATA", message };
}

interface Finished {
  readonly detector: Detector;
  readonly removed: readonly RemovedSpan[];
  readonly screening: Omit<DetectorScreening, "lowPass">;
  readonly hasChanged: boolean;
  readonly warnings: readonly Warning[];
}

/** Removes a draft's glitches, silences and gates, with a PSD that misses them all. */
function finished(
  draft: Draft,
  transients: readonly Transient[],
  mergers: readonly number[],
  { gps, settings }: Request,
): Finished {
  const { detector, stretch, hasNoise, isChecked, noiseLevel } = draft;
  const { name, data, fMin, fMax } = draft.segment;
  const removes = settings.gate !== false;
  const inside = (spans: readonly Span[]): Span[] =>
    spans.filter((span) => overlaps(span, spanOf(data)));
  const [gates, silences] = [inside(draft.gates), inside(draft.silences)];
  const searched = { segment: draft.segment, noiseLevel, holes: [...gates, ...silences] };
  const found =
    removes && isChecked
      ? holesFor(searched, transients, mergers)
      : { removed: [], left: transients, holes: searched.holes };
  const labelled = (cause: RemovedSpan["cause"], spans: readonly Span[]): RemovedSpan[] =>
    spans.map((span) => ({ detector: name, cause, ...clipped(span, data) }));
  const removed = removes
    ? [
        ...labelled("gate", found.holes.slice(0, gates.length)),
        ...labelled("zeros", found.holes.slice(gates.length)),
        ...labelled("glitch", found.removed),
      ]
    : [];
  const named = [
    ...found.left,
    ...(removes ? [] : silences),
    ...mergers.slice(1).map((time) => about(time, 1)),
  ];
  const around = isChecked ? glitchesAround(draft, mergers) : [];
  const avoided = [...draft.gates, ...draft.silences, ...removed, ...found.left, ...around];
  const final = weighed(detector, stretch, data, [fMin, fMax], gps, avoided);
  const segment = inpainted(final.segment, removed);
  const ungated = silences
    .filter((span) => !gates.some((gate) => covers(widened(gate, 2 * GATE_TAPER), span)))
    .map((span) => clipped(span, data));
  return {
    detector: detector.with({ data: segment.data, psd: segment.psd }),
    removed,
    screening: { hasNoise, recorded: data, named },
    hasChanged:
      removed.length > 0 ||
      (stretch !== undefined && avoided.length + final.warnings.length > 0) ||
      draft.warnings.some(({ code }) => code === "WINDOW_LEAKAGE"),
    warnings: [
      ...draft.warnings,
      ...final.warnings,
      ...(stretch ? scaleWarnings(name, segment.psd, fMin, fMax) : []),
      ...ungated.map((span) => silenceWarning(name, span, gps, removes)),
      ...found.removed.map((glitch) =>
        removedWarning(name, { ...glitch, ...clipped(glitch, data) }, gps),
      ),
      ...found.left.map((glitch) => keptWarning(name, glitch, gps)),
      ...(isChecked ? checkNoise(segment, [...removed, ...named]).warnings : []),
    ],
  };
}

export function conditioned(given: readonly Detector[], request: Request): Conditioned {
  const { gps, settings } = request;
  const duration = analysisDuration(settings);
  const warnings = [] as Warning[];
  sharedSpanOf(given, gps);
  const gates = gatesOf(settings, given);
  const all = given.map((detector) =>
    recordingOf(detector, gps, wantedBand(detector, request), gates[detector.name] ?? []),
  );
  const seeing = seeingMerger(
    withSilentOnesBlind(all, { start: gps - duration, end: gps + AFTER }),
    gps,
    warnings,
  );
  const shared = sharedSpanOf(
    seeing.map(({ detector }) => detector),
    gps,
  );
  const settled = withOutagesSettled(seeing, placed(shared, gps, duration), gps);
  const recordings = seeingMerger(settled, gps, warnings);
  const outages = recordings.flatMap((recording) => recording.outages);
  const length = { duration, isAsked: settings.duration !== undefined };
  const segments = segmentsOf(
    recordings.map(({ detector }) => detector),
    gps,
    length,
    { outages },
    warnings,
  );
  const band: BandChoice = chooseBand(recordings, segments, request);
  const drafts = seeingMerger(
    recordings.map((recording, index) =>
      draftOf(
        recording,
        segments[index] as Data,
        [band.fMin, band.fMax[recording.detector.name] as number],
        gps,
      ),
    ),
    gps,
    warnings,
  );
  const checked = drafts.filter(({ isChecked }) => isChecked);
  const { transients, others } = findTransients(
    checked.map(({ segment, noiseLevel, gates, silences }) => ({
      segment,
      noiseLevel,
      holes: [...gates, ...silences],
    })),
    gps,
  );
  const mergers = [gps, ...others.map(({ time }) => time)];
  const results = drafts.map((draft) =>
    finished(draft, transients[checked.indexOf(draft)] ?? [], mergers, request),
  );
  const byName = <T>(value: (result: Finished, name: string) => T): Record<string, T> =>
    Object.fromEntries(
      results.map((result) => [result.detector.name, value(result, result.detector.name)]),
    );
  const hasChanged =
    results.length < given.length ||
    outages.length > 0 ||
    band.isNarrowed ||
    results.some((result) => result.hasChanged);
  return {
    detectors: results.map(({ detector }) => detector),
    fMin: band.fMin,
    fMax: byName((_, name) => band.fMax[name] as number),
    removed: results.flatMap(({ removed }) => removed),
    screening: {
      hasChanged,
      detectors: byName(({ screening }, name) => ({ ...screening, lowPass: band.lowPasses[name] })),
    },
    warnings: [
      ...warnings,
      ...band.warnings,
      ...results.flatMap((result) => result.warnings),
      ...others.map((merger) => otherMergerWarning(merger, gps)),
    ],
  };
}
