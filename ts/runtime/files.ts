/**
 * What differs between platforms about files. scripts/bundle.js resolves `#files` to files-node.ts
 * for Node, Deno and Bun, and to files-web.ts for browsers. Their errors are the platform's own.
 */

export type Chunks = Iterable<Uint8Array> | AsyncIterable<Uint8Array>;

/** Bytes that can be read in any order. */
export interface Bytes {
  readonly size: number;
  /** Fewer than `length` only at the end. The result must not be written to. */
  read(offset: number, length: number): Uint8Array;
  /** Fills `target`, which must end within the content, where that saves making a copy. */
  readInto?(target: Uint8Array, offset: number): void;
  close(): void;
}

/** Files by key. A key is hashed, so that none can choose a path. */
export interface Cache {
  /** Where it is, for messages. */
  readonly place: string;
  find(key: string): Promise<string | undefined>;
  /** Gives the content to `check`, and keeps it only if that succeeds. */
  admit<T>(
    key: string,
    chunks: Chunks,
    check: (source: string | Uint8Array) => Promise<T>,
  ): Promise<T>;
}

/** A whole file that has not yet taken its place. */
export interface StagedFile {
  readonly path: string;
  /** Replaces what is at `target`, on the same disk, in one step. */
  moveTo(target: string): Promise<void>;
  /** Removes it, unless it has been moved. This never fails. */
  discard(): Promise<void>;
}

export interface StagingOptions {
  /** Its permissions. */
  readonly mode?: number | undefined;
  /** Whether to wait until it is on the disk itself. By default true. */
  readonly durable?: boolean | undefined;
}

export interface FetchOptions {
  readonly headers: Readonly<Record<string, string>>;
  readonly signal: AbortSignal;
}

export interface Files {
  /** A GET, through the proxy that the environment names, if there is one. */
  fetch(url: string, options: FetchOptions): Promise<Response>;
  /** A variable of the environment, if it is set and not empty. */
  setting(name: string): string | undefined;
  /** The cache in a folder, by default the user's; with false, one that keeps nothing. */
  cache(folder: string | false | undefined): Cache;
  /** Opens a path or a `file:` URL; in a browser, where there is no such thing, undefined. */
  open(location: string | URL): Promise<Bytes> | undefined;
  /** Keeps a stream for reading in any order: on disk, where there is one and the stream is long. */
  spool(chunks: Chunks): Promise<Bytes>;
  /** Unpacks a stream, and verifies its checksum if it has one. */
  inflate(chunks: Chunks, format: "gzip" | "deflate" | "deflate-raw"): AsyncIterable<Uint8Array>;
  /** Writes a file under a hidden name in a folder. */
  stage(folder: string, chunks: Chunks, options?: StagingOptions): Promise<StagedFile>;
  /** Replaces a file in one step, once all of it is on disk. */
  write(location: string | URL, chunks: Chunks): Promise<void>;
}

export function bytesInMemory(bytes: Uint8Array): Bytes {
  return {
    size: bytes.length,
    read: (offset, length) => bytes.subarray(offset, offset + length),
    close: () => undefined,
  };
}

export function concatenate(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    whole.set(part, offset);
    offset += part.length;
  }
  return whole;
}

export async function collect(chunks: Chunks): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  for await (const chunk of chunks) parts.push(chunk);
  return concatenate(parts);
}

/** Safari cannot iterate over a stream by itself. */
export async function* chunksOfStream(
  stream: ReadableStream<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => undefined);
  }
}
