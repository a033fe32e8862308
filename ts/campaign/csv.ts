/** Tables of text, as spreadsheets and people save them. */

import { readFileSync, statSync } from "node:fs";
import { ChirpwaveError, type ParsedTable, parseTable, type TableOptions } from "../index.js";
import { textOfFile } from "../shell/config.js";
import { unreadable } from "../shell/values.js";

const MOST_BYTES = 2 ** 28;

function invalidTable(problem: string, remedy: string): ChirpwaveError {
  return new ChirpwaveError("INVALID_FILE", { problem, remedy });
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
  const text = textOfFile(path, bytes);
  if (text.includes("\0")) throw invalidTable(`${path} is not text.`, "Save the table as CSV.");
  return text;
}

/** `expected` says what columns the table should have had. */
export function readSheet(path: string, options: TableOptions, expected: string): ParsedTable {
  const table = parseTable(textOf(path), { ...options, label: path });
  if (table) return table;
  throw invalidTable(`${path} has no header that names its columns.`, expected);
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
