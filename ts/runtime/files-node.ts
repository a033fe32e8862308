import { createHash, randomUUID } from "node:crypto";
import {
  closeSync,
  createReadStream,
  existsSync,
  fstatSync,
  openSync,
  readSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { mkdir, readdir, realpath, rm, stat, writeFile } from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { pipeline, Readable } from "node:stream";
import { fileURLToPath } from "node:url";
import { createGunzip, createInflate, createInflateRaw } from "node:zlib";
import {
  type Bytes,
  bytesInMemory,
  type Cache,
  type Chunks,
  concatenate,
  type Files,
} from "./files.js";
import { fetchByProxy } from "./proxy.js";
import { STAGED_NAME, stageFile } from "./staged-file.js";

const MOST_SPOOLED_IN_MEMORY = 16 * 2 ** 20;
const ABANDONED_AFTER = 24 * 3600 * 1000;
const INFLATERS = { gzip: createGunzip, deflate: createInflate, "deflate-raw": createInflateRaw };

const pathOf = (location: string | URL): string =>
  /^file:/i.test(String(location)) ? fileURLToPath(location) : String(location);

function bytesOnDisk(descriptor: number): Bytes {
  const { size } = fstatSync(descriptor);
  const readInto = (target: Uint8Array, offset: number): void => {
    for (let filled = 0; filled < target.length; ) {
      const count = readSync(descriptor, target, filled, target.length - filled, offset + filled);
      if (count === 0) throw new Error("it shrank while it was being read");
      filled += count;
    }
  };
  return {
    size,
    read(offset, length) {
      const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
      readInto(bytes, offset);
      return bytes;
    },
    readInto,
    close: () => closeSync(descriptor),
  };
}

/** A file that has no name, and so vanishes when it is closed or the process ends. */
function scratchFile(): number {
  const path = join(tmpdir(), `chirpwave-${randomUUID()}`);
  const descriptor = openSync(path, "wx+", 0o600);
  rmSync(path);
  return descriptor;
}

async function spool(chunks: Chunks): Promise<Bytes> {
  const held: Uint8Array[] = [];
  let size = 0;
  let descriptor: number | undefined;
  try {
    for await (const chunk of chunks) {
      held.push(chunk);
      size += chunk.length;
      if (size <= MOST_SPOOLED_IN_MEMORY) continue;
      descriptor ??= scratchFile();
      for (const part of held.splice(0)) writeFileSync(descriptor, part);
    }
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    throw error;
  }
  return descriptor === undefined ? bytesInMemory(concatenate(held)) : bytesOnDisk(descriptor);
}

async function openPath(path: string): Promise<Bytes> {
  const status = await stat(path);
  if (status.isDirectory()) throw Object.assign(new Error("it is a folder"), { code: "EISDIR" });
  // A pipe, such as the shell's <(command), can be read only once.
  if (status.isFIFO()) return spool(createReadStream(path));
  return bytesOnDisk(openSync(path, "r"));
}

async function write(location: string | URL, chunks: Chunks): Promise<void> {
  const given = pathOf(location);
  const path = await realpath(given).catch(() => given);
  const existing = await stat(path).catch(() => undefined);
  // Renaming would replace a device or a pipe, not write to it.
  if (existing && !existing.isFile()) return writeFile(path, chunks);
  const staged = await stageFile(dirname(path), chunks, {
    mode: existing && existing.mode & 0o777,
  });
  await staged.moveTo(path).finally(staged.discard);
}

/** With its parents. Node's own recursive mode never ends where none can be made, as in /proc. */
async function makeFolder(path: string): Promise<void> {
  if (existsSync(path)) return;
  if (dirname(path) !== path) await makeFolder(dirname(path));
  await mkdir(path).catch((error: unknown) => {
    if (!existsSync(path)) throw error;
  });
}

function userCache(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === "darwin" ? "Library/Caches" : ".cache";
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), usual), "chirpwave");
}

/** Removes what a process that was killed during a download left behind. */
async function sweep(folder: string): Promise<void> {
  for (const name of await readdir(folder)) {
    if (!STAGED_NAME.test(name)) continue;
    const status = await stat(join(folder, name)).catch(() => undefined);
    if (status && Date.now() - status.mtimeMs > ABANDONED_AFTER)
      await rm(join(folder, name), { force: true });
  }
}

function cache(chosen: string | false | undefined): Cache {
  const keeps = chosen !== false;
  const place = keeps ? resolve(chosen ?? userCache()) : tmpdir();
  const pathFor = (key: string): string =>
    join(place, createHash("sha256").update(key).digest("hex"));
  return {
    place,
    find: async (key) => (keeps && existsSync(pathFor(key)) ? pathFor(key) : undefined),
    async admit(key, chunks, check) {
      await makeFolder(place);
      if (keeps) await sweep(place);
      const staged = await stageFile(place, chunks, { durable: false });
      try {
        const result = await check(staged.path);
        if (keeps) await staged.moveTo(pathFor(key));
        return result;
      } finally {
        await staged.discard();
      }
    },
  };
}

export const files: Files = {
  fetch: fetchByProxy,
  setting: (name) => process.env[name] || undefined,
  cache,
  open: (location) => openPath(pathOf(location)),
  spool,
  stage: stageFile,
  write,
  inflate(chunks, format) {
    const packed = Readable.from(chunks, { objectMode: false });
    // A failure reaches the reader through the iterator, so the callback has nothing to do.
    return pipeline(packed, INFLATERS[format]({ chunkSize: 2 ** 16 }), () => undefined);
  },
};
