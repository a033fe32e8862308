/** The precessing problems, which lie in `shared/problems` beside the repository. */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  cosine,
  Data,
  Detector,
  IMRPhenomXPHM,
  type NetworkLikelihoodOptions,
  PowerSpectrum,
  type Priors,
  powerLaw,
  sine,
  uniform,
  uniformInComponentsChirpMass,
  uniformInComponentsMassRatio,
} from "chirpwave";
import { ROOT } from "./measure.js";

const FOLDER = join(ROOT, "../shared/problems");
export const HAS_PROBLEMS = existsSync(FOLDER);
export const SKIPPED = "skipped: ../shared/problems is absent";
export const PROBLEM_NAMES = ["gw150914", "asymmetric"];

export type Source = Readonly<Record<string, number> & { m_1: number }>;

export interface Point {
  readonly lnL: number;
  readonly cartesian: Source;
  readonly angles: Source;
}

/** From one run of cogwheel, reweighted by the exact likelihood. */
export interface Reference {
  readonly lnBayesFactor: number;
  readonly greatestLnLSeen: number;
  readonly cogwheelCpuSeconds: number;
  readonly probabilities: readonly number[];
  readonly quantiles: Readonly<Record<string, readonly number[]>>;
  readonly points: readonly [Point, Point, ...Point[]];
}

interface ProblemFile {
  readonly fRef: number;
  readonly fMin: number;
  readonly fMax: number;
  readonly tukey: number;
  readonly triggerTime: number;
  readonly detectors: Readonly<Record<string, { strain: string; psd: string }>>;
  readonly prior: Readonly<Record<"M_c" | "q", [number, number]>>;
  readonly reference: Reference;
}

export interface SharedProblem {
  readonly path: string;
  readonly options: NetworkLikelihoodOptions;
  readonly prior: Priors;
  readonly reference: Reference;
}

function priorWithin(ranges: ProblemFile["prior"]): Priors {
  const turn = uniform(0, 2 * Math.PI);
  return {
    M_c: uniformInComponentsChirpMass(...ranges.M_c),
    q: uniformInComponentsMassRatio(...ranges.q),
    a_1: uniform(0, 1),
    a_2: uniform(0, 1),
    tilt_1: sine(),
    tilt_2: sine(),
    phi_12: turn,
    phi_jl: turn,
    theta_jn: sine(),
    phase_c: turn,
    d_L: powerLaw(2, 1, 15000),
    ra: turn,
    dec: cosine(),
    psi: uniform(0, Math.PI),
    t_c: uniform(-0.1, 0.1),
  };
}

export async function sharedProblem(name: string): Promise<SharedProblem> {
  const path = join(FOLDER, `${name}.json`);
  const stored = JSON.parse(readFileSync(path, "utf8")) as ProblemFile;
  const { fRef, fMin, fMax, triggerTime, reference } = stored;
  const detectors: Detector[] = [];
  for (const [site, files] of Object.entries(stored.detectors)) {
    const data = (await Data.fromFile(join(FOLDER, files.strain))).withTukeyWindow(stored.tukey);
    const psd = await PowerSpectrum.fromFile(join(FOLDER, files.psd));
    detectors.push(Detector.preset(site, { data, psd }));
  }
  const options = { detectors, waveform: new IMRPhenomXPHM({ fRef }), triggerTime, fMin, fMax };
  return { path, options, prior: priorWithin(stored.prior), reference };
}
