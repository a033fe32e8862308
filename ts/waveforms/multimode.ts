import type { WorkerRecipe } from "../pool/protocol.js";
import type { Columns, Params, Polarizations, Warning } from "../types.js";
import { FrequencyDomainModel, type ModelOptions, type OtherOptions } from "./model.js";
import type { PolarizationsBatch, WaveformPlan } from "./plan.js";
import { type Lineage, modelOnWorker, overrides, type WaveformRecipe } from "./recipes.js";
import { synthesize } from "./synthesis.js";
import type { SampledWaveform, UniformGridOptions } from "./time-domain.js";

/** A plan of a model whose h+ and hx are not multiples of one strain. */
export type MultimodePlan = Omit<WaveformPlan, "h0" | "amplitudeAndPhase">;

/**
 * A frequency-domain model with higher modes or precession. It is like a model of the dominant mode
 * in all but `h0` and `amplitudeAndPhase`, since its h+ and hx are not multiples of one strain.
 */
export class MultimodeModel {
  readonly #model: FrequencyDomainModel;

  /** @internal */
  constructor(name: WaveformRecipe["name"], options: ModelOptions & OtherOptions) {
    this.#model = new FrequencyDomainModel(name, options);
  }

  get name(): string {
    return this.#model.name;
  }

  get fRef(): number {
    return this.#model.fRef;
  }

  /** Whether it needs tidal deformabilities. */
  get hasTides(): boolean {
    return this.#model.hasTides;
  }

  /** Its name and its reference frequency. */
  toString(): string {
    return this.#model.toString();
  }

  /** Prepares a grid for many evaluations. Dispose of the plan when done. */
  plan(frequencies: ArrayLike<number>): MultimodePlan {
    return this.#model.plan(frequencies);
  }

  evaluate(frequencies: ArrayLike<number>, params: Params): Polarizations {
    return this.#model.evaluate(frequencies, params);
  }

  evaluateBatch(frequencies: ArrayLike<number>, columns: Columns): PolarizationsBatch {
    return this.#model.evaluateBatch(frequencies, columns);
  }

  /** The exact derivatives of h+ and hx by each parameter that they depend on, as it was spelled. */
  jacobian(frequencies: ArrayLike<number>, params: Params): Record<string, Polarizations> {
    return this.#model.jacobian(frequencies, params);
  }

  /** h+ and hx in the time domain. Every mode is whole from when the (2,2) mode passes `fMin`. */
  polarizations(params: Params, options: UniformGridOptions): SampledWaveform {
    return synthesize(this, params, options);
  }

  /** The frequency in Hz above which the strain is zero. */
  lastFrequency(params: Params): number {
    return this.#model.lastFrequency(params);
  }

  /**
   * The seconds from the (2,2) mode's passing `frequency`, in Hz, to the model's t = 0 near the
   * merger. A mode of order m passes that frequency when the (2,2) mode has 2 / m of it.
   */
  chirpTime(frequency: number, params: Params): number {
    return this.#model.chirpTime(frequency, params);
  }

  /** How the source lies outside the range in which the model was calibrated, if it does. */
  warnings(params: Params): Warning[] {
    return this.#model.warnings(params);
  }

  /** @internal */
  get lineage(): Lineage {
    const isOverridden = overrides<MultimodeModel>(this, MultimodeModel.prototype, ["evaluate"]);
    return { recipe: this.#model.lineage.recipe, isOverridden };
  }

  /** @internal */
  get workerRecipe(): WorkerRecipe | undefined {
    return modelOnWorker<MultimodeModel>(this, MultimodeModel.prototype);
  }
}
