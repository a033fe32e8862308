/** Posteriors as text tables with a row of names. */

import { withinLimit } from "../../arguments.js";
import { invalidFile, quoted } from "../faults.js";
import { NumberList } from "../numbers.js";
import type { Input } from "../source.js";
import { Table } from "../text/table.js";
import { MOST_POSTERIOR_VALUES, type PosteriorTable } from "./table.js";

export async function readTextPosterior(input: Input): Promise<PosteriorTable> {
  const table = await Table.open(input, 1);
  const { headings, numeric } = table.layout;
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
