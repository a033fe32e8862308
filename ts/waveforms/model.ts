import { frequencyOf } from "../arguments.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import { wasm } from "../runtime/wasm.js";
import type { Columns, ComplexArray, Params, Polarizations, Warning } from "../types.js";
import { type AmplitudeAndPhase, type PolarizationsBatch, WaveformPlan } from "./plan.js";
import { type Lineage, modelOnWorker, overrides, type WaveformRecipe } from "./recipes.js";
import { synthesize } from "./synthesis.js";
import type { SampledWaveform, UniformGridOptions } from "./time-domain.js";
import { withTiming } from "./timing.js";
import { calibrationWarnings } from "./warnings.js";

export interface ModelOptions {
  /** The frequency at which `phase_c` is the orbital phase, in Hz. 20 by default. */
  readonly fRef?: number | undefined;
}

/** @internal Those of the model's struct in Rust, which its class has checked. */
export type OtherOptions = object | Readonly<Record<string, unknown>>;

/**
 * A frequency-domain model of the dominant mode. `frequencies` is any ascending grid in Hz; the
 * strain is in 1/Hz, and is zero at 0 Hz and above `lastFrequency`.
 */
export class FrequencyDomainModel {
  readonly name: string;
  readonly fRef: number;
  readonly #recipe: WaveformRecipe;

  /** @internal */
  constructor(name: WaveformRecipe["name"], options: ModelOptions & OtherOptions) {
    const { fRef, ...others } = options;
    this.name = name;
    this.fRef = frequencyOf("fRef", fRef ?? 20);
    this.#recipe = {
      name,
      options: Object.freeze({ fRef: this.fRef, ...others }),
    } as WaveformRecipe;
    for (const key of ["name", "fRef"]) Object.defineProperty(this, key, { writable: false });
  }

  /** Whether it needs tidal deformabilities. */
  get hasTides(): boolean {
    return wasm().modelInfo(this.#recipe).hasTides;
  }

  /** Its name and its reference frequency. */
  toString(): string {
    return `${this.name} with fRef ${this.fRef} Hz`;
  }

  /** Prepares a grid for many evaluations. Dispose of the plan when done. */
  plan(frequencies: ArrayLike<number>): WaveformPlan {
    return new WaveformPlan(this.#recipe, frequencies);
  }

  evaluate(frequencies: ArrayLike<number>, params: Params): Polarizations {
    return this.#once(frequencies, (plan) => plan.evaluate(params));
  }

  evaluateBatch(frequencies: ArrayLike<number>, columns: Columns): PolarizationsBatch {
    return this.#once(frequencies, (plan) => plan.evaluateBatch(columns));
  }

  /** The strain before the inclination: h+ = h0 (1 + cos^2 iota) / 2 and hx = -i h0 cos iota. */
  h0(frequencies: ArrayLike<number>, params: Params): ComplexArray {
    return this.#once(frequencies, (plan) => plan.h0(params));
  }

  amplitudeAndPhase(frequencies: ArrayLike<number>, params: Params): AmplitudeAndPhase {
    return this.#once(frequencies, (plan) => plan.amplitudeAndPhase(params));
  }

  /** The exact derivatives of h+ and hx by each parameter that they depend on, as it was spelled. */
  jacobian(frequencies: ArrayLike<number>, params: Params): Record<string, Polarizations> {
    return this.#once(frequencies, (plan) => plan.jacobian(params));
  }

  /** h+ and hx in the time domain, tapered in frequency at both ends so that they do not ring. */
  polarizations(params: Params, options: UniformGridOptions): SampledWaveform {
    return synthesize(this, params, options);
  }

  /** @internal */
  get lineage(): Lineage {
    const { prototype } = FrequencyDomainModel;
    return { recipe: this.#recipe, isOverridden: overrides(this, prototype, ["evaluate"]) };
  }

  /** @internal */
  get workerRecipe(): WorkerRecipe | undefined {
    return modelOnWorker<FrequencyDomainModel>(this, FrequencyDomainModel.prototype);
  }

  /** The frequency in Hz above which the strain is zero: Infinity for TaylorF2. */
  lastFrequency(params: Params): number {
    return withTiming(this.#recipe, params, (timing) => timing.lastFrequency());
  }

  /** The seconds from the wave's passing `frequency`, in Hz, to the model's t = 0 near the merger. */
  chirpTime(frequency: number, params: Params): number {
    const from = frequencyOf("frequency", frequency);
    return withTiming(this.#recipe, params, (timing) => timing.chirpTime(from));
  }

  /** How the source lies outside the range in which the model was calibrated, if it does. */
  warnings(params: Params): Warning[] {
    return calibrationWarnings(withTiming(this.#recipe, params, (timing) => timing.excesses()));
  }

  #once<T>(frequencies: ArrayLike<number>, use: (plan: WaveformPlan) => T): T {
    const plan = this.plan(frequencies);
    try {
      return use(plan);
    } finally {
      plan.dispose();
    }
  }
}
