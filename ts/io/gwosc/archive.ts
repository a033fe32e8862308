/** GWOSC's files of one detector at one rate: those of an event's version, and those of the runs. */

import { invalid } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import type { Span, Warning } from "../../types.js";
import {
  DOWNLOAD_OPTIONS,
  type DownloadOptions,
  findDownloaded,
  type Remote,
  readDownloaded,
} from "../cache.js";
import { invalidFile } from "../faults.js";
import type { Source } from "../source.js";
import { joinParts, type Part, readPart, type Strain } from "../strain/read.js";
import {
  apiRoot,
  cachedRows,
  impatient,
  isNetworkFailure,
  listRows,
  mendedLink,
  type Query,
  type Row,
} from "./api.js";
import { type GwoscEvent, routeOf } from "./events.js";

export interface GwoscOptions extends DownloadOptions {
  /** 4096, the default, or 16384. */
  readonly samplingFrequency?: 4096 | 16384 | undefined;
}

export const GWOSC_OPTIONS = [...DOWNLOAD_OPTIONS, "samplingFrequency"] as const;

export interface FetchedStrain {
  readonly strain: Strain;
  readonly warnings: readonly Warning[];
}

export interface RemoteFile extends Span, Remote {}

/** The two usual lengths of a file, in seconds. */
export const SHORT_FILE = 32;
export const LONG_FILE = 4096;

export const durationOf = ({ start, end }: Span): number => end - start;

export class Archive {
  readonly detector: string;
  readonly kilohertz: number;
  readonly #options: GwoscOptions;

  constructor(detector: string, options: GwoscOptions) {
    if (typeof detector !== "string" || !/^[A-Z]\d$/.test(detector)) {
      throw invalid("detector", detector, "a code such as H1, L1 or V1");
    }
    const { samplingFrequency: rate = 4096 } = options;
    if (rate !== 4096 && rate !== 16384) throw invalid("samplingFrequency", rate, "4096 or 16384");
    this.detector = detector;
    this.kilohertz = rate / 1024;
    this.#options = options;
  }

  #query(more: Query): Query {
    return { detector: this.detector, "sample-rate": this.kilohertz, ...more };
  }

  #filesOf(rows: readonly Row[]): RemoteFile[] {
    const root = apiRoot(this.#options);
    return rows.flatMap((row) => {
      const link = row.hdf5_url ?? row.download_url;
      const isWanted =
        (row.detector ?? this.detector) === this.detector &&
        Number(row.sample_rate_kHz ?? this.kilohertz) === this.kilohertz &&
        /^(hdf|h5)/i.test(String(row.file_format ?? "hdf"));
      if (!isWanted || typeof link !== "string" || !URL.canParse(link, root)) return [];
      const listed = new URL(link, root);
      const start = Number(row.gps_start);
      const url = mendedLink(listed, this.#options);
      const end = start + Number(row.duration ?? LONG_FILE);
      return url && end > start ? [{ url, alias: listed.href, start, end }] : [];
    });
  }

  /** The version's own files, of every duration. */
  async ofEvent(event: GwoscEvent): Promise<RemoteFile[]> {
    const route = `${routeOf(event)}/strain-files`;
    const query = { "file-format": "hdf" };
    const stored = await this.#listsByDuration(event);
    const options = stored ? impatient(this.#options) : this.#options;
    try {
      return this.#filesOf(await listRows(route, this.#query(query), options));
    } catch (error) {
      if (stored && isNetworkFailure(error)) return this.#filesOf(stored);
      throw error;
    }
  }

  /** A cache that version 0.1.0 filled has a list for each of the usual durations. */
  async #listsByDuration({ id }: GwoscEvent): Promise<Row[] | undefined> {
    const route = `/event-versions/${encodeURIComponent(id)}/strain-files`;
    const lists = await Promise.all(
      [SHORT_FILE, LONG_FILE].map((duration) =>
        cachedRows(route, this.#query({ duration, "file-format": "hdf" }), this.#options),
      ),
    );
    return lists.some(Boolean) ? lists.flatMap((rows) => rows ?? []) : undefined;
  }

  #runQuery({ start, end }: Span): Query {
    return this.#query({ start: Math.floor(start), stop: Math.ceil(end) });
  }

  /** The list gives no durations: a file lasts 4096 s, or until the next one starts. */
  async ofRuns(span: Span): Promise<RemoteFile[]> {
    const rows = await listRows("/strain-files", this.#runQuery(span), this.#options);
    const files = this.#filesOf(rows).sort((a, b) => a.start - b.start);
    return files.map((file, index) => ({
      ...file,
      end: Math.min(file.end, files[index + 1]?.start ?? Infinity),
    }));
  }

  async hasListOfRuns(span: Span): Promise<boolean> {
    return (await cachedRows("/strain-files", this.#runQuery(span), this.#options)) !== undefined;
  }

  async hasDownloaded(files: readonly RemoteFile[]): Promise<boolean> {
    const paths = await Promise.all(files.map((file) => findDownloaded(file, this.#options)));
    return paths.every(Boolean);
  }

  async read(files: readonly RemoteFile[], span: Partial<Span>): Promise<Strain> {
    const parts = [] as Part[];
    const { signal } = this.#options;
    for (const file of files) {
      const { start } = file;
      const read = async (source: Source, label: string): Promise<Part> => {
        const part = await readPart(source, { ...span, signal }, label);
        const { startTime, deltaT } = part.whole;
        const isOwn = (part.name || this.detector) === this.detector;
        if (isOwn && Math.abs(startTime - start) <= 2 && deltaT * this.kilohertz * 1024 === 1)
          return part;
        const problem = `${label} is not ${this.detector} at ${this.kilohertz} kHz from GPS ${start}, as it is listed.`;
        throw invalidFile(problem, "Download the right file by hand.");
      };
      parts.push(await readDownloaded(file, this.#options, read));
    }
    return joinParts(parts, { ...span, name: this.detector });
  }

  missing(
    what: string,
    remedy = "Choose a time at which the detector was observing and whose data is public.",
  ): ChirpwaveError {
    const problem = `GWOSC has no ${this.kilohertz} kHz strain of ${this.detector} ${what}.`;
    return new ChirpwaveError("OUT_OF_RANGE", { problem, remedy });
  }
}

/** The files that cover the span from its start, and how far they get. */
export function covering(
  files: readonly RemoteFile[],
  span: Span,
): { files: RemoteFile[]; end: number } {
  const chosen: RemoteFile[] = [];
  let end = span.start;
  for (const file of files.toSorted((a, b) => a.start - b.start)) {
    if (end >= span.end || file.start > end || file.end <= end) continue;
    chosen.push(file);
    end = file.end;
  }
  return { files: chosen, end };
}

/** The files of each duration, the shortest first. A version has the same data in each. */
export function byDuration(files: readonly RemoteFile[]): RemoteFile[][] {
  const durations = [...new Set(files.map(durationOf))].sort((a, b) => a - b);
  return durations.map((duration) => files.filter((file) => durationOf(file) === duration));
}

export const fallbackWarning = (message: string): Warning => ({ code: "STRAIN_FALLBACK", message });
