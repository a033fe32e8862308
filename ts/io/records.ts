/** Tables stored a row at a time, as NumPy's structured arrays and HDF5's compound datasets are. */

import { type Encoding, getterOf, viewOf } from "./numbers.js";

/** One real number of each record. */
export interface Field extends Encoding {
  readonly name: string;
  /** In bytes from the start of the record. */
  readonly offset: number;
}

export interface RecordLayout {
  /** The bytes of one record. */
  readonly size: number;
  readonly fields: readonly Field[];
}

/** Fills one column for each field from the bytes of the records, which may come in any pieces. */
export class RecordColumns {
  readonly columns: Map<string, Float64Array>;
  readonly #layout: RecordLayout;
  readonly #length: number;
  /** The start of a record that the last piece did not finish. */
  readonly #partial: Uint8Array;
  #held = 0;
  #row = 0;

  constructor(layout: RecordLayout, length: number) {
    this.columns = new Map(layout.fields.map(({ name }) => [name, new Float64Array(length)]));
    this.#layout = layout;
    this.#length = length;
    this.#partial = new Uint8Array(layout.size);
  }

  add(piece: Uint8Array): void {
    const { size } = this.#layout;
    let rest = piece;
    if (this.#held > 0) {
      const missing = rest.subarray(0, size - this.#held);
      this.#partial.set(missing, this.#held);
      this.#held += missing.length;
      if (this.#held < size) return;
      this.#addWhole(this.#partial, 1);
      rest = rest.subarray(missing.length);
    }
    const count = Math.floor(rest.length / size);
    this.#addWhole(rest, count);
    this.#held = rest.length - count * size;
    this.#partial.set(rest.subarray(count * size));
  }

  #addWhole(records: Uint8Array, count: number): void {
    const { size, fields } = this.#layout;
    const view = viewOf(records);
    const rows = Math.min(count, this.#length - this.#row);
    for (const { name, offset, type, littleEndian } of fields) {
      const column = this.columns.get(name) as Float64Array;
      const get = getterOf(type);
      for (let row = 0; row < rows; row++)
        column[this.#row + row] = get(view, row * size + offset, littleEndian);
    }
    this.#row += rows;
  }
}
