/** What every likelihood of detector data can do. */

import { knownOptions, seedOf } from "../arguments.js";
import { type Detector, detectorsOf } from "../detectors/detector.js";
import type { Waveform } from "../models/kinds.js";
import type { WorkerRecipe } from "../pool/protocol.js";
import { Owned } from "../runtime/ownership.js";
import type { Columns, Params, Warning } from "../types.js";
import { type Design, Engine, type Gradient } from "./engine.js";
import type { FixedParameters } from "./fixed.js";
import { binningWarnings, signalWarnings, taperWarnings, unusedWarnings } from "./warnings.js";

/** What the optimiser needs. An object of your own will do. */
export interface Likelihood {
  /** The natural logarithm, or -Infinity. */
  evaluate(params: Params): number;
  evaluateBatch?(columns: Columns): Float64Array;
}

export interface Snr {
  /** The square root of (h|h). */
  optimal: number;
  /** (d|h) over the optimal SNR, or 0 for no signal. */
  matchedFilter: number;
}

function snrOf(d_h: number, h_h: number): Snr {
  return { optimal: Math.sqrt(h_h), matchedFilter: h_h > 0 ? d_h / Math.sqrt(h_h) : 0 };
}

/** The log ratio to noise: (d|h) - (h|h) / 2, summed over the detectors. */
export class NetworkLikelihood implements Likelihood, Disposable {
  readonly detectors: readonly Detector[];
  readonly waveform: Waveform;
  readonly triggerTime: number;
  readonly fixedParameters: FixedParameters;
  /** Of the data, in seconds. */
  readonly duration: number;
  readonly marginalizeTime: boolean;
  readonly marginalizePhase: boolean;
  readonly marginalizeDistance: boolean;
  readonly #engine: Owned<Engine>;

  /** @internal */
  constructor(detectors: readonly Detector[], design: Design) {
    this.#engine = new Owned("likelihood", () => new Engine(design));
    this.detectors = detectorsOf(detectors);
    this.waveform = design.waveform;
    this.triggerTime = design.network.triggerTime;
    this.fixedParameters = design.fixed;
    this.duration = 1 / design.network.deltaF;
    this.marginalizeTime = design.marginals.time !== undefined;
    this.marginalizePhase = design.marginals.phase;
    this.marginalizeDistance = design.marginals.distance !== undefined;
  }

  /** @internal */
  get engine(): Engine {
    return this.#engine.handle;
  }

  /** @internal */
  get workerRecipe(): WorkerRecipe | undefined {
    const { workerRecipe } = this.engine;
    return this.evaluate === NetworkLikelihood.prototype.evaluate ? workerRecipe : undefined;
  }

  get detectorNames(): string[] {
    return this.detectors.map(({ name }) => name);
  }

  /** From the lowest frequency of any detector's band to the highest, in Hz. */
  get frequencies(): Float64Array {
    return this.engine.full.frequencies();
  }

  /** ln L. Parameters that are marginalised or fixed need not be given, and are ignored. */
  evaluate(params: Params): number {
    return this.engine.evaluate(params);
  }

  /** ln L of each row, and -Infinity for one outside the model's domain. */
  evaluateBatch(columns: Columns): Float64Array {
    return this.engine.evaluateBatch(columns);
  }

  /** ln L with its exact derivatives by each parameter that is free, as it was spelled. */
  gradient(params: Params): Gradient {
    return this.engine.gradient(params);
  }

  /** `params` with the marginalised ones drawn from their distribution at this point. */
  recoverParameters(params: Params, options: { readonly seed: number }): Record<string, number> {
    return this.engine.recover(
      params,
      seedOf(knownOptions("recoverParameters", options, ["seed"]).seed),
    );
  }

  /** The SNRs of one signal, which needs all of its parameters, the marginalised ones too. */
  snr(params: Params): { network: Snr; detectors: Record<string, Snr> } {
    const products = this.engine.innerProducts(params);
    const total = (key: "d_h" | "h_h"): number => products.reduce((sum, own) => sum + own[key], 0);
    return {
      network: snrOf(total("d_h"), total("h_h")),
      detectors: Object.fromEntries(products.map(({ name, d_h, h_h }) => [name, snrOf(d_h, h_h)])),
    };
  }

  /** What may spoil a result: in how the data are set up, and, if given, for this source. */
  warnings(params?: Params): Warning[] {
    const { engine } = this;
    const ofSignal =
      params === undefined ? [] : signalWarnings(engine.design, engine.complete(params));
    const unused = unusedWarnings(
      engine.design,
      Object.keys(this.fixedParameters),
      "fixedParameters",
    );
    const merger = this.triggerTime + (Number(params?.t_c) || 0);
    return [
      ...unused,
      ...taperWarnings(this.detectors, merger),
      ...binningWarnings(engine.design),
      ...ofSignal,
    ];
  }

  /** Frees its wasm memory. */
  dispose(): void {
    this.#engine.dispose();
  }

  [Symbol.dispose](): void {
    this.dispose();
  }
}
