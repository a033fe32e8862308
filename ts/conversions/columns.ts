/** Functions that take a number or a column, and return the same. */

import { finite, invalid, record } from "../arguments.js";
import { finiteArray } from "../arrays.js";
import { wasm } from "../runtime/wasm.js";

/** A number, or a column of them. */
export type Numeric = number | Float64Array | readonly number[];

/** A number if every input is one, and otherwise a column. */
export type Like<T> = [T] extends [number] ? number : Float64Array;

/** The outputs of a conversion whose inputs are the values of `T`. */
export type Converted<T, Name extends string> = Record<Name, Like<NonNullable<T[keyof T]>>>;

/** The least and the greatest value that an input may have, and how to say so. */
export type Domain = readonly [number, number, string];

/** With room for a pole that was rounded. */
export const LATITUDE: Domain = [
  -Math.PI / 2 - 1e-4,
  Math.PI / 2 + 1e-4,
  "an angle in radians from -pi/2 to pi/2",
];

export function columnOf(name: string, value: unknown, domain?: Domain): Float64Array {
  const isOne = typeof value !== "object";
  const column = isOne ? Float64Array.of(finite(name, value)) : finiteArray(name, value);
  const bad = domain ? column.findIndex((own) => own < domain[0] || own > domain[1]) : -1;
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

/** Named columns from a flat array of rows. */
export function unflatten<Name extends string>(
  rows: Float64Array,
  names: readonly Name[],
  asNumbers: boolean,
): Record<Name, number | Float64Array> {
  const column = (offset: number): Float64Array => {
    const values = new Float64Array(rows.length / names.length);
    for (let row = 0; row < values.length; row++)
      values[row] = rows[row * names.length + offset] as number;
    return values;
  };
  const entries = names.map((name, offset) => [name, asNumbers ? rows[offset] : column(offset)]);
  return Object.fromEntries(entries);
}

/** Runs one of the conversions of crates/wasm/src/conversions.rs. */
export function convert<T extends object, Name extends string>(
  conversion: unknown,
  given: T,
  inputs: Readonly<Record<string, Domain | undefined>>,
  outputs: readonly Name[],
): Converted<T, Name> {
  const values = record("The argument", given) as Record<string, unknown>;
  const names = Object.keys(inputs);
  const arrays = names.filter((name) => typeof values[name] === "object");
  const columns = names.map((name) => columnOf(name, values[name], inputs[name]));
  const length = columns[names.indexOf(arrays[0] ?? "")]?.length ?? 1;
  const flat = new Float64Array(length * names.length);
  columns.forEach((column, offset) => {
    const name = names[offset] as string;
    const step = arrays.includes(name) ? 1 : 0;
    if (step && column.length !== length)
      throw invalid(`The length of ${name}`, column.length, `${length} values, like ${arrays[0]}`);
    for (let row = 0; row < length; row++)
      flat[row * names.length + offset] = column[row * step] as number;
  });
  return unflatten(
    wasm().convert(conversion, flat, names.length),
    outputs,
    arrays.length === 0,
  ) as Converted<T, Name>;
}
