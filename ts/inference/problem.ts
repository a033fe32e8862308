/** A likelihood and a prior, checked against each other, as a function on the unit cube. */

import { record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { type Engine, orImpossible } from "../likelihood/engine.js";
import { constantsOf } from "../likelihood/fixed.js";
import type { Marginals } from "../likelihood/kernel.js";
import { marginalisedNames } from "../likelihood/kernel.js";
import { type Likelihood, NetworkLikelihood } from "../likelihood/likelihood.js";
import { Batch } from "../parameters/rows.js";
import type { Executor } from "../pool/executor.js";
import { Prior, type Priors, priorError, uniform } from "../priors/priors.js";
import type { Freeable } from "../runtime/ownership.js";
import type { Columns, Params } from "../types.js";
import { describeSpace, type SkyFrame, Space, spansPeriods } from "./space.js";

function isSame(entry: Priors[string], wanted: Prior): boolean {
  if (!(entry instanceof Prior)) return false;
  const isClose = (a: number, b: number): boolean =>
    Math.abs(a - b) <= 1e-9 * (wanted.max - wanted.min);
  return (
    JSON.stringify(entry.form) === JSON.stringify(wanted.form) &&
    isClose(entry.min, wanted.min) &&
    isClose(entry.max, wanted.max)
  );
}

/** The prior that each marginalised parameter is integrated over. */
function marginalPriors({ time, phase, distance }: Marginals): Record<string, Prior> {
  return {
    ...(time && { t_c: uniform(...time) }),
    ...(phase && { phase_c: uniform(0, 2 * Math.PI) }),
    ...(distance && { d_L: new Prior(distance) }),
  };
}

/** A prior may leave a marginalised parameter out, but not give it another distribution. */
export function checkMarginalPriors(priors: Priors, marginals: Marginals): void {
  for (const [name, wanted] of Object.entries(marginalPriors(marginals))) {
    const entry = priors[name];
    if (entry === undefined || isSame(entry, wanted)) continue;
    if (name === "phase_c" && entry instanceof Prior && spansPeriods(entry, Math.PI)) continue;
    const source = { t_c: "tcRange", d_L: "distancePrior" }[name] ?? "uniform phase";
    const problem = `The prior of ${name} contradicts the ${source} (${wanted.form.kind}, ${wanted.min} to ${wanted.max}) that the likelihood marginalises over.`;
    throw priorError(problem, `Make the two agree, or leave ${name} out of the prior.`, entry);
  }
}

export class Problem implements Freeable {
  readonly likelihood: Likelihood;
  /** Set where the likelihood is one of ours, and no subclass has changed what it computes. */
  readonly engine: Engine | undefined;
  /** With the marginalised parameters and the fixed values: all that a signal needs. */
  readonly wholePrior: Priors;
  readonly sky: SkyFrame;
  /** Of the parameters that the likelihood takes. */
  readonly space: Space;

  constructor(likelihood: Likelihood, priors: Priors) {
    if (typeof likelihood?.evaluate !== "function")
      throw new ChirpwaveError("INVALID_ARGUMENT", {
        problem: "The likelihood has no method evaluate.",
        remedy: "Give a likelihood, or an object with evaluate(params), and then the prior.",
        value: likelihood,
      });
    const ours = likelihood instanceof NetworkLikelihood ? likelihood : undefined;
    this.likelihood = likelihood;
    this.engine = ours?.evaluate === NetworkLikelihood.prototype.evaluate ? ours.engine : undefined;
    this.sky = ours ?? {};
    const { marginals = { phase: false }, fixed = {} } = ours?.engine.design ?? {};
    checkMarginalPriors(record("prior", priors), marginals);
    this.wholePrior = { ...marginalPriors(marginals), ...priors, ...constantsOf(fixed) };
    const integrated = marginalisedNames(marginals);
    const free = Object.entries(this.wholePrior).filter(([name]) => !integrated.includes(name));
    this.space = new Space(describeSpace(Object.fromEntries(free), this.sky));
  }

  /** The parameters of one point, with the fixed ones applied. */
  parametersAt(point: Float64Array): Params {
    const params = new Batch(this.space.place(point, 1).columns, true).row(0);
    return this.engine?.complete(params) ?? params;
  }

  /** ln L at points of the cube, on the executor's workers if the likelihood can travel. */
  async valuesAt(points: Float64Array, executor: Executor, count?: number): Promise<Float64Array> {
    const { columns, allowed } = this.space.place(points, count);
    const kept = Object.entries(columns).map(([name, column]) => [
      name,
      column.filter((_, row) => allowed[row] === 1),
    ]);
    const values = allowed.includes(1)
      ? await this.#evaluate(Object.fromEntries(kept), executor)
      : [];
    let next = 0;
    return Float64Array.from(allowed, (isAllowed, row) => {
      const value = isAllowed ? values[next++] : -Infinity;
      if (typeof value === "number" && value < Infinity) return value;
      throw notLikelihood(value, new Batch(columns, true).row(row));
    });
  }

  free(): void {
    this.space.free();
  }

  async #evaluate(columns: Columns, executor: Executor): Promise<ArrayLike<unknown>> {
    await executor.yieldToEvents();
    const { likelihood, engine } = this;
    if (engine) return executor.evaluateBatch(engine, columns);
    if (likelihood.evaluateBatch && !(likelihood instanceof NetworkLikelihood))
      return likelihood.evaluateBatch(columns);
    const batch = new Batch(columns, true);
    return Array.from({ length: batch.length }, (_, row) =>
      orImpossible(() => likelihood.evaluate(batch.row(row))),
    );
  }
}

function notLikelihood(value: unknown, params: Params): ChirpwaveError {
  const point = Object.entries(params).map(([name, coordinate]) => `${name} = ${coordinate}`);
  return new ChirpwaveError("INVALID_ARGUMENT", {
    problem: `The likelihood returned ${String(value)} for { ${point.join(", ")} }.`,
    remedy: "Return a finite ln L, or -Infinity outside its domain.",
    value,
  });
}
