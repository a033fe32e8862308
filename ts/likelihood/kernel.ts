/** One waveform on one network: the calls into wasm, for a built-in model and for any other. */

import { record } from "../arguments.js";
import { complexArray } from "../arrays.js";
import { ChirpwaveError } from "../errors.js";
import {
  conditionedModel,
  nativeModel,
  spectralSourceOf,
  type Waveform,
} from "../models/source.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import type { Shape } from "../priors/priors.js";
import { type Freeable, SharedRows } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Params, Polarizations } from "../types.js";
import type { SpectralSource } from "../waveforms/spectrum.js";

/** What is integrated out, as Rust reads it. */
export interface Marginals {
  readonly time?: readonly [number, number] | undefined;
  readonly phase: boolean;
  readonly distance?: Shape | undefined;
}

export const NO_MARGINALS: Marginals = { phase: false };

/** The arguments that every method of the wasm kernel begins with. */
type Staged = [rows: Wasm.Floats, given: number, strain: Wasm.Floats];

export class Kernel implements Freeable {
  readonly handle: Wasm.LikelihoodKernel;
  readonly #strain: SharedRows;
  readonly #length: number;
  readonly #source: SpectralSource | undefined;
  readonly #marginals: Marginals;
  #isTrusted: boolean;

  constructor(
    network: Wasm.DetectorNetwork,
    deltaF: number,
    waveform: Waveform,
    marginals: Marginals,
  ) {
    const model = nativeModel(waveform);
    this.handle = new (wasm().LikelihoodKernel)(network, model?.settings, marginals);
    const frequencies = model ? new Float64Array(0) : network.frequencies();
    this.#length = frequencies.length;
    this.#strain = new SharedRows(4, this.#length, model ? 0 : this.handle.stride());
    this.#source = model
      ? undefined
      : spectralSourceOf(waveform, { frequencies, deltaF, fMin: frequencies[0] as number });
    this.#marginals = marginals;
    this.#isTrusted = conditionedModel(waveform) !== undefined;
  }

  get isNative(): boolean {
    return this.#source === undefined;
  }

  /** Puts a source where wasm reads it. */
  stage(params: Params): Staged {
    if (this.#source) this.#stageStrain(this.#source, params);
    return [stagedRows(), stageRow(params), this.#strain.floats];
  }

  evaluate(params: Params): number {
    const [rows, given, strain] = this.stage(params);
    return this.handle.evaluate(rows, given, strain);
  }

  free(): void {
    this.handle.free();
    this.#strain.free();
    this.#source?.dispose();
  }

  #stageStrain(source: SpectralSource, params: Params): void {
    const { time, phase, distance } = this.#marginals;
    const neutral = {
      ...params,
      ...(time && { t_c: 0 }),
      ...(phase && { phase_c: 0 }),
      ...(distance && { d_L: 1 }),
    };
    if (!this.#isTrusted) this.#isTrusted = this.#checkScaling(source, neutral);
    this.#parts(source.evaluate(neutral)).forEach((part, row) => {
      this.#strain.row(row).set(part);
    });
  }

  #parts(result: Polarizations | undefined): Float64Array[] {
    try {
      const { plus, cross } = record("What the waveform returns", result as Polarizations);
      return Object.entries({ plus, cross }).flatMap(([name, series]) => {
        const { re, im } = complexArray(`The waveform's ${name}`, series, this.#length);
        return [re, im];
      });
    } catch (error) {
      // A model that gives NaN has left its domain, which a batch survives.
      const isNumeric =
        error instanceof ChirpwaveError &&
        typeof error.value === "number" &&
        !Number.isFinite(error.value);
      throw isNumeric
        ? new ChirpwaveError("OUT_OF_DOMAIN", {
            ...error,
            remedy: "Give parameters for which the model is finite.",
          })
        : error;
    }
  }

  /** Marginalisation relies on how a model depends on phase and distance. False if there is no signal to tell by. */
  #checkScaling(source: SpectralSource, neutral: Params): boolean {
    const checks = [
      {
        isOn: this.#marginals.phase,
        name: "phase_c",
        value: 0.6,
        re: Math.cos(1.2),
        im: Math.sin(1.2),
        law: "exp(2i phase_c), as one with higher modes does not",
        option: "marginalizePhase",
      },
      {
        isOn: this.#marginals.distance,
        name: "d_L",
        value: 400,
        re: 1 / 400,
        im: 0,
        law: "1 / d_L",
        option: "marginalizeDistance",
      },
    ];
    for (const { name, value, re, im, law, option } of checks.filter(({ isOn }) => isOn)) {
      const base = this.#parts(source.evaluate(neutral)).map((part) => part.slice());
      let [error, norm] = [0, 0];
      this.#parts(source.evaluate({ ...neutral, [name]: value })).forEach((part, row) => {
        const [same, other] = [base[row] as Float64Array, base[row ^ 1] as Float64Array];
        part.forEach((own, bin) => {
          const expected =
            re * (same[bin] as number) + (row % 2 ? im : -im) * (other[bin] as number);
          error += (own - expected) ** 2;
          norm += expected ** 2;
        });
      });
      if (norm === 0) return false;
      if (error <= 1e-12 * norm) continue;
      const problem = `${option} needs a waveform that goes as ${law}, and this one differs from that.`;
      throw new ChirpwaveError("UNSUPPORTED_PHYSICS", { problem, remedy: `Leave ${option} off.` });
    }
    return true;
  }
}
