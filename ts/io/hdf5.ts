/** HDF5 through h5wasm, which is loaded on first use and sees no file but the one it is given. */

import type * as H5 from "h5wasm";
import { withinLimit } from "../arguments.js";
import { ChirpwaveError, messageOf } from "../errors.js";
import type { Bytes } from "../runtime/files.js";
import { corrupt, cutOff, invalidFile, printable } from "./faults.js";
import { isNumberType, viewOf } from "./numbers.js";
import { RecordColumns, type RecordLayout } from "./records.js";
import { hasText, hdf5Start, type Input } from "./source.js";

export type { H5 };

/** The part of a file in Emscripten's file system through which HDF5 reads it. */
interface FileNode {
  usedBytes: number;
  stream_ops: {
    read(stream: unknown, heap: Int8Array, to: number, length: number, from: number): number;
  };
}

type Streams = readonly ({ readonly node: unknown; readonly path: string } | null)[];

interface Library {
  readonly h5: typeof H5;
  readonly fs: NonNullable<typeof H5.FS>;
  readonly module: Awaited<typeof H5.ready>;
}

const MOST_OBJECTS = 100_000;
const BYTES_IN_A_BLOCK = 2 ** 20;
const GUARDED_CALLS = /^(get_|reclaim_|open$|close_file$)/;
let loading: Promise<Library> | undefined;
let filesOpened = 0;

/**
 * Makes h5wasm outlast its errors. One thrown through the C code leaves its frames on the stack,
 * and Emscripten's `ccall` is the one way to put the stack pointer back. After a failed read of
 * strings, h5wasm would also free pointers that were never written.
 */
function guardAgainstErrors(module: object): void {
  type Call = (...parameters: unknown[]) => unknown;
  const members = module as Record<string, Call>;
  let outcome: { value: unknown } | { error: unknown } = { value: undefined };
  for (const name of Object.keys(members).filter((key) => GUARDED_CALLS.test(key))) {
    const call = members[name] as Call;
    members[name] = (...parameters) => {
      if (name.startsWith("reclaim_") && "error" in outcome) return undefined;
      members._guarded = () => {
        try {
          outcome = { value: call(...parameters) };
        } catch (error) {
          outcome = { error };
        }
      };
      members.ccall?.("guarded", null, ["array"], [[]]);
      if ("error" in outcome) throw outcome.error;
      return outcome.value;
    };
  }
}

async function load(): Promise<Library> {
  const h5 = await import("h5wasm");
  const module = await h5.ready;
  // Otherwise HDF5 prints its errors and carries on.
  module.activate_throwing_error_handler();
  guardAgainstErrors(module);
  return { h5, fs: module.FS, module };
}

function library(): Promise<Library> {
  loading ??= load().catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

/** The superblock states the size of the file (HDF5 File Format Specification 3.0, II.A). */
function requireWhole(bytes: Bytes, label: string): void {
  const start = hdf5Start(bytes.read(0, 8192)) ?? 0;
  const block = viewOf(bytes.read(start, 56));
  if (block.byteLength < 56) throw cutOff(label, `it ends at byte ${bytes.size}, in its header`);
  const version = block.getUint8(8);
  if (block.getUint8(version < 2 ? 13 : 9) !== 8) return;
  const size = Number(block.getBigUint64([40, 44][version] ?? 28, true));
  if (bytes.size < size) throw cutOff(label, `it ends at byte ${bytes.size} of ${size}`);
}

/**
 * Whether this is a global heap (III.E) with an object of no size, on which HDF5 loops for ever.
 * Shown zeros instead, it reports the damage.
 */
function isEndlessHeap(bytes: Bytes, offset: number, start: Uint8Array): boolean {
  if (!hasText(start, 0, "GCOL\x01") || start.length < 16) return false;
  const heap = viewOf(bytes.read(offset, Math.min(viewOf(start).getUint32(8, true), 2 ** 24)));
  for (let at = 16; at + 16 <= heap.byteLength; ) {
    const size = heap.getUint32(at + 8, true);
    const isFreeSpace = heap.getUint16(at, true) === 0;
    if ((isFreeSpace && size === 0) || size > 2 ** 31) return true;
    at += isFreeSpace ? size : 16 + 8 * Math.ceil(size / 8);
  }
  return false;
}

function explained(cause: unknown, label: string, offset: number): ChirpwaveError {
  if (cause instanceof ChirpwaveError) return cause;
  const stack = [...messageOf(cause).matchAll(/#\d+: .*?\(\): (.*)/g)].map((line) => line[1]);
  const reason = printable(stack.at(-1) ?? messageOf(cause));
  if (/required filter|plugin/.test(stack.join())) {
    const problem = `${label} is compressed by a filter that needs a plug-in, such as LZF.`;
    return invalidFile(problem, "Repack it: h5repack -f GZIP=4 OLD NEW.", cause);
  }
  return corrupt(label, `HDF5 stops near byte ${offset} (${reason})`, cause);
}

/** Opens the input for as long as `use` takes. Only the parts that are asked for are read. */
export async function withHdf5<T>(input: Input, use: (file: H5.File) => Promise<T>): Promise<T> {
  const bytes = await input.seekable();
  requireWhole(bytes, input.label);
  const { h5, fs } = await library();
  const path = `/chirpwave-${filesOpened++}`;
  fs.writeFile(path, "");
  const node = fs.lookupPath(path, {}).node as unknown as FileNode;
  let lastOffset = 0;
  node.usedBytes = bytes.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_stream, heap, to, length, from) {
      const count = Math.max(0, Math.min(length, bytes.size - from));
      const part = new Uint8Array(heap.buffer, heap.byteOffset + to, count);
      if (bytes.readInto) bytes.readInto(part, from);
      else part.set(bytes.read(Math.min(from, bytes.size), count));
      if (isEndlessHeap(bytes, from, part)) part.fill(0);
      lastOffset = from;
      return part.length;
    },
  };
  try {
    const file = new h5.File(path, "r");
    try {
      return await use(file);
    } finally {
      file.close();
    }
  } catch (cause) {
    throw explained(cause, input.label, lastOffset);
  } finally {
    // An error leaves the file open, and h5wasm's scratch file for the message. Descriptors are few.
    node.stream_ops = { ...node.stream_ops, read: () => 0 };
    for (const stream of (fs as unknown as { streams: Streams }).streams) {
      if (stream?.node === node || stream?.path.startsWith("/tmp/tmpfile_")) fs.close(stream);
    }
    fs.unlink(path);
  }
}

/** The bytes of a new file, which `fill` fills. */
export async function encodeHdf5(fill: (file: H5.File) => void): Promise<Uint8Array<ArrayBuffer>> {
  const { h5, fs } = await library();
  const path = `/chirpwave-${filesOpened++}`;
  const file = new h5.File(path, "w");
  try {
    try {
      fill(file);
    } finally {
      file.close();
    }
    return fs.readFile(path) as Uint8Array<ArrayBuffer>;
  } finally {
    fs.unlink(path);
  }
}

/** Every dataset by its path, without the leading slash. Links to other files are not followed. */
export function datasetsOf(file: H5.File): Map<string, H5.Dataset> {
  const datasets = new Map<string, H5.Dataset>();
  // PESummary keeps each of an analysis's hundreds of settings as a dataset.
  const paths = file.paths().filter((path) => !/(^|\/)config_file\//.test(path));
  withinLimit(
    "The number of objects in an HDF5 file",
    paths.length,
    MOST_OBJECTS,
    "Copy what is needed to a file of its own, as h5copy does.",
  );
  for (const path of paths) {
    const entity = file.get(path);
    if (entity && "slice" in entity) datasets.set(path.replace(/^\/+/, ""), entity);
  }
  return datasets;
}

/** Whether it holds integers or floats: the first two of HDF5's classes. */
export const isNumeric = ({ metadata }: H5.Dataset | H5.Attribute): boolean => metadata.type <= 1;

/** The few values of a small dataset or an attribute, as a list. */
export function valuesOf(holder: H5.Dataset | H5.Attribute | undefined): unknown[] {
  if (!holder || holder.metadata.total_size * holder.metadata.size > 2 ** 16) return [];
  return [holder.json_value].flat();
}

export function numberOf(holder: H5.Dataset | H5.Attribute | undefined): number | undefined {
  const [value, ...more] = valuesOf(holder);
  const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
  return typeof number === "number" && more.length === 0 ? number : undefined;
}

export function textOf(holder: H5.Dataset | H5.Attribute | undefined): string {
  const [value] = valuesOf(holder);
  return typeof value === "string" ? value : "";
}

/** Part of a vector, or of one column of a matrix, read in blocks so that HDF5's own memory stays small. */
export function sliceOf(
  dataset: H5.Dataset,
  first: number,
  count: number,
  column?: number,
): Float64Array {
  const values = new Float64Array(count);
  const chunk = dataset.metadata.chunks?.[0] ?? 1;
  const block = chunk * Math.ceil(2 ** 18 / chunk);
  for (let done = 0; done < count; done += block) {
    const rows: [number, number] = [first + done, first + Math.min(count, done + block)];
    const part = dataset.slice(column === undefined ? [rows] : [rows, [column, column + 1]]);
    const isWide = part instanceof BigInt64Array || part instanceof BigUint64Array;
    values.set(isWide ? Array.from<bigint, number>(part, Number) : (part as Float64Array), done);
  }
  return values;
}

/** The real numbers in each row of a compound dataset. Any other dataset has none. */
export function recordLayoutOf({ metadata }: H5.Dataset): RecordLayout {
  const fields = (metadata.compound_type?.members ?? []).flatMap((member) => {
    const { name, offset, size, signed, littleEndian } = member;
    const type = `${member.type === 1 ? "f" : signed ? "i" : "u"}${size}`;
    const fits = member.type <= 1 && offset + size <= metadata.size;
    return fits && isNumberType(type) ? [{ name, offset, type, littleEndian }] : [];
  });
  return { size: metadata.size, fields };
}

const hasLittleEndian = ({ littleEndian, compound_type }: H5.Metadata): boolean =>
  littleEndian || Boolean(compound_type?.members.some(hasLittleEndian));

/**
 * The columns of a compound dataset. h5wasm's own `slice` makes an object of every cell, which takes
 * several times the memory of the table, so the rows are decoded where HDF5 puts them.
 */
export async function recordsOf(dataset: H5.Dataset): Promise<Map<string, Float64Array>> {
  const { module } = await library();
  const { file_id: file, path, metadata } = dataset;
  const [length = 0] = metadata.shape ?? [];
  const chunk = metadata.chunks?.[0] ?? 1;
  const block = Math.min(length, chunk * Math.ceil(BYTES_IN_A_BLOCK / metadata.size / chunk));
  // h5wasm turns a dataset that is big-endian throughout around, and leaves a mixed one as it is.
  const { size, fields } = recordLayoutOf(dataset);
  const asRead = fields.map((field) => ({
    ...field,
    littleEndian: field.littleEndian || !hasLittleEndian(metadata),
  }));
  const records = new RecordColumns({ size, fields: asRead }, length);
  const pointer = block * size < 2 ** 30 ? module._malloc(Math.max(1, block * size)) : 0;
  if (!pointer) throw new Error(`a chunk of ${block * size} bytes does not fit in memory`);
  try {
    for (let first = 0; first < length; first += block) {
      const count = Math.min(block, length - first);
      module.get_dataset_data(file, path, [BigInt(count)], [BigInt(first)], [1n], BigInt(pointer));
      records.add(module.HEAPU8.subarray(pointer, pointer + count * size));
    }
  } finally {
    module._free(pointer);
  }
  return records.columns;
}
