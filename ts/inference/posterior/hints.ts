/**
 * Gaussians about the best templates of a search, which lead the sampler to peaks that draws of the
 * prior would miss.
 */

import { seedOf } from "../../arguments.js";
import { chiEff, convertMasses } from "../../conversions/binary.js";
import type { Likelihood } from "../../likelihood/likelihood.js";
import { Batch } from "../../parameters/rows.js";
import { Executor, type RunOptions } from "../../pool/executor.js";
import type { Priors } from "../../priors/priors.js";
import type { Params, Warning } from "../../types.js";
import { INCOMPLETE_SEARCH } from "../diagnostics.js";
import { Problem } from "../problem.js";
import { findBestTemplates, SEARCH_TASKS } from "../search.js";
import { Space, type SpaceRecipe } from "../space.js";
import { stagedRecipe, unlessUnfit } from "../staged.js";

export interface Hints {
  /**
   * For each hint in turn: its weight, its mean (NaN along an axis where it is flat), and its
   * covariance.
   */
  readonly numbers: Float64Array;
  readonly warnings: readonly Warning[];
  /** Templates to bin the data about, each with a `logLikelihood`. */
  readonly candidates: readonly Params[];
  /** Whether the first of them stands out of the noise. */
  readonly isClear: boolean;
}

const OF_BINARY = /^(m_[12]|M|M_c|q|eta|s[12]_z|(delta_)?lambda_.*)$/;
/** A hint's weight is its likelihood, relative to the best template's, raised to this power. */
const WEIGHT_EXPONENT = 0.3;
/** This is added to every weight, so that no hint is left out. */
const LEAST_WEIGHT = 0.01;

/** A template is a rival of the best if it stands out of the noise and its score is within this. */
const RIVAL_MARGIN = 15;
const STEP = 1e-6;
/** A template says nothing of these. At this inclination every mode is seen. */
const TYPICAL_VIEW = { s1_x: 0, s1_y: 0, s2_x: 0, s2_y: 0, iota: 0.8, phase_c: 0, d_L: 1 };

export const NO_HINTS: Hints = {
  numbers: new Float64Array(0),
  warnings: [],
  candidates: [],
  isClear: false,
};

/** A coordinate of the sampler as a function of a template's, or undefined if the search does not tell it. */
type Coordinate = ((point: Float64Array) => number) | undefined;

const templateAt = (templates: Space, point: Float64Array): Params =>
  new Batch(templates.place(point, 1).columns).row(0);

function coordinatesOf({ axes, chart }: SpaceRecipe, templates: Space): Coordinate[] {
  const spins = chart?.greatestSpins;
  return axes.map(({ name }): Coordinate => {
    const index = templates.recipe.axes.findIndex((axis) => axis.name === name);
    if (!spins || !/^(s[12]_z|tilt_1)$/.test(name))
      return OF_BINARY.test(name) && index >= 0 ? (point) => point[index] as number : undefined;
    if (name === "s2_z") return undefined;
    return (point) => {
      const template = templateAt(templates, point);
      return (
        0.5 + (0.5 * chiEff(template)) / chiEff({ ...template, s1_z: spins[0], s2_z: spins[1] })
      );
    };
  });
}

/** The mean and the covariance of a template's cell in the sampler's coordinates. */
function cellOf(
  coordinates: readonly Coordinate[],
  point: Float64Array,
  covariance: Float64Array,
): number[] {
  const slopes = coordinates.map((coordinate) =>
    point.map((value, axis) => {
      const moved = point.with(axis, value + (value < 0.5 ? STEP : -STEP));
      return coordinate
        ? (coordinate(moved) - coordinate(point)) / ((moved[axis] as number) - value)
        : 0;
    }),
  );
  const between = (a: Float64Array, b: Float64Array): number =>
    covariance.reduce(
      (sum, entry, at) =>
        sum + (a[Math.floor(at / a.length)] as number) * entry * (b[at % a.length] as number),
      0,
    );
  return [
    ...coordinates.map((coordinate) => coordinate?.(point) ?? NaN),
    ...slopes.flatMap((a) => slopes.map((b) => between(a, b))),
  ];
}

/** The best template, and then the lightest and the heaviest of its rivals. */
function candidatesOf(found: readonly Params[], noiseThreshold: number): Params[] {
  const score = (template: Params): number => template.logLikelihood as number;
  const [best, ...others] = found.toSorted((a, b) => score(b) - score(a));
  if (!best) return [];
  const rivals = others
    .filter((other) => score(other) > Math.max(noiseThreshold, score(best) - RIVAL_MARGIN))
    .sort((a, b) => convertMasses(a).M_c - convertMasses(b).M_c);
  return [best, ...rivals.filter((_, rank) => rank === 0 || rank === rivals.length - 1)];
}

export async function findHints(
  problem: Problem,
  space: SpaceRecipe,
  executor: Executor,
  seed: bigint,
  span: readonly [number, number],
): Promise<Hints> {
  const staged = stagedRecipe(problem);
  if (!staged) return NO_HINTS;
  const search = async (templates: Space): Promise<Hints> => {
    const coordinates = coordinatesOf(space, templates);
    const isKnown = coordinates.some((coordinate) => coordinate !== undefined);
    if (!isKnown && !space.chart) return NO_HINTS;
    const tasks = executor.spawn(SEARCH_TASKS, staged);
    const { bestTemplates, isComplete, noiseThreshold } = await findBestTemplates(
      tasks,
      staged,
      executor,
      seed,
      span,
    );
    const [scores, covariances] = await Promise.all([
      tasks.call("scores", bestTemplates),
      tasks.call("cellCovariances", bestTemplates),
    ]);
    tasks.release();
    const [best, size] = [Math.max(...scores), templates.dimension];
    const pointOf = (index: number): Float64Array =>
      bestTemplates.slice(index * size, (index + 1) * size);
    const numbers = [...scores].flatMap((score, index) => [
      Math.exp(WEIGHT_EXPONENT * (score - best)) + LEAST_WEIGHT,
      ...cellOf(
        coordinates,
        pointOf(index),
        covariances.subarray(index * size ** 2, (index + 1) * size ** 2),
      ),
    ]);
    const found = [...scores].map((logLikelihood, index) => ({
      ...templateAt(templates, pointOf(index)),
      ...TYPICAL_VIEW,
      logLikelihood,
    }));
    return {
      numbers: Float64Array.from(isKnown ? numbers : []),
      warnings: isComplete ? [] : [INCOMPLETE_SEARCH],
      isClear: best > noiseThreshold,
      candidates: candidatesOf(found, noiseThreshold),
    };
  };
  const hints = await unlessUnfit(staged, async () => {
    const templates = new Space(staged.space);
    try {
      return await search(templates);
    } finally {
      templates.free();
    }
  });
  return hints ?? NO_HINTS;
}

/** The best template of a search, if it stands out of the noise. */
export async function clearTemplate(
  likelihood: Likelihood,
  prior: Priors,
  options: RunOptions,
): Promise<Params | undefined> {
  const [executor, problem] = [new Executor(options), new Problem(likelihood, prior)];
  try {
    const { isClear, candidates } = await findHints(
      problem,
      problem.space.recipe,
      executor,
      seedOf(options.seed ?? 0),
      [0, 1],
    );
    return isClear ? candidates[0] : undefined;
  } finally {
    executor.dispose();
    problem.free();
  }
}
