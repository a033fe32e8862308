/** The prior of an analysis: defaults for the kind of source, and the user's changes. */

import { invalid, mistake, record, shown } from "../arguments.js";
import { SPIN_COMPONENTS } from "../conversions/spins.js";
import {
  ChirpwaveError,
  constraint,
  convertMasses,
  type Params,
  type Priors,
  uniform,
  type Waveform,
} from "../index.js";
import { domainOf, namesWithRole } from "../parameters/vocabulary.js";
import { Constraint, Prior } from "../priors/priors.js";
import { defaultPriorOf, type Range } from "./default-priors.js";

/**
 * By parameter: a range for the default's shape, a value to fix it at, or a prior of another shape.
 * A range on a parameter that follows from the others is a constraint.
 */
export type PriorChanges = Readonly<Record<string, Range | number | Prior>>;

/** Giving all names of one of these spellings puts it in the place of the default's. */
const SPELLINGS: readonly (readonly [readonly string[], readonly string[]])[] = [
  [
    ["m_1", "m_2"],
    ["M_c", "q"],
  ],
  [["eta"], ["q"]],
  [
    ["lambda_tilde", "delta_lambda_tilde"],
    ["lambda_1", "lambda_2"],
  ],
  [SPIN_COMPONENTS, namesWithRole("spinAngle")],
];
/** A range of these may start at 0, although 0 itself is outside their domain. */
const MAY_START_AT_ZERO = ["m_1", "m_2", "d_L"];
/** A range of these is usually a constraint, which may reach past their domain. */
const MAY_BE_WIDER = ["M", "lambda_tilde"];

function rangeOf(name: string, change: PriorChanges[string], known: readonly string[]): Range {
  if (!known.includes(name)) {
    const problem = `The prior names ${shown(name)}, which this model does not have.`;
    throw mistake(problem, `Choose among ${known.join(", ")}.`);
  }
  if (change instanceof Prior) return [change.min, change.max];
  const range = typeof change === "number" ? ([change, change] as const) : change;
  if (!Array.isArray(range) || range.length !== 2 || !range.every(Number.isFinite))
    throw invalid(`The prior of ${name}`, change, "two finite bounds, a value, or a Prior");
  const [min, max] = range as Range;
  if (min <= max) return [min, max];
  const problem = `The prior of ${name} runs from ${min} down to ${max}.`;
  throw mistake(problem, "Put the lower bound first.");
}

/**
 * Refuses a bound outside the model's domain. The sampler would accept it, and treat that part of
 * the prior as empty, but in an analysis it is likely a mistake.
 */
function checkBound(name: string, value: number): void {
  const [min, max, wanted] = domainOf(name) ?? [-Infinity, Infinity, ""];
  const isOpenEnd = value === 0 && MAY_START_AT_ZERO.includes(name);
  if (isOpenEnd || MAY_BE_WIDER.includes(name) || (value >= min && value <= max)) return;
  throw new ChirpwaveError("OUT_OF_DOMAIN", {
    problem: `The prior of ${name} reaches ${value}, which is out of range.`,
    remedy: `Give ${wanted}.`,
    value,
  });
}

/** Unlike a mass or a tide, a spin in the form that is not sampled can take no constraint. */
function checkSpins(given: readonly string[], sampled: ReadonlyMap<string, Range>): void {
  const spins = [...SPIN_COMPONENTS, "iota", ...namesWithRole("spinAngle")];
  const stray = given.find((name) => spins.includes(name) && !sampled.has(name));
  if (stray === undefined) return;
  const form = sampled.has("theta_jn") ? "angles" : "components";
  throw mistake(
    `The prior names ${stray}, but it has the spins as ${form}.`,
    `Give either any of ${namesWithRole("spinAngle").join(", ")}, or all of ${SPIN_COMPONENTS.join(", ")} with iota. A range of chi_eff or chi_p suits both.`,
  );
}

export function priorOf(changes: PriorChanges, model: Waveform): Priors {
  const { ranges, shapes } = defaultPriorOf(model);
  const sampled = new Map(Object.entries(ranges));
  const precesses = sampled.has("theta_jn");
  const derived = [
    ...namesWithRole("mass"),
    "chi_eff",
    ...(precesses ? ["chi_p", ...SPIN_COMPONENTS, "iota"] : []),
    ...(sampled.has("lambda_1") ? namesWithRole("tide") : []),
  ];
  const known = [...new Set([...sampled.keys(), ...derived])];
  const given = new Map(
    Object.entries(record("prior", changes)).map(([name, change]) => [
      name,
      rangeOf(name, change, known),
    ]),
  );
  for (const [name, range] of given) for (const bound of range) checkBound(name, bound);
  for (const [names, replaced] of SPELLINGS) {
    if (!names.every((name) => given.has(name)) || !replaced.every((name) => sampled.has(name)))
      continue;
    for (const name of replaced) sampled.delete(name);
    for (const name of names) sampled.set(name, given.get(name) as Range);
  }
  if (precesses && !sampled.has("theta_jn")) sampled.set("iota", [0, Math.PI]);
  checkSpins([...given.keys()], sampled);
  // A range of M stays a constraint. With a ratio, a value or a shape of M takes the place of M_c.
  const totalMass = Array.isArray(changes.M) ? undefined : given.get("M");
  if (totalMass && (given.has("q") || given.has("eta")) && sampled.delete("M_c"))
    sampled.set("M", totalMass);
  const entries = [...new Map([...sampled, ...given])].map(([name, [min, max]]) => {
    const givenPrior = changes[name] instanceof Prior ? changes[name] : undefined;
    if (sampled.has(name))
      return [name, min === max ? min : (givenPrior ?? (shapes[name] ?? uniform)(min, max))];
    if (min < max && !givenPrior) return [name, constraint(min, max)];
    throw mistake(
      `${name} follows from other parameters, so it can have no value or shape of its own.`,
      "Give it a range, or give both parameters of its spelling.",
    );
  });
  return Object.fromEntries(entries);
}

/** The lightest or the heaviest binary of the prior, as far as the length of its signal goes. */
export function binaryAt(bound: "min" | "max", prior: Priors): Params {
  const at = (name: string): number => {
    const entry = prior[name];
    return Math.max(1e-3, typeof entry === "number" ? entry : (entry?.[bound] ?? 0));
  };
  const ratio = "q" in prior && !(prior.q instanceof Constraint) ? "q" : "eta";
  const masses = [
    ...("M" in prior && !(prior.M instanceof Constraint)
      ? [convertMasses({ M: at("M"), [ratio]: at(ratio) }).M_c]
      : []),
    ...("M_c" in prior ? [at("M_c")] : []),
    ...("m_1" in prior && "m_2" in prior
      ? [convertMasses({ m_1: at("m_1"), m_2: at("m_2") }).M_c]
      : []),
  ];
  return { M_c: (bound === "min" ? Math.max : Math.min)(...masses), q: 1, s1_z: 0, s2_z: 0 };
}
