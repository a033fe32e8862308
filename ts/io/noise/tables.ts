/** Every format of noise curve as one kind of table, whose columns are yet to be chosen. */

import { isFrequencyHeading, isTimeHeading, readColumn, unitScale } from "../columns.js";
import { invalidFile } from "../faults.js";
import { withHdf5 } from "../hdf5.js";
import { isJson, jsonOf } from "../json.js";
import { MOST_ROWS } from "../limits.js";
import { numpyColumns, openNpz } from "../npy.js";
import { NumberList } from "../numbers.js";
import type { Input } from "../source.js";
import { hasRowNumbers } from "../strain/columns.js";
import { Table } from "../text/table.js";
import { declared } from "../text/write.js";
import { byRow, type NoiseTable, type Rows, withinRowLimit } from "./curve.js";
import { hdf5Table, jsonTable } from "./releases.js";

/** The position of the frequencies, and those of the curves. */
function rolesOf(headings: readonly string[], label: string): { axis: number; others: number[] } {
  const positions = [...headings.keys()].slice(
    hasRowNumbers(headings) && headings.length > 2 ? 1 : 0,
  );
  const named = positions.find((position) => isFrequencyHeading(headings[position] ?? ""));
  if (named === undefined && headings.some(isTimeHeading)) {
    throw invalidFile(`${label} is a table against time.`, "Give it as strain.");
  }
  if (positions.length < 2) {
    const problem = `${label} has fewer than two columns of numbers.`;
    throw invalidFile(problem, "Give a column of frequencies and one of ASD or PSD.");
  }
  const axis = named ?? (positions[0] as number);
  return { axis, others: positions.filter((position) => position !== axis) };
}

async function textTable(input: Input): Promise<NoiseTable> {
  const table = await Table.open(input, 2);
  const { numeric, headings, preamble } = table.layout;
  const { axis, others } = rolesOf(
    numeric.map((column) => headings[column] ?? ""),
    input.label,
  );
  const from = numeric[axis] as number;
  const scale = unitScale(headings[from] ?? "");
  const read = async (column: number): Promise<Rows> => {
    const [frequencies, values, lines] = [new NumberList(), new NumberList(), new NumberList()];
    let rows = 0;
    await table.forEachRow((cells, line) => {
      if (++rows > MOST_ROWS) withinRowLimit(rows, input.label);
      frequencies.push(scale * table.number(cells, from, line));
      values.push(table.number(cells, column, line));
      lines.push(line);
    });
    const placeOf = (row: number): string => `line ${lines.values[row]}`;
    return { frequencies: frequencies.values, values: values.values, placeOf };
  };
  const curves = others.map((position) => {
    const index = numeric[position] as number;
    return { index, heading: headings[index] ?? "", read: () => read(index) };
  });
  const isPower = declared(preamble, "kind") === "psd";
  return { format: "text table", curves, isPower, name: declared(preamble, "name") };
}

async function numpyTable(input: Input): Promise<NoiseTable> {
  const arrays = input.container === "npz" ? await openNpz(input) : undefined;
  if (arrays?.has("td")) throw invalidFile(`${input.label} holds strain.`, "Give a noise curve.");
  const columns = await numpyColumns(input);
  const { axis, others } = rolesOf(
    columns.map(({ name }) => name),
    input.label,
  );
  const curves = others.flatMap((index) => {
    const [from, column] = [columns[axis], columns[index]];
    if (!from || !column) return [];
    const read = async (): Promise<Rows> => {
      if (withinRowLimit(column.length, input.label) !== from.length) {
        const problem = `${input.label} has ${from.length} frequencies for ${column.length} values.`;
        throw invalidFile(problem, "Save one value for each frequency.");
      }
      const frequencies = (await readColumn(from)).map((f) => f * unitScale(from.name));
      return { frequencies, values: await readColumn(column), placeOf: byRow };
    };
    return [{ index, heading: column.name, read }];
  });
  const isPower = Boolean(arrays?.has("values") && arrays.has("frequencies"));
  const name = await (await arrays?.get("name")?.())?.text();
  return { format: isPower ? "Jim .npz" : `NumPy .${input.container}`, curves, isPower, name };
}

export async function withNoiseTable<T>(
  input: Input,
  use: (table: NoiseTable) => Promise<T>,
): Promise<T> {
  const { container, label } = input;
  if (container === "hdf5") return withHdf5(input, (file) => use(hdf5Table(file, label)));
  if (container === "gwf") return use({ format: "frame file", curves: [], isPower: false });
  if (await isJson(input)) return use(jsonTable(await jsonOf(input), label));
  return use(await (container === "text" ? textTable(input) : numpyTable(input)));
}
