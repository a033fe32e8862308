/** Both forms of a precessing model's spins, which its reference frequency ties together. */

import { cartesianToSpinAngles, spinAnglesToCartesian } from "../conversions/angles.js";
import { convertMasses } from "../conversions/binary.js";
import { deriveSpins } from "../conversions/spins.js";
import { namesWithRole } from "../parameters/vocabulary.js";
import { kindOf, type Waveform } from "./kinds.js";

type Table = Record<string, Float64Array>;

/**
 * The table with the form of the spins that it lacks, and `chi_p`. Without `phase_c` or the line of
 * sight, it gains only what does not depend on them. That of any other model is returned as it is.
 */
export function withBothSpinForms(table: Table, waveform: Waveform): Table {
  const { base } = kindOf(waveform);
  if (base?.spins !== "precessing") return table;
  const has = (...names: string[]): boolean => names.every((name) => name in table);
  const masses = namesWithRole("mass").flatMap((name) => (has(name) ? [[name, table[name]]] : []));
  const { M_c, q } = convertMasses(Object.fromEntries(masses) as Table);
  const orbit = { M_c, q, fRef: base.recipe.options.fRef };
  const source = { ...table, ...orbit } as never;
  const isCartesian = namesWithRole("inPlaneSpin", "alignedSpin").every((name) => name in table);
  const other = has("phase_c", ...namesWithRole("spinAngle"))
    ? spinAnglesToCartesian(source)
    : isCartesian && has("phase_c", "iota") && cartesianToSpinAngles(source);
  return { ...table, ...(deriveSpins(table, q) as Table), ...(other as Table | false), ...table };
}
