/** Every spelling of the masses, in both frames, from whichever a file has. */

import type { Evidence, MassColumn } from "./evidence.js";
import { FrameFinder, type Frames, type MassGroup } from "./frames.js";
import { type Frame, finderOf, type MassName, massNamed, ourNameOf } from "./names.js";
import { etaOf, type RatioHints, ratioOf, SHARES } from "./ratio.js";
import { type Estimate, mostPrecise } from "./rounding.js";
import type { Named } from "./table.js";

type Quantity = MassName["quantity"];
/** A column that is computed a row at a time, so that it takes memory only if it is kept. */
type Formula = (row: number) => number;

const QUANTITIES = ["m_1", "m_2", "M", "M_c"] as const;
/** Models refuse spellings that differ by 1e-6. A file's own value stands if it is within this. */
const AGREEMENT = 1e-9;

/** The file's own values where they are the derived ones but for the last digits. */
export function reconciled(
  stored: Float64Array | undefined,
  derived: Formula,
  length: number,
): Float64Array {
  const agrees = (value: number, row: number): boolean =>
    Math.abs(value - derived(row)) <= AGREEMENT * Math.abs(value);
  if (stored?.every(agrees)) return stored;
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = derived(row);
  return values;
}

/** The total mass in each frame, as far as the file gives it or its redshift does. */
function totalsOf(frames: Frames, length: number): Record<Frame, Formula | undefined> {
  const totalOf = (group: MassGroup | undefined): Formula | undefined =>
    group && mostPrecise(group.totals, length)?.at;
  const [detector, source] = [totalOf(frames.detector), totalOf(frames.source)];
  const redshift = frames.redshift?.at;
  return {
    detector: detector ?? (source && redshift && ((row) => source(row) * (1 + redshift(row)))),
    source: source ?? (detector && redshift && ((row) => detector(row) / (1 + redshift(row)))),
  };
}

function nameIn(
  frame: Frame,
  quantity: Quantity,
  column: MassColumn | undefined,
): string | undefined {
  if (frame === "detector") return quantity;
  if (quantity !== "M") return `${quantity}_source`;
  // We have no name for the total in the source's frame, so it is there only if the file has it.
  return column && (massNamed(column.name)?.frame ? column.name : "total_mass_source");
}

function massesOf(file: Evidence, ratio: Estimate | undefined, given: Frame | undefined): Named {
  const { length, masses, columns } = file;
  const finder = new FrameFinder(file, given);
  const found: Named = new Map();
  // Without a ratio, nothing relates one quantity to another.
  for (const quantities of ratio ? [QUANTITIES] : QUANTITIES.map((quantity) => [quantity])) {
    const related = masses.filter(({ quantity }) => quantities.some((one) => one === quantity));
    const frames = finder.framesOf(related, ratio);
    if (frames.redshift && (related.length > 0 || !found.has("redshift")))
      found.set("redshift", reconciled(columns.get("redshift"), frames.redshift.at, length));
    for (const [frame, total] of Object.entries(totalsOf(frames, length)) as [Frame, Formula?][]) {
      for (const quantity of quantities) {
        const stored = frames[frame]?.columns.find((column) => column.quantity === quantity);
        const name = nameIn(frame, quantity, stored);
        if (!name || !total) continue;
        const mass: Formula = ratio ? (row) => total(row) * SHARES[quantity](ratio.at(row)) : total;
        found.set(name, reconciled(stored?.values, mass, length));
      }
    }
  }
  return found;
}

/**
 * The columns with the masses under our names, in the file's own order of the bodies, so that `q`
 * is m_2 / m_1 and may be above 1. Throws where they contradict each other.
 */
export function withMasses(file: Evidence, hints: RatioHints, given: Frame | undefined): Named {
  const ratio = ratioOf(file, hints);
  const found = massesOf(file, ratio, given);
  const columns = new Map(file.columns);
  const find = finderOf(file.columns);
  if (ratio) {
    const stored = columns.get(find("q", "mass_ratio") ?? "");
    found.set("q", reconciled(stored, ratio.at, file.length));
    found.set(
      "eta",
      reconciled(columns.get("eta"), (row) => etaOf(ratio.at(row)), file.length),
    );
    for (const spelling of ["q", "mass_ratio"]) columns.delete(find(spelling) ?? "");
  }
  for (const { name } of file.masses) columns.delete(name);
  // The remaining columns of masses are not positive, so they are renamed and otherwise left alone.
  const rest = [...columns].map(([name, values]) => {
    const isMass = massNamed(name) !== undefined || name === find("q", "mass_ratio");
    return [isMass ? ourNameOf(name) : name, values] as const;
  });
  return new Map([...rest, ...found]);
}
