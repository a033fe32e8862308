/** Sky frames and spin angles, in radians. Each input is a number or a column. */

import { invalid } from "../arguments.js";
import { finiteArray } from "../arrays.js";
import { wasm } from "../runtime/wasm.js";
import { type Converted, convert, type Domain, LATITUDE, type Numeric } from "./columns.js";

/** A 3 by 3 matrix, by rows. */
export type Rotation = readonly (readonly number[])[];

type Inputs<Name extends string> = Readonly<Record<Name, Numeric>>;

const ANY = undefined;
const POSITIVE: Domain = [1e-12, 1e12, "a positive number"];
const SIZE: Domain = [0, 1, "a spin from 0 to 1"];
const SPIN: Domain = [-1, 1, "a spin from -1 to 1"];
const ORBIT = { M_c: POSITIVE, q: POSITIVE, fRef: POSITIVE, phase_c: ANY };
const ANGLES = {
  theta_jn: ANY,
  phi_jl: ANY,
  tilt_1: ANY,
  tilt_2: ANY,
  phi_12: ANY,
  a_1: SIZE,
  a_2: SIZE,
};
const VECTORS = {
  iota: ANY,
  s1_x: SPIN,
  s1_y: SPIN,
  s1_z: SPIN,
  s2_x: SPIN,
  s2_y: SPIN,
  s2_z: SPIN,
};

type Vector = [number, number, number];

function matrixOf(rotation: Rotation): [Vector, Vector, Vector] {
  if (!Array.isArray(rotation) || rotation.length !== 3)
    throw invalid("rotation", rotation, "a matrix from eulerRotation");
  const rowAt = (index: number): Vector =>
    [...finiteArray(`rotation[${index}]`, rotation[index], 3)] as Vector;
  return [rowAt(0), rowAt(1), rowAt(2)];
}

/** The rotation that takes the z axis to `baseline`: one detector's position less another's. */
export function eulerRotation(baseline: ArrayLike<number>): Rotation {
  const [x = 0, y = 0, z = 0] = finiteArray("baseline", baseline, 3);
  const length = Math.hypot(x, y, z);
  if (length === 0)
    throw invalid("The baseline's length", 0, "the vector between two different sites");
  const matrix = [...wasm().rotationAbout(x / length, y / length, z / length)];
  return [0, 3, 6].map((first) => matrix.slice(first, first + 3));
}

/** From angles about a baseline to the polar angle and the longitude in the Earth's frame. */
export function angleRotation<T extends Inputs<"zenith" | "azimuth">>(
  angles: T,
  rotation: Rotation,
): Converted<T, "theta" | "phi"> {
  return convert({ toEarth: matrixOf(rotation) }, angles, { zenith: ANY, azimuth: ANY });
}

/** From angles about a baseline to the sky, at the sidereal time `gmst`. All are in radians. */
export function zenithAzimuthToRaDec<T extends Inputs<"zenith" | "azimuth" | "gmst">>(
  angles: T,
  rotation: Rotation,
): Converted<T, "ra" | "dec"> {
  return convert({ toSky: matrixOf(rotation) }, angles, { zenith: ANY, azimuth: ANY, gmst: ANY });
}

/** The inverse of `zenithAzimuthToRaDec`, in radians. */
export function raDecToZenithAzimuth<T extends Inputs<"ra" | "dec" | "gmst">>(
  angles: T,
  rotation: Rotation,
): Converted<T, "zenith" | "azimuth"> {
  return convert({ fromSky: matrixOf(rotation) }, angles, { ra: ANY, dec: LATITUDE, gmst: ANY });
}

/** From angles in radians, and the spins' sizes `a_1` and `a_2`, to `iota` and their components, at `fRef` in Hz. */
export function spinAnglesToCartesian<T extends Inputs<keyof typeof ANGLES | keyof typeof ORBIT>>(
  params: T,
): Converted<T, keyof typeof VECTORS> {
  return convert("spinsToCartesian", params, { ...ANGLES, ...ORBIT });
}

/** The inverse of `spinAnglesToCartesian`: angles in radians, at `fRef` in Hz. */
export function cartesianToSpinAngles<T extends Inputs<keyof typeof VECTORS | keyof typeof ORBIT>>(
  params: T,
): Converted<T, keyof typeof ANGLES> {
  return convert("spinsToAngles", params, { ...VECTORS, ...ORBIT });
}
