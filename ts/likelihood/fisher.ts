import { invalid, items, knownOptions, oneOf, positive } from "../arguments.js";
import { type Detector, detectorsOf } from "../detectors/detector.js";
import { gpsOf } from "../detectors/time.js";
import { ChirpwaveError } from "../errors.js";
import { kindOf, waveformOf } from "../models/kinds.js";
import { stagedRows, stageRow } from "../parameters/rows.js";
import { borrowing } from "../runtime/ownership.js";
import { wasm } from "../runtime/wasm.js";
import type { Params, Warning } from "../types.js";
import type { FrequencyDomainModel } from "../waveforms/model.js";
import type { MultimodeModel } from "../waveforms/multimode.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import {
  type Band,
  bandOf,
  buildNetwork,
  type DetectorRecipe,
  lacking,
  requireFewBins,
} from "./network.js";

export interface FisherOptions extends Band {
  /** Each needs a PSD, and no data. */
  readonly detectors: readonly Detector[];
  readonly waveform: FrequencyDomainModel | MultimodeModel;
  readonly triggerTime: number;
  /** The spacing of the sum, in Hz. Its terms do not oscillate, so the default is fMin / 256. */
  readonly deltaF?: number | undefined;
  /** The parameters of the matrix, with the others held fixed. By default, all that were given. */
  readonly parameters?: readonly string[] | undefined;
}

export interface FisherMatrix {
  /** The order of rows and columns. */
  parameters: string[];
  /** (dh/da | dh/db), summed over the detectors. */
  matrix: number[][];
  /** The inverse. A degenerate parameter has a variance of Infinity. */
  covariance: number[][];
  /** The square roots of the variances. */
  errors: Record<string, number>;
  /** Of the matrix scaled to a unit diagonal. */
  conditionNumber: number;
  /** The network's optimal SNR. */
  snr: number;
  /** DEGENERATE_PARAMETERS names those for which the inverse cannot be trusted. */
  warnings: Warning[];
}

function withoutData(
  detector: Detector,
  band: Band,
  deltaF: number,
  among: number,
): DetectorRecipe {
  const { name, geometry, psd } = detector;
  if (!psd) throw lacking(detector, "psd");
  const [fMin, fMax] = bandOf(band, name, deltaF, psd.frequencies.at(-1) as number);
  const firstBin = Math.ceil(fMin / deltaF - 1e-9);
  const length = Math.floor(fMax / deltaF + 1e-9) - firstBin + 1;
  if (length < 1) throw invalid("deltaF", deltaF, "a spacing that puts a frequency in the band");
  requireFewBins(length, among, "Raise deltaF.");
  const frequencies = Float64Array.from({ length }, (_, bin) => (firstBin + bin) * deltaF);
  const data = { re: new Float64Array(0), im: new Float64Array(0) };
  return { name, geometry, firstBin, data, psd: psd.interpolate(frequencies).values, lead: 0 };
}

function differentiable(waveform: FisherOptions["waveform"]): WaveformRecipe {
  const { name, recipe, hasDerivatives } = kindOf(waveformOf("waveform", waveform));
  if (recipe && hasDerivatives) return recipe;
  throw new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `fisherMatrix does not support ${recipe ? name : "a model of your own"}, whose spectrum has no exact derivatives.`,
    remedy: "Give a built-in frequency-domain model as the waveform, such as IMRPhenomXAS.",
    value: waveform,
  });
}

function namesAmong(variables: readonly string[], asked: readonly string[]): string[] {
  if (!Array.isArray(asked) || asked.length === 0)
    throw invalid("parameters", asked, "an array of one or more names");
  const known = (name: unknown): string => oneOf("A parameter of the matrix", name, variables);
  return [...new Set(items("parameters", asked, "names").map(known))];
}

function degeneracyWarnings(names: readonly string[]): Warning[] {
  if (names.length === 0) return [];
  const message = `The detectors cannot tell ${names.join(", ")} apart here, so the inverse gives no errors for them, and the other errors may be too small. Hold some fixed through \`parameters\`, or add a detector.`;
  return [{ code: "DEGENERATE_PARAMETERS", message }];
}

/** The Fisher matrix of a network at `params`, from exact derivatives, and the errors that it predicts. */
export function fisherMatrix(options: FisherOptions, params: Params): FisherMatrix {
  knownOptions("fisherMatrix", options, [
    "detectors",
    "waveform",
    "triggerTime",
    "fMin",
    "fMax",
    "deltaF",
    "parameters",
  ]);
  const [detectors, model] = [detectorsOf(options.detectors), differentiable(options.waveform)];
  const lowest = Math.min(...detectors.map(({ name }) => bandOf(options, name, 0, Infinity)[0]));
  const deltaF = positive("deltaF", options.deltaF ?? positive("fMin", lowest) / 256);
  const recipes = detectors.map((detector) =>
    withoutData(detector, options, deltaF, detectors.length),
  );
  const variables = wasm().DetectorNetwork.fisherVariables(model, stageRow(params));
  const parameters = namesAmong(variables, options.parameters ?? variables);
  const chosen = Uint32Array.from(parameters, (name) => variables.indexOf(name));
  const network = buildNetwork({
    triggerTime: gpsOf("triggerTime", options.triggerTime),
    deltaF,
    detectors: recipes,
  });
  const result = borrowing(network, () =>
    network.fisher(model, stagedRows(), stageRow(params), chosen),
  );
  return borrowing(result, ({ matrix, covariance, conditionNumber, degenerate, snr }) => {
    const size = parameters.length;
    const square = (flat: Float64Array): number[][] =>
      parameters.map((_, row) => [...flat.subarray(row * size, (row + 1) * size)]);
    const errors = Object.fromEntries(
      parameters.map((name, row) => [name, Math.sqrt(covariance[row * (size + 1)] as number)]),
    );
    return {
      parameters,
      matrix: square(matrix),
      covariance: square(covariance),
      errors,
      conditionNumber,
      snr,
      warnings: [...degeneracyWarnings(degenerate), ...options.waveform.warnings(params)],
    };
  });
}
