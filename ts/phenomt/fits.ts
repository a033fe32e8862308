/** The model's fits and harmonics by themselves. Sources need only their masses and spins. */

import { finite, integer, invalid } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";
import type { Params } from "../types.js";
import { stagedRows, stageRow } from "../waveforms/rows.js";
import { indexOfMode, MODES, type Mode } from "./modes.js";

/** The final black hole's mass, as a share of the binary's total mass. */
export function finalMass(params: Params): number {
  return wasm().phenomtRemnant(stagedRows(), stageRow(params))[0] as number;
}

/** The final black hole's dimensionless spin, which is negative if it is against the orbit. */
export function finalSpin(params: Params): number {
  return wasm().phenomtRemnant(stagedRows(), stageRow(params))[1] as number;
}

function quasinormal(spin: number, mode: Mode, which: number): number {
  if (Math.abs(finite("spin", spin)) > 1) throw invalid("spin", spin, "a spin from -1 to 1");
  return wasm().phenomtQuasinormal(indexOfMode(mode, [...MODES, [2, 0]]), spin)[which] as number;
}

/** The frequency at which a black hole of this spin rings, times its mass. It is not angular. */
export function ringdownFrequency(spin: number, mode: Mode = [2, 2]): number {
  return quasinormal(spin, mode, 0);
}

/** 1 / (2 pi) times the rate at which that ringing, or its first overtone, dies away. */
export function dampingFrequency(spin: number, mode: Mode = [2, 2], overtone: 0 | 1 = 0): number {
  return quasinormal(spin, mode, 1 + integer("overtone", overtone, 0, 1));
}

function peak(params: Params, mode: Mode, which: number): number {
  return wasm().phenomtPeak(stagedRows(), stageRow(params), indexOfMode(mode))[which] as number;
}

/** A mode's frequency at t = 0, times the total mass. It is not angular, as phentax's is. */
export function peakFrequency(params: Params, mode: Mode = [2, 2]): number {
  return peak(params, mode, 0) / (2 * Math.PI);
}

/** A mode's peak amplitude, for unit mass and distance. */
export function peakAmplitude(params: Params, mode: Mode = [2, 2]): number {
  return peak(params, mode, 1);
}

/** How long after the (2,2) mode a mode's amplitude peaks, over the total mass. */
export function peakTime(params: Params, mode: Mode = [2, 2]): number {
  return peak(params, mode, 2);
}

/** The spherical harmonic of spin weight -2, for l from 2 to 16, at a polar angle and an azimuth. */
export function spinWeightedHarmonic(
  theta: number,
  phi: number,
  mode: Mode = [2, 2],
): { re: number; im: number } {
  if (!Array.isArray(mode)) throw invalid("mode", mode, "a pair [l, m]");
  const l = integer("l", mode[0], 2, 16);
  const m = integer("m", mode[1], -l, l);
  const size = wasm().spinWeightedHarmonic(l, m, finite("theta", theta));
  const angle = m * finite("phi", phi);
  return { re: size * Math.cos(angle), im: size * Math.sin(angle) };
}
