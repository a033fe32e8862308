/** A waveform of any kind on a grid of frequencies. */

import type { Params, Polarizations } from "../types.js";
import { WaveformPlan } from "../waveforms/plan.js";
import { bandOf, type SpectrumOptions } from "../waveforms/spectrum.js";
import { kindOf, type UserWaveform, type Waveform } from "./kinds.js";

/** Whole multiples of `deltaF`, ascending but not always all of them. Below `fMin` nothing is needed. */
export interface SpectralGrid {
  readonly frequencies: Float64Array;
  readonly deltaF: number;
  readonly fMin: number;
  /** If given, a built-in model's modes all fade in just before the (2,2) mode has this frequency. */
  readonly onset?: number | undefined;
}

/** A model on one grid. */
export interface SpectralSource {
  evaluate(params: Params): Polarizations;
  dispose(): void;
}

interface WithSpectrum {
  spectrum(params: Params, band: SpectrumOptions): Polarizations;
}

/** For a subclass of a time-domain model that has a `spectrum` of its own. It is zero below `fMin`. */
function pickedFromSpectrum(
  model: WithSpectrum,
  { frequencies, deltaF, fMin }: SpectralGrid,
): SpectralSource["evaluate"] {
  const band = { fMin: Math.max(fMin, deltaF), fMax: frequencies.at(-1) as number, deltaF };
  const { first } = bandOf(band);
  const picked = (values: Float64Array): Float64Array =>
    frequencies.map((frequency) => values[Math.round(frequency / deltaF) - first] ?? 0);
  return (params) => {
    const { plus, cross } = model.spectrum(params, band);
    return {
      plus: { re: picked(plus.re), im: picked(plus.im) },
      cross: { re: picked(cross.re), im: picked(cross.im) },
    };
  };
}

export function spectralSourceOf(waveform: Waveform, grid: SpectralGrid): SpectralSource {
  const { recipe, needsEvenGrid } = kindOf(waveform);
  const { frequencies, deltaF, fMin, onset = 0 } = grid;
  if (recipe) return new WaveformPlan(recipe, frequencies, { deltaF, fMin, onset });
  // A user's function gets a copy of the grid, which it can do no harm to.
  const evaluate = needsEvenGrid
    ? pickedFromSpectrum(waveform as Waveform & WithSpectrum, grid)
    : (params: Params) => (waveform as UserWaveform).evaluate(frequencies.slice(), params);
  return { evaluate, dispose: () => undefined };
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
