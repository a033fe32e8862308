/** The detectors against each other: a source shows in all that are sensitive enough, and a glitch in one. */

import type { Warning } from "../../index.js";
import { glitchInWords } from "./glitches.js";
import { MERGER_REACH, type Segment, type Transient, transientsIn } from "./segment.js";
import { atTime, roughly } from "./words.js";

/** What one detector makes of the best signal. */
export interface Response {
  /** Its data, with the signal in them. */
  readonly segment: Segment;
  /** The matched-filter SNR. */
  readonly snr: number;
  /** The SNR that this binary would have overhead. Only its ratio between detectors is used. */
  readonly sensitivity: number;
  /** A transient that the fit leaves at the merger. */
  readonly atMerger?: Transient | undefined;
}

/** A detector is alone if it holds this share of the network's squared SNR. */
const LONE_SHARE = 0.8;
/** Another detector is far more sensitive from this factor in amplitude. */
const FAR_MORE_SENSITIVE = 2;
/** The antenna patterns of the other detectors seldom give a source under this share of the amplitude in one. */
const LEAST_RESPONSE = 0.1;
/** Noise alone makes tiles of up to this SNR, so a detector may hide one that is weaker. */
const HIDDEN_SNR = 6;
/** A transient is a glitch if it is this many times louder than the other detectors allow. */
const GLITCH_CONTRAST = 3;

const combined = (responses: readonly Response[], key: "snr" | "sensitivity"): number =>
  Math.hypot(...responses.map((response) => response[key]));

/** A warning if nearly all the SNR is in one detector, although others are far more sensitive. */
export function loneDetectorWarnings(responses: readonly Response[]): Warning[] {
  const [loudest, ...others] = responses.toSorted((a, b) => b.snr - a.snr);
  if (!loudest) return [];
  const { snr, sensitivity, segment } = loudest;
  const better = others.filter((other) => other.sensitivity > FAR_MORE_SENSITIVE * sensitivity);
  if (better.length === 0 || snr ** 2 < LONE_SHARE * combined(responses, "snr") ** 2) return [];
  const expected = (snr * combined(better, "sensitivity")) / sensitivity;
  if (combined(better, "snr") > LEAST_RESPONSE * expected) return [];
  const parts = better.map(
    (other) =>
      `${other.segment.name} is ${roughly(other.sensitivity / sensitivity)} times as sensitive to it and has ${other.snr.toFixed(1)}`,
  );
  const message = `Only ${segment.name} sees this signal, with an SNR of ${snr.toFixed(1)}, although ${parts.join(", and ")}. Very few sources lie so that this happens, so it is more likely noise in ${segment.name}. Compare with a result without ${segment.name}.`;
  return [{ code: "SEEN_IN_ONE_DETECTOR", message }];
}

/** The SNR of the loudest tile at the merger, with the signal in the data. */
function loudestTile({ segment }: Response, gps: number): number {
  const search = { noiseLevel: 1, leastSnr: HIDDEN_SNR, mergers: [], holes: [] };
  const tile = transientsIn(segment, search).find(
    ({ time }) => Math.abs(time - gps) <= MERGER_REACH,
  );
  return tile?.snr ?? HIDDEN_SNR;
}

/** Whether a detector is so much louder at the merger than the others that no source explains it. */
function standsOut(response: Response, all: readonly Response[], gps: number): boolean {
  const allowed = all
    .filter((other) => other !== response)
    .map((other) => ({
      snr: loudestTile(other, gps),
      scale: Math.max(1, response.sensitivity / other.sensitivity),
    }));
  const own = loudestTile(response, gps);
  return (
    allowed.every(({ snr }) => own > GLITCH_CONTRAST * snr) &&
    allowed.some(({ snr, scale }) => own > GLITCH_CONTRAST * snr * scale)
  );
}

/**
 * A residual at the merger in only one detector is a glitch, unless the prior kept the fit from
 * matching the signal. A loud glitch itself drives the fit to the prior's edge, and into the other
 * detectors, so it is told by the data.
 */
export function mergerWarnings(
  responses: readonly Response[],
  gps: number,
  isHeldBack: boolean,
): Warning[] {
  const found = responses.flatMap((response) =>
    response.atMerger ? [{ ...response.atMerger, name: response.segment.name, response }] : [],
  );
  const [first] = found;
  if (!first) return [];
  const glitch =
    found.length === 1 && !isHeldBack
      ? first
      : found.find(({ response }) => standsOut(response, responses, gps));
  if (glitch) {
    const message = `${glitchInWords(glitch.name, glitch, gps)}, unless it is a signal that the model or the prior does not hold. It is too near the merger to be removed, so the result may be biased, or describe the glitch. Compare with a result without ${glitch.name}, or give strain from which it was subtracted.`;
    return [{ code: "GLITCH_AT_MERGER", message }];
  }
  const sizes = found.map(({ name, snr }) => `${roughly(snr)} in ${name}`).join(" and ");
  const doubt =
    found.length === 1 ? ` If none of that helps, it is a glitch in ${first.name}.` : "";
  const message = `The best signal leaves a transient at ${atTime(first.time)}, with an SNR of ${sizes}, so it does not describe what the detectors saw. Check gps, widen the prior, or try another model.${doubt}`;
  return [{ code: "POOR_FIT", message }];
}
