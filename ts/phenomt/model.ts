import { flag, frequencyOf, invalid, knownOptions } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Columns, ComplexArray, Params, Warning } from "../types.js";
import type { Mode } from "../waveforms/modes.js";
import type { AmplitudeAndPhase } from "../waveforms/plan.js";
import {
  type Lineage,
  modelOnWorker,
  overrides,
  type WaveformRecipe,
} from "../waveforms/recipes.js";
import { type Spectrum, type SpectrumOptions, spectrumOf } from "../waveforms/spectrum.js";
import {
  type SampledWaveform,
  type TimePolarizations,
  type TimePolarizationsBatch,
  zeroPolarizations,
} from "../waveforms/time-domain.js";
import { aliasingWarnings, calibrationWarnings } from "../waveforms/warnings.js";
import { MODES } from "./modes.js";
import { type PhenomTSettings, recipeOf, TimePlan } from "./plan.js";
import {
  checkSize,
  countOf,
  extentOf,
  type GridOptions,
  notBoth,
  sample,
  timeOf,
  timesOf,
} from "./sampling.js";

export interface PhenomTOptions {
  /**
   * The frequency of the (2,2) mode at which `phase_c` is the orbital phase, in Hz: 20 by default,
   * and 0 for the peak.
   */
  readonly fRef?: number | undefined;
  /** The same as a time in seconds, instead of `fRef`. */
  readonly tRef?: number | undefined;
  /** Whether each mode comes with its mirror, of negative m. True by default. */
  readonly includeNegativeModes?: boolean | undefined;
  /** How closely the time of a frequency is found, in units of the total mass. 1e-12 by default. */
  readonly atol?: number | undefined;
  /** The same, relative to that time. 1e-12 by default. */
  readonly rtol?: number | undefined;
}

export interface PhenomTHMOptions extends PhenomTOptions {
  /** "all" by default, or any of [2, 2], [2, 1], [3, 3], [4, 4] and [5, 5]. */
  readonly modes?: "all" | readonly Mode[] | undefined;
}

/** One mode's result. */
export type OfMode<T> = T & { l: number; m: number };

type Needs = keyof typeof Wasm.Needs;

const OPTIONS = ["fRef", "tRef", "includeNegativeModes", "atol", "rtol"] as const;
/** Where wasm's `evolution` writes each. */
const RATE_ROWS = { frequency: 1, frequencyDerivative: 2, amplitudeDerivative: 3 } as const;

function toleranceOf(name: string, value: unknown = 1e-12): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw invalid(name, value, "a tolerance from 0 to 1");
}

function settingsOf(options: PhenomTHMOptions): PhenomTSettings {
  const { fRef, tRef, modes, includeNegativeModes, atol, rtol } = options;
  notBoth(options, "fRef", "tRef");
  const reference = timeOf("tRef", tRef ?? 0)
    ? { tRef: tRef as number }
    : { fRef: fRef === 0 || tRef !== undefined ? 0 : frequencyOf("fRef", fRef ?? 20) };
  return Object.freeze({
    modes: MODES.chosen(modes ?? "all"),
    ...reference,
    includeNegativeModes: flag("includeNegativeModes", includeNegativeModes, true),
    atol: toleranceOf("atol", atol),
    rtol: toleranceOf("rtol", rtol),
  });
}

/** @internal The source in wasm. Free it when done. */
export function sourceOf(settings: PhenomTSettings, params: Params, needs: Needs): Wasm.PhenomT {
  const { PhenomT, Needs } = wasm();
  return new PhenomT(settings, stagedRows(), stageRow(params), Needs[needs]);
}

/** The fits can fail only outside their calibration, so only there are they looked at. */
function sourceWarnings(source: Wasm.PhenomT, deltaT?: number): Warning[] {
  const excesses = source.excesses();
  const fault = excesses.length > 0 ? source.unsoundness() : undefined;
  const message = `IMRPhenomTHM breaks down for this source: ${fault}. Do not use this waveform: its SNR can be wrong by a factor of ten or more. Try IMRPhenomXAS.`;
  return [
    ...(fault ? [{ code: "UNPHYSICAL_WAVEFORM", message }] : []),
    ...calibrationWarnings(excesses),
    ...aliasingWarnings(source.highestFrequency(), deltaT),
  ];
}

function windowWarnings([start = 0]: Float64Array, { observationTime }: GridOptions): Warning[] {
  if (start <= 0 || observationTime === undefined) return [];
  const message = `observationTime = ${observationTime} s keeps only the tail after the peak. Give more than ${(observationTime + start).toPrecision(3)} s to include the peak.`;
  return [{ code: "PEAK_EXCLUDED", message }];
}

/**
 * Black holes with aligned spins, with higher modes, in the time domain (arXiv:2012.11923). Times
 * are in seconds, in any order, with the peak of the (2,2) mode at 0.
 */
export class IMRPhenomTHM {
  /** @internal */
  readonly settings: PhenomTSettings;
  readonly #recipe: WaveformRecipe;

  constructor(options: PhenomTHMOptions = {}) {
    this.settings = settingsOf(knownOptions("IMRPhenomTHM", options, ["modes", ...OPTIONS]));
    this.#recipe = recipeOf(this.settings);
  }

  get name(): string {
    return "IMRPhenomTHM";
  }

  /** 0 where the reference is a time. */
  get fRef(): number {
    return this.settings.fRef ?? 0;
  }

  /** In the order of the results: those of positive m, then any mirrors. */
  get modes(): Mode[] {
    const { modes, includeNegativeModes } = this.settings;
    return [...modes, ...(includeNegativeModes ? modes.map(([l, m]): Mode => [l, -m]) : [])];
  }

  /** Its name, its modes and its reference. */
  toString(): string {
    const modes = this.settings.modes.map((mode) => `(${mode})`);
    const reference = this.fRef > 0 ? `fRef ${this.fRef} Hz` : `tRef ${this.settings.tRef ?? 0} s`;
    return `${this.name} of the modes ${modes.join(" ")} with ${reference}`;
  }

  get hasHigherModes(): boolean {
    return this.settings.modes.some(([, m]) => m !== 2);
  }

  /** @internal */
  get lineage(): Lineage {
    const isOverridden = overrides<IMRPhenomTHM>(this, IMRPhenomTHM.prototype, ["spectrum"]);
    return { recipe: this.#recipe, isOverridden };
  }

  /** @internal */
  get workerRecipe(): WorkerRecipe | undefined {
    return modelOnWorker<IMRPhenomTHM>(this, IMRPhenomTHM.prototype);
  }

  /** Prepares times for many evaluations. */
  plan(times: ArrayLike<number>): TimePlan {
    return new TimePlan(this.settings, timesOf(times).slice());
  }

  evaluate(times: ArrayLike<number>, params: Params): TimePolarizations {
    return new TimePlan(this.settings, timesOf(times)).evaluate(params);
  }

  evaluateBatch(times: ArrayLike<number>, columns: Columns): TimePolarizationsBatch {
    return new TimePlan(this.settings, timesOf(times)).evaluateBatch(columns);
  }

  /** The exact derivatives of h+ and hx by each parameter that they depend on, as it was spelled. */
  jacobian(times: ArrayLike<number>, params: Params): Record<string, TimePolarizations> {
    return new TimePlan(this.settings, timesOf(times)).jacobian(params);
  }

  /** h+ and hx on a grid that ends 500 M after the peak. */
  polarizations(params: Params, grid: GridOptions): SampledWaveform {
    return this.#onGrid(params, grid, "Observer", (source, times, length) => {
      const step = times.step();
      const result = { times: new Float64Array(length), ...zeroPolarizations(length) };
      sample(times, [result.times, result.plus, result.cross], (buffer, count) =>
        source.polarizations(buffer, count, step),
      );
      return {
        ...result,
        warnings: [...sourceWarnings(source, step), ...windowWarnings(result.times, grid)],
      };
    });
  }

  /** The times that `polarizations` would use. */
  times(params: Params, grid: GridOptions): Float64Array {
    return this.#onGrid(params, grid, "Binary", (_, times, length) => {
      const result = new Float64Array(length);
      sample(times, [result]);
      return result;
    });
  }

  /** The Fourier transform of h+ and hx within a band, in 1/Hz, free of the effects of a start. */
  spectrum(params: Params, options: SpectrumOptions): Spectrum {
    return spectrumOf(this.#recipe, params, options);
  }

  /** Each h_lm = amplitude * exp(-i phase), as a strain at `d_L` and in unwrapped radians. */
  amplitudesAndPhases(times: ArrayLike<number>, params: Params): OfMode<AmplitudeAndPhase>[] {
    return this.#modes(times, params, "Distance", ["amplitude", "phase"]);
  }

  /** Each h_lm, as a strain at `d_L`. */
  complexModes(times: ArrayLike<number>, params: Params): OfMode<ComplexArray>[] {
    return this.#modes(times, params, "Distance", ["re", "im"]);
  }

  /** Each h_lm times its spherical harmonic. They add up to h+ - i hx. */
  strainComponents(times: ArrayLike<number>, params: Params): OfMode<ComplexArray>[] {
    return this.#modes(times, params, "Observer", ["re", "im"]);
  }

  /** Each of `strainComponents` as amplitude * exp(-i phase). */
  strainAmplitudesAndPhases(times: ArrayLike<number>, params: Params): OfMode<AmplitudeAndPhase>[] {
    return this.#modes(times, params, "Observer", ["amplitude", "phase"]);
  }

  /** The derivative of a mode's phase, in Hz. */
  frequency(times: ArrayLike<number>, params: Params, mode: Mode = [2, 2]): Float64Array {
    this.#expectPhase(params, mode);
    return this.#evolution(times, params, mode, "frequency");
  }

  /** In Hz/s. */
  frequencyDerivative(times: ArrayLike<number>, params: Params, mode: Mode = [2, 2]): Float64Array {
    this.#expectPhase(params, mode);
    return this.#evolution(times, params, mode, "frequencyDerivative");
  }

  /** In 1/s. */
  amplitudeDerivative(times: ArrayLike<number>, params: Params, mode: Mode = [2, 2]): Float64Array {
    return this.#evolution(times, params, mode, "amplitudeDerivative");
  }

  /** When a mode has a frequency, in seconds and Hz. */
  timeOfFrequency(frequency: number, params: Params, mode: Mode = [2, 2]): number {
    const [target, index] = [frequencyOf("frequency", frequency), MODES.indexOf(mode)];
    const source = sourceOf(this.#alone(index), params, "Binary");
    return borrowing(source, () => source.timeOfFrequency(index, target));
  }

  /** Whether the source is outside the model's calibration, and whether the model breaks down there. */
  warnings(params: Params): Warning[] {
    return borrowing(sourceOf({ ...this.settings, fRef: 0 }, params, "Binary"), sourceWarnings);
  }

  /** The settings for one mode, where the reference of the phase does not matter. */
  #alone(index: number): PhenomTSettings {
    return { ...this.settings, modes: MODES.all.slice(index, index + 1), fRef: 0 };
  }

  /** Refuses a mode that vanishes, for which wasm gives a frequency of 0 even at the peak. */
  #expectPhase(params: Params, mode: Mode): void {
    const [l, m] = MODES.all[MODES.indexOf(mode)] as Mode;
    if (m % 2 === 0 || this.#evolution([0], params, mode, "frequency")[0] !== 0) return;
    throw new ChirpwaveError("OUT_OF_DOMAIN", {
      problem: `The (${l},${m}) mode of two equal black holes is zero, and has no frequency.`,
      remedy: "Ask for a mode of even m.",
      value: mode,
    });
  }

  #onGrid<T>(
    params: Params,
    options: GridOptions,
    needs: Needs,
    use: (source: Wasm.PhenomT, grid: Wasm.PhenomTGrid, length: number) => T,
  ): T {
    const extent = extentOf(options);
    const settings = needs === "Binary" ? this.#alone(0) : this.settings;
    return borrowing(sourceOf(settings, params, needs), (source) =>
      borrowing(source.grid(extent), (grid) => use(source, grid, countOf(grid))),
    );
  }

  #modes<K extends string>(
    given: ArrayLike<number>,
    params: Params,
    needs: Needs,
    keys: readonly [K, K],
  ): OfMode<Record<K, Float64Array>>[] {
    const [times, { modes }] = [timesOf(given), this];
    const indices = this.settings.modes.map((mode) => MODES.indexOf(mode));
    checkSize(2 * modes.length, times.length);
    return borrowing(sourceOf(this.settings, params, needs), (source) => {
      const pairs = modes.map(() => keys.map(() => new Float64Array(times.length)));
      for (const [place, index] of indices.entries()) {
        const outputs = [pairs[place], pairs[place + indices.length]].flat();
        sample(times, [undefined, ...outputs], (buffer, count) =>
          source.mode(buffer, count, index, needs === "Observer", keys[0] === "re"),
        );
      }
      return modes.map(([l, m], place) => {
        const entries = keys.map((key, part) => [key, pairs[place]?.[part]]);
        return { l, m, ...Object.fromEntries(entries) };
      });
    });
  }

  #evolution(
    given: ArrayLike<number>,
    params: Params,
    mode: Mode,
    rate: keyof typeof RATE_ROWS,
  ): Float64Array {
    const [times, index, { PhenomTSlopes, Needs }] = [timesOf(given), MODES.indexOf(mode), wasm()];
    const needs = rate === "amplitudeDerivative" ? Needs.Distance : Needs.Binary;
    const slopes = new PhenomTSlopes(this.#alone(index), stagedRows(), stageRow(params), needs);
    return borrowing(slopes, () => {
      const result = new Float64Array(times.length);
      const outputs = [...Array<undefined>(RATE_ROWS[rate]), result];
      sample(times, outputs, (buffer, count) => slopes.evolution(buffer, count, index));
      return result;
    });
  }
}

/** The same with the (2,2) mode alone (arXiv:2004.08302). */
export class IMRPhenomT extends IMRPhenomTHM {
  constructor(options: PhenomTOptions = {}) {
    super({ ...knownOptions("IMRPhenomT", options, OPTIONS), modes: [[2, 2]] });
  }

  override get name(): string {
    return "IMRPhenomT";
  }
}
