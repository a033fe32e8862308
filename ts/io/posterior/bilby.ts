/** A posterior as the JSON that `bilby.read_in_result` opens (bilby 2.8). */

import { Constraint, Prior, type Priors } from "../../inference/priors.js";
import { varies } from "../../posterior/samples.js";
import { VERSION } from "../../version.js";
import { bilbyName } from "./names.js";
import type { StoredPosterior } from "./write.js";

const CORE = "bilby.core.prior";

const encoded = (module: string, name: string, kwargs: object): object => ({
  __prior__: true,
  __module__: module,
  __name__: name,
  kwargs,
});

/** `offset` is added to the parameter. */
function bilbyPrior(name: string, entry: Priors[string], offset: number): object {
  if (typeof entry === "number" || entry.min === entry.max)
    return encoded(CORE, "DeltaFunction", {
      name,
      peak: offset + (typeof entry === "number" ? entry : entry.min),
    });
  // JSON has no infinity.
  const [minimum, maximum] = [
    Math.max(-1e300, entry.min + offset),
    Math.min(1e300, entry.max + offset),
  ];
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

export function bilbyResult(
  posterior: StoredPosterior,
  samples: Readonly<Record<string, Float64Array>>,
): object {
  const { samples: _, prior, simulated, ...facts } = posterior;
  const { triggerTime, lnBayesFactor, lnBayesFactorError } = facts;
  // Without a trigger time, t_c cannot become a GPS time, and keeps its name.
  const nameOf = (name: string): string =>
    name === "t_c" && triggerTime === undefined ? name : bilbyName(name);
  const offsetOf = (name: string): number => (name === "t_c" ? (triggerTime ?? 0) : 0);
  const renamed = <T>(
    entries: Readonly<Record<string, T>>,
    convert: (value: T, name: string) => unknown,
  ): object =>
    Object.fromEntries(
      Object.entries(entries).map(([name, own]) => [nameOf(name), convert(own, name)]),
    );
  const keys = (test: (entry: Priors[string]) => boolean): string[] =>
    Object.entries(prior ?? {}).flatMap(([name, entry]) => (test(entry) ? [nameOf(name)] : []));
  const free = Object.entries(samples).filter(
    ([name, own]) => name !== "logLikelihood" && varies(own),
  );
  return {
    label: "chirpwave",
    sampler: "chirpwave",
    version: `chirpwave=${VERSION}`,
    search_parameter_keys: prior
      ? keys((own) => own instanceof Prior && own.min < own.max)
      : free.map(([name]) => nameOf(name)),
    fixed_parameter_keys: keys((own) => typeof own === "number" || own.min === own.max),
    constraint_parameter_keys: keys((own) => own instanceof Constraint),
    priors: prior && renamed(prior, (own, name) => bilbyPrior(nameOf(name), own, offsetOf(name))),
    injection_parameters: simulated
      ? renamed(simulated, (own, name) => own + offsetOf(name))
      : null,
    use_ratio: true,
    log_bayes_factor: lnBayesFactor,
    log_evidence_err: lnBayesFactorError,
    meta_data: { chirpwave: facts },
    posterior: {
      __dataframe__: true,
      content: renamed(samples, (own, name) => own.map((value) => value + offsetOf(name))),
    },
  };
}
