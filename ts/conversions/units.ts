/** Between physical units and those of the total mass, which is in solar masses. */

import { finite, finiteValues, floats, inRange, positive } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";
import type { Like, Numeric } from "./columns.js";

function scaled<T extends Numeric>(name: string, values: T, factor: number): Like<T> {
  if (typeof values === "number") return inRange(finite(name, values) * factor) as Like<T>;
  return inRange(
    finiteValues(name, floats(name, values)).map((value) => value * factor),
  ) as Like<T>;
}

function inSeconds(totalMass: number): number {
  return positive("totalMass", totalMass) * (wasm().unitsInSeconds()[0] as number);
}

/** A frequency in Hz to M f, for a total mass in solar masses. */
export function hzToMass<T extends Numeric>(frequency: T, totalMass: number): Like<T> {
  return scaled("frequency", frequency, inSeconds(totalMass));
}

/** M f to a frequency in Hz, for a total mass in solar masses. */
export function massToHz<T extends Numeric>(frequency: T, totalMass: number): Like<T> {
  return scaled("frequency", frequency, 1 / inSeconds(totalMass));
}

/** A time in seconds to t / M, for a total mass in solar masses. */
export function secondsToMass<T extends Numeric>(time: T, totalMass: number): Like<T> {
  return scaled("time", time, 1 / inSeconds(totalMass));
}

/** t / M to a time in seconds, for a total mass in solar masses. */
export function massToSeconds<T extends Numeric>(time: T, totalMass: number): Like<T> {
  return scaled("time", time, inSeconds(totalMass));
}

/** An amplitude for unit mass and distance to a strain at a distance in Mpc, for a total mass in solar masses. */
export function amplitudeToStrain<T extends Numeric>(
  amplitude: T,
  distance: number,
  totalMass: number,
): Like<T> {
  const path = positive("distance", distance) * (wasm().unitsInSeconds()[1] as number);
  return scaled("amplitude", amplitude, inSeconds(totalMass) / path);
}
