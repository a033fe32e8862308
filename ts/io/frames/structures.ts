/**
 * The outer layer of a frame file (LIGO-T970130, versions 6 and 8): a header, then structures that
 * each begin with their length and class. A dictionary within the file names the classes.
 */

import type { Bytes } from "../../runtime/files.js";
import { posixCrc } from "../checksums.js";
import { corrupt, cutOff, invalidFile, printable } from "../faults.js";
import { viewOf } from "../numbers.js";
import { chunksOf } from "../source.js";

const FILE_HEADER = 40;
const COMMON_HEADER = 14;
const DICTIONARY_CLASS = 1;
/** The size of FrEndOfFile in each version. */
const END_SIZES: Readonly<Record<number, number>> = { 6: 42, 8: 46 };

/** Reads the fields of one structure in order, and never past its end. */
export class Fields {
  readonly #file: FrameFile;
  readonly #start: number;
  readonly #end: number;
  #window: DataView = viewOf(new Uint8Array());
  #windowStart = 0;
  position: number;

  constructor(file: FrameFile, start: number, end: number) {
    this.#file = file;
    this.#start = start;
    this.#end = end;
    this.position = start;
  }

  fault(detail: string): Error {
    return corrupt(this.#file.label, `the structure at byte ${this.#start} ${detail}`);
  }

  skip(size: number): this {
    if (!(this.position + size <= this.#end)) throw this.fault("is shorter than its fields");
    this.position += size;
    return this;
  }

  /** Where the next `size` bytes are in the window, which saves a system call for each field. */
  #next(size: number): number {
    const at = this.skip(size).position - size;
    if (at + size > this.#windowStart + this.#window.byteLength) {
      this.#window = viewOf(this.#file.bytes.read(at, Math.max(size, 256)));
      this.#windowStart = at;
    }
    return at - this.#windowStart;
  }

  unsigned(size: 1 | 2 | 4 | 8): number {
    const at = this.#next(size);
    const little = this.#file.littleEndian;
    if (size === 8) return Number(this.#window.getBigUint64(at, little));
    if (size === 4) return this.#window.getUint32(at, little);
    return size === 2 ? this.#window.getUint16(at, little) : this.#window.getUint8(at);
  }

  real(): number {
    const at = this.#next(8);
    return this.#window.getFloat64(at, this.#file.littleEndian);
  }

  text(): string {
    const size = this.unsigned(2);
    const at = this.#next(size);
    const bytes = new Uint8Array(this.#window.buffer, this.#window.byteOffset + at, size);
    return new TextDecoder().decode(bytes).split("\0", 1)[0] as string;
  }

  /** The instance that a pointer points to, or undefined for a null pointer. */
  pointer(): number | undefined {
    const [kind, instance] = [this.unsigned(2), this.unsigned(4)];
    return kind === 0 ? undefined : instance;
  }
}

export interface Structure {
  /** Such as "FrVect". */
  readonly kind: string;
  readonly instance: number;
  readonly start: number;
  readonly end: number;
  readonly hasChecksum: boolean;
  readonly fields: Fields;
}

export class FrameFile {
  readonly bytes: Bytes;
  readonly label: string;
  readonly version: number;
  readonly littleEndian: boolean;
  readonly #header: Uint8Array;

  constructor(bytes: Bytes, label: string) {
    this.bytes = bytes;
    this.label = label;
    this.#header = bytes.read(0, FILE_HEADER);
    if (bytes.size < FILE_HEADER)
      throw cutOff(label, `it ends at byte ${bytes.size}, in its header`);
    this.version = this.#header[5] as number;
    if (!END_SIZES[this.version]) {
      const problem = `${label} is a frame file of version ${this.version}; 6 and 8 can be read.`;
      throw invalidFile(problem, "Convert it to version 8 or to HDF5.");
    }
    this.littleEndian = this.#header[12] === 0x34;
    if (viewOf(this.#header).getUint32(14, this.littleEndian) !== 0x12345678) {
      throw corrupt(label, "bytes 12 to 18 do not give a byte order");
    }
  }

  /** The last structure, if the file ends with one that knows the file's size. */
  #end(): Fields | undefined {
    const { size } = this.bytes;
    const length = END_SIZES[this.version] as number;
    if (size < FILE_HEADER + length) return undefined;
    const fields = new Fields(this, size - length, size);
    const isEnd = fields.unsigned(8) === length;
    return isEnd && [0, size].includes(fields.skip(10).unsigned(8)) ? fields : undefined;
  }

  *structures(): Generator<Structure> {
    const kinds = new Map<number, string>();
    const { size } = this.bytes;
    for (let start = FILE_HEADER; ; ) {
      const length =
        size - start < COMMON_HEADER ? Infinity : new Fields(this, start, size).unsigned(8);
      const end = start + length;
      if (end > size && !this.#end()) {
        throw cutOff(this.label, `it ends at byte ${size}, in the structure at byte ${start}`);
      }
      const fields = new Fields(this, start, Math.min(end, size));
      if (end > size) throw fields.fault("runs past the end of the file");
      fields.skip(8);
      const hasChecksum = this.version === 8 && fields.unsigned(1) !== 0;
      const [id, instance] = [fields.unsigned(this.version === 8 ? 1 : 2), fields.unsigned(4)];
      if (id === DICTIONARY_CLASS) {
        const name = fields.text();
        kinds.set(fields.unsigned(2), name);
      }
      const kind = id <= 2 ? "dictionary" : kinds.get(id);
      if (kind === undefined) throw fields.fault("is of a class that the file does not define");
      yield { kind, instance, start, end, hasChecksum, fields };
      if (kind === "FrEndOfFile" && end === size) return;
      if (kind === "FrEndOfFile") throw corrupt(this.label, `more follows its end at byte ${end}`);
      start = end;
    }
  }

  /** Whether the checksum of the whole file holds, or undefined if it has none. */
  #wholeChecksumHolds(): boolean | undefined {
    const end = this.#end();
    const { bytes } = this;
    if (!end) return undefined;
    if (this.version === 8) {
      if (this.#header[39] === 0) return undefined;
      return posixCrc(chunksOf(bytes, 0, bytes.size - 4)) === end.skip(16).unsigned(4);
    }
    if (end.unsigned(4) === 0) return undefined;
    // Version 6 sums the file with zeros in the checksum's place.
    const zeroed = function* (): Generator<Uint8Array> {
      yield* chunksOf(bytes, 0, bytes.size - 12);
      yield* [new Uint8Array(4), bytes.read(bytes.size - 8, 8)];
    };
    return posixCrc(zeroed()) === end.unsigned(4);
  }

  /** The file's checksum covers everything; the structures' own serve without it, and place a fault. */
  verify(): void {
    const holds = this.#wholeChecksumHolds();
    if (holds) return;
    for (const { kind, start, end, hasChecksum, fields } of this.structures()) {
      if (!hasChecksum) continue;
      const at = end - (kind === "FrEndOfFile" ? 8 : 4);
      const stated = new Fields(this, at, end).unsigned(4);
      if (posixCrc(chunksOf(this.bytes, start, at)) === stated) continue;
      throw fields.fault(`(${printable(kind, 40)}, to byte ${end}) fails its checksum`);
    }
    if (holds === false)
      throw corrupt(this.label, `bytes 0 to ${this.bytes.size} fail its checksum`);
  }
}
