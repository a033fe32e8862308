/** How loud a frequency-domain model with higher modes or precession is from each side. */

import { deriveSpins, SPIN_COMPONENTS } from "../conversions/spins.js";
import { kindOf, type Waveform, type WaveformKind } from "../models/kinds.js";
import { type SpectralGrid, type SpectralSource, spectralSourceOf } from "../models/sampling.js";
import { withBothSpinForms } from "../models/spin-forms.js";
import { rowOf, tableOf } from "../posterior/samples.js";
import type { Freeable } from "../runtime/ownership.js";
import { wasm } from "../runtime/wasm.js";
import type { ComplexArray, Params, Polarizations } from "../types.js";
import type { WaveformRecipe } from "../waveforms/recipes.js";
import { longestDuration, withTiming } from "../waveforms/timing.js";

/** Even steps from face-on to edge-on, for a model with higher modes. */
export const INCLINATIONS = 7;
const POLAR_STEP = Math.PI / 2 / (INCLINATIONS - 1);
const TURN = 2 * Math.PI;
/** Even steps of `phi_jl`. */
const AZIMUTHS = 16;
/** Over this many even steps of `phase_c`, the cross terms between the orders 1 to 4 cancel. */
const PHASES = 4;
/** A cross term is resolved where it turns by less than this many cycles from one frequency to the next. */
const MOST_CYCLES = 0.4;
/** The cross terms fade in over this factor in frequency. */
const FADE = 1.5;
/** How often the search for the loudest side halves its steps. */
const HALVINGS = 5;

/** (h+|h+), (hx|hx) and (h+|hx). */
type Products = [number, number, number];
/** The angle from the axis, `phi_jl` and `phase_c`. */
type View = readonly [polar: number, azimuth: number, phase: number];

/** The squared SNR overhead, at the best and at the worst `psi`. */
function extremesOf([plus, cross, mixed]: Products): [number, number] {
  const swing = Math.hypot((plus - cross) / 2, mixed);
  return [(plus + cross) / 2 + swing, (plus + cross) / 2 - swing];
}

/** The share of the cross terms that is kept at each frequency of a geometric grid. */
function resolvedShares(recipe: WaveformRecipe, params: Params, grid: Float64Array): Float64Array {
  const [lowest = 0, next = 0] = grid;
  const resolved = withTiming(recipe, params, (timing) => {
    const cyclesAt = (f: number): number => longestDuration(timing, f) * f * (next / lowest - 1);
    return grid.find((f, bin) => bin % 16 === 0 && cyclesAt(f) <= MOST_CYCLES) ?? Infinity;
  });
  if (resolved === lowest) return grid.map(() => 1);
  const ramp = (f: number): number => Math.min(1, Math.max(0, (f / resolved - 1) / (FADE - 1)));
  return grid.map((f) => Math.sin((Math.PI / 2) * ramp(f)) ** 2);
}

/** The source with its spins as angles alone, since only then does `phase_c` just turn each mode. */
function inAngles(params: Params): Params {
  const isTilted = "a_1" in params && !("s1_x" in params);
  const zeros = !isTilted && !("s1_x" in params) && { s1_x: 0, s1_y: 0, s2_x: 0, s2_y: 0 };
  const whole = { ...deriveSpins({ ...zeros, ...params }, undefined), ...params } as Params;
  const dropped: readonly string[] = [...SPIN_COMPONENTS, "iota"];
  return Object.fromEntries(Object.entries(whole).filter(([name]) => !dropped.includes(name)));
}

/** The views that cover a model's orientations. Each meridian begins at another phase. */
function layoutOf(model: Waveform) {
  const { spins, modes, recipe } = kindOf(model).base as NonNullable<WaveformKind["base"]>;
  const precesses = spins === "precessing";
  const phases = new Set(modes.map(([, m]) => m)).size > 1 ? PHASES : 1;
  const count = precesses ? AZIMUTHS : Math.min(2, phases);
  const meridians = Array.from({ length: count }, (_, index) =>
    Array.from({ length: INCLINATIONS }, (_, step): View => {
      const offset = ((3 * index) % count) / count;
      return [step * POLAR_STEP, (TURN * index) / count, (TURN * offset) / PHASES];
    }),
  );
  return { recipe, precesses, phases, meridians };
}

/**
 * One binary on a geometric grid. Modes of different orders reach a frequency at different times, so
 * their cross terms oscillate, and add up to nothing where they do so quickly. There the grid would
 * alias them, so they are removed by averaging over `phase_c`.
 */
export class Views implements Freeable {
  readonly #model: Waveform;
  readonly #given: Params;
  readonly #binary: Params;
  readonly #precesses: boolean;
  readonly #phases: number;
  readonly #meridians: readonly View[][];
  readonly #source: SpectralSource;
  /** For the frequencies that keep their cross terms, and for any that do not. */
  readonly #weights: readonly [Float64Array, Float64Array | undefined];

  constructor(model: Waveform, params: Params, grid: SpectralGrid, weights: Float64Array) {
    const { recipe, precesses, phases, meridians } = layoutOf(model);
    [this.#precesses, this.#phases, this.#meridians] = [precesses, phases, meridians];
    const shares = resolvedShares(recipe, params, grid.frequencies);
    const part = (share: (kept: number) => number): Float64Array =>
      weights.map((weight, bin) => weight * share(shares[bin] as number));
    this.#weights =
      this.#phases === 1 || shares[0] === 1
        ? [weights, undefined]
        : [part((kept) => kept), part((kept) => 1 - kept)];
    [this.#model, this.#given] = [model, params];
    this.#binary = this.#precesses ? inAngles(params) : params;
    this.#source = spectralSourceOf(model, grid);
  }

  /** The length of what `overOrientations` gives. */
  static size(model: Waveform): number {
    const { phases, meridians } = layoutOf(model);
    return 3 * phases * meridians.flat().length;
  }

  free(): void {
    this.#source.dispose();
  }

  /** (h+|h+) as the parameters see it: by default along L, or along J if the spins are angles. */
  power(): number {
    const given = this.#given;
    const hasAngles = "theta_jn" in given || ("a_1" in given && !("s1_x" in given));
    const along = this.#precesses && hasAngles ? { theta_jn: 0, phi_jl: 0 } : { iota: 0 };
    const seen: Params = { ...along, phase_c: 0, ...given };
    // This also checks that two forms of the spins agree.
    this.#source.evaluate(seen);
    const whole = rowOf(withBothSpinForms(tableOf(seen), this.#model), 0);
    const { iota = 0, theta_jn = 0, phi_jl = 0, phase_c = 0 } = whole;
    const [first] = this.#around([this.#precesses ? theta_jn : iota, phi_jl, phase_c]);
    return (first as Products)[0];
  }

  /**
   * What wasm needs to know every orientation: meridians from the axis to the equator. The other half
   * of the sphere is their mirror image. The products are those of the best `psi`, which are smooth.
   */
  overOrientations(): Float64Array {
    const meridians = this.#meridians.flatMap((views) => {
      const found = views.map((view) => this.#around(view));
      return Array.from({ length: this.#phases }, (_, phase) =>
        found.flatMap((products) => [...extremesOf(products[phase] as Products), 0]),
      );
    });
    return Float64Array.from(meridians.flat());
  }

  /** The squared SNR overhead at the best orientation, by a compass search from the best of a grid. */
  loudest(): number {
    let best = { view: [0, 0, 0] as View, power: -Infinity };
    const improves = ([polar, azimuth, phase]: View): boolean => {
      const before = best.power;
      this.#around([polar, azimuth, phase]).forEach((products, step) => {
        const [power] = extremesOf(products);
        const view = [polar, azimuth, phase + (TURN * step) / PHASES] as const;
        if (power > best.power + 1e-9 * power) best = { view, power };
      });
      return best.power > before;
    };
    for (const view of this.#meridians.flat()) improves(view);
    const steps = [
      POLAR_STEP,
      this.#precesses ? TURN / AZIMUTHS : 0,
      this.#phases > 1 ? TURN / PHASES : 0,
    ];
    for (let halving = 1; halving <= HALVINGS; halving++)
      steps.forEach((step, axis) => {
        const moved = (sign: number): View =>
          best.view.map((x, at) => (at === axis ? x + (sign * step) / 2 ** halving : x)) as never;
        for (const sign of step ? [1, -1] : []) while (improves(moved(sign)));
      });
    return best.power;
  }

  /** The products of a view, and of those at the further even steps of its phase. */
  #around([polar, azimuth, phase]: View): Products[] {
    const sight = this.#precesses ? { theta_jn: polar, phi_jl: azimuth } : { iota: polar };
    const strains = Array.from({ length: this.#phases }, (_, step) =>
      this.#source.evaluate({ ...this.#binary, ...sight, phase_c: phase + (TURN * step) / PHASES }),
    );
    const [kept, averaged] = this.#weights;
    const others = averaged ? strains.map((strain) => productsOf(strain, averaged)) : [];
    const mean = (which: number): number =>
      others.reduce((sum, products) => sum + (products[which] as number) / others.length, 0);
    return strains.map(
      (strain) => productsOf(strain, kept).map((own, which) => own + mean(which)) as Products,
    );
  }
}

export function productsOf({ plus, cross }: Polarizations, weights: Float64Array): Products {
  const product = (a: ComplexArray, b: ComplexArray): number =>
    wasm().innerProduct(a.re, a.im, b.re, b.im, weights).re;
  return [product(plus, plus), product(cross, cross), product(plus, cross)];
}
