/**
 * Whether our posterior of the problem gw150914 is right in `a_2`, or its reference: `reference-check.js`.
 *
 * Plain Metropolis chains in all 15 parameters share nothing with the sampler but the likelihood. They start from
 * our samples, resampled so that `a_2` has the reference's distribution, and must move to the true one.
 */

import {
  HeterodynedTransientLikelihoodFD,
  init,
  type Prior,
  samplePosterior,
  TransientLikelihoodFD,
  truncatedNormal,
  uniform,
} from "chirpwave";
import { HAS_PROBLEMS, SKIPPED, sharedProblem } from "./shared-problem.js";

const CHAINS = 3000;
const STEPS = 200;
/** In the prior's quantiles. */
const STEP_SIZES: Readonly<Record<string, number>> = {
  M_c: 0.007,
  q: 0.06,
  a_1: 0.1,
  a_2: 0.15,
  tilt_1: 0.07,
  tilt_2: 0.07,
  phi_12: 0.1,
  phi_jl: 0.1,
  theta_jn: 0.03,
  phase_c: 0.007,
  d_L: 2e-6,
  ra: 0.002,
  dec: 0.0015,
  psi: 0.015,
  t_c: 0.0005,
};
/** The chance that a parameter takes part in a step. */
const SHARE_MOVED = 0.2;

type Table = Record<string, Float64Array>;

const mapped = (
  table: Table,
  change: (column: Float64Array, name: string) => Float64Array,
): Table =>
  Object.fromEntries(
    Object.keys(STEP_SIZES).map((name) => [name, change(table[name] as Float64Array, name)]),
  );

if (!HAS_PROBLEMS) throw new Error(SKIPPED);
await init();
const { options, prior, reference } = await sharedProblem("gw150914");
const priorOf = (name: string): Prior => prior[name] as Prior;
const { samples } = await samplePosterior(new TransientLikelihoodFD(options), prior, {
  effectiveSamples: 6000,
});
const quantiles = reference.quantiles.a_2 as readonly number[];
const show = (label: string, spins: Float64Array): void =>
  console.log(
    label.padEnd(16),
    quantiles.map((x) => (spins.filter((a) => a <= x).length / spins.length).toFixed(3)).join(" "),
  );
console.log(
  "the reference".padEnd(16),
  reference.probabilities.map((share) => share.toFixed(3)).join(" "),
);
show("our samples", samples.a_2 as Float64Array);

const shares = [0, ...reference.probabilities, 1];
const starts = shares.slice(1).flatMap((share, cell) => {
  const isInside = (a: number): boolean =>
    a > (quantiles[cell - 1] ?? -1) && a <= (quantiles[cell] ?? 1);
  const rows = [...(samples.a_2 as Float64Array).entries()].filter(([, a]) => isInside(a));
  return rows.slice(0, Math.round(CHAINS * (share - (shares[cell] as number)))).map(([row]) => row);
});
const values = samples.logLikelihood as Float64Array;
const best = values.indexOf(Math.max(...values));
const referenceParameters = Object.fromEntries(
  Object.keys(STEP_SIZES).map((name) => [name, samples[name]?.[best] as number]),
);
const likelihood = new HeterodynedTransientLikelihoodFD({ ...options, referenceParameters });
const placed = (points: Table): Table =>
  mapped(points, (column, name) => priorOf(name).quantile(column));

let seed = 0;
const random = (shape: Prior): Float64Array => shape.sample(starts.length, { seed: seed++ });
let points = mapped(samples, (column, name) =>
  priorOf(name).cdf(Float64Array.from(starts, (row) => column[row] as number)),
);
let current = likelihood.evaluateBatch(placed(points));
for (let step = 0; step <= STEPS; step++) {
  if (step % 50 === 0) show(`after ${step} steps`, placed(points).a_2 as Float64Array);
  const trials = mapped(points, (column, name) => {
    const [choices, offsets] = [
      random(uniform(0, 1)),
      random(truncatedNormal(0, STEP_SIZES[name] as number, -1, 1)),
    ];
    return column.map((x, row) => {
      const moved = (choices[row] as number) < SHARE_MOVED ? x + (offsets[row] as number) : x;
      return Math.abs(moved - 2 * Math.round(moved / 2));
    });
  });
  const proposed = likelihood.evaluateBatch(placed(trials));
  const isTaken = random(uniform(0, 1)).map((u, row) =>
    Number(Math.log(u) < (proposed[row] as number) - (current[row] as number)),
  );
  const chosen = (before: Float64Array, after: Float64Array): Float64Array =>
    before.map((x, row) => (isTaken[row] ? (after[row] as number) : x));
  points = mapped(points, (column, name) => chosen(column, trials[name] as Float64Array));
  current = chosen(current, proposed);
}
