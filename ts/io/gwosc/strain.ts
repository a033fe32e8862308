/** Strain from GWOSC: finds the smallest files that cover a span, and reads them through the cache. */

import { finite, invalid, withinLimit } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import { shownSpan } from "../../grid.js";
import type { Span } from "../../types.js";
import { DOWNLOAD_OPTIONS, type DownloadOptions, readDownloaded } from "../cache.js";
import { invalidFile, printable } from "../faults.js";
import { MOST_SAMPLES } from "../limits.js";
import type { Source } from "../source.js";
import { joinParts, type Part, readPart, type Strain } from "../strain/read.js";
import { apiRoot, listRows, type Row } from "./api.js";
import { eventsOf, findEvent, type GwoscEvent } from "./events.js";

export interface GwoscOptions extends DownloadOptions {
  /** 4096, the default, or 16384. */
  readonly samplingFrequency?: 4096 | 16384 | undefined;
}

export const GWOSC_OPTIONS = [...DOWNLOAD_OPTIONS, "samplingFrequency"] as const;

interface RemoteFile extends Span {
  readonly url: string;
}

const [SHORT, LONG] = [32, 4096];
/** What is read around an event that has no short file: enough before it to estimate the noise. */
const [BEFORE_EVENT, AFTER_EVENT] = [120, 8];

/** One detector's files at one rate. */
class Archive {
  readonly #detector: string;
  readonly #kilohertz: number;
  readonly #options: GwoscOptions;

  constructor(detector: string, options: GwoscOptions) {
    if (typeof detector !== "string" || !/^[A-Z]\d$/.test(detector)) {
      throw invalid("detector", detector, "a code such as H1, L1 or V1");
    }
    const { samplingFrequency: rate = 4096 } = options;
    if (rate !== 4096 && rate !== 16384) throw invalid("samplingFrequency", rate, "4096 or 16384");
    this.#detector = detector;
    this.#kilohertz = rate / 1024;
    this.#options = options;
  }

  async #list(
    route: string,
    query: Readonly<Record<string, string | number>>,
  ): Promise<RemoteFile[]> {
    const own = { detector: this.#detector, "sample-rate": this.#kilohertz };
    const root = apiRoot(this.#options);
    const fileOf = (row: Row): RemoteFile[] => {
      const link = row.hdf5_url ?? row.download_url;
      const start = Number(row.gps_start);
      const isWanted =
        (row.detector ?? own.detector) === own.detector &&
        Number(row.sample_rate_kHz ?? this.#kilohertz) === this.#kilohertz &&
        /^(hdf|h5)/i.test(String(row.file_format ?? "hdf"));
      if (!isWanted || typeof link !== "string" || !URL.canParse(link, root)) return [];
      const { href, protocol } = new URL(link, root);
      const file = { url: href, start, end: start + Number(row.duration ?? LONG) };
      return /^https?:$/.test(protocol) && file.end > start ? [file] : [];
    };
    return (await listRows(route, { ...own, ...query }, this.#options)).flatMap(fileOf);
  }

  async ofEvent({ id }: GwoscEvent, duration: number): Promise<RemoteFile[]> {
    const route = `/event-versions/${encodeURIComponent(id)}/strain-files`;
    const files = await this.#list(route, { duration, "file-format": "hdf" });
    return files.filter(({ start, end }) => end - start === duration);
  }

  /** The list gives no durations: a file lasts 4096 s, or until the next one starts. */
  async ofRuns(span: Span): Promise<RemoteFile[]> {
    const query = { start: Math.floor(span.start), stop: Math.ceil(span.end) };
    const files = (await this.#list("/strain-files", query)).sort((a, b) => a.start - b.start);
    return files.map((file, index) => ({
      ...file,
      end: Math.min(file.end, files[index + 1]?.start ?? Infinity),
    }));
  }

  async read(files: readonly RemoteFile[], span: Partial<Span>): Promise<Strain> {
    const [parts, { signal }] = [[] as Part[], this.#options];
    for (const { url, start } of files) {
      const read = async (source: Source): Promise<Part> => {
        const part = await readPart(source, { ...span, signal });
        const { startTime, deltaT } = part.whole;
        const isOwn = (part.name || this.#detector) === this.#detector;
        if (isOwn && Math.abs(startTime - start) <= 2 && deltaT * this.#kilohertz * 1024 === 1) {
          return { ...part, label: printable(url) };
        }
        const problem = `${printable(url)} is not ${this.#detector} at ${this.#kilohertz} kHz from GPS ${start}, as it is listed.`;
        throw invalidFile(problem, "Download the right file by hand.");
      };
      parts.push(await readDownloaded(url, this.#options, read));
    }
    return joinParts(parts, { ...span, name: this.#detector });
  }

  missing(what: string): ChirpwaveError {
    return new ChirpwaveError("OUT_OF_RANGE", {
      problem: `GWOSC has no ${this.#kilohertz} kHz strain of ${this.#detector} ${what}.`,
      remedy: "Choose a time at which the detector was observing and whose data is public.",
    });
  }
}

/** The files that cover the span from its start, and how far they get. */
function covering(files: readonly RemoteFile[], span: Span): { files: RemoteFile[]; end: number } {
  const chosen: RemoteFile[] = [];
  let end = span.start;
  for (const file of files.toSorted((a, b) => a.start - b.start)) {
    if (end >= span.end || file.start > end || file.end <= end) continue;
    chosen.push(file);
    end = file.end;
  }
  return { files: chosen, end };
}

export async function fetchStrain(
  detector: string,
  start: number,
  end: number,
  options: GwoscOptions,
): Promise<Strain> {
  const archive = new Archive(detector, options);
  const span = { start: finite("gpsStart", start), end: finite("gpsEnd", end) };
  if (end <= start) throw invalid("gpsEnd", end, `a time after gpsStart, ${start}`);
  const samples = Math.ceil((end - start) * (options.samplingFrequency ?? 4096));
  withinLimit("The number of samples", samples, MOST_SAMPLES, "Fetch a shorter span.");
  const ofRuns = covering(await archive.ofRuns(span), span);
  if (ofRuns.end >= end) return archive.read(ofRuns.files, span);
  // Data around an event is published before the run's, and is all there is for some.
  const query = {
    "min-gps-time": Math.floor(end) - LONG / 2,
    "max-gps-time": Math.ceil(start) + LONG / 2,
  };
  const events = eventsOf(await listRows("/event-versions", query, options));
  for (const event of events.filter(
    ({ gps }) => Math.max(gps - start, end - gps) <= LONG / 2 + 1,
  )) {
    for (const duration of [SHORT, LONG]) {
      const ofEvent = covering(await archive.ofEvent(event, duration), span);
      if (ofEvent.end >= end) return archive.read(ofEvent.files, span);
    }
  }
  throw archive.missing(`from ${shownSpan({ start: ofRuns.end, end })}`);
}

/** The event's 32 s file, or else what there is from 120 s before the event to 8 s after it. */
export async function fetchEventStrain(
  named: string | GwoscEvent,
  detector: string,
  { samplingFrequency, ...options }: GwoscOptions,
): Promise<Strain> {
  const archive = new Archive(detector, { ...options, samplingFrequency });
  const event =
    typeof named === "object" && named !== null ? named : await findEvent(named, options);
  const second = Math.floor(finite("The event's gps", event.gps));
  const holdsEvent = ({ start, end }: Span): boolean => start <= event.gps && event.gps < end;
  const short = (await archive.ofEvent(event, SHORT)).find(holdsEvent);
  if (short) return archive.read([short], {});
  const wanted = { start: second - BEFORE_EVENT, end: second + AFTER_EVENT };
  let files = await archive.ofEvent(event, LONG);
  if (!files.some(holdsEvent)) files = await archive.ofRuns(wanted);
  const central = files.find(holdsEvent);
  if (!central) throw archive.missing(`for ${printable(event.name, 40)}`);
  const isJoinable = covering(files, wanted).end > event.gps;
  const start = isJoinable ? wanted.start : Math.max(wanted.start, central.start);
  const found = covering(files, { ...wanted, start });
  return archive.read(found.files, { start, end: Math.min(found.end, wanted.end) });
}
