/** Every spelling of the masses, in both frames, from whichever a file has. */

import type { Evidence, MassColumn } from "./evidence.js";
import { FrameFinder, type MassGroup } from "./frames.js";
import { type Frame, finderOf, type MassName, massNamed, ourNameOf } from "./names.js";
import { etaOf, type RatioHints, ratioOf, SHARES } from "./ratio.js";
import { type Estimate, mostPrecise, valuesOf } from "./rounding.js";
import type { Named } from "./table.js";

const QUANTITIES = ["m_1", "m_2", "M", "M_c"] as const;
/** Models refuse spellings that differ by 1e-6. A file's own value stands if it is within this. */
const AGREEMENT = 1e-9;

/** The file's own values where they are the derived ones but for the last digits. */
export function reconciled(own: Float64Array | undefined, derived: Float64Array): Float64Array {
  const agrees = (value: number, row: number): boolean =>
    Math.abs(value - (derived[row] as number)) <= AGREEMENT * Math.abs(value);
  return own?.every(agrees) ? own : derived;
}

/** The total mass in each frame, as far as the file gives it or its redshift does. */
function totalsOf(
  { detector, source }: Record<Frame, MassGroup | undefined>,
  redshift: Float64Array | undefined,
  length: number,
): Record<Frame, Float64Array | undefined> {
  const totalOf = (group: MassGroup | undefined): Float64Array | undefined =>
    group && valuesOf(mostPrecise(group.totals, length) as Estimate, length);
  const [inDetector, inSource] = [totalOf(detector), totalOf(source)];
  return {
    detector:
      inDetector ?? (redshift && inSource?.map((M, row) => M * (1 + (redshift[row] as number)))),
    source:
      inSource ?? (redshift && inDetector?.map((M, row) => M / (1 + (redshift[row] as number)))),
  };
}

function nameIn(
  frame: Frame,
  quantity: MassName["quantity"],
  own: MassColumn | undefined,
): string | undefined {
  if (frame === "detector") return quantity;
  if (quantity !== "M") return `${quantity}_source`;
  // We have no name for the total in the source's frame, so it is there only if the file has it.
  return own && (massNamed(own.name)?.frame ? own.name : "total_mass_source");
}

/**
 * The columns with the masses under our names, in the file's own order of the bodies, so that `q`
 * is m_2 / m_1 and may be above 1. Throws where they contradict each other.
 */
export function withMasses(file: Evidence, hints: RatioHints, given: Frame | undefined): Named {
  const { length, masses } = file;
  const finder = new FrameFinder(file, given);
  const estimate = ratioOf(file, hints);
  const ratio = estimate && valuesOf(estimate, length);
  const found: Named = new Map();
  // Without a ratio, nothing relates one quantity to another.
  for (const quantities of ratio ? [QUANTITIES] : QUANTITIES.map((quantity) => [quantity])) {
    const related = masses.filter(({ quantity }) => quantities.some((one) => one === quantity));
    const frames = finder.framesOf(related, estimate);
    const redshift = frames.redshift && valuesOf(frames.redshift, length);
    if (redshift && (related.length > 0 || !found.has("redshift"))) found.set("redshift", redshift);
    const totals = totalsOf(frames, redshift, length);
    for (const frame of ["detector", "source"] as const) {
      for (const quantity of quantities) {
        const own = frames[frame]?.columns.find((column) => column.quantity === quantity);
        const share = (row: number): number => (ratio ? SHARES[quantity](ratio[row] as number) : 1);
        const [name, values] = [
          nameIn(frame, quantity, own),
          totals[frame]?.map((M, row) => M * share(row)),
        ];
        if (name && values) found.set(name, reconciled(own?.values, values));
      }
    }
  }
  const columns = new Map(file.columns);
  const find = finderOf(columns);
  if (ratio) {
    const name = find("q", "mass_ratio") ?? "";
    found.set("q", reconciled(columns.get(name), ratio));
    found.set("eta", reconciled(columns.get("eta"), ratio.map(etaOf)));
    for (const spelling of ["q", "mass_ratio"]) columns.delete(find(spelling) ?? "");
  }
  for (const { name } of masses) columns.delete(name);
  // What is left of the masses is not positive, and only gets our name.
  const rest = [...columns].map(([name, values]) => {
    const isMass = massNamed(name) !== undefined || name === find("q", "mass_ratio");
    return [isMass ? ourNameOf(name) : name, values] as const;
  });
  return new Map([...rest, ...found]);
}
