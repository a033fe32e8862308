/** Body 1 is the heavier. A prior on `m_1` and `m_2` may hold each binary twice, once in either order. */

import { deriveParameters, type Params, type Waveform } from "../index.js";
import { kindOf } from "../models/kinds.js";
import { withBothSpinForms } from "../models/spin-forms.js";
import { rowOf, tableOf } from "../posterior/samples.js";

type Table = Record<string, Float64Array>;

const TURN = 2 * Math.PI;
const PAIRS = [
  ["m_1", "m_2"],
  ["m_1_source", "m_2_source"],
  ["s1_x", "s2_x"],
  ["s1_y", "s2_y"],
  ["s1_z", "s2_z"],
  ["a_1", "a_2"],
  ["tilt_1", "tilt_2"],
  ["lambda_1", "lambda_2"],
] as const;

/**
 * Relabels the bodies so that body 1 is the heavier, with precessing spins in both forms. In a time-domain
 * model the exchange rotates the orbit by pi, which would change the sign of the odd modes, so the phase
 * is shifted to match. A frequency-domain model puts the heavier body first by itself.
 */
export function heavierFirst(given: Table, waveform: Waveform): Table {
  const samples = withBothSpinForms(given, waveform);
  const { m_1, m_2 } = samples;
  const isSwapped = (row: number): boolean => (m_1?.[row] as number) < (m_2?.[row] as number);
  if (!m_1?.some((_, row) => isSwapped(row))) return samples;
  const result = { ...samples };
  const change = (name: string, next: (value: number, row: number) => number): void => {
    const column = samples[name];
    if (column)
      result[name] = column.map((value, row) => (isSwapped(row) ? next(value, row) : value));
  };
  for (const [first, second] of PAIRS) {
    change(first, (value, row) => samples[second]?.[row] ?? value);
    change(second, (value, row) => samples[first]?.[row] ?? value);
  }
  change("q", (value) => 1 / value);
  change("phi_12", (value) => (TURN - (value % TURN)) % TURN);
  const { mixesPhases, needsEvenGrid } = kindOf(waveform);
  if (mixesPhases && needsEvenGrid) change("phase_c", (value) => (value + Math.PI) % TURN);
  const { lambda_1, lambda_2 } = result;
  if (lambda_1 && lambda_2) {
    const tides: Table = deriveParameters({
      m_1: result.m_1 as Float64Array,
      m_2: result.m_2 as Float64Array,
      lambda_1,
      lambda_2,
    });
    for (const name of ["lambda_tilde", "delta_lambda_tilde"])
      change(name, (value, row) => tides[name]?.[row] ?? value);
  }
  return result;
}

/** The same for one source, in the spelling that it has, and with precession in both forms of the spins. */
export function withHeavierFirst(source: Params, waveform: Waveform): Params {
  const whole = rowOf(withBothSpinForms(tableOf(source), waveform), 0);
  const ordered = heavierFirst(tableOf(deriveParameters(whole)), waveform);
  return Object.fromEntries(Object.keys(whole).map((name) => [name, ordered[name]?.[0] as number]));
}
