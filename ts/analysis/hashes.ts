/** What a result records of its inputs, so that two results can be told to be of the same data. */

import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { nameOf, type Source, withInput } from "../io/source.js";
import type { Chunks } from "../runtime/files.js";
import type { TaskOptions } from "../types.js";
import type { Analysis } from "./prepare.js";

/** Each is a SHA-256 in hexadecimal. */
export interface InputHashes {
  /** Of the local files that were read, as `sha256sum` gives it, after unpacking any gzip. */
  readonly files: readonly { readonly name: string; readonly sha256: string }[];
  /** Of each segment as it was analysed, before its window, and of each PSD's frequencies and then values, as little-endian doubles. */
  readonly detectors: Readonly<Record<string, { readonly strain: string; readonly psd: string }>>;
}

async function hashOf(chunks: Chunks): Promise<string> {
  const hash = sha256.create();
  for await (const chunk of chunks) hash.update(chunk);
  return bytesToHex(hash.digest());
}

const hashOfNumbers = (...arrays: (Float64Array | undefined)[]): Promise<string> =>
  hashOf(
    arrays.flatMap((array) =>
      array ? [new Uint8Array(array.buffer, array.byteOffset, array.byteLength)] : [],
    ),
  );

const isLocal = (source: Source): boolean => !/^(https?|data):/i.test(nameOf(source));

export async function hashFiles(
  { event }: Analysis,
  { signal }: TaskOptions,
): Promise<InputHashes["files"]> {
  const files = [];
  for (const source of new Set(event.sources?.filter(isLocal))) {
    const hashed = withInput(source, { signal }, async (input) => ({
      name: input.fileName,
      sha256: await hashOf(input.stream()),
    }));
    files.push(await hashed);
  }
  return files;
}

export async function hashDetectors({
  likelihoodOptions,
}: Analysis): Promise<InputHashes["detectors"]> {
  const detectors = likelihoodOptions.detectors.map(async ({ name, data, psd }) => [
    name,
    {
      strain: await hashOfNumbers(data?.td),
      psd: await hashOfNumbers(psd?.frequencies, psd?.values),
    },
  ]);
  return Object.fromEntries(await Promise.all(detectors));
}
