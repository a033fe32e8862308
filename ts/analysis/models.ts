/** The models that an analysis can be given by name. */

import { shown } from "../arguments.js";
import {
  ChirpwaveError,
  type FrequencyDomainModel,
  type IMRPhenomTHM,
  type Waveform,
  waveformModels,
} from "../index.js";
import { kindOf } from "../models/kinds.js";
import type { MultimodeModel } from "../waveforms/multimode.js";

export type Model = FrequencyDomainModel | MultimodeModel | IMRPhenomTHM;

/** PostNewtonian has no spins, and is too rough a model to estimate parameters with. */
const { PostNewtonian: _, ...ACCURATE } = waveformModels;

const MODELS: Readonly<
  Record<string, new (options?: { readonly fRef?: number | undefined }) => Model>
> = Object.freeze(ACCURATE);

/** The classes, by the names that an analysis's `model` takes. */
export const analysisModels: Readonly<Record<string, new () => Model>> = MODELS;

export function modelNamed(name: string, fRef?: number): Model {
  const names = Object.keys(analysisModels);
  const known = names.find(
    (candidate) => typeof name === "string" && candidate.toLowerCase() === name.toLowerCase(),
  );
  const Chosen = MODELS[known ?? ""];
  if (Chosen) return new Chosen({ fRef });
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `There is no model ${shown(name)}.`,
    remedy: `Choose one of ${names.join(", ")}.`,
    value: name,
  });
}

export function hasTides(model: Waveform): boolean {
  return kindOf(model).base?.hasTides ?? false;
}
