import { integer, knownOptions, positive, record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { type Design, isBinnedByMode, orImpossible } from "../likelihood/engine.js";
import { applyFixedParameters } from "../likelihood/fixed.js";
import { NetworkLikelihood } from "../likelihood/likelihood.js";
import { designOf, type NetworkLikelihoodOptions, SHARED_OPTIONS } from "../likelihood/options.js";
import { kindOf, type Waveform, waveformOf } from "../models/kinds.js";
import { Batch } from "../parameters/rows.js";
import { Prior, type Priors, uniform } from "../priors/priors.js";
import type { Columns, ComplexArray, Params } from "../types.js";
import { MAXIMIZE_OPTIONS, type MaximizeOptions, maximizeLikelihood } from "./maximize.js";
import { checkMarginalPriors } from "./problem.js";

export interface BinningOptions extends NetworkLikelihoodOptions {
  /** The model of the reference signal. By default `waveform`. */
  readonly referenceWaveform?: Waveform | undefined;
  /** By default, as many as meet `tolerance`. */
  readonly nBins?: number | undefined;
  /**
   * The error allowed in ln L where it is within 15 of the reference's. By default 0.01. It is not
   * guaranteed with IMRPhenomTHM's higher modes or a model of your own: check `errors`.
   */
  readonly tolerance?: number | undefined;
}

export interface HeterodynedLikelihoodOptions extends BinningOptions {
  /** A source near the peak. */
  readonly referenceParameters: Params;
}

export interface HeterodynedSearchOptions extends BinningOptions, MaximizeOptions {
  /** Where to look for the reference. */
  readonly prior: Priors;
}

/**
 * One detector's weights at the bin edges. For its strain h there, with the trigger as the origin of
 * time, (d|h) is the real part of the sum of `data` times conj(h), and (h|h) the sum of `power` |h|^2.
 */
export interface SummaryData {
  data: ComplexArray;
  power: Float64Array;
}

const OWN_OPTIONS = [...SHARED_OPTIONS, "referenceWaveform", "nBins", "tolerance"] as const;

/** The bins are tried on smooth phase errors, while higher modes beat against each other. */
const HIGHER_MODE_MARGIN = 100;

function binningOf(options: BinningOptions): Omit<NonNullable<Design["heterodyne"]>, "parameters"> {
  const waveform = waveformOf("referenceWaveform", options.referenceWaveform ?? options.waveform);
  const nBins =
    options.nBins === undefined ? undefined : integer("nBins", options.nBins, 1, 2 ** 22);
  const beats =
    !isBinnedByMode({ waveform: options.waveform, heterodyne: { waveform } }) &&
    [options.waveform, waveform].some((model) => kindOf(model).mixesPhases);
  return {
    waveform,
    nBins,
    tolerance: positive("tolerance", options.tolerance ?? 0.01) / (beats ? HIGHER_MODE_MARGIN : 1),
  };
}

/** The likelihood by relative binning (arXiv:1806.08792): fast, and accurate near a reference signal. */
export class HeterodynedTransientLikelihoodFD extends NetworkLikelihood {
  readonly referenceParameters: Params;

  constructor(options: HeterodynedLikelihoodOptions) {
    knownOptions("HeterodynedTransientLikelihoodFD", options, [
      ...OWN_OPTIONS,
      "referenceParameters",
    ]);
    const design = designOf(options);
    const { phase, distance } = design.marginals;
    const standIns = {
      ...(phase && { phase_c: 0 }),
      ...(distance && { d_L: options.distancePrior?.quantile(0.5) ?? 1 }),
    };
    const given = { ...standIns, ...record("referenceParameters", options.referenceParameters) };
    const parameters = Object.freeze(applyFixedParameters(given, design.fixed));
    super(options.detectors, { ...design, heterodyne: { ...binningOf(options), parameters } });
    this.referenceParameters = parameters;
  }

  /** Finds its own reference, as `maximizeLikelihood` does. */
  static async create(
    options: HeterodynedSearchOptions,
  ): Promise<HeterodynedTransientLikelihoodFD> {
    knownOptions("HeterodynedTransientLikelihoodFD.create", options, [
      ...OWN_OPTIONS,
      ...MAXIMIZE_OPTIONS,
      "prior",
    ]);
    const { prior, seed, pool, signal, onProgress, populationSize, maxSteps, ...binning } = options;
    const design = designOf(binning);
    const { phase, distance } = design.marginals;
    checkMarginalPriors(record("prior", prior), design.marginals);
    const whole = {
      ...prior,
      ...(phase && { phase_c: uniform(0, 2 * Math.PI) }),
      ...(distance && { d_L: new Prior(distance) }),
    };
    const full = new NetworkLikelihood(binning.detectors, {
      ...design,
      waveform: binningOf(binning).waveform,
      marginals: { phase: false },
    });
    try {
      const { parameters } = await maximizeLikelihood(full, whole, {
        seed,
        pool,
        signal,
        onProgress,
        populationSize,
        maxSteps,
      });
      return new HeterodynedTransientLikelihoodFD({ ...binning, referenceParameters: parameters });
    } finally {
      full.dispose();
    }
  }

  /** In Hz. The model is evaluated there. */
  get binEdges(): Float64Array {
    return this.engine.network.frequencies();
  }

  get nBins(): number {
    return this.binEdges.length - 1;
  }

  /** By detector. A model that is binned mode by mode has no such single summary. */
  get summaryData(): Record<string, SummaryData> {
    if (isBinnedByMode(this.engine.design)) {
      throw new ChirpwaveError("UNSUPPORTED_PHYSICS", {
        problem:
          "This likelihood is binned mode by mode, so no one set of weights sums up a detector's data.",
        remedy: "Read summaryData only with a model of one aligned mode.",
      });
    }
    const entries = this.detectorNames.map((name, index) => {
      const { power, ...data } = this.engine.network.summary(index);
      return [name, { data, power }];
    });
    return Object.fromEntries(entries);
  }

  /** Its ln L less the full likelihood's, for each row. It is 0 for a row outside the domain. */
  errors(columns: Columns): Float64Array {
    const { engine } = this;
    const batch = new Batch(columns, true);
    const binned = engine.evaluateBatch(columns);
    return engine.onFullGrid((kernel) => {
      const exact = (row: number): number =>
        orImpossible(() => kernel.evaluate(engine.complete(batch.row(row))));
      return binned.map((value, row) => (value === -Infinity ? 0 : value - exact(row)));
    }, engine.design.marginals);
  }
}
