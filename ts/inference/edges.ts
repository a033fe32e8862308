/**
 * Warnings for a result that is cut off by a bound of the prior, of a constraint or of the model,
 * and not by a physical one.
 */

import { deriveParameters } from "../conversions/derived.js";
import { ChirpwaveError } from "../errors.js";
import { Batch } from "../parameters/rows.js";
import { quantilesOf } from "../posterior/samples.js";
import { Prior, type Shape } from "../priors/priors.js";
import type { Params, Warning } from "../types.js";
import type { Problem } from "./problem.js";
import { describeSpace, type SpaceRecipe } from "./space.js";

/**
 * The ln Bayes factor above which a signal counts as clear. Gaussian noise gives a Bayes factor
 * above B at most once in B times, here once in 150.
 */
export const CLEAR_EVIDENCE = 5;

const EXTREME_SPINS = [-1, -0.99, -0.98, 0.98, 0.99, 1];
/** Physical bounds. A fit that lies on one is no sign of a narrow prior. */
const NATURAL_BOUNDS: Readonly<Record<string, readonly number[]>> = {
  q: [1],
  eta: [0.25],
  iota: [0, Math.PI],
  theta_jn: [0, Math.PI],
  tilt_1: [0, Math.PI],
  tilt_2: [0, Math.PI],
  a_1: [0, ...EXTREME_SPINS],
  a_2: [0, ...EXTREME_SPINS],
  chi_p: [0, ...EXTREME_SPINS],
  zenith: [0, Math.PI],
  dec: [-Math.PI / 2, Math.PI / 2],
  s1_z: EXTREME_SPINS,
  s2_z: EXTREME_SPINS,
  chi_eff: EXTREME_SPINS,
  lambda_1: [0],
  lambda_2: [0],
  lambda_tilde: [0],
};
/**
 * The parameters that any clear signal constrains. If the posterior of one reaches a bound, the
 * bound has cut it off. That of a single spin or a tide may simply be as broad as its prior.
 */
const MEASURED = [
  "M_c",
  "M",
  "m_1",
  "m_2",
  "q",
  "eta",
  "chi_eff",
  "d_L",
  "iota",
  "theta_jn",
  "ra",
  "dec",
  "t_c",
];

interface Bound {
  readonly name: string;
  readonly value: number;
  readonly isUpper: boolean;
  /** From the other bound to this one. */
  readonly width: number;
  /** Undefined for a constraint. */
  readonly prior: Shape | undefined;
}

function boundsOf({ axes, constraints }: SpaceRecipe): Bound[] {
  const ranges = [
    ...axes
      .filter(({ periodic }) => !periodic)
      .map(({ name, prior }) => ({ ...prior, name, prior })),
    ...constraints.map((constraint) => ({ ...constraint, prior: undefined })),
  ];
  return ranges.flatMap(({ name, min, max, prior }) =>
    [min, max]
      .map((value) => ({ name, value, isUpper: value === max, width: max - min, prior }))
      .filter(({ value }) => Number.isFinite(value) && !NATURAL_BOUNDS[name]?.includes(value)),
  );
}

function derivedOf(parameters: Params): Params {
  try {
    return deriveParameters(parameters);
  } catch (error) {
    if (error instanceof ChirpwaveError) return parameters;
    throw error;
  }
}

/** A fit is on a bound within this share of its size or of the range. It slides along a constraint less exactly. */
const ON_BOUND = { prior: 2e-3, constraint: 5e-3 };

const fitEdges = new WeakMap<Warning, string>();

/** The parameter that a warning of `fitEdgeWarnings` is about. */
export const parameterOnEdge = (warning: Warning): string | undefined => fitEdges.get(warning);

export function fitEdgeWarnings(recipe: SpaceRecipe, parameters: Params): Warning[] {
  const values = recipe.constraints.length > 0 ? derivedOf(parameters) : parameters;
  return boundsOf(recipe).flatMap(({ name, value, width, prior }) => {
    const reach =
      (prior ? ON_BOUND.prior : ON_BOUND.constraint) * Math.min(width, Math.abs(value) || Infinity);
    const message = `The best ${name} lies on the edge of its prior, at ${value}, so the likelihood may be greater beyond it. Widen the prior if that bound is not meant.`;
    const warning: Warning = { code: "ON_PRIOR_EDGE", message };
    fitEdges.set(warning, name);
    return Math.abs((values[name] as number) - value) <= reach ? [warning] : [];
  });
}

/**
 * A posterior reaches a bound if its outermost 3% lie within this share of the width of the next
 * 22%. A normal distribution does so where the bound has cut off about 6% of it.
 */
const REACHING = 0.28;
/** It is piled up there if a quarter of it lies in the outermost tenth of the prior. */
const PILED = 0.1;

function cuts(
  { name, value, isUpper, prior }: Bound,
  column: Float64Array,
  isClear: boolean,
): boolean {
  const inwards = (share: number): number => (isUpper ? 1 - share : share);
  const [outer, inner, low, high] = quantilesOf(column, [inwards(0.03), inwards(0.25), 0.01, 0.99]);
  if (!(Math.abs(outer - value) <= REACHING * Math.abs(inner - outer))) return false;
  if (!prior) return isClear;
  const shape = new Prior(prior);
  const isNarrow = high - low < 0.5 * (shape.quantile(0.99) - shape.quantile(0.01));
  return isNarrow || (isClear && (MEASURED.includes(name) || inwards(shape.cdf(inner)) < PILED));
}

/** `table` has the derived parameters too. */
export function posteriorEdgeWarnings(
  { wholePrior, sky }: Problem,
  table: Readonly<Record<string, Float64Array>>,
  lnBayesFactor: number,
): Warning[] {
  return boundsOf(describeSpace(wholePrior, sky)).flatMap((bound) => {
    const column = table[bound.name];
    const message = `The posterior of ${bound.name} is cut off by the edge of its prior, at ${bound.value}. Widen the prior if that bound is not meant.`;
    return column && cuts(bound, column, lnBayesFactor >= CLEAR_EVIDENCE)
      ? [{ code: "ON_PRIOR_EDGE", message }]
      : [];
  });
}

const DOMAIN_DRAWS = 256;

/** The sources that a built-in model refuses have no likelihood, and so drop out of the prior. */
export function domainWarnings({ engine, space }: Problem): Warning[] {
  const waveform = engine?.design.waveform;
  if (!engine || !waveform || !engine.kernel.kind.recipe || !("evaluate" in waveform)) return [];
  const draws = new Batch(space.place(space.draw(DOMAIN_DRAWS, 0n), DOMAIN_DRAWS).columns, true);
  const faults = Array.from({ length: draws.length }).flatMap((_, row) => {
    try {
      waveform.evaluate(new Float64Array(0), {
        d_L: 1,
        phase_c: 0,
        ...engine.complete(draws.row(row)),
      });
      return [];
    } catch (error) {
      if (!(error instanceof ChirpwaveError)) throw error;
      return error.code === "OUT_OF_DOMAIN" ? [error] : [];
    }
  });
  const [fault] = faults;
  if (!fault) return [];
  const share = Number(((100 * faults.length) / draws.length).toPrecision(2));
  const message = `The model has no waveform for about ${share}% of the prior, which therefore drops out of the result. For one such source: ${fault.message}`;
  return [{ code: "PRIOR_OUTSIDE_DOMAIN", message }];
}
