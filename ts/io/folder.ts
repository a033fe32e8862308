/** Writes a set of files that belong together, such as those of a result. */

import { files } from "#files";
import { flag, invalid, knownOptions } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import type { StagedFile } from "../runtime/files.js";
import { throwIfAborted } from "../types.js";
import { writeFailed } from "./faults.js";

/** A file whole, or in pieces if it may not fit in memory. Text is written as UTF-8. */
export type FileContent = string | Uint8Array | Iterable<string | Uint8Array>;

export interface WriteFilesOptions {
  /** The folder in which the files wait until all are whole, on the same disk. By default their own. */
  readonly scratch?: string | undefined;
  /** Whether the files are to survive a power cut, which takes longer. By default true. */
  readonly durable?: boolean | undefined;
  /** Aborting it leaves the files that were there as they were. */
  readonly signal?: AbortSignal | undefined;
}

function pathOf(name: string, value: unknown): string {
  if (typeof value === "string" && value !== "") return value;
  throw invalid(name, value, "a path");
}

function* bytesOf(name: string, content: FileContent): Generator<Uint8Array> {
  const refusal = (value: unknown): Error =>
    invalid(`The content of ${name}`, value, "text, a Uint8Array or a list of them");
  const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
  if (typeof pieces?.[Symbol.iterator] !== "function") throw refusal(content);
  for (const piece of pieces) {
    if (typeof piece !== "string" && !(piece instanceof Uint8Array)) throw refusal(piece);
    yield typeof piece === "string" ? new TextEncoder().encode(piece) : piece;
  }
}

/**
 * Writes files by name into a folder that exists. All are whole before any takes its place, in the
 * order given, so a full disk or an interruption leaves an earlier set as it was. Not in browsers.
 */
export async function writeFiles(
  folder: string,
  contents: ReadonlyMap<string, FileContent>,
  options: WriteFilesOptions = {},
): Promise<void> {
  const known = ["scratch", "durable", "signal"] as const;
  const { scratch = folder, durable, signal } = knownOptions("writeFiles", options, known);
  const prefix = pathOf("folder", folder).replace(/[\\/]?$/, "/");
  pathOf("scratch", scratch);
  if (!(contents instanceof Map)) throw invalid("contents", contents, "a Map of files by name");
  const staging = { durable: flag("durable", durable, true) };
  const staged = new Map<string, StagedFile>();
  let current = folder;
  try {
    for (const [name, content] of contents) {
      current = prefix + pathOf("The name of a file", name);
      staged.set(current, await files.stage(scratch, bytesOf(name, content), staging));
    }
    throwIfAborted(signal);
    for (const [path, file] of staged) {
      current = path;
      await file.moveTo(path);
    }
  } catch (cause) {
    for (const file of staged.values()) await file.discard();
    throw cause instanceof ChirpwaveError ? cause : writeFailed(current, cause);
  }
}
