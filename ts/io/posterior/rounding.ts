/** How well the values of a column are known, so that columns can be checked against each other. */

import { thinned } from "../../posterior/samples.js";

const MOST_INSPECTED = 64;
const SINGLE_PRECISION = 2 ** -24;

/** The most by which each value can have been rounded, judged by the digits that the column shows. */
export function roundingOf(column: Float64Array): (value: number) => number {
  const inspected = thinned(column, MOST_INSPECTED).filter((value) => value !== 0);
  let digits = 1;
  let decimals = 0;
  for (const value of inspected) {
    const [mantissa = "", exponent] = Math.abs(value).toExponential().split("e");
    const shown = mantissa.replace(".", "").length;
    digits = Math.max(digits, shown);
    decimals = Math.max(decimals, shown - 1 - Number(exponent));
  }
  if (inspected.length === 0) return () => 0;
  const isSingle = inspected.every((value) => Math.fround(value) === value);
  const fixed = 0.5 * 10 ** -decimals;
  return (value) => {
    const size = Math.abs(value);
    const significant = 0.5 * 10 ** (Math.floor(Math.log10(size)) + 1 - digits);
    return Math.max(fixed, significant, isSingle ? SINGLE_PRECISION * size : 0);
  };
}

/** Values of one quantity as some of a file's columns give it. */
export interface Estimate {
  /** The file's names of those columns. */
  readonly names: readonly string[];
  at(row: number): number;
  /** The most that rounding can account for. */
  errorAt(row: number): number;
}

export function estimateOf(name: string, column: Float64Array): Estimate {
  const rounding = roundingOf(column);
  const at = (row: number): number => column[row] as number;
  return { names: [name], at, errorAt: (row) => rounding(at(row)) };
}

/** A function of one to three estimates. Each adds the change that its own error makes. */
export function combined(
  parts: readonly Estimate[],
  formula: (...values: number[]) => number,
): Estimate {
  const valuesAt = (row: number): number[] => parts.map((part) => part.at(row));
  const errorAt = (row: number): number => {
    const values = valuesAt(row);
    const centre = formula(...values);
    const changes = parts.map((part, index) => {
      const value = values[index] as number;
      const error = part.errorAt(row);
      const change = (to: number): number => Math.abs(formula(...values.with(index, to)) - centre);
      return Math.max(change(value - error) || 0, change(value + error) || 0);
    });
    return changes.reduce((sum, change) => sum + change, 0);
  };
  const names = [...new Set(parts.flatMap((part) => part.names))];
  // Every row of a file is evaluated several times, so this makes no list.
  const [a, b = a, c = a] = parts as [Estimate, Estimate?, Estimate?];
  return { names, at: (row) => formula(a.at(row), b.at(row), c.at(row)), errorAt };
}

export interface Tolerance {
  readonly relative?: number;
  readonly absolute?: number;
}

/** The first row in which two estimates differ by more than their rounding and the tolerance, or -1. */
export function firstConflict(
  [a, b]: readonly [Estimate, Estimate],
  length: number,
  { relative = 0, absolute = 0 }: Tolerance,
): number {
  for (let row = 0; row < length; row++) {
    const value = a.at(row);
    const excess = Math.abs(value - b.at(row)) - absolute - relative * Math.abs(value);
    // Errors cost more than values, and most files need none.
    if (excess > 0 && excess > 1.5 * (a.errorAt(row) + b.errorAt(row))) return row;
  }
  return -1;
}

/** The estimate that rounding has harmed least. Of equally good ones, the first. */
export function mostPrecise(estimates: readonly Estimate[], length: number): Estimate | undefined {
  const rows = [0, 1, 2, 3, 4].map((fifth) => Math.floor((fifth * length) / 5));
  const errorOf = ({ at, errorAt }: Estimate): number =>
    rows.reduce((worst, row) => Math.max(worst, errorAt(row) / Math.abs(at(row))), 1e-12);
  return estimates.toSorted((a, b) => errorOf(a) - errorOf(b))[0];
}
