/** Precessing sources, and the problems of shared/problems. */

import { readFileSync } from "node:fs";
import {
  cosine,
  Data,
  Detector,
  IMRPhenomXPHM,
  PowerSpectrum,
  powerLaw,
  sine,
  spinAnglesToCartesian,
  uniform,
  uniformInComponentsChirpMass,
  uniformInComponentsMassRatio,
} from "chirpwave";
import { dataFile } from "../shared.js";

export const ANGLES = {
  a_1: 0.7,
  a_2: 0.5,
  tilt_1: 1.2,
  tilt_2: 2,
  phi_12: 1.7,
  phi_jl: 0.6,
  theta_jn: 0.9,
};
export const CARTESIAN = {
  s1_x: 0.4,
  s1_y: 0.2,
  s1_z: 0.1,
  s2_x: -0.1,
  s2_y: 0.3,
  s2_z: -0.2,
  iota: 0.9,
};
export const MASSES = { M_c: 22, q: 0.4 };
export const SEEN = { d_L: 900, phase_c: 1.1 };
export const SKY = { ra: 1.7, dec: -1.1, psi: 0.8, t_c: 0.02 };
export const WITHOUT_MIXING = [
  [2, 2],
  [2, 1],
  [3, 3],
  [4, 4],
];

/** The same source with its spins as vectors. */
export function inCartesian(source, fRef = 20) {
  const rest = Object.entries(source).filter(([name]) => !(name in ANGLES));
  return { ...Object.fromEntries(rest), ...spinAnglesToCartesian({ ...source, fRef }) };
}

const TURN = uniform(0, 2 * Math.PI);
export const SPIN_PRIOR = {
  a_1: uniform(0, 1),
  a_2: uniform(0, 1),
  tilt_1: sine(),
  tilt_2: sine(),
  phi_12: TURN,
  phi_jl: TURN,
  theta_jn: sine(),
  phase_c: TURN,
};
export const SKY_PRIOR = {
  ra: TURN,
  dec: cosine(),
  psi: uniform(0, Math.PI),
  t_c: uniform(-0.1, 0.1),
};

/** The options of a likelihood, the prior and the reference values. It needs the shared data. */
export async function sharedProblem(name) {
  const inFolder = (path) => dataFile(`../problems/${path}`);
  const problem = JSON.parse(readFileSync(inFolder(`${name}.json`), "utf8"));
  const { fRef, fMin, fMax, tukey, triggerTime, reference } = problem;
  const detectors = [];
  for (const [site, { strain, psd }] of Object.entries(problem.detectors)) {
    const data = (await Data.fromFile(inFolder(strain))).withTukeyWindow(tukey);
    detectors.push(
      Detector.preset(site, { data, psd: await PowerSpectrum.fromFile(inFolder(psd)) }),
    );
  }
  const prior = {
    M_c: uniformInComponentsChirpMass(...problem.prior.M_c),
    q: uniformInComponentsMassRatio(...problem.prior.q),
    ...SPIN_PRIOR,
    d_L: powerLaw(2, 1, 15000),
    ...SKY_PRIOR,
  };
  const waveform = new IMRPhenomXPHM({ fRef });
  return { options: { detectors, waveform, triggerTime, fMin, fMax }, prior, reference };
}
