/** The models that commands offer. */

import {
  ChirpwaveError,
  IMRPhenomT,
  IMRPhenomTHM,
  type Waveform,
  waveformPresets,
} from "../index.js";

const MODELS: Readonly<Record<string, new () => Waveform>> = {
  ...waveformPresets,
  IMRPhenomT,
  IMRPhenomTHM,
};

export const MODEL_NAMES = Object.keys(MODELS);

export function modelNamed(name: string): Waveform {
  const Model =
    MODELS[MODEL_NAMES.find((known) => known.toLowerCase() === name.toLowerCase()) ?? ""];
  if (Model) return new Model();
  const remedy = `Choose one of ${MODEL_NAMES.join(", ")}.`;
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `There is no model ${JSON.stringify(name)}.`,
    remedy,
    value: name,
  });
}

export function hasTides(model: Waveform): boolean {
  return "hasTides" in model && model.hasTides;
}
