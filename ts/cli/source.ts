/** What `waveform` and `snr` share: a model, and a source given as NAME=VALUE. */

import type { Command } from "commander";
import { analysisModels, analysisPrior } from "../analysis/index.js";
import { ChirpwaveError, type Params, type Warning, waveformModels } from "../index.js";
import { namesWhere, SCALED_MASSES } from "../shell/parameters.js";
import { mistake, numberOf, positiveOf } from "../shell/values.js";

export type Model = InstanceType<(typeof waveformModels)[keyof typeof waveformModels]>;

export interface SourceFlags {
  readonly model: string;
  readonly modes?: string;
  readonly fMin?: string;
  readonly fRef?: string;
}

const MODELS: Readonly<Record<string, new (options: object) => Model>> = waveformModels;
/** Those whose modes can be chosen. */
const WITH_MODES = Object.keys(MODELS).filter((name) => name.endsWith("HM"));
const NAMES = [
  // A parameter that can only be 0 is not worth offering.
  ...namesWhere(({ role, min, max }) => role !== "skyAndTime" && min < max),
  "redshift",
  ...SCALED_MASSES.map((name) => `${name}_source`),
];

export function withSourceOptions(command: Command, model: string): Command {
  return command
    .argument("<parameters...>", `each as NAME=VALUE, of ${NAMES.join(", ")}`)
    .option("--model <name>", `one of ${Object.keys(MODELS).join(", ")}`, model)
    .option("--modes <list>", `for ${WITH_MODES.join(", ")}: some of its modes, such as 22,21,33`);
}

export function optionalPositive(name: string, value: string | undefined): number | undefined {
  return value === undefined ? undefined : positiveOf(name, value);
}

/** Runs `call`, with the library's options named by their flags in its warnings and errors. */
export function inFlags<T extends { readonly warnings: readonly Warning[] }>(
  flags: Readonly<Record<string, string>>,
  call: () => T,
): T {
  const options = new RegExp(`\\b(${Object.keys(flags).join("|")})\\b`, "g");
  const reworded = (text: string): string => text.replace(options, (name) => flags[name] ?? name);
  try {
    const result = call();
    const warnings = result.warnings.map((warning) => ({
      ...warning,
      message: reworded(warning.message),
    }));
    return { ...result, warnings };
  } catch (cause) {
    if (!(cause instanceof ChirpwaveError)) throw cause;
    const [problem, remedy] = [reworded(cause.problem), reworded(cause.remedy)];
    throw new ChirpwaveError(cause.code, { problem, remedy, value: cause.value, cause });
  }
}

export function parametersOf(words: readonly string[]): Record<string, number> {
  const given: Record<string, number> = {};
  for (const word of words) {
    const [, name = "", value] = /^([^=]*)=(.*)$/s.exec(word) ?? [];
    if (!NAMES.includes(name)) {
      const remedy = `Give NAME=VALUE, such as m_1=36, with a name from ${NAMES.join(", ")}.`;
      throw mistake(`${JSON.stringify(word)} is no parameter.`, remedy);
    }
    if (name in given) throw mistake(`${name} is given twice.`, "Give it once.");
    given[name] = numberOf(name, value);
  }
  return given;
}

const ANGLES = namesWhere(({ role }) => role === "spinAngle");
const ALIGNED = namesWhere(({ role }) => role === "alignedSpin");
const IN_PLANE = namesWhere(({ role }) => role === "inPlaneSpin");

/**
 * The spins that are not given, in the form of those that are, are 0, and so is each of `others` that
 * suits that form. A source that mixes the forms is left for the model to check.
 */
export function withZeros(given: Params, model: Model, others: readonly string[] = []): Params {
  const has = (names: readonly string[]): boolean => names.some((name) => name in given);
  const zeros = (names: readonly string[]): Params => ({
    ...Object.fromEntries(names.map((name) => [name, 0])),
    ...given,
  });
  const precessing = Object.keys(analysisModels).filter(
    (name) => "theta_jn" in analysisPrior({ model: name }),
  );
  const precesses = precessing.includes(model.name);
  if (!has(ANGLES)) return zeros([...ALIGNED, ...(precesses ? IN_PLANE : []), ...others]);
  if (!precesses) {
    throw mistake(
      `${model.name} has no precession, so it cannot take ${ANGLES.find((name) => name in given)}.`,
      `Give s1_z, s2_z and iota, or --model with one of ${precessing.join(", ")}.`,
    );
  }
  const isMixed = has([...ALIGNED, ...IN_PLANE, "iota"]);
  if (isMixed && !ANGLES.every((name) => name in given)) {
    const [angle, component] = [ANGLES, [...ALIGNED, ...IN_PLANE, "iota"]].map((names) =>
      names.find((name) => name in given),
    );
    throw mistake(
      `${angle} and ${component} belong to two different forms of the spins.`,
      "Give sizes and angles with theta_jn, or s1_x to s2_z with iota.",
    );
  }
  return zeros([...(isMixed ? [] : ANGLES), ...others.filter((name) => name !== "iota")]);
}

/** `fRef` gives the reference frequency, by whether the model can take 0 for its peak. */
export function modelOf(flags: SourceFlags, fRef: (inTime: boolean) => number | undefined): Model {
  const name = Object.keys(MODELS).find(
    (candidate) => candidate.toLowerCase() === flags.model.toLowerCase(),
  );
  const Chosen = MODELS[name ?? ""];
  if (!name || !Chosen) {
    const remedy = `Choose one of ${Object.keys(MODELS).join(", ")}.`;
    throw mistake(`There is no model ${JSON.stringify(flags.model)}.`, remedy);
  }
  const options = { fRef: fRef("spectrum" in Chosen.prototype) };
  if (flags.modes === undefined) return new Chosen(options);
  if (!WITH_MODES.includes(name) || !/^\d\d(,\d\d)*$/.test(flags.modes)) {
    const remedy = `Give --model ${WITH_MODES.join(" or ")} with modes such as 22,33.`;
    throw mistake(`--modes ${JSON.stringify(flags.modes)} does not suit ${name}.`, remedy);
  }
  const modes = flags.modes.split(",").map((mode) => [...mode].map(Number));
  return new Chosen({ ...options, modes });
}
