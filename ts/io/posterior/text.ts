/** Posteriors as text tables with a row of names. */

import { withinLimit } from "../../arguments.js";
import { invalidFile, quoted } from "../faults.js";
import { NumberList } from "../numbers.js";
import type { Input } from "../source.js";
import { readingOf, splitCells } from "../text/cells.js";
import type { Layout } from "../text/layout.js";
import { Table } from "../text/table.js";
import { catalogueByCells, catalogueByNames, tableOfEvents } from "./events.js";
import { isKnownName } from "./names.js";
import { MOST_POSTERIOR_VALUES, type PosteriorContents, type PosteriorTable } from "./table.js";

/** With the calibration of several detectors, a release has some hundreds. */
const MOST_PARAMETERS = 2048;

/** Under the heading "m1,m2", the row "35,30" is two numbers, and not one with a decimal comma. */
export async function openWideTable(input: Input): Promise<Table> {
  const table = await Table.open(input, 1, MOST_PARAMETERS);
  const [heading = "", ...others] = table.layout.headings;
  const isPair =
    others.length === 0 && heading.includes(",") && splitCells(heading, ",").some(isKnownName);
  return isPair ? Table.open(input, 2, MOST_PARAMETERS) : table;
}

/** Why this is a table of events, if it is one. */
export function catalogueInText({ layout, firstRows }: Table): string | undefined {
  return catalogueByCells(firstRows) ?? catalogueByNames(layout.headings);
}

/** A damaged first row, or a row of units, must not pass for the names, nor a column of ours for words. */
function requireNames({ headings, numeric, preamble, delimiter }: Layout, label: string): void {
  const last = preamble.findLast((line) => /\w/.test(line)) ?? "";
  const isNames = (line: string): boolean => {
    const cells = splitCells(line, delimiter);
    return cells.length === headings.length && cells.some(isKnownName);
  };
  if (headings.some(readingOf) || (!headings.some(isKnownName) && preamble.some(isNames))) {
    const problem = `${label} has ${quoted(last)} above its samples, which is neither their names nor a whole row of numbers.`;
    throw invalidFile(problem, "Correct or remove that line.");
  }
  const wordy = headings.find((name, column) => isKnownName(name) && !numeric.includes(column));
  if (wordy !== undefined)
    throw invalidFile(
      `${label} has text in its column ${quoted(wordy)}.`,
      "Leave only the numbers in it.",
    );
}

async function readRows(table: Table, input: Input): Promise<PosteriorTable> {
  const { headings, numeric } = table.layout;
  const reason = catalogueInText(table);
  if (reason) throw tableOfEvents(input.label, reason);
  requireNames(table.layout, input.label);
  // pandas and R write the numbers of the rows under no heading.
  const named = numeric.filter((column) => headings[column]);
  const names = named.map((column) => (headings[column] as string).replace(/^'(?=[=+\-@])/, ""));
  if (named.length === 0) {
    const remedy = "Begin it with a row that names each column, such as M_c,q,d_L.";
    throw invalidFile(`${input.label} does not name its columns.`, remedy);
  }
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice !== undefined)
    throw invalidFile(
      `${input.label} has two columns called ${quoted(twice)}.`,
      "Remove or rename one.",
    );
  const lists = named.map(() => new NumberList());
  const lines = [] as number[];
  const wordy = [...headings.keys()].filter((column) => !numeric.includes(column));
  await table.forEachRow((cells, line) => {
    // The samples of several events may follow one another.
    const first = table.firstRows[0] ?? cells;
    const differs = wordy.some((column) => cells[column] !== first[column]);
    const several = differs && catalogueByCells([first, cells]);
    if (several) throw tableOfEvents(input.label, several);
    const count = named.length * lines.push(line);
    withinLimit(
      `The number of values so far in ${input.label}`,
      count,
      MOST_POSTERIOR_VALUES,
      "Thin it.",
    );
    named.forEach((column, at) => {
      lists[at]?.push(table.number(cells, column, line));
    });
  });
  const columns = new Map(names.map((name, at) => [name, (lists[at] as NumberList).values]));
  return { columns, placeOf: (row) => `line ${lines[row]}` };
}

export async function textPosteriors(input: Input): Promise<PosteriorContents> {
  const table = await openWideTable(input);
  const analysis = { label: "", names: table.layout.headings, read: () => readRows(table, input) };
  return { format: "text table", analyses: [analysis] };
}
