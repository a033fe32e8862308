/** FrVect, the structure that holds samples, and its schemes of compression (appendices B and C). */

import { withinLimit } from "../../arguments.js";
import { readColumn } from "../columns.js";
import { invalidFile } from "../faults.js";
import { MOST_SAMPLES } from "../limits.js";
import { type NumberType, sizeOf, visitNumbers } from "../numbers.js";
import { chunksOf, unpacked } from "../source.js";
import type { Fields, FrameFile } from "./structures.js";
import { expandZeroSuppressed } from "./zero-suppression.js";

/** By their codes. Those left out are complex numbers and strings. */
const TYPES: Readonly<Record<number, NumberType>> = {
  0: "i1",
  1: "i2",
  2: "f8",
  3: "f4",
  4: "i4",
  5: "i8",
  9: "u2",
  10: "u4",
  11: "u8",
  12: "u1",
};
const RAW = 0;
const GZIP = 1;
const DIFFERENCED_GZIP = 3;
/** The codes of zero suppression, by the size of a word. */
const ZERO_SUPPRESSED: Readonly<Record<number, number>> = { 2: 5, 4: 8, 8: 10 };
/** Added to the code by a writer that stores its data little-endian. */
const LITTLE_ENDIAN = 256;

export interface Vector {
  readonly length: number;
  readonly step: number;
  /** Seconds from the channel's start to the first sample. */
  readonly offset: number;
  readonly unit: string;
  readonly next: number | undefined;
  read(first: number, count: number): Promise<Float64Array>;
}

interface Packed {
  readonly file: FrameFile;
  readonly fields: Fields;
  readonly code: number;
  readonly type: NumberType;
  readonly length: number;
  readonly range: readonly [number, number];
}

/** Turns differences into their running sum, which wraps round as the integer type does. */
function summing(
  type: NumberType,
  skipped: number,
  visit: (value: number) => void,
): (difference: number) => void {
  const spare = 32 - 8 * sizeOf(type);
  let [sum, index] = [0, 0];
  return (difference) => {
    sum = (sum + difference) << spare;
    sum = type[0] === "u" ? sum >>> spare : sum >> spare;
    if (index++ >= skipped) visit(sum);
  };
}

async function visitVector(
  { file, fields, code, type, length, range }: Packed,
  [first, count]: readonly [number, number],
  visit: (value: number) => void,
): Promise<void> {
  const scheme = code & 255;
  const width = sizeOf(type);
  const encoding = { type, littleEndian: (code & LITTLE_ENDIAN) !== 0 };
  const selection = { offset: first * width, count };
  const mismatch = (): Error => fields.fault(`does not hold its ${length} samples`);
  const inflated = async function* (): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of unpacked(file.bytes, range, "deflate", file.label)) {
      size += chunk.length;
      if (size > length * width) break;
      yield chunk;
    }
    if (size !== length * width) throw mismatch();
  };
  if (scheme === RAW) {
    if (range[1] - range[0] < length * width) throw mismatch();
    const start = range[0] + first * width;
    const chunks = chunksOf(file.bytes, start, start + count * width);
    // Some writers leave the flag off raw data, which is in the file's order anyway.
    await visitNumbers(
      chunks,
      { type, littleEndian: file.littleEndian },
      { offset: 0, count },
      visit,
    );
  } else if (scheme === GZIP) {
    await visitNumbers(inflated(), encoding, selection, visit);
  } else if (scheme === DIFFERENCED_GZIP && type[0] !== "f" && width <= 4) {
    const upToEnd = { offset: 0, count: first + count };
    await visitNumbers(inflated(), encoding, upToEnd, summing(type, first, visit));
  } else if (scheme === ZERO_SUPPRESSED[width]) {
    const packed = chunksOf(file.bytes, ...range);
    const words = expandZeroSuppressed(
      packed,
      encoding.littleEndian,
      width,
      first + count,
      mismatch,
    );
    await visitNumbers(words, { type, littleEndian: true }, selection, visit);
  } else {
    const problem = `${file.label} packs ${type} samples by scheme ${scheme}, at byte ${range[0]}, which cannot be read.`;
    throw invalidFile(problem, "Write it again with gzip compression.");
  }
}

/** A vector of real numbers on one axis, or undefined if it is something else. */
export function vectorOf(file: FrameFile, fields: Fields): Vector | undefined {
  fields.text();
  const code = fields.unsigned(2);
  const type = TYPES[fields.unsigned(2)];
  const [length, size] = [fields.unsigned(8), fields.unsigned(8)];
  const range = [fields.position, fields.skip(size).position] as const;
  if (fields.unsigned(4) !== 1 || !type || length === 0) return undefined;
  withinLimit(`The length of a vector in ${file.label}`, length, MOST_SAMPLES, "Split it.");
  if (fields.unsigned(8) !== length) throw fields.fault("gives two lengths for its vector");
  const [step, offset] = [fields.real(), fields.real()];
  const [, unit] = [fields.text(), fields.text()];
  const packed = { file, fields, code, type, length, range };
  const visit = (first: number, count: number, each: (value: number) => void): Promise<void> =>
    visitVector(packed, [first, count], each);
  const read = (first: number, count: number): Promise<Float64Array> =>
    readColumn({ name: "", length, visit }, first, count);
  return { length, step, offset, unit, next: fields.pointer(), read };
}
