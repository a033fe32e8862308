/** Set-ups that evaluate without a fault, and give a biased result. */

import { finite, record } from "../arguments.js";
import type { Detector } from "../detectors/detector.js";
import { IMRPhenomD } from "../models/presets.js";
import { conditionedModel, recipeOf } from "../models/source.js";
import { vocabulary } from "../parameters/rows.js";
import type { Params, Warning } from "../types.js";
import { FrequencyDomainModel } from "../waveforms/model.js";
import type { Design } from "./engine.js";
import { hasFunctions } from "./fixed.js";
import { observationsOf } from "./network.js";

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

export function signalWarnings({ waveform, network }: Design, params: Params): Warning[] {
  const own = waveform instanceof FrequencyDomainModel ? waveform : undefined;
  const clock = own ?? (conditionedModel(waveform) && new IMRPhenomD());
  const { t_c = 0 } = record("params", params);
  const lengths = network.stations.map(({ firstBin, lead }) => {
    const fMin = firstBin * network.deltaF;
    return { fMin, room: lead + finite("t_c", t_c), length: clock?.chirpTime(fMin, params) ?? 0 };
  });
  const tooLong = lengths.filter(({ length, room }) => length > room).slice(0, 1);
  return [
    ...tooLong.map(({ fMin, length, room }) => ({
      code: "SIGNAL_LONGER_THAN_DATA",
      message: `From ${+fMin.toPrecision(4)} Hz the signal lasts ${length.toPrecision(3)} s, which is longer than the ${room.toPrecision(3)} s of the segment before its merger. Raise fMin, or use more data.`,
    })),
    ...((own ?? conditionedModel(waveform))?.warnings(params) ?? []),
  ];
}

/** Relative binning takes a signal over its reference to be smooth, as it is for a single mode. */
export function binningWarnings({ waveform, heterodyne }: Design): Warning[] {
  if (!heterodyne) return [];
  const models = [waveform, heterodyne.waveform];
  const beats = models.some((model) => conditionedModel(model)?.hasHigherModes);
  if (!beats && models.every(recipeOf)) return [];
  const message = `The bins assume one dominant mode, so the tolerance is not guaranteed with ${beats ? "higher modes" : "a model of your own"}. Check errors() on sources near the peak, and if they are too large lower tolerance or raise nBins.`;
  return [{ code: "TOLERANCE_NOT_GUARANTEED", message }];
}

/** A built-in model ignores names that it does not know, which are then likely to be slips. */
export function unusedWarnings(
  { waveform, fixed }: Design,
  names: readonly string[],
  owner: string,
): Warning[] {
  const unknown = names.filter((name) => !vocabulary().includes(name));
  if (unknown.length === 0 || hasFunctions(fixed) || !recipeOf(waveform)) return [];
  return [
    {
      code: "UNUSED_PARAMETER",
      message: `${owner} has ${unknown.join(", ")}, on which the likelihood does not depend. Check the spelling.`,
    },
  ];
}
