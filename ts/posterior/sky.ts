/** Credible regions on the sky. */

import { invalid } from "../arguments.js";
import { columnOf, LATITUDE } from "../conversions/columns.js";
import { borrowing } from "../runtime/ownership.js";
import { type Wasm, wasm } from "../runtime/wasm.js";
import { finiteColumnsOf, type Samples, thinned } from "./samples.js";

export interface Directions {
  readonly ra: Float64Array;
  readonly dec: Float64Array;
}

/** The cost goes as the square of this, and an area from so many is good to 3%. */
const MOST_DIRECTIONS = 4000;
const SQUARE_DEGREES = (180 / Math.PI) ** 2;

export function directionsOf(samples: Samples): Directions {
  const { ra, dec } = finiteColumnsOf(samples, ["ra", "dec"]) as Record<
    keyof Directions,
    Float64Array
  >;
  columnOf("dec", dec, LATITUDE);
  return { ra: thinned(ra, MOST_DIRECTIONS), dec: thinned(dec, MOST_DIRECTIONS) };
}

export function withSkyDensity<T>({ ra, dec }: Directions, use: (sky: Wasm.SkyDensity) => T): T {
  return borrowing(new (wasm().SkyDensity)(ra, dec), use);
}

/**
 * An area below a square arcsecond is only the width of the smoothing kernels about a fixed
 * position.
 */
export function squareDegrees(sky: Wasm.SkyDensity, probability: number): number {
  const area = SQUARE_DEGREES * sky.area(probability);
  return area < 3600 ** -2 ? 0 : area;
}

/** The area in square degrees of the smallest region that holds `probability` of `ra` and `dec`. */
export function skyArea(samples: Samples, probability = 0.9): number {
  if (!(typeof probability === "number" && probability > 0 && probability < 1))
    throw invalid("probability", probability, "a number between 0 and 1");
  return withSkyDensity(directionsOf(samples), (sky) => squareDegrees(sky, probability));
}

/** To the two digits that are known. */
export const shownArea = (area: number): string => `${Number(area.toPrecision(2))}`;
