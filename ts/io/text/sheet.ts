/** Tables of words and numbers under a row of names, as spreadsheets and people save them. */

import { invalid, knownOptions, mistake, text as textOf } from "../../arguments.js";
import { invalidFile, printable } from "../faults.js";
import { Joiner, MAYBE_THOUSANDS, readingOf, splitCells, withoutCommentMark } from "./cells.js";
import { type Dialect, dialectOf, type Line } from "./dialect.js";

export interface TableRow {
  /** Where the row starts in the text, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface TableOptions {
  /** Whether a cell is the name of a column that is expected. The header is found by these. */
  readonly isHeading: (cell: string) => boolean;
  /** Whether the column under a heading holds numbers. Their cells tell the decimal mark. By default all do. */
  readonly isNumeric?: ((heading: string) => boolean) | undefined;
  /** How messages name the table. */
  readonly label?: string | undefined;
}

export interface ParsedTable {
  readonly header: TableRow;
  /** Without empty rows, comments and repeats of the header. */
  readonly rows: readonly TableRow[];
  /** The number in a cell. If it has none, or might have thousands or decimals, an error names it as `name`. */
  number(name: string, cell: string): number;
}

/** The header is looked for among so many lines. */
const PREAMBLE = 200;

/** Without the invisible marks of pasted text. */
const tidied = (line: string): string => line.replace(/[\u200b\u200e\u200f\ufeff]/g, "");

function rowsOf(lines: readonly Line[], { delimiter }: Dialect, label: string): TableRow[] {
  const rows: TableRow[] = [];
  const joiner = new Joiner("\n", Infinity);
  let start = 0;
  for (const { text, number } of lines) {
    if (!joiner.isOpen) start = number;
    const whole = joiner.take(text);
    if (whole === undefined || /^\s*#(\s|#|$)/.test(whole)) continue;
    // A spreadsheet writes ="..." to keep a cell text.
    const bare = whole.replace(/(^|[,;\t| ])=(?=")/g, "$1");
    rows.push({ line: start, cells: splitCells(bare, delimiter, { isLiteral: true }) });
  }
  if (!joiner.isOpen) return rows;
  throw invalidFile(`${label}, line ${start}: A quote is not closed.`, "Close it, or remove it.");
}

function numberReader(cells: readonly string[], { delimiter }: Dialect): ParsedTable["number"] {
  const marks = new Set<string>();
  // 1,234 and 1.234 may each be a thousand, so only other forms tell.
  for (const cell of cells) {
    if (marks.has(".") && !cell.includes(",")) continue;
    if (!MAYBE_THOUSANDS.test(cell)) marks.add(readingOf(cell)?.mark ?? "");
  }
  const shown = [".", ","].find((mark) => marks.has(mark));
  const sure = shown ?? (delimiter === ";" ? undefined : ".");
  return (name, cell) => {
    const { value = NaN, mark = "" } = readingOf(textOf("cell", cell)) ?? {};
    if (MAYBE_THOUSANDS.test(cell) && mark !== sure)
      throw mistake(
        `${name} is ${cell}, which could be thousands or decimals.`,
        "Save numbers without separators of thousands, and with a point for decimals.",
      );
    if (Number.isFinite(value) && [shown ?? mark, ""].includes(mark)) return value;
    throw mistake(
      `${name} is ${cell ? JSON.stringify(cell.slice(0, 40)) : "empty"}.`,
      "Give a number, with the same decimal mark as the others.",
    );
  };
}

/**
 * The cells of a table whose header has names that the caller knows, whatever its delimiter and
 * whatever stands above it. Undefined if no line has such a name.
 */
export function parseTable(text: string, options: TableOptions): ParsedTable | undefined {
  const known = ["isHeading", "isNumeric", "label"] as const;
  const {
    isHeading,
    isNumeric = () => true,
    label = "The table",
  } = knownOptions("parseTable", options, known);
  for (const [name, test] of Object.entries({ isHeading, isNumeric }))
    if (typeof test !== "function") throw invalid(name, test, "a function of a heading");
  // DOS ended files with Ctrl-Z.
  const lines = tidied(textOf("text", text))
    .replace(/\cZ\s*$/, "")
    .split(/\r*\n|\r/)
    .map((line, index) => ({ text: line, number: index + 1 }));
  const dialect = dialectOf(lines.slice(0, PREAMBLE), { isHeading });
  if (!dialect.header) return undefined;
  const { text: names, number } = dialect.header;
  const body = [{ text: withoutCommentMark(names), number }, ...lines.slice(number)];
  const [header, ...below] = rowsOf(body, dialect, printable(textOf("label", label), 300)) as [
    TableRow,
    ...TableRow[],
  ];
  const isData = ({ cells }: TableRow): boolean =>
    cells.some(Boolean) && !cells[0]?.startsWith("#") && cells.join() !== header.cells.join();
  const rows = below.filter(isData);
  const numeric = [...header.cells.keys()].filter((column) =>
    isNumeric(header.cells[column] as string),
  );
  const numbers = rows.flatMap(({ cells }) => numeric.map((column) => cells[column] ?? ""));
  return { header, rows, number: numberReader(numbers, dialect) };
}
