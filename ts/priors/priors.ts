/** Priors of one parameter. A joint prior is a plain object of them, in which a number is a fixed value. */

import { finite, flag, integer, invalid, knownOptions, seedOf, shown } from "../arguments.js";
import { columnOf, type Like, mapped, type Numeric } from "../conversions/columns.js";
import {
  type Cosmology,
  type FlatCosmology,
  flatCosmologyOf,
} from "../conversions/flat-cosmology.js";
import { ChirpwaveError } from "../errors.js";
import { isLoaded, type Wasm, wasm } from "../runtime/wasm.js";

export type PriorForm =
  | { readonly kind: "uniform" | "sine" | "cosine" | "comovingVolume" | "alignedSpin" | "fixed" }
  | { readonly kind: "componentsMassRatio" }
  | { readonly kind: "sourceFrame"; readonly cosmology?: FlatCosmology | undefined }
  | { readonly kind: "powerLaw"; readonly alpha: number }
  | { readonly kind: "truncatedNormal"; readonly mean: number; readonly sigma: number };

/** A prior with a range, as Rust reads it. */
export type Shape = Readonly<Wasm.Shape>;

/** By parameter. Without `ra` and `dec`, the sky may be given as `zenith` and `azimuth`. */
export type Priors = Readonly<Record<string, Prior | Constraint | number>>;

export const MOST_DRAWS = 2 ** 23;

export function priorError(problem: string, remedy: string, value?: unknown): ChirpwaveError {
  return new ChirpwaveError("INVALID_PRIOR", { problem, remedy, value });
}

/** A normalised distribution between two bounds. It is immutable. */
export class Prior {
  readonly form: PriorForm;
  readonly min: number;
  readonly max: number;
  /**
   * Whether its two ends are one point. Uniform priors over whole periods of `ra`, `azimuth`,
   * `phase_c`, `psi`, `phi_12` and `phi_jl` count as periodic without saying so.
   */
  readonly periodic: boolean;

  /** @internal Priors come from `uniform` and its siblings. */
  constructor({ form, min, max }: Pick<Prior, "form" | "min" | "max">, periodic = false) {
    for (const [name, value] of Object.entries({ ...form, min, max })) {
      if (name !== "kind" && name !== "cosmology" && !Number.isFinite(value))
        throw invalid(`A prior's ${name}`, value, "a finite number");
    }
    this.form = Object.freeze(form);
    this.min = min;
    this.max = max;
    this.periodic = periodic;
    Object.freeze(this);
    // One that is made before init() is checked when it is first used.
    if (isLoaded()) this.quantile(0.5);
  }

  /** @internal Only for a prior that is not fixed. */
  get shape(): Shape {
    return { form: this.form as Wasm.Form, min: this.min, max: this.max };
  }

  /** 0 outside the bounds. A fixed prior gives 1 at its value. */
  density<T extends Numeric>(value: T): Like<T> {
    return this.#apply(value, columnOf("value", value), "priorDensity", (x) =>
      Number(x === this.min),
    );
  }

  /** The share of the prior at or below the value. */
  cdf<T extends Numeric>(value: T): Like<T> {
    return this.#apply(value, columnOf("value", value), "priorCdf", (x) => Number(x >= this.min));
  }

  /** The inverse of `cdf`. */
  quantile<T extends Numeric>(probability: T): Like<T> {
    const column = columnOf("probability", probability, [0, 1, "a number from 0 to 1"]);
    return this.#apply(probability, column, "priorQuantile", () => this.min);
  }

  sample(count: number, options: { readonly seed: number }): Float64Array {
    const seed = seedOf(knownOptions("sample", options, ["seed"]).seed);
    return this.quantile(wasm().uniformDraws(integer("count", count, 0, MOST_DRAWS), seed, 0n));
  }

  #apply<T extends Numeric>(
    value: T,
    column: Float64Array,
    name: `prior${"Density" | "Cdf" | "Quantile"}`,
    ifFixed: (x: number) => number,
  ): Like<T> {
    return mapped(value, column, (values) =>
      this.form.kind === "fixed" ? values.map(ifFixed) : wasm()[name](this.shape, values),
    );
  }
}

/** Bounds on a parameter that follows from the others. */
export class Constraint {
  readonly min: number;
  readonly max: number;

  /** @internal */
  constructor(min: number, max: number) {
    if (typeof min !== "number" || typeof max !== "number" || !(min < max)) {
      throw priorError(
        `A constraint from ${shown(min)} to ${shown(max)} allows nothing.`,
        "Give two numbers, the lower first.",
      );
    }
    this.min = min;
    this.max = max;
    Object.freeze(this);
  }
}

/** A flat density, in the parameter's own unit. With `periodic`, its two ends are one point. */
export function uniform(
  min: number,
  max: number,
  options: { readonly periodic?: boolean | undefined } = {},
): Prior {
  const { periodic } = knownOptions("uniform", options, ["periodic"]);
  return new Prior({ form: { kind: "uniform" }, min, max }, flag("periodic", periodic));
}

/** A density that goes as x^alpha. */
export function powerLaw(alpha: number, min: number, max: number): Prior {
  return new Prior({ form: { kind: "powerLaw", alpha }, min, max });
}

/** A density that goes as 1 / x, for `min` above 0. */
export function logUniform(min: number, max: number): Prior {
  return powerLaw(-1, min, max);
}

/** An isotropic polar angle, such as `iota`. */
export function sine(min = 0, max: number = Math.PI): Prior {
  return new Prior({ form: { kind: "sine" }, min, max });
}

/** An isotropic latitude, such as `dec`. */
export function cosine(min: number = -Math.PI / 2, max: number = Math.PI / 2): Prior {
  return new Prior({ form: { kind: "cosine" }, min, max });
}

/** A Gaussian cut to `min` and `max`. All four are in the parameter's own unit. */
export function truncatedNormal(mean: number, sigma: number, min: number, max: number): Prior {
  return new Prior({ form: { kind: "truncatedNormal", mean, sigma }, min, max });
}

/** A luminosity distance in Mpc, for sources spread evenly in comoving volume (Planck 2015). */
export function uniformComovingVolume(min: number, max: number): Prior {
  return new Prior({ form: { kind: "comovingVolume" }, min, max });
}

/**
 * A luminosity distance in Mpc, for sources whose rate is constant in comoving volume and in their own
 * time, as the catalogues assume. The cosmology is "Planck15" by default.
 */
export function uniformSourceFrame(
  min: number,
  max: number,
  options: { readonly cosmology?: Cosmology | undefined } = {},
): Prior {
  const cosmology = flatCosmologyOf(
    knownOptions("uniformSourceFrame", options, ["cosmology"]).cosmology,
  );
  return new Prior({ form: { kind: "sourceFrame", ...(cosmology && { cosmology }) }, min, max });
}

/** A chirp mass. With `uniformInComponentsMassRatio`, the density is flat in `m_1` and `m_2`. */
export function uniformInComponentsChirpMass(min: number, max: number): Prior {
  return powerLaw(1, min, max);
}

/** A mass ratio `q`, above 0 and at most 1, to go with `uniformInComponentsChirpMass`. */
export function uniformInComponentsMassRatio(min: number, max: number): Prior {
  return new Prior({ form: { kind: "componentsMassRatio" }, min, max });
}

/** The aligned component of a spin with an isotropic direction and a size uniform up to `max`. */
export function alignedSpin(max = 0.99): Prior {
  return new Prior({ form: { kind: "alignedSpin" }, min: -finite("max", max), max });
}

/** The same as the number itself in a joint prior. */
export function fixed(value: number): Prior {
  return new Prior({ form: { kind: "fixed" }, min: value, max: value });
}

/**
 * Bounds on a spelling of the masses or the tides that is not sampled, or on the total mass `M`,
 * `chi_eff` or `chi_p`. Either may be infinite.
 */
export function constraint(min: number, max: number): Constraint {
  return new Constraint(min, max);
}
