/** The spins and the inclination, from whichever components and angles a file has. */

import type { Evidence } from "./evidence.js";
import { finderOf, SPIN_ANGLES } from "./names.js";
import { combined } from "./rounding.js";
import { modulo, type Named } from "./table.js";

type Lookup = (...names: string[]) => Float64Array | undefined;

/** Rounding may have put a cosine past 1. */
const angleOf = (cosine: number): number => Math.acos(Math.max(-1, Math.min(1, cosine)));

interface Spin {
  readonly size: Float64Array | undefined;
  readonly tilt: Float64Array | undefined;
  readonly azimuth: Float64Array | undefined;
  readonly aligned: Float64Array | undefined;
}

function spinOf(body: number, columns: Named, find: Lookup): Spin {
  const angle = (name: string): Float64Array | undefined =>
    find(name, ...(SPIN_ANGLES.get(name) ?? []));
  const [x, y] = ["x", "y"].map((axis) =>
    find(
      `s${body}_${axis}`,
      `spin_${body}${axis}`,
      `spin${body}${axis}`,
      `a${body}${axis}`,
      `s${body}${axis}`,
    ),
  );
  const z = columns.get(`s${body}_z`);
  const [knownSize, knownTilt] = [angle(`a_${body}`), angle(`tilt_${body}`)];
  const knownAzimuth = find(`spin${body}_azimuthal`, `phi_${body}`);
  if (z && knownSize && knownTilt && (knownAzimuth || columns.has("phi_12")))
    return { size: knownSize, tilt: knownTilt, azimuth: knownAzimuth, aligned: z };
  const inPlane = x && y && x.map((value, row) => Math.hypot(value, y[row] as number));
  const cosine = find(`cos_tilt_${body}`, `costilt${body}`);
  const size =
    knownSize ?? (z && inPlane?.map((value, row) => Math.hypot(value, z[row] as number)));
  const tilt =
    knownTilt ??
    cosine?.map(angleOf) ??
    (z && inPlane?.map((value, row) => Math.atan2(value, z[row] as number)));
  const azimuth =
    knownAzimuth ?? (x && y?.map((value, row) => Math.atan2(value, x[row] as number)));
  // LALInference gives an aligned spin as a size that has a sign, and no tilt.
  if (!tilt)
    return { size: undefined, tilt, azimuth, aligned: size?.some((a) => a < 0) ? size : undefined };
  const aligned = size?.map((a, row) => a * (cosine?.[row] ?? Math.cos(tilt[row] as number)));
  return { size, tilt, azimuth, aligned };
}

/**
 * Adds the aligned spins, bilby's spin angles and `iota`, where they follow. Components in the plane
 * keep the file's names, since a model of aligned spins refuses `s1_x`.
 */
export function addSpins(columns: Named): void {
  const spelled = finderOf(columns);
  const find: Lookup = (...names) => columns.get(spelled(...names) ?? "");
  const add = (name: string, values: Float64Array | undefined): void => {
    if (values && !columns.has(name)) columns.set(name, values);
  };
  const [first, second] = [spinOf(1, columns, find), spinOf(2, columns, find)];
  for (const [index, { size, tilt, aligned }] of [first, second].entries()) {
    add(`s${index + 1}_z`, aligned);
    add(`a_${index + 1}`, size);
    add(`tilt_${index + 1}`, tilt);
  }
  // Where one aligned spin has shown its sign, the other's size is aligned too.
  const isSigned = [first, second].some(({ tilt, aligned }) => aligned && !tilt);
  for (const body of isSigned ? [1, 2] : [])
    add(`s${body}_z`, find(`a_${body}`, ...(SPIN_ANGLES.get(`a_${body}`) ?? [])));
  const from = columns.has("phi_12") ? undefined : first.azimuth;
  const between = from && second.azimuth?.map((to, row) => to - (from[row] as number));
  add("phi_12", find("phi12") ?? (between && modulo(between, 2 * Math.PI)));
  add("phi_jl", find("phijl"));
  const thetaJn = find("theta_jn", "thetajn") ?? find("cos_theta_jn", "costheta_jn")?.map(angleOf);
  const iota = columns.get("iota") ?? find("cos_iota", "cosiota")?.map(angleOf);
  add("iota", iota ?? thetaJn);
  // Without precession the two angles are one.
  if (first.tilt || second.tilt) add("theta_jn", thetaJn);
  else if (!iota) columns.delete(spelled("theta_jn") ?? "");
}

export function requireSpinsAgree(file: Evidence): void {
  for (const body of [1, 2]) {
    const what = `s${body}_z`;
    const [aligned, size, tilt] = [what, `a_${body}`, `tilt_${body}`].map((name) =>
      file.estimate(name),
    );
    if (!aligned || !size || !tilt) continue;
    const projected = combined([size, tilt], (a, angle) => a * Math.cos(angle));
    file.require({ what, estimates: [aligned, projected], tolerance: { absolute: 0.01 } });
  }
}
