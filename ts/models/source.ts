/**
 * The three kinds of waveform that a likelihood or an injection takes: a built-in model of the
 * dominant mode, which Rust evaluates in place; a built-in model of another kind, which supplies a
 * `SpectralSource`; and a user's object with an `evaluate` method.
 */

import { invalid } from "../arguments.js";
import { IMRPhenomTHM } from "../phenomt/model.js";
import { PostNewtonian } from "../pn/model.js";
import type { Params, Polarizations, Warning } from "../types.js";
import { FrequencyDomainModel } from "../waveforms/model.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import type { SpectralGrid, SpectralSource } from "../waveforms/spectrum.js";
import { waveformPresets } from "./presets.js";

/** A model of your own: h+ and hx in 1/Hz at the given frequencies, with the merger at t = 0. */
export interface UserWaveform {
  evaluate(frequencies: Float64Array, params: Params): Polarizations;
}

/** A built-in model that is not evaluated in the frequency domain. */
export interface ConditionedWaveform {
  readonly name: string;
  /** Whether it has modes with m other than 2, which rules out analytic marginalisation of the phase. */
  readonly hasHigherModes: boolean;
  warnings(params: Params): Warning[];
  /** @internal */
  readonly recipe: WaveformRecipe;
  /** @internal */
  spectralSource(grid: SpectralGrid): SpectralSource;
}

export type Waveform = FrequencyDomainModel | ConditionedWaveform | UserWaveform;

/** Every model that can travel to a worker, by its name. */
const BUILT_IN: Readonly<Record<string, new (options: never) => Waveform>> = {
  ...waveformPresets,
  IMRPhenomTHM,
  PostNewtonian,
};

export function waveformOf(name: string, waveform: Waveform): Waveform {
  const given: Partial<UserWaveform & ConditionedWaveform> | undefined = waveform;
  if (typeof (given?.evaluate ?? given?.spectralSource) === "function") return waveform;
  throw invalid(
    name,
    waveform,
    "a model such as new IMRPhenomD(), or an object with evaluate(frequencies, params)",
  );
}

/** The model, if Rust can stand in for it: a subclass with an `evaluate` of its own is a user's model. */
export function nativeModel(waveform: Waveform): FrequencyDomainModel | undefined {
  const isNative =
    waveform instanceof FrequencyDomainModel &&
    waveform.evaluate === FrequencyDomainModel.prototype.evaluate;
  return isNative ? waveform : undefined;
}

export function conditionedModel(waveform: Waveform): ConditionedWaveform | undefined {
  return "spectralSource" in waveform ? waveform : undefined;
}

/** Undefined for a user's model, which cannot travel. */
export function recipeOf(waveform: Waveform): WaveformRecipe | undefined {
  return (nativeModel(waveform) ?? conditionedModel(waveform))?.recipe;
}

export function rebuildWaveform({ name, options }: WaveformRecipe): Waveform {
  const Model = BUILT_IN[name];
  if (!Model) throw invalid("The model's name", name, `one of ${Object.keys(BUILT_IN).join(", ")}`);
  return new Model(options as never);
}

export function spectralSourceOf(waveform: Waveform, grid: SpectralGrid): SpectralSource {
  // A user's function gets a copy of the grid, which it can do no harm to.
  return (
    conditionedModel(waveform)?.spectralSource(grid) ?? {
      evaluate: (params) => (waveform as UserWaveform).evaluate(grid.frequencies.slice(), params),
      dispose: () => undefined,
    }
  );
}

export function evaluateOnce(
  waveform: Waveform,
  grid: SpectralGrid,
  params: Params,
): Polarizations {
  const source = spectralSourceOf(waveform, grid);
  try {
    return source.evaluate(params);
  } finally {
    source.dispose();
  }
}
