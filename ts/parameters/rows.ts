/**
 * Sources on their way into wasm. A row has a slot for each parameter of the vocabulary, and a bit
 * mask says which slots were given. Rust works out the spelling and checks the values.
 */

import { floats, invalid, record } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import { perInstance, SharedRows } from "../runtime/ownership.js";
import type { Wasm } from "../runtime/wasm.js";
import type { Columns, Params } from "../types.js";
import { knownParameters, SCALED_MASSES } from "./vocabulary.js";

/** How many rows go into wasm at a time. */
export const CHUNK = 1024;

interface Stage {
  readonly names: readonly string[];
  readonly slots: ReadonlyMap<string, number>;
  readonly buffer: SharedRows;
}

const theStage = perInstance((): Stage => {
  const names = knownParameters.map(({ name }) => name);
  const slots = new Map(names.map((name, slot) => [name, slot]));
  return { names, slots, buffer: new SharedRows(1, CHUNK * names.length) };
});

/** Every name that the built-in models and likelihoods read, in the order of a row. */
export function vocabulary(): readonly string[] {
  return theStage().names;
}

/** The buffer that `stageRow` and `Batch.stage` write to. */
export function stagedRows(): Wasm.Floats {
  return theStage().buffer.floats;
}

/** The mask of those names that are in the vocabulary. */
export function maskOf(names: Iterable<string>): number {
  const { slots } = theStage();
  let mask = 0;
  for (const name of names) if (slots.has(name)) mask |= 1 << (slots.get(name) as number);
  return mask;
}

/** For a result that depends on the ratio of the masses alone: any mass will do if none is given. */
export function withAnyMass<T extends Columns>(params: T): T {
  const hasMass = SCALED_MASSES.some((name) => record("params", params)[name] !== undefined);
  return hasMass ? params : { ...params, M: 1 };
}

/** Writes one source as the first row, and returns its mask. */
export function stageRow(params: Params): number {
  const { slots, buffer } = theStage();
  const row = buffer.row(0);
  let given = 0;
  for (const name in record("params", params)) {
    const slot = slots.get(name);
    const value: unknown = params[name];
    if (slot === undefined || value === undefined) continue;
    if (typeof value !== "number") throw invalid(name, value, "a number");
    row[slot] = value;
    given |= 1 << slot;
  }
  return given;
}

/** What wasm has left in the first row, under the given names. */
export function unstageRow(wanted: readonly string[]): Record<string, number> {
  const { slots, buffer } = theStage();
  const row = buffer.row(0);
  const values: Record<string, number> = {};
  for (const name of wanted) values[name] = row[slots.get(name) as number] as number;
  return values;
}

/** Copies one parameter of the first `count` staged rows into `column`, from the index `first` on. */
export function unstageColumn(
  name: string,
  column: Float64Array,
  first: number,
  count: number,
): void {
  const { slots, names, buffer } = theStage();
  const [rows, slot] = [buffer.row(0), slots.get(name) as number];
  for (let row = 0; row < count; row++)
    column[first + row] = rows[row * names.length + slot] as number;
}

/** The checked columns of a batch. */
export class Batch {
  /** The number of rows: 1 if every column is a number. */
  readonly length: number;
  readonly given: number;
  readonly #columns = new Map<string, Float64Array | number>();

  /** Columns outside the vocabulary are dropped, unless a user's function may want them. */
  constructor(columns: Columns, keepOthers = false) {
    let longest: { name: string; length: number } | undefined;
    for (const [name, value] of Object.entries(record("columns", columns))) {
      const isNumeric = typeof value === "number" || typeof value?.[0] === "number";
      if (value === undefined || !(theStage().slots.has(name) || (keepOthers && isNumeric)))
        continue;
      const column = typeof value === "number" ? value : floats(name, value);
      this.#columns.set(name, column);
      if (typeof column === "number") continue;
      longest ??= { name, length: column.length };
      if (column.length !== longest.length) {
        throw new ChirpwaveError("INVALID_ARGUMENT", {
          problem: `Column ${name} has ${column.length} rows, but ${longest.name} has ${longest.length}.`,
          remedy: "Give columns of one length, or a number that stands for every row.",
          value: column.length,
        });
      }
    }
    this.length = longest?.length ?? 1;
    this.given = maskOf(this.#columns.keys());
  }

  /** Writes the chunk of rows that begins at `first`, and returns how many it has. */
  stage(first: number): number {
    const { slots, names, buffer } = theStage();
    const [rows, width] = [buffer.row(0), names.length];
    const count = Math.min(CHUNK, this.length - first);
    for (const [name, column] of this.#columns) {
      const slot = slots.get(name);
      if (slot === undefined) continue;
      if (typeof column === "number") {
        for (let row = 0; row < count; row++) rows[row * width + slot] = column;
      } else {
        for (let row = 0; row < count; row++)
          rows[row * width + slot] = column[first + row] as number;
      }
    }
    return count;
  }

  /** Whether any column is an array. */
  get hasArrays(): boolean {
    return [...this.#columns.values()].some((column) => typeof column !== "number");
  }

  row(index: number): Record<string, number> {
    return this.#mapped((column) => column[index] as number);
  }

  /** A copy of some rows, which a worker may be sent. */
  slice(start: number, end: number): Record<string, Float64Array | number> {
    return this.#mapped((column) => column.slice(start, end));
  }

  #mapped<T>(take: (column: Float64Array) => T): Record<string, T | number> {
    const entries = [...this.#columns];
    return Object.fromEntries(
      entries.map(([name, column]) => [name, typeof column === "number" ? column : take(column)]),
    );
  }
}
