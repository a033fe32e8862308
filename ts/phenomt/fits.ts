/**
 * The model's fits and harmonics by themselves. A source needs only its spins and its masses, or their
 * ratio `q` or `eta`, as numbers or as columns, such as a posterior's.
 */

import { integer, invalid } from "../arguments.js";
import { columnOf, elementwise, type Like, mapped, type Numeric } from "../conversions/columns.js";
import { Batch, stagedRows, stageRow, withAnyMass } from "../parameters/rows.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import type { Columns } from "../types.js";
import { type Mode, ModeChoices } from "../waveforms/modes.js";
import { MODES } from "./modes.js";

/** The number that `fit` gives for the staged source, for each row. */
function overSources<T extends Columns>(
  params: T,
  fit: (given: number) => number,
): Like<T[keyof T]> {
  const batch = new Batch(withAnyMass(params));
  const ofRow = (_: unknown, row: number): number => fit(stageRow(batch.row(row)));
  const values = Float64Array.from({ length: batch.length }, ofRow);
  return (batch.hasArrays ? values : values[0]) as Like<T[keyof T]>;
}

const remnant = (given: number): Wasm.FinalHole => wasm().phenomtRemnant(stagedRows(), given);

/** The final black hole's mass, as a share of the binary's total mass. */
export function finalMass<T extends Columns>(params: T): Like<T[keyof T]> {
  return overSources(params, (given) => remnant(given).mass);
}

/** The final black hole's dimensionless spin, which is negative if it is against the orbit. */
export function finalSpin<T extends Columns>(params: T): Like<T[keyof T]> {
  return overSources(params, (given) => remnant(given).spin);
}

function quasinormal<T extends Numeric>(
  spin: T,
  mode: Mode,
  which: keyof Wasm.Quasinormal,
): Like<T> {
  const index = new ModeChoices("IMRPhenomTHM", [...MODES.all, [2, 0]]).indexOf(mode);
  return mapped(spin, columnOf("spin", spin, [-1, 1, "a spin from -1 to 1"]), (spins) =>
    spins.map((spin) => wasm().phenomtQuasinormal(index, spin)[which]),
  );
}

/** The frequency at which a black hole of this spin rings, times its mass. It is not angular. */
export function ringdownFrequency<T extends Numeric>(spin: T, mode: Mode = [2, 2]): Like<T> {
  return quasinormal(spin, mode, "ringing");
}

/** 1 / (2 pi) times the rate at which that ringing, or its first overtone, dies away. */
export function dampingFrequency<T extends Numeric>(
  spin: T,
  mode: Mode = [2, 2],
  overtone: 0 | 1 = 0,
): Like<T> {
  return quasinormal(
    spin,
    mode,
    integer("overtone", overtone, 0, 1) ? "overtoneDamping" : "damping",
  );
}

function peakOf(mode: Mode, which: keyof Wasm.ModePeak): (given: number) => number {
  const index = MODES.indexOf(mode);
  return (given) => wasm().phenomtPeak(stagedRows(), given, index)[which];
}

/** A mode's frequency at t = 0, times the total mass. It is not angular, as phentax's is. */
export function peakFrequency<T extends Columns>(params: T, mode: Mode = [2, 2]): Like<T[keyof T]> {
  const angular = peakOf(mode, "angularFrequency");
  return overSources(params, (given) => angular(given) / (2 * Math.PI));
}

/** A mode's peak amplitude, for unit mass and distance. */
export function peakAmplitude<T extends Columns>(params: T, mode: Mode = [2, 2]): Like<T[keyof T]> {
  return overSources(params, peakOf(mode, "amplitude"));
}

/** How long after the (2,2) mode a mode's amplitude peaks, over the total mass. */
export function peakTime<T extends Columns>(params: T, mode: Mode = [2, 2]): Like<T[keyof T]> {
  return overSources(params, peakOf(mode, "time"));
}

/** The spherical harmonic of spin weight -2, for l from 2 to 16, at a polar angle and an azimuth. */
export function spinWeightedHarmonic<Theta extends Numeric, Phi extends Numeric>(
  theta: Theta,
  phi: Phi,
  mode: Mode = [2, 2],
): { re: Like<Theta | Phi>; im: Like<Theta | Phi> } {
  if (!Array.isArray(mode)) throw invalid("mode", mode, "a pair [l, m]");
  const l = integer("l", mode[0], 2, 16);
  const m = integer("m", mode[1], -l, l);
  const size = elementwise({ theta }, (polarAngle) =>
    wasm().spinWeightedHarmonic(l, m, polarAngle),
  );
  const part = (wave: (angle: number) => number): Like<Theta | Phi> =>
    elementwise({ theta: size, phi }, (modulus, azimuth) => modulus * wave(m * azimuth)) as Like<
      Theta | Phi
    >;
  return { re: part(Math.cos), im: part(Math.sin) };
}
