/** The model of an analysis, with its reference frequency. */

import {
  ChirpwaveError,
  deriveParameters,
  IMRPhenomT,
  type Params,
  type Priors,
  samplePrior,
} from "../index.js";
import { kindOf } from "../models/kinds.js";
import { rowOf } from "../posterior/samples.js";
import { Constraint } from "../priors/priors.js";
import { type Model, modelNamed } from "./models.js";
import { type AnalysisSettings, analysisPrior, DEFAULT_MODEL } from "./settings.js";

const DEFAULT_F_REF = 20;
const DRAWS = 500;
/** A lowered reference is this share of the lowest peak that was found, since draws miss the very lowest. */
const MARGIN = 0.9;

/** The binary of the prior that peaks lowest, if the constraints allow it: heavy, unequal, and spinning against its orbit. */
function slowestCorner(prior: Priors, typical: Params): Params[] {
  const ends = {
    M_c: "max",
    M: "max",
    m_1: "max",
    m_2: "max",
    q: "min",
    eta: "min",
    s1_z: "min",
    s2_z: "min",
  } as const;
  const corner = { ...typical };
  for (const [name, end] of Object.entries(ends)) {
    const range = prior[name];
    if (typeof range === "object" && !(range instanceof Constraint)) corner[name] = range[end];
  }
  const derived = deriveParameters(corner);
  const isAllowed = Object.entries(prior).every(([name, entry]) => {
    const value = derived[name] as number;
    return !(entry instanceof Constraint) || (value >= entry.min && value <= entry.max);
  });
  return isAllowed ? [corner] : [];
}

/**
 * The lowest frequency at which the (2,2) mode peaks, over the prior. A time-domain model refuses a
 * source that peaks below its reference frequency.
 */
function lowestPeak(prior: Priors): number {
  const model = new IMRPhenomT({ fRef: 0 });
  const draws = samplePrior(prior, DRAWS, { seed: 0 });
  const sources = Array.from({ length: DRAWS }, (_, row) => rowOf(draws, row));
  const peaks = [...sources, ...slowestCorner(prior, sources[0] as Params)].map((source) => {
    try {
      return model.frequency([0], source)[0] as number;
    } catch (error) {
      if (error instanceof ChirpwaveError) return Infinity;
      throw error;
    }
  });
  return Math.min(...peaks);
}

/**
 * The model that an analysis uses, as an injection for it needs. Unless `fRef` is set it is 20 Hz,
 * or as much less as a time-domain model needs to keep the heaviest binaries of the prior.
 */
export function analysisWaveform(settings: AnalysisSettings = {}): Model {
  const prior = analysisPrior(settings);
  const name = settings.model ?? DEFAULT_MODEL;
  const model = modelNamed(name, settings.fRef ?? DEFAULT_F_REF);
  if (settings.fRef !== undefined || settings.defaults || !kindOf(model).needsEvenGrid)
    return model;
  const peak = lowestPeak(prior);
  return peak > DEFAULT_F_REF ? model : modelNamed(name, Number((MARGIN * peak).toPrecision(2)));
}
