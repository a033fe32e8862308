/** Binary numbers as files store them, and picking a stretch of them out of a stream. */

import type { Chunks } from "../runtime/files.js";

type Getter = (view: DataView, offset: number, littleEndian: boolean) => number;

/** By NumPy's names: a letter for the kind and the size in bytes. */
const GETTERS = {
  f8: (view, at, little) => view.getFloat64(at, little),
  f4: (view, at, little) => view.getFloat32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
  i4: (view, at, little) => view.getInt32(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  i1: (view, at) => view.getInt8(at),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  u4: (view, at, little) => view.getUint32(at, little),
  u2: (view, at, little) => view.getUint16(at, little),
  u1: (view, at) => view.getUint8(at),
} satisfies Record<string, Getter>;

export type NumberType = keyof typeof GETTERS;

export interface Encoding {
  readonly type: NumberType;
  readonly littleEndian: boolean;
}

export const isNumberType = (name: string): name is NumberType => Object.hasOwn(GETTERS, name);

export const getterOf = (type: NumberType): Getter => GETTERS[type];

export const sizeOf = (type: NumberType): number => Number(type[1]);

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

/** Which numbers to take: `count` of them, from the one at byte `offset`, every `stride`th. */
export interface Selection {
  readonly offset: number;
  readonly count: number;
  readonly stride?: number;
}

/**
 * Shows the selected numbers to `visit`, and returns the size of the stream. It is read to its
 * end, so that any checksum is verified.
 */
export async function visitNumbers(
  chunks: Chunks,
  { type, littleEndian }: Encoding,
  { offset, count, stride = 1 }: Selection,
  visit: (value: number) => void,
): Promise<number> {
  const get = getterOf(type);
  const width = sizeOf(type);
  const straddling = new Uint8Array(width);
  let [taken, size] = [0, 0];
  const visitIn = (chunk: Uint8Array): void => {
    const view = viewOf(chunk);
    let at = offset + taken * stride * width - size;
    for (; taken < count && at < chunk.length; at += stride * width, taken++) {
      if (at >= 0 && at + width <= chunk.length) visit(get(view, at, littleEndian));
      else {
        straddling.set(chunk.subarray(Math.max(at, 0), at + width), Math.max(-at, 0));
        if (at + width > chunk.length) return;
        visit(get(viewOf(straddling), 0, littleEndian));
      }
    }
  };
  for await (const chunk of chunks) {
    visitIn(chunk);
    size += chunk.length;
  }
  return size;
}

/** A list of numbers whose memory grows with what arrives, not with what a header claims. */
export class NumberList {
  #values: Float64Array;
  #length = 0;
  readonly #most: number;

  constructor(most = Infinity) {
    this.#most = most;
    this.#values = new Float64Array(Math.min(most, 1024));
  }

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const longer = new Float64Array(Math.min(this.#most, 4 * this.#length));
      longer.set(this.#values);
      this.#values = longer;
    }
    this.#values[this.#length++] = value;
  }

  get values(): Float64Array {
    const isFull = this.#length === this.#values.length;
    return isFull ? this.#values : this.#values.slice(0, this.#length);
  }
}
