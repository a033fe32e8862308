/** Downloads by way of the cache. A file enters it only once it has been read without fault. */

import { files } from "#files";
import { integer, invalid, positive } from "../arguments.js";
import { ChirpwaveError } from "../errors.js";
import type { Cache } from "../runtime/files.js";
import { printable, reasonOf } from "./faults.js";
import { download, downloadStage, type Patience, Setback } from "./http.js";
import type { Source } from "./source.js";

export interface DownloadOptions extends Patience {
  /** The server's address. */
  readonly baseUrl?: string | undefined;
  /** The cache's folder, or false to keep nothing. */
  readonly cache?: string | false | undefined;
}

export const DOWNLOAD_OPTIONS = [
  "baseUrl",
  "cache",
  "attempts",
  "timeout",
  "signal",
  "onProgress",
] as const;

/** A server that sends the same bad file twice will do so again. */
const MOST_BAD_DOWNLOADS = 2;

/** The address from the options, else from the environment's `variable`, else `fallback`. */
export function baseUrlOf(options: DownloadOptions, variable: string, fallback: string): string {
  const base = options.baseUrl ?? files.setting(variable) ?? fallback;
  if (typeof base === "string" && /^https?:\/\/[^\s/]/i.test(base)) return base.replace(/\/+$/, "");
  throw invalid(
    options.baseUrl === undefined ? variable : "baseUrl",
    base,
    "an http or https address",
  );
}

export function cacheOf({ cache, attempts, timeout }: DownloadOptions): Cache {
  if (attempts !== undefined) integer("attempts", attempts, 1, 100);
  if (timeout !== undefined && positive("timeout", timeout) > 1e6)
    throw invalid("timeout", timeout, "seconds");
  if (cache === undefined || cache === false || (typeof cache === "string" && cache)) {
    return files.cache(cache ?? files.setting("CHIRPWAVE_CACHE"));
  }
  throw invalid("cache", cache, "the path of a folder, or false");
}

const isBadFile = (error: unknown): error is ChirpwaveError =>
  error instanceof ChirpwaveError && error.code === "INVALID_FILE";

export interface Remote {
  readonly url: string;
  /** Another address of the same file, under which the cache may have it. */
  readonly alias?: string | undefined;
  /** What progress calls its download. By default that has the file's name. */
  readonly stage?: string | undefined;
}

/** Where the cache has the file, if it does. */
export async function findDownloaded(
  { url, alias }: Remote,
  options: DownloadOptions,
): Promise<string | undefined> {
  const cache = cacheOf(options);
  return (await cache.find(url)) ?? (alias === undefined ? undefined : cache.find(alias));
}

/** What `read` makes of a remote file. `label` is its address, by which errors are to name it. */
export async function readDownloaded<T>(
  remote: Remote,
  options: DownloadOptions,
  read: (source: Source, label: string) => Promise<T>,
): Promise<T> {
  const { url, stage = downloadStage(url) } = remote;
  const cache = cacheOf(options);
  const readNamed = (source: Source): Promise<T> => read(source, printable(url));
  const kept = await findDownloaded(remote, options);
  try {
    if (kept) return await readNamed(kept);
  } catch (error) {
    if (!isBadFile(error)) throw error;
  }
  let badDownloads = 0;
  return download(url, options, stage, async (body) => {
    try {
      return await cache.admit(url, body, readNamed);
    } catch (error) {
      if (isBadFile(error) && ++badDownloads < MOST_BAD_DOWNLOADS)
        throw new Setback(error.problem, 0);
      if (error instanceof ChirpwaveError || error instanceof Setback) throw error;
      throw new ChirpwaveError("WRITE_FAILED", {
        problem: `The cache in ${printable(cache.place)} cannot be written: ${reasonOf(error)}.`,
        remedy: "Set CHIRPWAVE_CACHE, or the option cache, to a folder that has room.",
        cause: error,
      });
    }
  });
}
