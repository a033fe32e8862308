import { knownOptions } from "../arguments.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import type { Params, Warning } from "../types.js";
import {
  type Lineage,
  modelOnWorker,
  overrides,
  type WaveformRecipe,
} from "../waveforms/recipes.js";
import { type Spectrum, type SpectrumOptions, spectrumOf } from "../waveforms/spectrum.js";
import type { SampledWaveform, UniformGridOptions } from "../waveforms/time-domain.js";
import {
  MODEL_OPTIONS,
  settingsOf,
  validityWarnings,
  type WaveformOptions,
  waveform,
} from "./waveform.js";

/** As for `waveform`, but `fRef` is 20 by default, like every model's. */
export type PostNewtonianOptions = Omit<WaveformOptions, "fMin" | "deltaT">;

/** `waveform` as a model, for SNRs, matches, injections and likelihoods. */
export class PostNewtonian {
  readonly #recipe: WaveformRecipe & { readonly name: "PostNewtonian" };

  constructor(options: PostNewtonianOptions = {}) {
    const { fRef = 20, ...rest } = knownOptions("PostNewtonian", options, MODEL_OPTIONS);
    this.#recipe = { name: "PostNewtonian", options: settingsOf({ ...rest, fRef }) };
  }

  get name(): string {
    return "PostNewtonian";
  }

  get hasHigherModes(): boolean {
    return false;
  }

  polarizations(params: Params, grid: UniformGridOptions): SampledWaveform {
    const sampling = knownOptions("polarizations", grid, ["fMin", "deltaT"]);
    return waveform(params, { ...this.#recipe.options, ...sampling });
  }

  /** The Fourier transform of h+ and hx within a band, in 1/Hz, with the start tapered below it. */
  spectrum(params: Params, options: SpectrumOptions): Spectrum {
    return spectrumOf(this.#recipe, params, options);
  }

  /** How the source lies outside the range in which the model was calibrated, if it does. */
  warnings(params: Params): Warning[] {
    return validityWarnings(params);
  }

  /** @internal */
  get lineage(): Lineage {
    const isOverridden = overrides<PostNewtonian>(this, PostNewtonian.prototype, ["spectrum"]);
    return { recipe: this.#recipe, isOverridden };
  }

  /** @internal */
  get workerRecipe(): WorkerRecipe | undefined {
    return modelOnWorker<PostNewtonian>(this, PostNewtonian.prototype);
  }
}
