/** What each reader of noise curves gives. */

import { withinLimit } from "../../arguments.js";
import { MOST_ROWS } from "../limits.js";

export interface Rows {
  readonly frequencies: Float64Array;
  readonly values: Float64Array;
  /** How a message names a row, such as "line 12". */
  placeOf(row: number): string;
}

export interface Curve {
  /** The column's index, counted from 0 with the frequencies among them. */
  readonly index: number;
  readonly heading: string;
  /** In a file of results, whose curve it is. It then serves for no other detector. */
  readonly owner?: { readonly analysis: string; readonly detector: string };
  read(): Promise<Rows>;
}

export interface NoiseTable {
  readonly format: string;
  readonly curves: readonly Curve[];
  /** Whether the format holds nothing but power, as `PowerSpectrum` saves it. */
  readonly isPower: boolean;
  readonly name?: string | undefined;
}

export const byRow = (row: number): string => `row ${row}`;

export function withinRowLimit(rows: number, label: string): number {
  return withinLimit(`The number of rows in ${label}`, rows, MOST_ROWS, "Use a coarser curve.");
}
