/** What follows from precessing spins without a reference frequency or a line of sight. */

import { domainOf } from "../parameters/vocabulary.js";
import type { Columns } from "../types.js";
import { columnOf, elementwise, type Numeric } from "./columns.js";

export const SPIN_COMPONENTS = ["s1_x", "s1_y", "s1_z", "s2_x", "s2_y", "s2_z"] as const;
const SIZES_AND_TILTS = ["a_1", "a_2", "tilt_1", "tilt_2"] as const;
const TURN = 2 * Math.PI;

type Derived = Record<string, number | Float64Array>;
type Given = Readonly<Record<string, Numeric>>;

const only = (params: Given, ...names: string[]): Given =>
  Object.fromEntries(names.map((name) => [name, params[name] as Numeric]));

/** Rounding must not carry an extremal spin out of its domain. */
function spinSize(x: number, y: number, z: number): number {
  const size = Math.hypot(x, y, z);
  return size > 1 + 1e-12 ? size : Math.min(1, size);
}

/** Adding zero turns -0 into 0, so that a spin of zero has angles of zero. */
function anglesOf(params: Given): Derived {
  const [first, second] = [1, 2].map((body) => {
    const spin = only(params, `s${body}_x`, `s${body}_y`, `s${body}_z`);
    return {
      size: elementwise(spin, spinSize),
      tilt: elementwise(spin, (x, y, z) => Math.atan2(Math.hypot(x, y), z + 0)),
      azimuth: elementwise(spin, (x, y) => Math.atan2(y + 0, x + 0)),
    };
  }) as [Record<"size" | "tilt" | "azimuth", number | Float64Array>, ...Derived[]];
  const { size, tilt, azimuth } = second as typeof first;
  const azimuths = { s1_x: first.azimuth, s2_x: azimuth };
  const phi_12 = elementwise(azimuths, (from, to) => (to - from + TURN) % TURN);
  return { a_1: first.size, a_2: size, tilt_1: first.tilt, tilt_2: tilt, phi_12 };
}

const projected = (params: Given, body: number, project: (tilt: number) => number) =>
  elementwise(only(params, `a_${body}`, `tilt_${body}`), (size, tilt) => size * project(tilt));

/** Schmidt, Ohme and Hannam's effective precessing spin (arXiv:1408.1810), whichever body is heavier. */
function precessingSpin(q: number, first: number, second: number): number {
  if (q > 1) return precessingSpin(1 / q, second, first);
  return Math.max(first, (second * q * (4 * q + 3)) / (4 + 3 * q));
}

function chiP(angles: Given, q: Numeric | undefined): Derived {
  if (q === undefined) return {};
  const across = (body: number) => projected(angles, body, (tilt) => Math.abs(Math.sin(tilt)));
  return { chi_p: elementwise({ q, a_1: across(1), a_2: across(2) }, precessingSpin) };
}

/**
 * From all six components, the sizes, the tilts and `phi_12`. From the sizes and the tilts, `s1_z` and
 * `s2_z`. From either and the mass ratio, `chi_p`.
 */
export function deriveSpins(params: Columns, q: Numeric | undefined): Derived {
  const has = (names: readonly string[]): boolean =>
    names.every((name) => params[name] !== undefined);
  const given = params as Given;
  if (has(SPIN_COMPONENTS)) {
    const angles = anglesOf(given);
    return { ...angles, ...chiP(angles, q) };
  }
  if (!has(SIZES_AND_TILTS)) return {};
  const sizes = ["a_1", "a_2"];
  if (has(["s1_z", "s2_z"])) {
    // Another program's table may mean something else by these names, such as a size with a sign.
    const isSize = (name: string): boolean =>
      [given[name]].flatMap((a) => (typeof a === "object" ? [...a] : [a])).every(isUnit);
    return sizes.every(isSize) ? chiP(given, q) : {};
  }
  for (const name of sizes) columnOf(name, given[name], domainOf(name));
  const [s1_z, s2_z] = [projected(given, 1, Math.cos), projected(given, 2, Math.cos)];
  return { s1_z, s2_z, ...chiP(given, q) };
}

const isUnit = (size: number | undefined): boolean => size !== undefined && size >= 0 && size <= 1;
