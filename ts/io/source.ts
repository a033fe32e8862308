/** Opens a path, URL, Blob or bytes as an `Input`, unpacking gzip, and tells its format. */

import { files } from "#files";
import { invalid } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import {
  type Bytes,
  bytesInMemory,
  type Chunks,
  chunksOfStream,
  concatenate,
  type Files,
} from "../runtime/files.js";
import { type TaskOptions, throwIfAborted } from "../types.js";
import {
  corrupt,
  cutOff,
  invalidFile,
  printable,
  reasonOf,
  tooLarge,
  unreadable,
  writeFailed,
} from "./faults.js";
import { download, downloadStage } from "./http.js";
import { MOST_BYTES } from "./limits.js";

/** A path, a URL, a Blob or File, or the bytes of a file. In a browser a string is a URL. */
export type Source = string | URL | Blob | Uint8Array | ArrayBuffer;

export type Container = "hdf5" | "npz" | "npy" | "gwf" | "text";

export interface Input {
  /** How messages name it. */
  readonly label: string;
  /** The last part of its path, or "". */
  readonly fileName: string;
  readonly container: Container;
  readonly gzipped: boolean;
  /** The content from its start, any number of times. */
  stream(): Chunks;
  /** The content for reading in any order. It is closed with the input. */
  seekable(): Promise<Bytes>;
}

const CHUNK = 2 ** 16;
const HDF5_SIGNATURE = "\x89HDF\r\n\x1a\n";

export function* chunksOf(bytes: Bytes, start = 0, end = bytes.size): Generator<Uint8Array> {
  for (let offset = start; offset < end; offset += CHUNK) {
    yield bytes.read(offset, Math.min(CHUNK, end - offset));
  }
}

export function hasText(bytes: Uint8Array, offset: number, text: string): boolean {
  return [...text].every((letter, index) => bytes[offset + index] === letter.charCodeAt(0));
}

/** Passes chunks on until there are too many or the call is cancelled. */
async function* metered(
  chunks: Chunks,
  subject: string,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of chunks) {
    throwIfAborted(signal);
    size += chunk.length;
    if (size > MOST_BYTES) throw tooLarge(subject);
    yield chunk;
  }
}

/** Unpacks the bytes from `start` to `end`, and names a fault by its place. */
export async function* unpacked(
  bytes: Bytes,
  [start, end]: readonly [number, number],
  format: Parameters<Files["inflate"]>[1],
  label: string,
): AsyncGenerator<Uint8Array> {
  try {
    yield* files.inflate(chunksOf(bytes, start, end), format);
  } catch (cause) {
    const reason = reasonOf(cause);
    if (/unexpected end|truncated/i.test(reason)) {
      throw cutOff(label, `its compressed data stops at byte ${end}`);
    }
    throw corrupt(label, `bytes ${start} to ${end} do not unpack (${reason})`, cause);
  }
}

/** Where the HDF5 superblock is: it may follow a block of the user's. */
export function hdf5Start(head: Uint8Array): number | undefined {
  return [0, 512, 1024, 2048, 4096].find((offset) => hasText(head, offset, HDF5_SIGNATURE));
}

function containerOf(head: Uint8Array, label: string): Container {
  if (head.length === 0) throw invalidFile(`${label} is empty.`, "Download or copy it again.");
  if (hdf5Start(head) !== undefined || hasText(head, 0, "\x89HDF")) return "hdf5";
  if (hasText(head, 0, "PK\x03\x04") || hasText(head, 0, "PK\x05\x06")) return "npz";
  if (hasText(head, 0, "\x93NUM")) return "npy";
  return hasText(head, 0, "IGWD") ? "gwf" : "text";
}

/** The first `least` bytes or more, if there are so many. */
export async function headOf(chunks: Chunks, least: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    size += chunk.length;
    if (size >= least) break;
  }
  return concatenate(parts);
}

/** A path, a URL or the name of a File; else "". */
export function nameOf(source: Source): string {
  if (typeof source === "string" || source instanceof URL) return String(source);
  return source instanceof Blob && "name" in source ? String(source.name) : "";
}

/** How messages name a file. */
export const labelOf = (source: Source): string => printable(nameOf(source), 300) || "The file";

async function bytesOf(source: Source, label: string, task: TaskOptions): Promise<Bytes> {
  if (source instanceof ArrayBuffer) return bytesInMemory(new Uint8Array(source));
  if (ArrayBuffer.isView(source) && source.BYTES_PER_ELEMENT === 1) {
    return bytesInMemory(new Uint8Array(source.buffer, source.byteOffset, source.byteLength));
  }
  if (source instanceof Blob) {
    if (source.size > MOST_BYTES) throw tooLarge(label);
    return files.spool(chunksOfStream(source.stream()));
  }
  if ((typeof source !== "string" && !(source instanceof URL)) || source === "") {
    throw invalid("The source", source, "a path, a URL, a Blob or a Uint8Array");
  }
  const isRemote = /^(https?|data|blob):/i.test(String(source));
  const url = String(source);
  return (
    (isRemote ? undefined : files.open(source)) ??
    download(url, task, downloadStage(url), files.spool)
  );
}

/** Opens a source for as long as `use` takes. Messages call it `label`, by default its name. */
export async function withInput<T>(
  source: Source,
  task: TaskOptions,
  use: (input: Input) => Promise<T>,
  label = labelOf(source),
): Promise<T> {
  const name = nameOf(source);
  const opened: Bytes[] = [];
  try {
    throwIfAborted(task.signal);
    const raw = await bytesOf(source, label, task);
    opened.push(raw);
    if (raw.size > MOST_BYTES) throw tooLarge(label);
    const gzipped = hasText(raw.read(0, 2), 0, "\x1f\x8b");
    const content = (): Chunks =>
      gzipped ? unpacked(raw, [0, raw.size], "gzip", label) : chunksOf(raw);
    const stream = (): Chunks => metered(content(), `${label}, unpacked,`, task.signal);
    const seekable = async (): Promise<Bytes> => {
      if (gzipped && opened.length === 1) opened.push(await files.spool(stream()));
      return opened.at(-1) ?? raw;
    };
    const container = containerOf(await headOf(stream(), 8192), label);
    const fileName = name.split(/[\\/]/).at(-1) ?? "";
    return await use({ label, fileName, container, gzipped, stream, seekable });
  } catch (error) {
    throwIfAborted(task.signal);
    throw unreadable(label, error);
  } finally {
    for (const bytes of opened) bytes.close();
  }
}

async function* untilAborted(
  chunks: Chunks,
  signal: AbortSignal | undefined,
): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) {
    throwIfAborted(signal);
    yield chunk;
  }
  throwIfAborted(signal);
}

/** Writes a file in one step: if that fails, what was there stays as it was. */
export async function writeFile(
  path: string | URL,
  content: Chunks,
  signal: AbortSignal | undefined,
): Promise<void> {
  if ((typeof path !== "string" && !(path instanceof URL)) || path === "") {
    throw invalid("path", path, "the path of a file");
  }
  try {
    await files.write(path, untilAborted(content, signal));
  } catch (cause) {
    throw cause instanceof ChirpwaveError ? cause : writeFailed(path, cause);
  }
}
