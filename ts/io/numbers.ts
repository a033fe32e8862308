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
 * Reads `chunks` to their end, so that any checksum is verified, and keeps only the selection.
 * Memory grows with the numbers that arrive, not with what a header claims.
 */
export async function selectNumbers(
  chunks: Chunks,
  { type, littleEndian }: Encoding,
  { offset, count, stride = 1 }: Selection,
): Promise<{ values: Float64Array; size: number }> {
  const [get, width] = [GETTERS[type] as Getter, sizeOf(type)];
  const straddling = new Uint8Array(width);
  let values = new Float64Array(Math.min(count, 2 ** 16));
  let [taken, size] = [0, 0];
  for await (const chunk of chunks) {
    const view = viewOf(chunk);
    for (let at = offset + taken * stride * width - size; taken < count && at < chunk.length; ) {
      if (taken === values.length) values = grown(values, count);
      if (at >= 0 && at + width <= chunk.length) values[taken++] = get(view, at, littleEndian);
      else {
        straddling.set(chunk.subarray(Math.max(at, 0), at + width), Math.max(-at, 0));
        if (at + width > chunk.length) break;
        values[taken++] = get(viewOf(straddling), 0, littleEndian);
      }
      at += stride * width;
    }
    size += chunk.length;
  }
  return { values: values.subarray(0, taken), size };
}

/** A longer copy, of at most `most` numbers. */
export function grown(values: Float64Array, most: number): Float64Array<ArrayBuffer> {
  const longer = new Float64Array(Math.min(most, 4 * values.length + 16));
  longer.set(values);
  return longer;
}
