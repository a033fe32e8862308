/** Tables of text, as spreadsheets and people save them. */

import { readFileSync, statSync } from "node:fs";
import { CsvError, parse } from "csv-parse/sync";
import { ChirpwaveError } from "../../index.js";
import { textOfFile } from "../config.js";
import { mistake, unreadable } from "../values.js";

export interface Line {
  /** Where the row starts in the file, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Sheet {
  readonly header: Line;
  readonly rows: readonly Line[];
  readonly delimiter: string;
}

const MOST_BYTES = 2 ** 28;
const DELIMITERS = [",", ";", "\t", "|", " "];
/** The header is looked for among so many lines. */
const PREAMBLE = 200;

function invalidTable(problem: string, remedy: string, cause?: unknown): ChirpwaveError {
  return new ChirpwaveError("INVALID_FILE", { problem, remedy, cause });
}

function textOf(path: string): string {
  let bytes: Uint8Array | undefined;
  try {
    const status = statSync(path);
    if (status.isFile() && status.size <= MOST_BYTES) bytes = readFileSync(path);
  } catch (cause) {
    throw unreadable(path, cause, "Check the path of the table.");
  }
  if (!bytes)
    throw invalidTable(`${path} is no file of at most ${MOST_BYTES} bytes.`, "Give a CSV file.");
  // DOS ended files with Ctrl-Z.
  const text = textOfFile(path, bytes)
    .replace(/\r+\n|\r/g, "\n")
    .replace(/\cZ\s*$/, "");
  if (text.includes("\0")) throw invalidTable(`${path} is not text.`, "Save the table as CSV.");
  return text;
}

/** Without the padding and the invisible marks of pasted text, or the ="..." that keeps a cell text. */
function tidied(cell: string): string {
  return cell
    .replace(/[\u200b\u200e\u200f\ufeff]/g, "")
    .trim()
    .replace(/^="(.*)"$/s, "$1");
}

function split(text: string, delimiter: string, firstLine: number): Line[] {
  const lines: Line[] = [];
  let line = firstLine;
  const isSpaced = delimiter === " ";
  parse(isSpaced ? text.replace(/[ \t]+/g, " ").replace(/^ | $/gm, "") : text, {
    delimiter,
    record_delimiter: "\n",
    relax_column_count: true,
    relax_quotes: true,
    ltrim: !isSpaced && delimiter !== "\t",
    on_record(cells: string[], { lines: last }) {
      lines.push({ line, cells: cells.map(tidied) });
      line = firstLine + last;
      return null;
    },
  });
  return lines;
}

/** The first line with a heading, split in the way that shows the most of them. */
function findHeader(lines: readonly string[], isHeading: (cell: string) => boolean) {
  let fallback: { index: number; delimiter: string; count: number } | undefined;
  for (const [index, line] of lines.slice(0, PREAMBLE).entries()) {
    const splits = DELIMITERS.map((delimiter) => {
      const cells = line
        .replace(/^\s*#/, "")
        .split(delimiter)
        .map((cell) => tidied(cell).replaceAll('"', ""));
      return {
        index,
        delimiter,
        count: cells.filter(isHeading).length,
        width: cells.filter(Boolean).length,
      };
    });
    const [best] = splits.sort((a, b) => b.count - a.count);
    if (!best || best.count === 0) continue;
    // A title, or a line such as "name: first try", may hold a heading by chance.
    const isDoubtful = line.trimStart().startsWith("#") || best.delimiter === " ";
    if (!isDoubtful || (best.count > 1 && 2 * best.count > best.width)) {
      if (best.count > 1) return best;
      fallback ??= best;
    }
  }
  return fallback;
}

/** Titles above the header, empty rows and lines that start with # are left out. */
export function readSheet(
  path: string,
  isHeading: (cell: string) => boolean,
  expected: string,
): Sheet {
  const lines = textOf(path).split("\n");
  const found = findHeader(lines, isHeading);
  if (!found) throw invalidTable(`${path} has no header that names its columns.`, expected);
  const { index, delimiter } = found;
  const body = lines
    .slice(index)
    .map((line, at) =>
      at === 0 ? line.replace(/^\s*#\s*/, "") : line.replace(/^\s*#(\s.*|#.*)?$/, ""),
    );
  try {
    const [header, ...rows] = split(body.join("\n"), delimiter, index + 1) as [Line, ...Line[]];
    const isData = ({ cells }: Line): boolean =>
      cells.some(Boolean) && !cells[0]?.startsWith("#") && cells.join() !== header.cells.join();
    return { header, rows: rows.filter(isData), delimiter };
  } catch (cause) {
    if (!(cause instanceof CsvError)) throw cause;
    const open = body.findIndex((line) => line.split('"').length % 2 === 0);
    const line = index + (open >= 0 ? open + 1 : Number(cause.lines));
    throw invalidTable(
      `${path}, line ${line}: A quote is not closed.`,
      "Close it, or remove it.",
      cause,
    );
  }
}

/** Reads numbers with the sheet's decimal mark. `columns` are those that hold numbers. */
export function numberReader({ rows, delimiter }: Sheet, columns: readonly number[]) {
  const some = (form: RegExp): boolean =>
    rows.some(({ cells }) => columns.some((column) => form.test(cells[column] ?? "")));
  // 1,234 and 1.234 may each be a thousand, so only other forms tell.
  const hasCommas = some(/^(?![-+−]?[1-9]\d{0,2},\d{3}$)[^,.]*\d,\d[^,.]*$/);
  const hasPoints = some(/^(?![-+−]?[1-9]\d{0,2}\.\d{3}$)[^,.]*\.\d[^,.]*$/);
  const mayGroupWithPoints = !hasPoints && (hasCommas || delimiter === ";");
  return (name: string, cell: string): number => {
    const text = cell.replaceAll("−", "-").replace(/(?<=\d)[ \u00a0\u202f'’](?=\d{3})/g, "");
    const [mark, group] = hasCommas && !hasPoints ? [",", "."] : [".", ","];
    const grouped = new RegExp(`^[-+]?[1-9]\\d{0,2}([${group}]\\d{3})+([${mark}]\\d*)?$`);
    const isUnclear =
      /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text) &&
      (text.includes(".") ? mayGroupWithPoints : !hasCommas || hasPoints);
    if (isUnclear)
      throw mistake(
        `${name} is ${cell}, which could be thousands or decimals.`,
        "Save numbers without separators of thousands, and with a point for decimals.",
      );
    const plain = (grouped.test(text) ? text.replaceAll(group, "") : text).replace(mark, ".");
    const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
    if (Number.isFinite(value)) return value;
    throw mistake(
      `${name} is ${cell ? JSON.stringify(cell.slice(0, 40)) : "empty"}.`,
      "Give a number, with the same decimal mark as the others.",
    );
  };
}

/** Text that a spreadsheet would take for a formula gets an apostrophe before it. */
function written(value: number | boolean | string | undefined): string {
  if (typeof value !== "string") return String(value ?? "");
  const text = /^\s*[=+\-@]|^[\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Line by line. A row may lack some of the columns. */
export function* csvLines(
  names: readonly string[],
  rows: Iterable<Readonly<Record<string, number | boolean | string>>>,
): Generator<string> {
  yield `${names.map(written).join(",")}\n`;
  for (const row of rows) yield `${names.map((name) => written(row[name])).join(",")}\n`;
}
