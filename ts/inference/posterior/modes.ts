/** Which symmetries a prior leaves to a model with higher modes or precession. */

import type { Engine } from "../../likelihood/engine.js";
import { hasFunctions } from "../../likelihood/fixed.js";
import type { NetworkRecipe } from "../../likelihood/network.js";
import { namesWithRole } from "../../parameters/vocabulary.js";
import { Prior, type Priors } from "../../priors/priors.js";
import type { Wasm } from "../../runtime/wasm.js";
import { spansPeriods } from "../space.js";
import type { Table } from "./target.js";

export interface ByMode {
  /** The angle of the line of sight, if each source can stand for its mirror image too. */
  readonly mirrored: "theta_jn" | "iota" | undefined;
}

const TURN = 2 * Math.PI;
const GREATEST_ORDER = 4;

type Entry = Priors[string] | undefined;

/** Whether a prior is uniform over whole periods, and over no more than one turn. */
export const isTurn = (entry: Entry, period = TURN): boolean =>
  entry instanceof Prior && spansPeriods(entry, period) && entry.max - entry.min < 1.1 * TURN;
const isIsotropic = (entry: Entry): boolean =>
  entry instanceof Prior && entry.form.kind === "sine" && entry.max - entry.min > Math.PI - 1e-6;

/** Undefined unless `phase_c` is uniform and only turns each mode. */
export function byModeOf({ kernel, design }: Engine, prior: Priors): ByMode | undefined {
  const { hasModesApart, base } = kernel.kind;
  if (!hasModesApart || !base || hasFunctions(design.fixed)) return undefined;
  const orders = base.modes.map(([, m]) => m);
  const period = orders.every((m) => m % 2 === 0) ? Math.PI : TURN;
  const isCartesian = namesWithRole("inPlaneSpin").some((name) => (prior[name] ?? 0) !== 0);
  const isKnown = orders.includes(2) && orders.every((m) => m <= GREATEST_ORDER);
  if (!isKnown || isCartesian || !isTurn(prior.phase_c, period)) return undefined;
  if (base.spins !== "precessing")
    return { mirrored: isIsotropic(prior.iota) ? "iota" : undefined };
  return { mirrored: isIsotropic(prior.theta_jn) && isTurn(prior.phi_jl) ? "theta_jn" : undefined };
}

/** Turns the rows whose flag is 1 into their mirror images, which have the same h+ and the opposite hx. */
export function mirror(
  table: Table,
  { mirrored }: ByMode,
  flags: Float64Array,
  prior: Priors,
): void {
  if (!mirrored) return;
  const polar = table[mirrored] as Float64Array;
  const azimuth = mirrored === "theta_jn" ? table.phi_jl : undefined;
  flags.forEach((flag, row) => {
    if (flag === 0) return;
    polar[row] = Math.PI - (polar[row] as number);
    if (!azimuth) return;
    const angle = (azimuth[row] as number) + Math.PI;
    azimuth[row] = angle - TURN * Math.floor((angle - (prior.phi_jl as Prior).min) / TURN);
  });
}

/** The frequency below which an inspiral has half of its squared SNR. */
function middleFrequency({ detectors, deltaF }: NetworkRecipe): number {
  const last = Math.max(...detectors.map(({ firstBin, psd }) => firstBin + psd.length));
  const power = new Float64Array(last);
  for (const { firstBin, psd } of detectors)
    psd.forEach((noise, index) => {
      const bin = firstBin + index;
      power[bin] = (power[bin] as number) + bin ** (-7 / 3) / noise;
    });
  let rest = power.reduce((sum, value) => sum + value) / 2;
  const isPast = (value: number): boolean => {
    rest -= value;
    return rest <= 0;
  };
  return power.findIndex(isPast) * deltaF;
}

/** The greatest size of a body's spin, if that is isotropic with a size that is uniform from 0. */
function greatestSpin(prior: Priors, body: number): number | undefined {
  const [size, aligned] = [prior[`a_${body}`], prior[`s${body}_z`]];
  if (aligned instanceof Prior)
    return aligned.form.kind === "alignedSpin" ? aligned.max : undefined;
  const isUsual = size instanceof Prior && size.form.kind === "uniform" && size.min === 0;
  return isUsual && isIsotropic(prior[`tilt_${body}`]) ? size.max : undefined;
}

/** The coordinates of crates/inference/src/prior/chart.rs, as far as the prior allows them. */
export function chartOf({ kernel, design }: Engine, prior: Priors): Wasm.Chart {
  const [first, second] = [greatestSpin(prior, 1), greatestSpin(prior, 2)];
  const fRef = kernel.kind.base?.recipe.options.fRef;
  return {
    greatestSpins: first && second ? [first, second] : undefined,
    frequencies: fRef && isTurn(prior.phi_jl) ? [fRef, middleFrequency(design.network)] : undefined,
  };
}
