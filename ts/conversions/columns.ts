/** Functions that take a number or a column, and return the same. */

import { finite, finiteValues, floats, invalid, record } from "../arguments.js";
import { finiteArray } from "../arrays.js";
import { type Domain, domainOf } from "../parameters/vocabulary.js";
import { type Wasm, wasm } from "../runtime/wasm.js";

/** A number, or a column of them. */
export type Numeric = number | Float64Array | readonly number[];

/** A number if every input is one, and otherwise a column. */
export type Like<T> = [T] extends [number] ? number : Float64Array;

/** The outputs of a conversion whose inputs are the values of `T`. */
export type Converted<T, Name extends string> = Record<Name, Like<NonNullable<T[keyof T]>>>;

export type { Domain };

/** That of `dec`, which has room for a pole that was rounded. */
export const LATITUDE = /* @__PURE__ */ domainOf("dec") as Domain;

/** `arrayOf` checks an array. By default it must be short enough to cross into wasm. */
export function columnOf(
  name: string,
  value: unknown,
  domain?: Domain,
  arrayOf: (name: string, value: unknown) => Float64Array = finiteArray,
): Float64Array {
  const isOne = typeof value !== "object";
  const column = isOne ? Float64Array.of(finite(name, value)) : arrayOf(name, value);
  const bad = domain ? column.findIndex((entry) => entry < domain[0] || entry > domain[1]) : -1;
  if (domain && bad >= 0) throw invalid(isOne ? name : `${name}[${bad}]`, column[bad], domain[2]);
  return column;
}

/** A function of a column, applied to a number or a column. */
export function mapped<T extends Numeric>(
  value: T,
  column: Float64Array,
  apply: (column: Float64Array) => Float64Array,
): Like<T> {
  const result = apply(column);
  return (typeof value === "number" ? result[0] : result) as Like<T>;
}

/** The number of rows of the inputs that are columns, which must agree; 1 if all are numbers. */
function commonLength(
  inputs: Readonly<Record<string, unknown>>,
  columns: readonly Float64Array[],
): number {
  const lengths = Object.entries(inputs).flatMap(([name, value], index) =>
    typeof value === "object" ? [{ name, length: columns[index]?.length ?? 0 }] : [],
  );
  const [first = { name: "", length: 1 }] = lengths;
  const other = lengths.find(({ length }) => length !== first.length);
  if (!other) return first.length;
  throw invalid(
    `The length of ${other.name}`,
    other.length,
    `${first.length} values, like ${first.name}`,
  );
}

/** A function of up to three numbers, applied row by row. An input that is a number stands for every row. */
export function elementwise(
  inputs: Readonly<Record<string, Numeric>>,
  apply: (first: number, second: number, third: number) => number,
  domains: Readonly<Record<string, Domain>> = {},
): number | Float64Array {
  const arrayOf = (name: string, value: unknown) => finiteValues(name, floats(name, value));
  const columns = Object.entries(inputs).map(([name, value]) =>
    columnOf(name, value, domains[name], arrayOf),
  );
  const [first, second = first, third = first] = columns as [Float64Array, ...Float64Array[]];
  const at = (column: Float64Array, row: number): number =>
    column[column.length > 1 ? row : 0] as number;
  const results = new Float64Array(commonLength(inputs, columns));
  for (let row = 0; row < results.length; row++)
    results[row] = apply(at(first, row), at(second, row), at(third, row));
  const hasColumns = Object.values(inputs).some((value) => typeof value === "object");
  return hasColumns ? results : (results[0] as number);
}

/** Runs one of the conversions of crates/wasm/src/conversions.rs. */
export function convert<T extends object, Name extends string>(
  conversion: Wasm.Conversion,
  given: T,
  inputs: Readonly<Record<string, Domain | undefined>>,
): Converted<T, Name> {
  const values = record("The argument", given) as Record<string, unknown>;
  const names = Object.keys(inputs);
  const arrays = names.filter((name) => typeof values[name] === "object");
  const columns = names.map((name) => columnOf(name, values[name], inputs[name]));
  const length = commonLength(
    Object.fromEntries(names.map((name) => [name, values[name]])),
    columns,
  );
  const flat = new Float64Array(length * names.length);
  columns.forEach((column, offset) => {
    const step = arrays.includes(names[offset] as string) ? 1 : 0;
    for (let row = 0; row < length; row++)
      flat[row * names.length + offset] = column[row * step] as number;
  });
  const entries = wasm()
    .convert(conversion, flat, names.length)
    .map(({ name, values }) => [name, arrays.length === 0 ? values[0] : values]);
  return Object.fromEntries(entries);
}
