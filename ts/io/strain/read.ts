/** Reads strain from one source or several, whatever the format. */

import { finite, invalid, items, positive, text, withinLimit } from "../../arguments.js";
import { ChirpwaveError } from "../../errors.js";
import { endOf, samplesOf, samplesWithin, stepsBetween, type TimeGrid } from "../../grid.js";
import type { Span, TaskOptions } from "../../types.js";
import { ambiguousFile, invalidFile, listed, quoted } from "../faults.js";
import { withHdf5 } from "../hdf5.js";
import { MOST_SAMPLES } from "../limits.js";
import { type Input, type Source, withInput } from "../source.js";
import type { Channel, FlaggedSpan, StrainFile } from "./channel.js";
import { frameStrain } from "./frames.js";
import { hdf5Strain } from "./hdf5.js";
import { joined } from "./join.js";
import { numpyStrain } from "./numpy.js";
import { mergedSpans } from "./quality.js";
import { textStrain } from "./text.js";

export interface StrainFileOptions extends TaskOptions {
  /** The channel, dataset or column. A file's only strain channel needs none. */
  readonly channel?: string | undefined;
  /** The detector. It names the data, and chooses among the channels of several detectors. */
  readonly name?: string | undefined;
  /** The GPS times of the stretch to read. No more than that is held in memory. */
  readonly start?: number | undefined;
  readonly end?: number | undefined;
  /** The GPS time of the file's first sample, in place of what the file says. */
  readonly startTime?: number | undefined;
  /** In Hz, for a file that has no times. */
  readonly samplingFrequency?: number | undefined;
}

export const STRAIN_OPTIONS = [
  "channel",
  "name",
  "start",
  "end",
  "startTime",
  "samplingFrequency",
  "signal",
  "onProgress",
] as const;

export interface Strain {
  readonly td: Float64Array;
  readonly startTime: number;
  readonly deltaT: number;
  readonly name: string;
  readonly flagged: readonly FlaggedSpan[];
}

/** What one file has of the stretch that is wanted, which may be nothing. */
export interface Part extends Strain {
  readonly label: string;
  /** All that the file covers. */
  readonly whole: TimeGrid;
}

export async function withStrainFile<T>(
  input: Input,
  use: (file: StrainFile) => Promise<T>,
): Promise<T> {
  if (input.container === "hdf5")
    return withHdf5(input, (file) => use(hdf5Strain(file, input.label)));
  const readers = { gwf: frameStrain, npz: numpyStrain, npy: numpyStrain, text: textStrain };
  return use(await readers[input.container](input));
}

export const isStrainName = ({ channel }: Channel): boolean =>
  /strain|:h_|hrec|hoft/i.test(channel) && !/mask|flag|state/i.test(channel);

function chosenChannel(
  channels: readonly Channel[],
  { channel, name }: StrainFileOptions,
  label: string,
): Channel {
  if (channels.length === 0) {
    throw invalidFile(`${label} holds no time series.`, "Give a file of strain.");
  }
  const narrowed = (
    among: readonly Channel[],
    test: (one: Channel) => boolean,
  ): readonly Channel[] => (among.some(test) ? among.filter(test) : among);
  let matches = channels;
  if (channel !== undefined) {
    const isLike = (one: Channel): boolean =>
      [one.channel, one.channel.split("/").at(-1), one.detector].some(
        (alias) => alias?.toLowerCase() === channel.replace(/^\//, "").toLowerCase(),
      );
    matches = narrowed(channels.filter(isLike), (one) => one.channel === channel);
  }
  matches = narrowed(
    narrowed(matches, (one) => one.detector === name),
    isStrainName,
  );
  if (matches.length === 1) return matches[0] as Channel;
  const choices = listed(
    (matches.length > 0 ? matches : channels).map((one) => quoted(one.channel)),
  );
  const remedy = `Set channel to one of ${choices}.`;
  if (matches.length > 0) throw ambiguousFile(`${label} has ${matches.length} channels.`, remedy);
  const problem = `${label} has no channel ${quoted(channel ?? "")}.`;
  throw new ChirpwaveError("INVALID_ARGUMENT", { problem, remedy, value: channel });
}

/**
 * The times in a name like H-H1_LOSC_4_V2-1126259446-32.txt, whose start may have a fraction. They
 * count if they make the rate the file's own, which is `step`, or else a power of two.
 */
export function timesInName(
  fileName: string,
  length: number,
  step: number | undefined,
): Partial<TimeGrid> {
  const [, start, duration] =
    /-(\d{9,10}(?:\.\d+)?)-(\d+(?:\.\d+)?)(\.[a-z][a-z\d]*)+$/i.exec(fileName) ?? [];
  const deltaT = Number(duration) / length;
  const fits = Number.isInteger(Math.log2(deltaT)) || Math.abs(deltaT / (step ?? NaN) - 1) < 1e-9;
  return fits ? { startTime: Number(start), deltaT } : {};
}

function gridOf(
  channel: Channel,
  options: StrainFileOptions,
  { label, fileName }: Input,
): TimeGrid {
  const { length } = channel;
  if (length === 0) throw invalidFile(`${label} has no samples.`, "Give a file of strain.");
  const given = options.samplingFrequency === undefined ? undefined : 1 / options.samplingFrequency;
  const named = timesInName(fileName, length, channel.deltaT ?? given);
  const deltaT = channel.deltaT ?? given ?? named.deltaT;
  if (deltaT === undefined) {
    throw ambiguousFile(
      `${label} has ${length} samples but no times.`,
      "Give samplingFrequency and startTime, add a column of times, or end its name with -GPS-DURATION.",
    );
  }
  if (given !== undefined && !(Math.abs(given / deltaT - 1) < 1e-9)) {
    throw invalid(
      "samplingFrequency",
      options.samplingFrequency,
      `that of ${label}, ${1 / deltaT} Hz`,
    );
  }
  const startTime = options.startTime ?? channel.startTime ?? named.startTime ?? 0;
  if (deltaT > 0 && Number.isFinite(startTime + length * deltaT))
    return { startTime, deltaT, length };
  const problem = `${label} starts at ${startTime} with a step of ${deltaT} s.`;
  throw invalidFile(problem, "Save it with a finite start and a positive step.");
}

/** Reads as much as the file has from `start` to `end`, and a sample more on either side. */
export function readPart(
  source: Source,
  options: StrainFileOptions,
  label?: string,
): Promise<Part> {
  const read = (input: Input): Promise<Part> =>
    withStrainFile(input, async ({ channels }) => {
      const channel = chosenChannel(channels, options, input.label);
      const whole = gridOf(channel, options, input);
      const { deltaT, length } = whole;
      const indexOf = (time: number, margin: number): number =>
        Math.min(length, Math.max(0, Math.floor((time - whole.startTime) / deltaT) + margin));
      const first = indexOf(options.start ?? -Infinity, -1);
      const count = Math.max(0, indexOf(options.end ?? Infinity, 2) - first);
      withinLimit(`The length of ${input.label}`, count, MOST_SAMPLES, "Give a start and an end.");
      const td = count > 0 ? await channel.read(first, count) : new Float64Array();
      const shift = whole.startTime - (channel.startTime ?? whole.startTime);
      const flagged = (channel.flagged ?? []).map((span) => ({
        ...span,
        start: span.start + shift,
        end: span.end + shift,
      }));
      const startTime = whole.startTime + first * deltaT;
      // GWOSC writes NaN where its mask says that there is no data, but a copy may have zeros.
      for (const span of flagged.filter(({ flag }) => flag === "DATA")) {
        const absent = samplesOf({ startTime, deltaT, length: count }, span);
        td.fill(NaN, Math.max(0, absent.first), Math.max(0, absent.first + absent.count));
      }
      return { td, startTime, deltaT, name: channel.detector, flagged, label: input.label, whole };
    });
  return withInput(source, options, read, label);
}

/** Joins the parts of one detector, which between them must reach from `start` to `end`. */
export async function joinParts(
  parts: readonly Part[],
  { start, end, name }: StrainFileOptions,
): Promise<Strain> {
  const detectors = [...new Set(parts.map((part) => part.name).filter(Boolean))];
  if (detectors.length > 1) {
    const problem = `The files are of different detectors: ${listed(detectors.map(quoted))}.`;
    throw invalidFile(problem, "Read each detector's files by themselves.");
  }
  const series = joined(
    parts.map(({ td, startTime, whole, label }) => ({
      ...whole,
      label,
      read: async (first: number, count: number) => {
        const from = first - Math.round(stepsBetween(whole.startTime, startTime, whole.deltaT));
        return count === td.length ? td : td.slice(from, from + count);
      },
    })),
  );
  const span: Span = { start: start ?? series.startTime, end: end ?? endOf(series) };
  const subject = parts.length === 1 ? (parts[0] as Part).label : "The data of these files";
  const isWhole = start === undefined && end === undefined;
  const { first, count } = isWhole
    ? { first: 0, count: series.length }
    : samplesWithin(series, span, subject);
  return {
    td: await series.read(first, count),
    startTime: series.startTime + first * series.deltaT,
    deltaT: series.deltaT,
    name: name ?? detectors[0] ?? "",
    flagged: mergedSpans(parts.flatMap((part) => part.flagged)),
  };
}

export async function readStrain(
  sources: Source | readonly Source[],
  options: StrainFileOptions,
): Promise<Strain> {
  const list = items<Source>("sources", Array.isArray(sources) ? sources : [sources], "files");
  if (list.length === 0) throw invalid("The number of sources", 0, "at least one file");
  const checks = {
    channel: text,
    name: text,
    start: finite,
    end: finite,
    startTime: finite,
    samplingFrequency: positive,
  };
  for (const [key, check] of Object.entries(checks)) {
    const value = options[key as keyof typeof checks];
    if (value !== undefined) check(key, value);
  }
  if (list.length > 1 && options.startTime !== undefined) {
    throw invalid("startTime", options.startTime, "it only for a single file");
  }
  const parts: Part[] = [];
  let held = 0;
  for (const source of list) {
    const part = await readPart(source, options);
    held += part.td.length;
    withinLimit("The number of samples", held, MOST_SAMPLES, "Give a start and an end.");
    parts.push(part);
  }
  return joinParts(parts, options);
}
