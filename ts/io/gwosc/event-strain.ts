/**
 * The strain of an event's version. Versions differ in calibration and in the glitches that were
 * removed, so its own files come first, and strain from any others comes with a warning.
 */

import { finite } from "../../arguments.js";
import type { Span, Warning } from "../../types.js";
import type { DownloadOptions } from "../cache.js";
import { printable } from "../faults.js";
import type { Strain } from "../strain/read.js";
import { impatient, isNetworkFailure } from "./api.js";
import {
  Archive,
  byDuration,
  covering,
  durationOf,
  type FetchedStrain,
  fallbackWarning,
  type GwoscOptions,
  LONG_FILE,
  type RemoteFile,
  SHORT_FILE,
} from "./archive.js";
import { findEvent, type GwoscEvent, namesVersion, otherVersions } from "./events.js";

/** The seconds before the event that are read of a long file: enough to estimate the noise. */
const BEFORE_EVENT = 120;
/** The seconds after the event that are read of a long file. */
const AFTER_EVENT = 8;
/** A long segment ends this many seconds after the event. */
const SEGMENT_AFTER = 2;
/** The seconds after the event that are read for a long segment. */
const READ_AFTER_SEGMENT = 4;
/** Strain is stored as doubles, which hardly compress. */
const BYTES_PER_SAMPLE = 8;

export interface EventRequest {
  readonly event: GwoscEvent;
  /** Whether this very version was asked for. Then no other version's files stand in for it. */
  readonly isExact: boolean;
  /** The seconds of the segment that will be analysed, if that is known. */
  readonly duration?: number | undefined;
}

/** Files that hold the event, and what to read of them. */
interface Choice {
  readonly files: readonly RemoteFile[];
  readonly span: Partial<Span>;
  /** Whether they hold all of the segment. */
  readonly isEnough: boolean;
}

interface Candidate extends Choice {
  /** The version whose files these are. The run's have none. */
  readonly version?: GwoscEvent;
}

const shownId = ({ id }: GwoscEvent): string => printable(String(id), 40);

export function hasGapAt({ td, startTime, deltaT }: Strain, gps: number): boolean {
  return Number.isNaN(td[Math.floor((gps - startTime) / deltaT)]);
}

/** One detector's strain for one request. */
export class EventStrain {
  readonly #archive: Archive;
  readonly #request: EventRequest;
  readonly #options: DownloadOptions;
  /** What is read, and the part of it that cannot be done without. */
  readonly #wanted: Span;
  readonly #needed: Span;
  /** What is wrong with the version's own files, once they have been passed over. */
  #shortfall: string;

  constructor(archive: Archive, request: EventRequest, options: DownloadOptions) {
    const { event, duration = 0 } = request;
    const gps = finite("The event's gps", event.gps);
    const second = Math.floor(gps);
    const isLong = duration > SHORT_FILE;
    this.#archive = archive;
    this.#request = request;
    this.#options = options;
    this.#wanted = isLong
      ? { start: second - Math.ceil(duration) - SHORT_FILE, end: second + READ_AFTER_SEGMENT }
      : { start: second - BEFORE_EVENT, end: second + AFTER_EVENT };
    this.#needed = isLong
      ? { start: gps + SEGMENT_AFTER - duration, end: gps + SEGMENT_AFTER }
      : { start: gps, end: gps };
    this.#shortfall = `has no file of ${archive.detector}`;
  }

  /** What adjoining files have of the wanted span, about the event. */
  #stretchOf(files: readonly RemoteFile[]): Choice | undefined {
    const { gps } = this.#request.event;
    const wanted = this.#wanted;
    const starts = files.map(({ start }) => Math.max(start, wanted.start)).sort((a, b) => a - b);
    const choices = starts.flatMap((start) => {
      const found = covering(files, { start, end: wanted.end });
      const span = { start, end: Math.min(found.end, wanted.end) };
      const isEnough = span.start <= this.#needed.start && span.end >= this.#needed.end;
      return start <= gps && gps < found.end ? [{ files: found.files, span, isEnough }] : [];
    });
    // Where the wanted span cannot be had anyway, the fewest files that are enough will do.
    const [longest] = choices;
    if (longest?.span.start === wanted.start) return longest;
    return choices.findLast(({ isEnough }) => isEnough) ?? longest;
  }

  /** The version's shortest files that are enough, or else its longest. */
  async #ofVersion(version: GwoscEvent): Promise<Candidate | undefined> {
    const choices = byDuration(await this.#archive.ofEvent(version)).flatMap(
      (files) => this.#stretchOf(files) ?? [],
    );
    const choice = choices.find(({ isEnough }) => isEnough) ?? choices.at(-1);
    if (!choice) return undefined;
    const [file, ...more] = choice.files;
    const isShort = file && more.length === 0 && durationOf(file) <= SHORT_FILE;
    return { ...choice, version, span: isShort ? {} : choice.span };
  }

  async #ofOwnVersion(): Promise<Candidate | undefined> {
    try {
      return await this.#ofVersion(this.#request.event);
    } catch (error) {
      // Version 0.1.0 went straight to the run for a long segment, so its cache has only that.
      const isOffline = isNetworkFailure(error) && error.value === undefined;
      if (!isOffline || !(await this.#archive.hasListOfRuns(this.#wanted))) throw error;
      this.#shortfall = `has no list of ${this.#archive.detector}'s files in the cache, and GWOSC cannot be reached`;
      return undefined;
    }
  }

  async *#ofOtherVersions(options: DownloadOptions): AsyncGenerator<Candidate> {
    for (const version of await otherVersions(this.#request.event, options)) {
      const candidate = await this.#ofVersion(version);
      if (candidate) yield candidate;
    }
  }

  /** In the order of preference. Each is looked for only once those before it have proved blank. */
  async *#candidates(): AsyncGenerator<Candidate> {
    const { detector } = this.#archive;
    const ofVersion = await this.#ofOwnVersion();
    if (ofVersion?.isEnough) yield ofVersion;
    if (ofVersion) {
      this.#shortfall = ofVersion.isEnough
        ? `has a gap in ${detector} at the event`
        : `has no file of ${detector} long enough for a segment of ${this.#request.duration} s`;
    }
    const ofRun = this.#stretchOf(await this.#archive.ofRuns(this.#wanted));
    if (ofRun?.isEnough) yield ofRun;
    if (ofVersion && !ofVersion.isEnough) yield ofVersion;
    if (ofRun && !ofRun.isEnough) yield ofRun;
    if (!this.#request.isExact && !ofVersion) yield* this.#ofOtherVersions(this.#options);
  }

  /**
   * The latest of the other versions that has such files. It serves only as advice, so a network
   * failure is ignored.
   */
  async #versionWith(test: (candidate: Candidate) => boolean): Promise<GwoscEvent | undefined> {
    try {
      for await (const candidate of this.#ofOtherVersions(impatient(this.#options)))
        if (test(candidate)) return candidate.version;
    } catch (error) {
      if (!isNetworkFailure(error)) throw error;
    }
    return undefined;
  }

  /**
   * Reads the files. Before a long download, it reports whether another version has a short file
   * that would do.
   */
  async #read({ files, span }: Choice, warnings: Warning[]): Promise<Strain> {
    const archive = this.#archive;
    const { event, duration = 0 } = this.#request;
    const isShort = (choice: Pick<Choice, "files">): boolean =>
      choice.files.every((file) => durationOf(file) <= SHORT_FILE);
    const isAvoidable =
      duration <= SHORT_FILE && !isShort({ files }) && !(await archive.hasDownloaded(files));
    const lighter = isAvoidable ? await this.#versionWith(isShort) : undefined;
    if (!lighter) return archive.read(files, span);
    const seconds = Math.min(LONG_FILE, Math.max(...files.map(durationOf)));
    const megabytes = Math.round((seconds * archive.kilohertz * 1024 * BYTES_PER_SAMPLE) / 1e6);
    const advice = `${shownId(lighter)} has files of ${SHORT_FILE} s`;
    const message = `${shownId(event)} takes a file of ${seconds} s, about ${megabytes} MB, for each detector. ${advice}.`;
    warnings.push({ code: "LARGE_DOWNLOAD", message });
    const stage = `${advice}; downloading ${seconds} s of ${archive.detector}`;
    return archive.read(
      files.map((file) => ({ ...file, stage })),
      span,
    );
  }

  /** The strain is NaN at the event only if that of every candidate is. */
  async fetch(): Promise<FetchedStrain | undefined> {
    const { event } = this.#request;
    let blank: FetchedStrain | undefined;
    for await (const candidate of this.#candidates()) {
      const { version } = candidate;
      const warnings: Warning[] = [];
      if (version !== event) {
        const source = version ? shownId(version) : "the observing run";
        const message = `${shownId(event)} ${this.#shortfall}, so the strain is that of ${source}, whose calibration and glitches may differ.`;
        warnings.push(fallbackWarning(message));
      }
      const strain = await this.#read(candidate, warnings);
      if (!hasGapAt(strain, event.gps)) return { strain, warnings };
      blank ??= { strain, warnings };
      // The versions of one event share their gaps.
      if (version && version !== event) break;
    }
    return blank;
  }

  /** The name of another version to ask for, if this one gave no strain. */
  async alternative(): Promise<string | undefined> {
    const other = this.#request.isExact ? await this.#versionWith(() => true) : undefined;
    return other && shownId(other);
  }
}

export async function requestFor(
  named: string | GwoscEvent,
  options: DownloadOptions,
): Promise<EventRequest> {
  if (typeof named === "object" && named !== null) return { event: named, isExact: true };
  return { event: await findEvent(named, options), isExact: namesVersion(named) };
}

/** The event's 32 s file, or else what there is from 120 s before the event to 8 s after it. */
export async function fetchEventStrain(
  named: string | GwoscEvent,
  detector: string,
  { samplingFrequency, ...options }: GwoscOptions,
): Promise<FetchedStrain> {
  const archive = new Archive(detector, { ...options, samplingFrequency });
  const request = await requestFor(named, options);
  const finder = new EventStrain(archive, request, options);
  const fetched = await finder.fetch();
  if (fetched) return fetched;
  const other = await finder.alternative();
  throw archive.missing(`for ${shownId(request.event)}`, other && `Name ${other}, which has some.`);
}
