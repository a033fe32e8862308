/** One waveform on one network: the calls into wasm, for a built-in model and for any other. */

import { record } from "../arguments.js";
import { complexArray } from "../arrays.js";
import { ChirpwaveError } from "../errors.js";
import { kindOf, type Waveform, type WaveformKind } from "../models/kinds.js";
import { type SpectralSource, spectralSourceOf } from "../models/sampling.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import { type Freeable, SharedRows } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Params, Polarizations } from "../types.js";

/** What is integrated out, as Rust reads it. */
export type Marginals = Readonly<Wasm.Marginals>;

export const NO_MARGINALS: Marginals = { phase: false };

export function marginalisedNames({ time, phase, distance }: Marginals): string[] {
  return [...(time ? ["t_c"] : []), ...(phase ? ["phase_c"] : []), ...(distance ? ["d_L"] : [])];
}

/** The arguments with which a method of the wasm kernel takes a source. */
type Staged = [rows: Wasm.Floats, given: number];

/** A user's model on the network's grid, and the buffer through which its strain goes to wasm. */
interface UserSource {
  readonly source: SpectralSource;
  readonly strain: SharedRows;
}

export class Kernel implements Freeable {
  readonly handle: Wasm.LikelihoodKernel;
  readonly kind: WaveformKind;
  readonly #user: UserSource | undefined;
  readonly #length: number = 0;
  readonly #marginals: Marginals;
  #isScalingChecked = false;

  constructor(
    network: Wasm.DetectorNetwork,
    deltaF: number,
    waveform: Waveform,
    marginals: Marginals,
  ) {
    this.kind = kindOf(waveform);
    this.handle = new (wasm().LikelihoodKernel)(network, this.kind.recipe, marginals);
    this.#marginals = marginals;
    if (this.kind.recipe) return;
    const frequencies = network.frequencies();
    this.#length = frequencies.length;
    this.#user = {
      source: spectralSourceOf(waveform, { frequencies, deltaF, fMin: frequencies[0] as number }),
      strain: new SharedRows(4, this.#length, this.handle.stride()),
    };
  }

  /** Puts a source where wasm reads it. */
  stage(params: Params): Staged {
    if (this.#user) this.#stageStrain(this.#user, params);
    return [stagedRows(), stageRow(params)];
  }

  evaluate(params: Params): number {
    if (this.#user) this.#stageStrain(this.#user, params);
    return this.handle.evaluate(stagedRows(), stageRow(params));
  }

  free(): void {
    this.handle.free();
    this.#user?.strain.free();
    this.#user?.source.dispose();
  }

  #stageStrain({ source, strain }: UserSource, params: Params): void {
    const { time, phase, distance } = this.#marginals;
    const neutral = {
      ...params,
      ...(time && { t_c: 0 }),
      ...(phase && { phase_c: 0 }),
      ...(distance && { d_L: 1 }),
    };
    this.#isScalingChecked ||= this.#checkScaling(source, neutral);
    this.#parts(source.evaluate(neutral)).forEach((part, row) => {
      strain.row(row).set(part);
    });
    this.handle.setPolarizations(strain.floats);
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
        part.forEach((actual, bin) => {
          const expected =
            re * (same[bin] as number) + (row % 2 ? im : -im) * (other[bin] as number);
          error += (actual - expected) ** 2;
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
