/** Tells how a table is laid out from its first lines. */

import { isFrequencyHeading, isTimeHeading } from "../columns.js";
import { type Delimiter, isComment, readingOf, splitCells } from "./cells.js";

export interface Line {
  readonly text: string;
  readonly number: number;
}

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

/** Of two that fit equally well, the earlier is taken. */
const DELIMITERS: readonly Delimiter[] = [" ", "\t", ";", "|", ","];

/** How many lines above the rows their headings may be. */
const HEADING_REACH = 8;
/** Such a number in a line makes it a row of strain or noise, whatever else is in it. */
const MEASUREMENT = /\d[.,]\d{3,30}[ed]-\d\d/i;

const isNumber = (cell: string | undefined): boolean => readingOf(cell ?? "") !== undefined;

export function withoutTrailingBlanks(cells: readonly string[]): readonly string[] {
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

interface Fit {
  readonly delimiter: Delimiter;
  /** The lines that have the commonest count of cells, each weighed by its share of numbers. */
  readonly score: number;
  readonly rows: readonly (readonly string[])[];
  /** The most cells in a line of numbers, with the empty ones at its end. */
  readonly room: number;
}

function fitOf(lines: readonly Line[], delimiter: Delimiter): Fit {
  const byWidth = new Map<number, { score: number; rows: (readonly string[])[] }>();
  let room = 0;
  for (const { text } of lines) {
    const all = splitCells(text, delimiter);
    const cells = withoutTrailingBlanks(all);
    const numbers = cells.filter(isNumber).length;
    if (numbers === 0) continue;
    room = Math.max(room, all.length);
    const group = byWidth.get(cells.length) ?? { score: 0, rows: [] };
    group.score += numbers / cells.filter(Boolean).length;
    group.rows.push(cells);
    byWidth.set(cells.length, group);
  }
  const [best] = [...byWidth.values()].sort((a, b) => b.score - a.score);
  return { delimiter, score: 0, rows: [], room, ...best };
}

/** "3,5e-21" is one number with a decimal comma, unless the part before the comma is an axis. */
function isAxisBeforeComma({ rows }: Fit): boolean {
  const values = rows.map(([cell]) => Number(cell));
  const steps = values.slice(1).map((value, row) => value - (values[row] as number));
  return steps.some(Boolean) && (steps.every((s) => s >= 0) || steps.every((s) => s <= 0));
}

function bestFit(lines: readonly Line[], leastColumns: number, hasTabbedTitle: boolean): Fit {
  const declared = lines
    .map(({ text }) => /^"?sep=([\t;|, ])/i.exec(text.trimStart())?.[1])
    .find(Boolean);
  const fits = (declared ? [declared as Delimiter] : DELIMITERS).map((d) => fitOf(lines, d));
  const width = (fit: Fit): number => fit.rows[0]?.length ?? 0;
  const isTable = (fit: Fit): boolean => width(fit) >= leastColumns;
  const ranked = (fits.some(isTable) ? fits.filter(isTable) : fits).sort(
    (a, b) => b.score - a.score,
  );
  const best = ranked[0] as Fit;
  // Only tabs show which of the headings an empty column belongs to.
  const tabs = ranked.find(({ delimiter }) => delimiter === "\t");
  if (hasTabbedTitle && tabs && width(tabs) >= width(best) && tabs.score >= best.score - 0.5)
    return tabs;
  const comma = ranked.find(({ delimiter }) => delimiter === ",");
  const single = ranked.find((fit) => width(fit) === 1);
  if (!comma || !single || width(comma) !== 2 || single.score < best.score - 1) return best;
  return comma.score >= best.score - 1 && isAxisBeforeComma(comma) ? comma : single;
}

/** The headings in a line, if it has one for each column however it is split. */
function headingsIn(
  text: string,
  { delimiter, room }: Fit,
  width: number,
): readonly string[] | undefined {
  const bare = text.replace(/^[\s\ufeff]*("?)(?:[#%!]+|\/\/) */, "$1");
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
  const hasTabbedTitle = sample.some(
    ({ text }) => text.includes("\t") && !/^\s*"?[-+.\d]/.test(text),
  );
  const fit = bestFit(lines, leastColumns, hasTabbedTitle);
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
