/** Lists from version 2 of GWOSC's API, page by page, with a copy kept for when it cannot be reached. */

import { ChirpwaveError } from "../../errors.js";
import { collect } from "../../runtime/files.js";
import { baseUrlOf, cacheOf, type DownloadOptions } from "../cache.js";
import { printable, tooLarge } from "../faults.js";
import { download, Setback } from "../http.js";
import { type Source, withInput } from "../source.js";

export type Row = Readonly<Record<string, unknown>>;

interface Page {
  readonly results: readonly Row[];
  readonly next?: unknown;
}

interface Copy {
  readonly version: typeof COPY_VERSION;
  /** When it was fetched, in milliseconds. */
  readonly time: number;
  readonly rows: readonly Row[];
}

const COPY_VERSION = 1;
/** A younger copy is used without asking. */
const FRESH_FOR = 24 * 3600 * 1000;
const GWOSC_HOSTS = /^(www\.)?(gwosc|gw-openscience)\.org$/;
const MOST_PAGES = 1000;
const MOST_PAGE_BYTES = 2 ** 24;

const isRecord = (value: unknown): value is Row => typeof value === "object" && value !== null;

function parsed(bytes: Uint8Array): Row | undefined {
  try {
    const value: unknown = JSON.parse(new TextDecoder().decode(bytes));
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function fetchPage(url: URL, options: DownloadOptions): Promise<Page> {
  url.searchParams.set("format", "json");
  return download(url.href, options, "", async (body) => {
    const parts: Uint8Array[] = [];
    let size = 0;
    for await (const part of body) {
      size += part.length;
      if (size > MOST_PAGE_BYTES)
        throw tooLarge(`The reply of ${printable(url.href)}`, MOST_PAGE_BYTES);
      parts.push(part);
    }
    const { results, next } = parsed(await collect(parts)) ?? {};
    if (Array.isArray(results)) return { results: results.filter(isRecord), next };
    throw new Setback(size === 0 ? "an empty reply" : "a reply that is not a page of results", 1);
  });
}

async function fetchRows(first: URL, options: DownloadOptions): Promise<Row[]> {
  const pages = [] as (readonly Row[])[];
  const seen = new Set<string>();
  for (let url = new URL(first); !seen.has(url.href) && seen.size < MOST_PAGES; ) {
    seen.add(url.href);
    const { results, next } = await fetchPage(new URL(url), options);
    pages.push(results);
    if (typeof next !== "string" || next === "") return pages.flat();
    if (!URL.canParse(next, url.href)) break;
    // Behind a proxy the service gives its links the wrong scheme, so only the path is followed.
    const { pathname, search } = new URL(next, url);
    url = Object.assign(new URL(first), { pathname, search });
  }
  throw new ChirpwaveError("NETWORK_FAILED", {
    problem: `The pages of ${printable(first.href)} do not come to an end.`,
    remedy: "Try again later, or download the files by hand.",
  });
}

async function copyIn(source: Source | undefined): Promise<Copy | undefined> {
  const read = (from: Source) =>
    withInput(from, {}, async (input) => parsed(await collect(input.stream())));
  const { version, time, rows } = (source && (await read(source).catch(() => undefined))) || {};
  const isCopy = version === COPY_VERSION && typeof time === "number" && Array.isArray(rows);
  return isCopy ? { version, time, rows: rows.filter(isRecord) } : undefined;
}

export function apiRoot(options: DownloadOptions): string {
  const base = baseUrlOf(options, "CHIRPWAVE_GWOSC_URL", "https://gwosc.org");
  return `${base.replace(/\/api\/v2$/, "")}/api/v2`;
}

/**
 * Where to fetch a file that a row links to, unless that is not on the web. The service gives
 * these links the wrong scheme too, which a page on https may not follow.
 */
export function mendedLink(link: URL, options: DownloadOptions): string | undefined {
  if (link.protocol !== "http:") return link.protocol === "https:" ? link.href : undefined;
  const root = new URL(apiRoot(options));
  const isOfService =
    GWOSC_HOSTS.test(link.hostname) ||
    (root.protocol === "https:" && link.hostname === root.hostname);
  return isOfService ? root.origin + link.pathname + link.search : link.href;
}

export type Query = Readonly<Record<string, string | number>>;

function urlOf(route: string, query: Query, options: DownloadOptions): URL {
  const url = new URL(apiRoot(options) + route);
  for (const [key, value] of Object.entries(query)) url.searchParams.set(key, String(value));
  return url;
}

/** The rows of a route if the cache has them, however old they are. */
export async function cachedRows(
  route: string,
  query: Query,
  options: DownloadOptions,
): Promise<readonly Row[] | undefined> {
  return (await copyIn(await cacheOf(options).find(urlOf(route, query, options).href)))?.rows;
}

export const isNetworkFailure = (error: unknown): error is ChirpwaveError =>
  error instanceof ChirpwaveError && error.code === "NETWORK_FAILED";

/** Options that give up sooner, for a request that is not essential. */
export const impatient = <T extends DownloadOptions>(options: T): T => ({
  ...options,
  attempts: Math.min(2, options.attempts ?? 2),
});

/** Every row of a route. */
export async function listRows(
  route: string,
  query: Query,
  options: DownloadOptions,
): Promise<readonly Row[]> {
  const url = urlOf(route, query, options);
  const cache = cacheOf(options);
  const copy = await copyIn(await cache.find(url.href));
  // An empty list may have been a fault of the server, so it is always fetched again.
  if (copy && copy.rows.length > 0 && Math.abs(Date.now() - copy.time) < FRESH_FOR)
    return copy.rows;
  options.onProgress?.({ stage: "asking GWOSC", fraction: 0 });
  let rows: Row[];
  try {
    rows = await fetchRows(url, copy ? impatient(options) : options);
  } catch (error) {
    if (copy && isNetworkFailure(error)) return copy.rows;
    throw error;
  }
  if (rows.length === 0 && copy) return copy.rows;
  const fresh: Copy = { version: COPY_VERSION, time: Date.now(), rows };
  const bytes = new TextEncoder().encode(JSON.stringify(fresh));
  // The answer is good whether or not it can be kept.
  await cache.admit(url.href, [bytes], async () => undefined).catch(() => undefined);
  return rows;
}
