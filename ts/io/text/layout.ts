/** Tells how a table is laid out from its first lines. */

import { isFrequencyHeading, isTimeHeading } from "../columns.js";
import { type Delimiter, isComment, splitCells, withoutCommentMark } from "./cells.js";
import {
  DELIMITERS,
  dialectOf,
  type Fit,
  isNumber,
  type Line,
  withoutTrailingBlanks,
} from "./dialect.js";

export interface Layout {
  readonly delimiter: Delimiter;
  /** The number of the line where the rows begin. */
  readonly firstRow: number;
  /** For each column, its heading or "". */
  readonly headings: readonly string[];
  /** The indices of the columns that hold numbers. */
  readonly numeric: readonly number[];
  /** The lines above the rows. */
  readonly preamble: readonly string[];
}

/** How many lines above the rows their headings may be. */
const HEADING_REACH = 8;
/** Such a number in a line makes it a row of strain or noise, whatever else is in it. */
const MEASUREMENT = /\d[.,]\d{3,30}[ed]-\d\d/i;

/** The headings in a line, if it has one for each column however it is split. */
function headingsIn(
  text: string,
  { delimiter, room }: Fit,
  width: number,
): readonly string[] | undefined {
  const bare = withoutCommentMark(text);
  const ways = [
    ...[delimiter, ...DELIMITERS.slice(1)].filter((d) => d !== " ").map((d) => splitCells(bare, d)),
    splitCells(bare, " "),
    bare.trim().split(/\s{2,}/),
    // A unit in brackets belongs to the word before it.
    bare.trim().split(/(?<!\s)\s+(?![\s([])/),
  ].map(withoutTrailingBlanks);
  const fits = (cells: readonly string[], way: number): boolean =>
    cells.length === width ||
    (delimiter !== " " && way === 0 && cells.length > width && cells.length <= room);
  return ways.find(fits);
}

/** The line above the rows, with the one above it if it gives units; else one that names the axis. */
function headingsOf(above: readonly Line[], fit: Fit, width: number): readonly string[] {
  const texts = above.map(({ text }) => text).filter((text) => /[^\s,;|"#%!=*-]/.test(text));
  const nearest = texts
    .slice(-HEADING_REACH)
    .reverse()
    .map((text) => headingsIn(text, fit, width));
  const [last, previous] = nearest;
  if (last && previous && /^[([]?([km]?hz|m?s)[)\]]?$/i.test(last[0] ?? "")) {
    return previous.map((name, at) => `${name} ${last[at] ?? ""}`);
  }
  const namesAxis = (cells: readonly string[] | undefined): boolean =>
    width > 1 &&
    [isFrequencyHeading, isTimeHeading].some((test) => test(cells?.[0] ?? "")) &&
    !cells?.some(isNumber);
  return last ?? nearest.find(namesAxis) ?? Array.from({ length: width }, () => "");
}

/** The layout of a table with `leastColumns` or more, or undefined if no line has a number. */
export function layoutOf(sample: readonly Line[], leastColumns: number): Layout | undefined {
  const lines = sample.filter(({ text }) => !isComment(text));
  const fit = dialectOf(sample, { leastColumns });
  const width = fit.rows[0]?.length ?? 0;
  const holdsNumbers = (column: number): boolean => {
    const cells = fit.rows.map((row) => row[column]).filter(Boolean);
    return 2 * cells.filter(isNumber).length > cells.length;
  };
  const columns = Array.from({ length: width }, (_, column) => column).filter(holdsNumbers);
  // A damaged first row must count as a row, so that it is reported and not taken for a title.
  const isRow = ({ text }: Line): boolean => {
    const cells = withoutTrailingBlanks(splitCells(text, fit.delimiter));
    const lead = cells[columns[0] ?? 0] ?? "";
    if (MEASUREMENT.test(text) && cells.length <= width + 1) return true;
    if (cells.length !== width) return cells.length > 0 && cells.every(isNumber);
    return isNumber(lead) || /^[+-]?\d*[.,]\d\d|^#[A-Z/0]+[!?]$/.test(lead);
  };
  const firstRow = lines.find(isRow)?.number;
  if (firstRow === undefined || columns.length === 0) return undefined;
  const above = sample.filter(({ number }) => number < firstRow);
  const headings = headingsOf(above, fit, width);
  const isUnfilled = (column: number): boolean =>
    headings[column] !== "" && fit.rows.every((row) => !row[column]);
  return {
    delimiter: fit.delimiter,
    firstRow,
    headings,
    numeric: [...headings.keys()].filter((at) => columns.includes(at) || isUnfilled(at)),
    preamble: above.map(({ text }) => text),
  };
}
