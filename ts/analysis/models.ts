/** The models that an analysis can be given by name. */

import { shown } from "../arguments.js";
import {
  ChirpwaveError,
  type FrequencyDomainModel,
  IMRPhenomT,
  IMRPhenomTHM,
  type Waveform,
  waveformPresets,
} from "../index.js";

type Model = FrequencyDomainModel | IMRPhenomTHM;

/** The classes, by the names that an analysis's `model` takes. */
export const analysisModels: Readonly<Record<string, new () => Model>> = Object.freeze({
  ...waveformPresets,
  IMRPhenomT,
  IMRPhenomTHM,
});

export function modelNamed(name: string): Model {
  const names = Object.keys(analysisModels);
  const known = names.find(
    (own) => typeof name === "string" && own.toLowerCase() === name.toLowerCase(),
  );
  const Chosen = analysisModels[known ?? ""];
  if (Chosen) return new Chosen();
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `There is no model ${shown(name)}.`,
    remedy: `Choose one of ${names.join(", ")}.`,
    value: name,
  });
}

export function hasTides(model: Waveform): boolean {
  return "hasTides" in model && model.hasTides;
}
