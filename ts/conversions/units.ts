/** Between physical units and those of the total mass. Each argument is a number or a column. */

import { inRange } from "../arguments.js";
import { wasm } from "../runtime/wasm.js";
import { type Domain, elementwise, type Like, type Numeric } from "./columns.js";

const POSITIVE: Domain = [Number.MIN_VALUE, Number.MAX_VALUE, "a positive number"];

/** The first input times a factor, which follows from the total mass and any distance in seconds. */
function scaled<T>(
  inputs: Readonly<Record<string, Numeric>>,
  factor: (massSeconds: number, distanceSeconds: number) => number,
): Like<T> {
  const { solarMass, megaparsec } = wasm().unitsInSeconds();
  const scale = (value: number, totalMass: number, distance: number): number =>
    value * factor(totalMass * solarMass, distance * megaparsec);
  return inRange(
    elementwise(inputs, scale, { totalMass: POSITIVE, distance: POSITIVE }),
  ) as Like<T>;
}

/** A frequency in Hz to M f, for a total mass in solar masses. */
export function hzToMass<T extends Numeric, Mass extends Numeric = number>(
  frequency: T,
  totalMass: Mass,
): Like<T | Mass> {
  return scaled({ frequency, totalMass }, (massSeconds) => massSeconds);
}

/** M f to a frequency in Hz, for a total mass in solar masses. */
export function massToHz<T extends Numeric, Mass extends Numeric = number>(
  frequency: T,
  totalMass: Mass,
): Like<T | Mass> {
  return scaled({ frequency, totalMass }, (massSeconds) => 1 / massSeconds);
}

/** A time in seconds to t / M, for a total mass in solar masses. */
export function secondsToMass<T extends Numeric, Mass extends Numeric = number>(
  time: T,
  totalMass: Mass,
): Like<T | Mass> {
  return scaled({ time, totalMass }, (massSeconds) => 1 / massSeconds);
}

/** t / M to a time in seconds, for a total mass in solar masses. */
export function massToSeconds<T extends Numeric, Mass extends Numeric = number>(
  time: T,
  totalMass: Mass,
): Like<T | Mass> {
  return scaled({ time, totalMass }, (massSeconds) => massSeconds);
}

/** An amplitude for unit mass and distance to a strain at a distance in Mpc, for a total mass in solar masses. */
export function amplitudeToStrain<
  T extends Numeric,
  Distance extends Numeric = number,
  Mass extends Numeric = number,
>(amplitude: T, distance: Distance, totalMass: Mass): Like<T | Distance | Mass> {
  return scaled(
    { amplitude, totalMass, distance },
    (massSeconds, distanceSeconds) => massSeconds / distanceSeconds,
  );
}
