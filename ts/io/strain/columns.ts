/** Which columns of a table of strain are what. */

import { detectorIn, isFrequencyHeading, isTimeHeading } from "../columns.js";
import { invalidFile, ofOtherKind, quoted } from "../faults.js";

export interface Roles {
  /** The position of the column of times, if there is one. */
  readonly time: number | undefined;
  readonly strains: readonly { position: number; channel: string; detector: string }[];
}

/** pandas writes the numbers of the rows first, under no heading. */
export const hasRowNumbers = (names: readonly string[]): boolean =>
  names.length > 1 &&
  /^(|index|unnamed: 0)$/i.test(names[0] ?? "") &&
  names.slice(1).every(Boolean);

export function rolesOf(names: readonly string[], label: string): Roles {
  if (names.length > 1 && names.some(isFrequencyHeading)) {
    throw ofOtherKind(`${label} is a table against frequency.`, "Give it as a noise curve.");
  }
  const positions = [...names.keys()].slice(hasRowNumbers(names) && names.length > 2 ? 1 : 0);
  const nameAt = (position: number): string => names[position] ?? "";
  const named = positions.find((position) => isTimeHeading(nameAt(position)));
  if (named !== undefined && positions.length === 1 && !/strain|series/i.test(nameAt(named))) {
    const problem = `${label} has only the column ${quoted(nameAt(named))}, and no strain.`;
    throw invalidFile(problem, "Save the strain beside its times, or correct the heading.");
  }
  const areAllStrain = positions.length === 1 || positions.every((at) => detectorIn(nameAt(at)));
  const time = areAllStrain ? undefined : (named ?? positions[0]);
  const strains = positions
    .filter((position) => position !== time)
    .map((position) => ({
      position,
      channel: nameAt(position) || (names.length > 1 ? String(position) : ""),
      detector: detectorIn(nameAt(position)),
    }));
  return { time, strains };
}
