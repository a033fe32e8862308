/** Posteriors as text tables with a row of names. */

import { withinLimit } from "../../arguments.js";
import { invalidFile, quoted } from "../faults.js";
import { NumberList } from "../numbers.js";
import type { Input } from "../source.js";
import { readingOf, splitCells } from "../text/cells.js";
import type { Layout } from "../text/layout.js";
import { Table } from "../text/table.js";
import { isKnownName } from "./names.js";
import { MOST_POSTERIOR_VALUES, type PosteriorTable } from "./table.js";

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

export async function readTextPosterior(input: Input): Promise<PosteriorTable> {
  const table = await Table.open(input, 1);
  const { headings, numeric } = table.layout;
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
  const [lists, lines] = [named.map(() => new NumberList()), [] as number[]];
  await table.forEachRow((cells, line) => {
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
  return { format: "text table", columns, placeOf: (row) => `line ${lines[row]}` };
}
