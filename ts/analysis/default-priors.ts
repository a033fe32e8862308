/** The default prior of each model: a range for every parameter, and the shape that a range takes. */

import {
  alignedSpin,
  cosine,
  powerLaw,
  sine,
  uniform,
  uniformInComponentsChirpMass,
  uniformInComponentsMassRatio,
  uniformSourceFrame,
  type Waveform,
} from "../index.js";
import { kindOf } from "../models/kinds.js";
import type { Prior } from "../priors/priors.js";

export type Range = readonly [number, number];

export interface DefaultPrior {
  readonly ranges: Readonly<Record<string, Range>>;
  /** A parameter that has none is uniform. */
  readonly shapes: Readonly<Record<string, (min: number, max: number) => Prior>>;
}

/** These keep the prior that they were released with. Every later model has that of the catalogues. */
const FIRST_MODELS = [
  "IMRPhenomD",
  "IMRPhenomXAS",
  "IMRPhenomD_NRTidalv2",
  "TaylorF2",
  "IMRPhenomT",
  "IMRPhenomTHM",
];

const TURN: Range = [0, 2 * Math.PI];
const POLAR: Range = [0, Math.PI];
/** `t_c` allows for a GPS time that is 0.1 s off, and for the wave's way from the geocentre. */
const EXTRINSIC_RANGES = {
  iota: POLAR,
  phase_c: TURN,
  ra: TURN,
  dec: [-Math.PI / 2, Math.PI / 2],
  psi: [0, Math.PI],
  t_c: [-0.15, 0.15],
} as const;
/** From 5 + 5 to 150 + 150 solar masses, with room on both sides. */
const BLACK_HOLES = {
  M_c: [4, 200],
  q: [0.1, 1],
  s1_z: [-0.98, 0.98],
  s2_z: [-0.98, 0.98],
  d_L: [10, 20_000],
  ...EXTRINSIC_RANGES,
} as const;
const NEUTRON_STARS = {
  M_c: [1, 2],
  q: [0.5, 1],
  s1_z: [-0.05, 0.05],
  s2_z: [-0.05, 0.05],
  lambda_1: [0, 5000],
  lambda_2: [0, 5000],
  d_L: [1, 1000],
  ...EXTRINSIC_RANGES,
} as const;

const FIRST_SHAPES: DefaultPrior["shapes"] = {
  d_L: (min, max) => powerLaw(2, min, max),
  iota: sine,
  dec: cosine,
};

/** An isotropic spin has a component of either sign, so a range that is not symmetric is uniform. */
const spinComponent = (min: number, max: number): Prior =>
  min === -max ? alignedSpin(max) : uniform(min, max);

const CATALOGUE_SHAPES: DefaultPrior["shapes"] = {
  ...FIRST_SHAPES,
  M_c: uniformInComponentsChirpMass,
  q: uniformInComponentsMassRatio,
  d_L: uniformSourceFrame,
  tilt_1: sine,
  tilt_2: sine,
  theta_jn: sine,
};

export function defaultPriorOf(model: Waveform): DefaultPrior {
  const { name, base } = kindOf(model);
  const first = base?.hasTides ? NEUTRON_STARS : BLACK_HOLES;
  if (FIRST_MODELS.includes(name)) return { ranges: first, shapes: FIRST_SHAPES };
  const greatestSpin = base?.hasTides ? 0.05 : 0.99;
  const q: Range = [0.05, 1];
  if (base?.spins !== "precessing") {
    const component: Range = base?.spins === "none" ? [0, 0] : [-greatestSpin, greatestSpin];
    return {
      ranges: { ...first, q, s1_z: component, s2_z: component },
      shapes: { ...CATALOGUE_SHAPES, s1_z: spinComponent, s2_z: spinComponent },
    };
  }
  const { M_c, q: _q, s1_z: _first, s2_z: _second, iota: _iota, ...rest } = first;
  const size: Range = [0, greatestSpin];
  const spins = { a_1: size, a_2: size, tilt_1: POLAR, tilt_2: POLAR, phi_12: TURN, phi_jl: TURN };
  return { ranges: { M_c, q, ...spins, theta_jn: POLAR, ...rest }, shapes: CATALOGUE_SHAPES };
}
