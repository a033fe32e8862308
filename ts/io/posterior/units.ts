/** Columns whose sizes show that they are in another unit than ours. */

import { invalidFile, quoted } from "../faults.js";
import { MOST_GPS } from "../limits.js";
import type { Evidence } from "./evidence.js";
import { plainName } from "./names.js";

interface Unit {
  /** No value in our unit is larger. */
  readonly most: number;
  readonly ours: string;
  readonly likely: string;
}

const MASS: Unit = { most: 1e20, ours: "solar masses", likely: "kilograms" };
const TIME: Unit = { most: MOST_GPS, ours: "GPS seconds", likely: "a fraction of a second" };
/** Twice the angle's range, since programs wrap it in different places. */
const angleOver = (range: number): Unit => ({
  most: 2 * range,
  ours: "radians",
  likely: "degrees",
});

const UNITS: ReadonlyMap<string, Unit> = /* @__PURE__ */ new Map([
  ["d_l", { most: 1e15, ours: "Mpc", likely: "metres" }],
  ["t_c", TIME],
  ["time", TIME],
  ["ra", angleOver(2 * Math.PI)],
  ...["dec", "iota", "theta_jn", "tilt_1", "tilt_2"].map(
    (name) => [name, angleOver(Math.PI)] as const,
  ),
]);

/** Samples without masses may be of some other problem, whose names mean other things. */
export function requireOurUnits({ columns, masses, origins, label, placeOf }: Evidence): void {
  if (masses.length === 0) return;
  for (const [name, values] of columns) {
    const unit = masses.some((mass) => mass.name === name) ? MASS : UNITS.get(plainName(name));
    const row = unit ? values.findIndex((value) => Math.abs(value) > unit.most) : -1;
    if (!unit || row < 0) continue;
    throw invalidFile(
      `${label} has a ${quoted(origins.get(name) ?? name)} of ${values[row]} in ${placeOf(row)}, which is too large for ${unit.ours}. Its unit may be ${unit.likely}.`,
      `Convert that column to ${unit.ours}.`,
    );
  }
}
