/** Makes body 1 the heavier in every sample. */

import { plainName } from "./names.js";
import { modulo, type Named } from "./table.js";

/** What belongs to one body and goes with it unchanged. */
const OF_ONE_BODY =
  /^(m_[12](_source)?|s[12]_?z|chi_?[12](z|_in_plane)?|lambda_?[12]|a_?[12]z?|a_spin[12]|(cos_?)?tilt_?(spin)?[12](_infinity.*)?|spin_?[12](z.*|_a|_polar)?|(compactness|radius)_[12]|baryonic_mass_[12](_source)?)$/;
/** The x axis points from body 2 to body 1, so the plane's components turn by half a turn with a swap. */
const IN_PLANE = /^(s[12]_?|spin_?[12]|a[12])[xy]$/;
const AZIMUTH = /^(phi_?[12]|(spin[12]|a_[12])_azimuthal)$/;

const halfTurn = (angle: number): number => angle + Math.PI;
const isAngle = (name: string): boolean => AZIMUTH.test(name) || /^(phase_c|phi_?12)$/.test(name);

/** What a swap does to a quantity of the whole binary. */
const OF_THE_BINARY: Readonly<Record<string, (value: number) => number>> = {
  q: (q) => 1 / q,
  inverted_mass_ratio: (q) => 1 / q,
  phase_c: halfTurn,
  phi_12: (angle) => -angle,
  phi12: (angle) => -angle,
  delta_lambda_tilde: (value) => -value,
};

function changeOfBody(name: string): ((value: number) => number) | undefined {
  if (IN_PLANE.test(name)) return (value) => -value;
  if (AZIMUTH.test(name)) return halfTurn;
  return OF_ONE_BODY.test(name) ? (value) => value : undefined;
}

const partnerOf = (name: string): string =>
  name.replace(/[12]/, (body) => (body === "1" ? "2" : "1"));

/**
 * Relabels the bodies wherever `q` is above 1. A column that cannot be relabelled is dropped: one of
 * a pair that we do not know, or one whose partner is missing.
 */
export function heavierFirst(columns: Named): Named {
  const ratio = columns.get("q");
  if (!ratio?.some((q) => q > 1) || ratio.some((q) => q <= 0)) return columns;
  const isSwapped = (row: number): boolean => (ratio[row] as number) > 1;
  const sorted: Named = new Map();
  for (const [name, column] of columns) {
    const plain = plainName(name);
    const ofBinary = Object.hasOwn(OF_THE_BINARY, plain) ? OF_THE_BINARY[plain] : undefined;
    const change = ofBinary ?? changeOfBody(plain);
    const other = ofBinary ? column : columns.get(partnerOf(name));
    if (!change) {
      if (!other || !/^[a-z].*[12]/.test(name)) sorted.set(name, column);
      continue;
    }
    if (!other && !ratio.every((q) => q > 1)) continue;
    const values = column.map((value, row) =>
      isSwapped(row) ? change((other ?? column)[row] as number) : value,
    );
    sorted.set(
      other ? name : partnerOf(name),
      isAngle(plain) ? modulo(values, 2 * Math.PI) : values,
    );
  }
  return sorted;
}
