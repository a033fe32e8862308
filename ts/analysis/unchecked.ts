/** The segments, the PSDs and the band of version 0.1.0, with which its checkpoints and campaigns go on. */

import { ChirpwaveError, type Data, type Detector, type Span, type Warning } from "../index.js";
import { overlaps } from "./checks/segment.js";
import { type Conditioned, conditioned } from "./conditioning.js";
import { wantedBand } from "./frequencies.js";
import { estimatePsd, roughPsdWarnings, stretchAbout } from "./noise.js";
import { qualityWarnings } from "./quality.js";
import { rollOffOf, segmentsOf } from "./segment.js";
import { analysisDuration, DEFAULT_F_MIN, type Request } from "./settings.js";

/** Zeros for this many seconds count as a gap, where the PSD is estimated. */
const SILENCE = 0.05;

function silences({ td, startTime, deltaT }: Data): Span[] {
  const spans: Span[] = [];
  for (let first = td.indexOf(0), end = 0; first >= 0; first = td.indexOf(0, end)) {
    for (end = first; td[end] === 0; ) end++;
    if ((end - first) * deltaT >= SILENCE)
      spans.push({ start: startTime + first * deltaT, end: startTime + end * deltaT });
  }
  return spans;
}

function weighed(detector: Detector, segment: Data, gps: number, warnings: Warning[]): Detector {
  const { name } = detector;
  const whole = detector.data as Data;
  const rollOff = rollOffOf(segment, gps);
  const data = segment.withTukeyWindow({ rollOff });
  warnings.push(...qualityWarnings(data));
  if (detector.psd) return detector.with({ data });
  const silent = silences(whole);
  const inside = silent.find((span) =>
    overlaps(span, { start: data.startTime, end: data.endTime }),
  );
  if (inside)
    throw new ChirpwaveError("INVALID_DATA", {
      problem: `${name}'s data are exactly zero from GPS ${inside.start} to ${inside.end}, which the defaults of 0.1.0 cannot analyse.`,
      remedy: "Start a new run, without those defaults.",
      value: inside,
    });
  const stretch = stretchAbout(whole, data, silent);
  warnings.push(...roughPsdWarnings(name, stretch));
  return detector.with({
    data,
    psd: estimatePsd(name, stretch, { duration: data.duration, rollOff }),
  });
}

/**
 * Conditions the data as 0.1.0 did. The checks still run, and a warning says what they would have
 * changed.
 */
export function unchecked(given: readonly Detector[], request: Request): Conditioned {
  const { gps, settings } = request;
  const warnings: Warning[] = [];
  const gaps = given.flatMap(({ data, psd }) => (psd ? [] : silences(data as Data)));
  const length = { duration: analysisDuration(settings), isAsked: settings.duration !== undefined };
  const segments = segmentsOf(given, gps, length, { gaps }, warnings);
  const detectors = given.map((detector, index) =>
    weighed(detector, segments[index] as Data, gps, warnings),
  );
  let reasons: readonly string[];
  try {
    const checked = conditioned(given, request);
    if (!checked.screening.hasChanged && gaps.length === 0) return checked;
    const said = new Set(warnings.map(({ message }) => message));
    const lowPasses = Object.values(checked.screening.detectors).flatMap(
      ({ lowPass }) => lowPass?.warning ?? [],
    );
    reasons = [...checked.warnings, ...lowPasses]
      .map(({ message }) => message)
      .filter((reason) => !said.has(reason));
  } catch (error) {
    if (!(error instanceof ChirpwaveError)) throw error;
    reasons = [error.message];
  }
  const message = `This run keeps the band and the conditioning of version 0.1.0, which did not check the data, so its result may be wrong. A new run would say: ${reasons.join(" ")}`;
  return {
    detectors,
    fMin: settings.fMin ?? DEFAULT_F_MIN,
    fMax: Object.fromEntries(
      given.map((detector) => [detector.name, wantedBand(detector, request)[1]]),
    ),
    removed: [],
    screening: { hasChanged: false, detectors: {} },
    warnings: [...warnings, ...(reasons.length > 0 ? [{ code: "OLD_DEFAULTS", message }] : [])],
  };
}
