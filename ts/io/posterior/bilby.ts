/** A posterior as the JSON that `bilby.read_in_result` opens (bilby 2.8). */

import {
  type Cosmology,
  type FlatCosmology,
  flatCosmologyOf,
} from "../../conversions/flat-cosmology.js";
import { namesWithRole } from "../../parameters/vocabulary.js";
import { varies } from "../../posterior/samples.js";
import { Constraint, Prior, type Priors } from "../../priors/priors.js";
import { VERSION } from "../../version.js";
import { bilbyName } from "./names.js";
import type { StoredPosterior } from "./stored.js";
import { truthOf } from "./truth.js";

const CORE = "bilby.core.prior";

/** A number that Python must read as a float even if it is whole. bilby's P-P plot skips any other. */
export class PythonFloat {
  constructor(readonly value: number) {}
}

export const floatText = (value: number): string => String(value).replace(/^-?\d+$/, "$&.0");

const encoded = (module: string, name: string, kwargs: object): object => ({
  __prior__: true,
  __module__: module,
  __name__: name,
  kwargs,
});

/** By its name where bilby has one. */
function bilbyCosmology(cosmology: FlatCosmology | undefined): Cosmology {
  if (!cosmology) return "Planck15";
  const { H0, Om0 } = flatCosmologyOf("Planck15_LAL") as FlatCosmology;
  return cosmology.H0 === H0 && cosmology.Om0 === Om0 ? "Planck15_LAL" : cosmology;
}

/** `offset` is added to the parameter. */
function bilbyPrior(name: string, entry: Priors[string], offset: number): object {
  if (typeof entry === "number" || entry.min === entry.max)
    return encoded(CORE, "DeltaFunction", {
      name,
      peak: offset + (typeof entry === "number" ? entry : entry.min),
    });
  // JSON has no infinity.
  const minimum = Math.max(-1e300, entry.min + offset);
  const maximum = Math.min(1e300, entry.max + offset);
  const bounds = { name, minimum, maximum };
  if (!(entry instanceof Prior)) return encoded(CORE, "Constraint", bounds);
  const { form } = entry;
  if (form.kind === "powerLaw") return encoded(CORE, "PowerLaw", { ...bounds, alpha: form.alpha });
  if (form.kind === "truncatedNormal")
    return encoded(CORE, "TruncatedGaussian", {
      ...bounds,
      mu: form.mean + offset,
      sigma: form.sigma,
    });
  if (form.kind === "comovingVolume")
    return encoded("bilby.gw.prior", "UniformComovingVolume", bounds);
  if (form.kind === "sourceFrame")
    return encoded("bilby.gw.prior", "UniformSourceFrame", {
      ...bounds,
      cosmology: bilbyCosmology(form.cosmology),
    });
  if (form.kind === "componentsMassRatio")
    return encoded("bilby.gw.prior", "UniformInComponentsMassRatio", bounds);
  if (form.kind === "alignedSpin")
    return encoded("bilby.gw.prior", "AlignedSpin", {
      name,
      a_prior: encoded(CORE, "Uniform", { minimum: 0, maximum }),
    });
  return encoded(
    CORE,
    { sine: "Sine", cosine: "Cosine", uniform: "Uniform", fixed: "Uniform" }[form.kind],
    bounds,
  );
}

/** What bilby's likelihood records of itself, from which `CBCResult` and PESummary take the settings. */
function likelihoodOf({ analysis }: StoredPosterior): object {
  const { model, detectors, startTime, duration, samplingFrequency, fRef, fMin, fMax } =
    analysis ?? {};
  const float = (value: unknown): PythonFloat | undefined =>
    Number.isFinite(value) ? new PythonFloat(value as number) : undefined;
  const bandOf = (name: string): object => ({
    minimum_frequency: float(fMin),
    maximum_frequency: float(fMax?.[name]),
  });
  return {
    interferometers: Array.isArray(detectors)
      ? Object.fromEntries(detectors.map((name) => [name, bandOf(name)]))
      : undefined,
    // The samples have these three, whatever the sampler integrated on its way.
    time_marginalization: false,
    phase_marginalization: false,
    distance_marginalization: false,
    waveform_arguments: {
      waveform_approximant: model,
      reference_frequency: float(fRef),
      minimum_frequency: float(fMin),
    },
    sampling_frequency: float(samplingFrequency),
    duration: float(duration),
    // PESummary takes the band from these.
    f_low: float(fMin),
    f_final: float(Math.max(...Object.values(fMax ?? {}))),
    delta_f: float(1 / (duration ?? NaN)),
    start_time: float(startTime),
  };
}

/** PESummary renames the samples' chi_1 to spin_1z, and looks for the injection's under that name. */
function withSpinComponents(truth: Record<string, number>): Record<string, number> {
  const components = [1, 2].flatMap((body) =>
    `s${body}_z` in truth ? [[`spin_${body}z`, truth[`s${body}_z`]]] : [],
  );
  return { ...truth, ...Object.fromEntries(components) };
}

export function bilbyResult(
  posterior: StoredPosterior,
  samples: Readonly<Record<string, Float64Array>>,
): object {
  const { samples: _, prior, simulated, ...given } = posterior;
  const facts = { ...given, triggerTime: given.triggerTime ?? given.analysis?.triggerTime };
  const { triggerTime, lnBayesFactor, lnBayesFactorError } = facts;
  const inPlane = namesWithRole("inPlaneSpin").flatMap((name) => samples[name] ?? []);
  const isTilted = inPlane.some((column) => column.some((value) => value !== 0));
  const precesses = isTilted || "theta_jn" in samples;
  const hasTilts = inPlane.length === 0 && ("tilt_1" in samples || "tilt_2" in samples);
  const nameOf = (name: string): string => {
    // Without a trigger time, t_c cannot become a GPS time, and keeps its name.
    if (name === "t_c" && triggerTime === undefined) return name;
    // With precession, these differ from what bilby's aligned runs call them.
    if (name === "iota" && precesses) return name;
    const isComponent = /^s[12]_[xyz]$/.test(name);
    if (isComponent && (hasTilts || (precesses && inPlane.length > 0)))
      return `spin_${name[1]}${name[3]}`;
    return bilbyName(name);
  };
  const offsetOf = (name: string): number => (name === "t_c" ? (triggerTime ?? 0) : 0);
  const renamed = <T>(
    entries: Readonly<Record<string, T>>,
    convert: (value: T, name: string) => unknown,
  ): object =>
    Object.fromEntries(
      Object.entries(entries).map(([name, entry]) => [nameOf(name), convert(entry, name)]),
    );
  const keys = (test: (entry: Priors[string]) => boolean): string[] =>
    Object.entries(prior ?? {}).flatMap(([name, entry]) => (test(entry) ? [nameOf(name)] : []));
  const free = Object.entries(samples).filter(
    ([name, column]) => name !== "logLikelihood" && varies(column),
  );
  return {
    label: "chirpwave",
    sampler: "chirpwave",
    // PESummary knows the format by the word "bilby" here.
    version: `chirpwave=${VERSION}, in the format of bilby=2.8`,
    search_parameter_keys: prior
      ? keys((entry) => entry instanceof Prior && entry.min < entry.max)
      : free.map(([name]) => nameOf(name)),
    fixed_parameter_keys: keys((entry) => typeof entry === "number" || entry.min === entry.max),
    constraint_parameter_keys: keys((entry) => entry instanceof Constraint),
    priors:
      prior && renamed(prior, (entry, name) => bilbyPrior(nameOf(name), entry, offsetOf(name))),
    injection_parameters: simulated
      ? renamed(
          withSpinComponents(truthOf(simulated, samples)),
          (value, name) => new PythonFloat(value + offsetOf(name)),
        )
      : null,
    use_ratio: true,
    log_bayes_factor: lnBayesFactor,
    log_evidence_err: lnBayesFactorError,
    meta_data: { likelihood: likelihoodOf(posterior), chirpwave: facts },
    posterior: {
      __dataframe__: true,
      content: renamed(samples, (column, name) => column.map((value) => value + offsetOf(name))),
    },
  };
}
