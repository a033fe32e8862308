/** A time-domain model in the frequency domain, as a likelihood needs it. */

import { frequencyOf, knownOptions, withinLimit } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import type { Params, Polarizations } from "../types.js";
import { WaveformPlan } from "./plan.js";
import type { WaveformRecipe } from "./recipes.js";

const HIGHEST_BIN = 2 ** 23;

/** The multiples of `deltaF` from `fMin` to `fMax`, both included, all in Hz. */
export interface SpectrumOptions {
  readonly fMin: number;
  readonly fMax: number;
  readonly deltaF: number;
}

export interface Spectrum extends Polarizations {
  frequencies: Float64Array;
}

interface Band {
  readonly spacing: number;
  readonly first: number;
  readonly count: number;
}

export function bandOf(options: SpectrumOptions): Band {
  const names = ["fMin", "fMax", "deltaF"] as const;
  knownOptions("spectrum", options, names);
  const checked = (name: keyof SpectrumOptions): number => frequencyOf(name, options[name]);
  const [fMin, fMax, spacing] = [checked("fMin"), checked("fMax"), checked("deltaF")];
  const first = Math.ceil((fMin / spacing) * (1 - 1e-12));
  const last = Math.floor((fMax / spacing) * (1 + 1e-12));
  withinLimit("fMax over deltaF", last, HIGHEST_BIN, "Lower fMax or raise deltaF.");
  if (last >= first) return { spacing, first, count: last - first + 1 };
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `No multiple of deltaF = ${spacing} Hz lies from fMin = ${fMin} Hz to fMax = ${fMax} Hz.`,
    remedy: "Widen the band.",
    value: fMax,
  });
}

/** The Fourier transform of a time-domain model within a band. */
export function spectrumOf(
  recipe: WaveformRecipe,
  params: Params,
  options: SpectrumOptions,
): Spectrum {
  const { spacing, first, count } = bandOf(options);
  const frequencies = new Float64Array(count);
  for (let index = 0; index < count; index++) frequencies[index] = (first + index) * spacing;
  const plan = new WaveformPlan(recipe, frequencies, { deltaF: spacing, fMin: first * spacing });
  try {
    return { frequencies, ...plan.evaluate(params) };
  } finally {
    plan.dispose();
  }
}
