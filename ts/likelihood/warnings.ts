/** Set-ups that evaluate without a fault, and give a biased result. */

import { finite, record } from "../arguments.js";
import type { Detector } from "../detectors/detector.js";
import { kindOf, recipeOf } from "../models/kinds.js";
import { vocabulary } from "../parameters/rows.js";
import { namesWithRole } from "../parameters/vocabulary.js";
import type { Wasm } from "../runtime/wasm.js";
import type { Params, Warning } from "../types.js";
import { longestDuration, withTiming } from "../waveforms/timing.js";
import { earlyShare } from "./early-modes.js";
import { type Design, isBinnedByMode } from "./engine.js";
import { hasFunctions } from "./fixed.js";
import { type DetectorRecipe, type NetworkRecipe, observationsOf } from "./network.js";

export function taperWarnings(detectors: readonly Detector[], triggerTime: number): Warning[] {
  return detectors.flatMap((detector) => {
    const { data } = observationsOf(detector);
    const index = Math.min(
      data.length - 1,
      Math.max(0, Math.round((triggerTime - data.startTime) / data.deltaT)),
    );
    const weight = data.window[index] as number;
    const message = `The merger lies in the taper of ${detector.name}'s window, where the signal is scaled by ${weight.toFixed(2)}. Use a shorter roll-off, or more data after the merger.`;
    return weight < 0.99 ? [{ code: "TRIGGER_IN_TAPER", message }] : [];
  });
}

/** Higher modes may begin before the segment if they have less than this share of the squared SNR there. */
const NEGLIGIBLE_SHARE = 1e-3;

/** The first detector whose segment the signal does not fit into. The mode of greatest m lasts longest. */
function durationWarnings(
  timing: Wasm.SignalTiming,
  { detectors, deltaF }: NetworkRecipe,
  t_c: number,
  shareBefore: ((detector: DetectorRecipe, room: number) => number) | undefined,
): Warning[] {
  const order = timing.highestOrder();
  const subject = order > 2 ? `the signal's modes of m = ${order} last` : "the signal lasts";
  for (const detector of detectors) {
    const fMin = detector.firstBin * deltaF;
    const [length, room] = [longestDuration(timing, fMin), detector.lead + t_c];
    if (!(length > room)) continue;
    const share = timing.chirpTime(fMin) > room ? undefined : shareBefore?.(detector, room);
    if (share !== undefined && share < NEGLIGIBLE_SHARE) continue;
    const loss = share
      ? ` About ${(100 * share).toPrecision(2)}% of the squared SNR lies before the segment.`
      : "";
    const message = `From ${+fMin.toPrecision(4)} Hz ${subject} ${length.toPrecision(3)} s, which is longer than the ${room.toPrecision(3)} s of the segment before its merger.${loss} Raise fMin, or use more data.`;
    return [{ code: "SIGNAL_LONGER_THAN_DATA", message }];
  }
  return [];
}

export function signalWarnings({ waveform, network }: Design, params: Params): Warning[] {
  const { base, warnings } = kindOf(waveform);
  const { t_c = 0 } = record("params", params);
  const time = finite("t_c", t_c);
  if (!base) return [];
  const shareBefore = base.isFrequencyDomain
    ? (detector: DetectorRecipe, room: number) =>
        earlyShare(base, params, detector, network.deltaF, room)
    : undefined;
  return [
    ...withTiming(base.recipe, params, (timing) =>
      durationWarnings(timing, network, time, shareBefore),
    ),
    ...warnings(params),
  ];
}

/** Relative binning takes a signal over its reference to be smooth, as it is for a single mode. */
export function binningWarnings({ waveform, heterodyne }: Design): Warning[] {
  if (!heterodyne || isBinnedByMode({ waveform, heterodyne })) return [];
  const models = [waveform, heterodyne.waveform];
  const beats = models.some((model) => kindOf(model).mixesPhases);
  if (!beats && models.every(recipeOf)) return [];
  const message = `The bins assume one dominant mode, so the tolerance is not guaranteed with ${beats ? "higher modes or precession that are not binned mode by mode" : "a model of your own"}. Check errors() on sources near the peak, and if they are too large lower tolerance or raise nBins.`;
  return [{ code: "TOLERANCE_NOT_GUARANTEED", message }];
}

/** A built-in model ignores names that it does not know, which are then likely to be slips. */
export function unusedWarnings(
  { waveform, fixed }: Design,
  names: readonly string[],
  owner: string,
): Warning[] {
  const ignored = kindOf(waveform).base?.spins === "precessing" ? [] : namesWithRole("spinAngle");
  const unknown = names.filter((name) => !vocabulary().includes(name) || ignored.includes(name));
  if (unknown.length === 0 || hasFunctions(fixed) || !recipeOf(waveform)) return [];
  return [
    {
      code: "UNUSED_PARAMETER",
      message: `${owner} has ${unknown.join(", ")}, on which the likelihood does not depend. Check the spelling.`,
    },
  ];
}
