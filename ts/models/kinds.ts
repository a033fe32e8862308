/**
 * What kind of waveform a likelihood or an injection was given. `kindOf` is the one place that tells
 * them apart, and it asks Rust about a built-in model.
 */

import { invalid } from "../arguments.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Params, Polarizations, Warning } from "../types.js";
import type { FrequencyDomainModel } from "../waveforms/model.js";
import type { Lineage, WaveformRecipe } from "../waveforms/recipes.js";
import { waveformModels } from "./list.js";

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
  readonly lineage: Lineage;
}

export type Waveform = FrequencyDomainModel | ConditionedWaveform | UserWaveform;

export interface WaveformKind {
  /** For messages. */
  readonly name: string;
  /**
   * What Rust and workers evaluate. A user's model has none, and neither has a subclass that
   * overrides the method which gives the strain.
   */
  readonly recipe: WaveformRecipe | undefined;
  /** The built-in model that it is or extends, which tells how long its signals last. */
  readonly base: (Wasm.ModelInfo & { readonly recipe: WaveformRecipe }) | undefined;
  /** Whether Rust evaluates it as one aligned (2,2) mode in the frequency domain. */
  readonly isDominantMode: boolean;
  readonly hasDerivatives: boolean;
  /** Whether `iota` only weighs its components, and so can be integrated together with the sky. */
  readonly separatesInclination: boolean;
  /** Whether it is known not to go as exp(2i `phase_c`). A user's model is tried instead. */
  readonly mixesPhases: boolean;
  /** Whether Rust evaluates it as several components, each of which has one order m, in the frequency domain. */
  readonly hasModesApart: boolean;
  /** Whether it can be evaluated only at multiples of one frequency. */
  readonly needsEvenGrid: boolean;
  /** Whether the source is outside the model's range of validity, and the like. */
  warnings(params: Params): Warning[];
}

const known = new WeakMap<WaveformRecipe, Wasm.ModelInfo>();

function infoOf(recipe: WaveformRecipe): Wasm.ModelInfo {
  const info = known.get(recipe) ?? wasm().modelInfo(recipe);
  known.set(recipe, info);
  return info;
}

export function kindOf(waveform: Waveform): WaveformKind {
  const model = "lineage" in waveform ? waveform : undefined;
  const { recipe, isOverridden = true } = model?.lineage ?? {};
  const base = recipe && { ...infoOf(recipe), recipe };
  const inRust = isOverridden ? undefined : base;
  return {
    name: model?.name ?? "a model of your own",
    recipe: inRust?.recipe,
    base,
    isDominantMode: inRust?.isDominantMode ?? false,
    hasDerivatives: inRust?.isFrequencyDomain ?? false,
    separatesInclination: inRust?.separatesInclination ?? false,
    mixesPhases: base?.separatesPhase === false,
    hasModesApart: inRust?.isFrequencyDomain === true && !inRust.isDominantMode,
    needsEvenGrid: base?.isFrequencyDomain === false,
    warnings: (params) => model?.warnings(params) ?? [],
  };
}

export function waveformOf(name: string, waveform: Waveform): Waveform {
  const given: Partial<UserWaveform & ConditionedWaveform> | undefined = waveform;
  if (typeof given?.evaluate === "function" || given?.lineage) return waveform;
  throw invalid(
    name,
    waveform,
    "a model such as new IMRPhenomD(), or an object with evaluate(frequencies, params)",
  );
}

/** Undefined for a user's model, which cannot travel to a worker. */
export const recipeOf = (waveform: Waveform): WaveformRecipe | undefined => kindOf(waveform).recipe;

export function rebuildWaveform({ name, options }: WaveformRecipe): Waveform {
  const Model: new (options: never) => Waveform = waveformModels[name];
  return new Model(options as never);
}
