/** Redshift and distance in the Planck 2015 cosmology, up to a redshift of 1000. */

import { wasm } from "../runtime/wasm.js";
import { columnOf, type Like, mapped, type Numeric } from "./columns.js";

/** The luminosity distance in Mpc. */
export function distanceFromRedshift<T extends Numeric>(redshift: T): Like<T> {
  const column = columnOf("redshift", redshift, [0, 1000, "a redshift from 0 to 1000"]);
  return mapped(redshift, column, (values) => wasm().distancesOfRedshifts(values));
}

/** From the luminosity distance in Mpc. A mass in the source's frame is the detector's over 1 + z. */
export function redshiftFromDistance<T extends Numeric>(d_L: T): Like<T> {
  const farthest = distanceFromRedshift(1000);
  const column = columnOf("d_L", d_L, [
    0,
    farthest,
    `a distance from 0 to ${farthest.toPrecision(3)} Mpc`,
  ]);
  return mapped(d_L, column, (values) => wasm().redshiftsOfDistances(values));
}
