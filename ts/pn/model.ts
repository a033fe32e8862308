import { knownOptions } from "../arguments.js";
import { massToHz } from "../conversions/units.js";
import { stagedRows } from "../parameters/rows.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import { borrowing } from "../runtime/ownership.js";
import { wasm } from "../runtime/wasm.js";
import type { Params, Warning } from "../types.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import { modelOnWorker } from "../waveforms/recipes.js";
import type { SpectralGrid, SpectralSource } from "../waveforms/spectrum.js";
import {
  type Spectrum,
  type SpectrumOptions,
  spectralSourceOn,
  spectrumOf,
} from "../waveforms/spectrum.js";
import type { SampledWaveform, UniformGridOptions } from "../waveforms/time-domain.js";
import { calibrationWarnings } from "../waveforms/warnings.js";
import {
  MODEL_OPTIONS,
  settingsOf,
  signalOf,
  stageSpinless,
  type WaveformOptions,
  waveform,
} from "./waveform.js";

/** As for `waveform`, but `fRef` is 20 by default, like every model's. */
export type PostNewtonianOptions = Omit<WaveformOptions, "fMin" | "deltaT">;

/** An M f that every source passes before its merger. */
const EARLY = 0.01;

/** `waveform` as a model, for SNRs, matches, injections and likelihoods. */
export class PostNewtonian {
  readonly #options: PostNewtonianOptions;

  constructor(options: PostNewtonianOptions = {}) {
    const { fRef = 20, ...rest } = knownOptions("PostNewtonian", options, MODEL_OPTIONS);
    this.#options = { ...rest, fRef };
    settingsOf({ ...this.#options, fMin: 1 });
  }

  get name(): string {
    return "PostNewtonian";
  }

  get hasHigherModes(): boolean {
    return false;
  }

  polarizations(params: Params, grid: UniformGridOptions): SampledWaveform {
    const sampling = knownOptions("polarizations", grid, ["fMin", "deltaT"]);
    return waveform(params, { ...this.#options, ...sampling });
  }

  /** The Fourier transform of h+ and hx within a band, in 1/Hz, with the start tapered below it. */
  spectrum(params: Params, options: SpectrumOptions): Spectrum {
    const settings = settingsOf({ ...this.#options, fMin: 1 });
    return spectrumOf(options, (...band) =>
      wasm().pnSpectrum(settings, stagedRows(), stageSpinless(params), ...band),
    );
  }

  /** How the source lies outside the range in which the model was calibrated, if it does. */
  warnings(params: Params): Warning[] {
    const [totalMass = 0] = wasm().pnMasses(stagedRows(), stageSpinless(params));
    const fMin = massToHz(EARLY, totalMass);
    const seen = { ...params, d_L: 1, phase_c: 0, iota: 0 };
    return borrowing(signalOf(seen, { fMin }), (signal) => calibrationWarnings(signal.excesses()));
  }

  /** @internal */
  get recipe(): WaveformRecipe {
    return { name: "PostNewtonian", options: this.#options };
  }

  /** @internal */
  get workerRecipe(): WorkerRecipe {
    return modelOnWorker(this.recipe);
  }

  /** @internal */
  spectralSource(grid: SpectralGrid): SpectralSource {
    return spectralSourceOn(grid, (params, band) => this.spectrum(params, band));
  }
}
