/** The inner products of a source's h+ and hx against a noise curve, for any model. */

import { frequencyOf, invalid } from "../arguments.js";
import { PowerSpectrum } from "../data/data.js";
import { ChirpwaveError, originOf } from "../errors.js";
import { kindOf, rebuildWaveform, type Waveform, waveformOf } from "../models/kinds.js";
import { evaluateOnce, type SpectralGrid } from "../models/sampling.js";
import { borrowing } from "../runtime/ownership.js";
import type { Params } from "../types.js";
import { withTiming } from "../waveforms/timing.js";
import { INCLINATIONS, productsOf, Views } from "./views.js";

export interface SourceSnrOptions {
  /** In Hz. By default 10 for a curve that reaches 100 Hz and 1e-4 for LISA's, or where it begins. */
  readonly fMin?: number | undefined;
  /** By default the curve's highest frequency. */
  readonly fMax?: number | undefined;
}

const PHASES = [0, 1, 2].map((third) => (third * Math.PI) / 3);
const GEOMETRIC_POINTS = 8192;
/** For the hundreds of waveforms that cover the orientations of a source with several components. */
const FEWER_POINTS = 2048;
/** A time-domain model's grid has this many steps below the band. */
const STEPS_TO_THE_BAND = 48;

/** The trapezoidal rule's 4 df / S. */
function weightsOf(frequencies: Float64Array, psd: PowerSpectrum): Float64Array {
  return psd.interpolate(frequencies).values.map((power, bin) => {
    const frequency = frequencies[bin] as number;
    return (
      (2 * ((frequencies[bin + 1] ?? frequency) - (frequencies[bin - 1] ?? frequency))) / power
    );
  });
}

/** One model against one noise curve. Masses are the detector's, and the source is overhead. */
export class Loudness {
  readonly #model: Waveform;
  readonly #psd: PowerSpectrum;
  readonly #band: readonly [number, number];

  constructor(model: Waveform, psd: PowerSpectrum, { fMin, fMax }: SourceSnrOptions) {
    if (!(psd instanceof PowerSpectrum)) throw invalid("psd", psd, "a PowerSpectrum");
    const [lowest = 0, highest = 0] = [psd.frequencies.find((f) => f > 0), psd.frequencies.at(-1)];
    const low = frequencyOf(
      "fMin",
      fMin ?? Math.max(lowest, highest >= 100 ? 10 : highest >= 0.01 ? 1e-4 : 0),
    );
    const high = frequencyOf("fMax", fMax ?? highest);
    if (low >= high) throw invalid("fMin", low, `a frequency below fMax, which is ${high} Hz`);
    psd.interpolate([low, high]);
    [this.#model, this.#psd, this.#band] = [waveformOf("model", model), psd, [low, high]];
  }

  /** (h+|h+), (hx|hx) and (h+|hx) for each orientation. */
  products(params: Params, orientations: readonly Params[], model = this.#model): number[] {
    const grid = this.#grid({ ...params, ...orientations[0] });
    if (!grid) return orientations.flatMap(() => [0, 0, 0]);
    const weights = weightsOf(grid.frequencies, this.#psd);
    return orientations.flatMap((orientation) =>
      productsOf(evaluateOnce(model, grid, { ...params, ...orientation }), weights),
    );
  }

  /** (h+|h+), by default face-on. `phase_c` hardly matters for one mode, or along the axis. */
  power(params: Params): number {
    if (this.#hasViews)
      return this.#viewed(params, GEOMETRIC_POINTS, (views) => views.power()) ?? 0;
    const orientation = { iota: params.iota ?? 0, phase_c: params.phase_c ?? 0 };
    try {
      return this.products(params, [orientation])[0] as number;
    } catch (cause) {
      if (!(cause instanceof ChirpwaveError && originOf(cause).subject === "fRef")) throw cause;
      const isInclined = Math.abs(Math.sin(orientation.iota)) > 1e-12;
      if (!(isInclined && kindOf(this.#model).mixesPhases)) {
        return this.products(params, [orientation], referredToPeak(this.#model))[0] as number;
      }
      const remedy =
        "The SNR of an inclined source with higher modes depends on phase_c, so give the model a lower fRef, or fRef: 0 for the peak.";
      throw new ChirpwaveError(cause.code, { problem: cause.problem, remedy, value: cause.value });
    }
  }

  /** What wasm needs to know every orientation. An aligned (2,2) mode alone needs only one. */
  overOrientations(params: Params): Float64Array {
    if (this.#hasViews) {
      const found = this.#viewed(params, FEWER_POINTS, (views) => views.overOrientations());
      return found ?? new Float64Array(Views.size(this.#model));
    }
    const model = referredToPeak(this.#model);
    const { recipe, base } = kindOf(model);
    if (recipe && base?.modes.every(([l, m]) => l === 2 && m === 2)) {
      return Float64Array.from(this.products(params, [{ iota: 0, phase_c: 0 }], model).slice(0, 1));
    }
    const step = Math.PI / 2 / (INCLINATIONS - 1);
    const orientations = PHASES.flatMap((phase_c) =>
      Array.from({ length: INCLINATIONS }, (_, index) => ({ iota: index * step, phase_c })),
    );
    return Float64Array.from(this.products(params, orientations, model));
  }

  /** As much of that as tells the best orientation. */
  atBestOrientation(params: Params): Float64Array {
    if (!this.#hasViews) return this.overOrientations(params);
    return Float64Array.of(this.#viewed(params, FEWER_POINTS, (views) => views.loudest()) ?? 0);
  }

  get #hasViews(): boolean {
    const { base } = kindOf(this.#model);
    return base?.isFrequencyDomain === true && !base.isDominantMode;
  }

  #viewed<T>(params: Params, points: number, use: (views: Views) => T): T | undefined {
    const grid = this.#grid(params, points);
    if (!grid) return undefined;
    const weights = weightsOf(grid.frequencies, this.#psd);
    return borrowing(new Views(this.#model, params, grid, weights), use);
  }

  /** Nothing if the signal ends below the band. */
  #grid(params: Params, points = GEOMETRIC_POINTS): SpectralGrid | undefined {
    const [fMin, fMax] = this.#band;
    const { recipe, base, needsEvenGrid } = kindOf(this.#model);
    const clock = needsEvenGrid ? base?.recipe : recipe;
    const end = clock ? withTiming(clock, params, (timing) => timing.endFrequency()) : fMax;
    const top = Math.min(fMax, end);
    if (!needsEvenGrid) {
      const frequencies = new Float64Array(points).map((_, index) =>
        Math.min(top, fMin * (top / fMin) ** (index / (points - 1))),
      );
      return top > fMin * (1 + 1e-6) ? { frequencies, deltaF: 0, fMin } : undefined;
    }
    const deltaF = fMin / STEPS_TO_THE_BAND;
    const length = Math.floor((top - fMin) / deltaF) + 1;
    if (length > 2 ** 22) throw invalid("fMin", fMin, "a higher one, or a lower fMax");
    if (length < 2) return undefined;
    const frequencies = new Float64Array(length).map((_, bin) =>
      Math.min(top, fMin + bin * deltaF),
    );
    return { frequencies, deltaF, fMin };
  }
}

/** For results that do not depend on `phase_c`: a heavy source may peak below the caller's fRef. */
function referredToPeak(model: Waveform): Waveform {
  const { recipe, needsEvenGrid } = kindOf(model);
  if (!recipe || !needsEvenGrid) return model;
  const kept = Object.entries(recipe.options).filter(([name]) => name !== "tRef");
  return rebuildWaveform({
    ...recipe,
    options: { ...Object.fromEntries(kept), fRef: 0 },
  } as typeof recipe);
}
