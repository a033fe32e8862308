/** The one place that guesses how a table is written: its delimiter, and its row of names. */

import { type Delimiter, isComment, readingOf, splitCells, withoutCommentMark } from "./cells.js";

export interface Line {
  readonly text: string;
  readonly number: number;
}

/** Of two that fit equally well, the earlier is taken. */
export const DELIMITERS: readonly Delimiter[] = [" ", "\t", ";", "|", ","];

export const isNumber = (cell: string | undefined): boolean => readingOf(cell ?? "") !== undefined;

export function withoutTrailingBlanks(cells: readonly string[]): readonly string[] {
  return cells.slice(0, cells.findLastIndex(Boolean) + 1);
}

export interface Fit {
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

function bestFit(fits: readonly Fit[], leastColumns: number, hasTabbedTitle: boolean): Fit {
  const width = (fit: Fit): number => fit.rows[0]?.length ?? 0;
  const isTable = (fit: Fit): boolean => width(fit) >= leastColumns;
  const ranked = (fits.some(isTable) ? fits.filter(isTable) : fits).toSorted(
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

/** The first line with a heading, split in the way that shows the most of them. */
function findHeader(
  lines: readonly Line[],
  delimiters: readonly Delimiter[],
  isHeading: (cell: string) => boolean,
): { header: Line; delimiter: Delimiter } | undefined {
  let fallback: { header: Line; delimiter: Delimiter } | undefined;
  for (const header of lines) {
    // Of equally good splits, that by commas is the likeliest and that by spaces the least.
    const splits = delimiters.toReversed().map((delimiter) => {
      const cells = splitCells(withoutCommentMark(header.text), delimiter, { isLiteral: true });
      return {
        delimiter,
        count: cells.filter(isHeading).length,
        width: cells.filter(Boolean).length,
      };
    });
    const [best] = splits.sort((a, b) => b.count - a.count);
    if (!best || best.count === 0) continue;
    // A title, or a line such as "name: first try", may hold a heading by chance.
    const isDoubtful = isComment(header.text) || best.delimiter === " ";
    if (isDoubtful && (best.count < 2 || 2 * best.count <= best.width)) continue;
    if (best.count > 1) return { header, delimiter: best.delimiter };
    fallback ??= { header, delimiter: best.delimiter };
  }
  return fallback;
}

export interface Dialect extends Fit {
  /** The row of names, if it was found by them. */
  readonly header?: Line;
}

/** What a reader knows of the table beforehand. */
export interface Expectation {
  /** It settles whether a comma parts two columns or marks decimals. */
  readonly leastColumns?: number;
  readonly isHeading?: (cell: string) => boolean;
}

/** A `sep=` line decides; else a row of known names; else the split that gives the most even rows of numbers. */
export function dialectOf(
  sample: readonly Line[],
  { leastColumns = 1, isHeading }: Expectation,
): Dialect {
  const lines = sample.filter(({ text }) => !isComment(text));
  const declared = lines
    .map(({ text }) => /^"?sep=([\t;|, ])/i.exec(text.trimStart())?.[1] as Delimiter | undefined)
    .find(Boolean);
  const delimiters = declared ? [declared] : DELIMITERS;
  const named = isHeading && findHeader(sample, delimiters, isHeading);
  if (named) return { ...fitOf(lines, named.delimiter), header: named.header };
  const hasTabbedTitle = sample.some(
    ({ text }) => text.includes("\t") && !/^\s*"?[-+.\d]/.test(text),
  );
  return bestFit(
    delimiters.map((delimiter) => fitOf(lines, delimiter)),
    leastColumns,
    hasTabbedTitle,
  );
}
