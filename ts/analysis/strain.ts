/** Strain from the files and folders that were named: for each detector, the stretch about one time. */

import { finite, items, knownOptions, mistake, record } from "../arguments.js";
import {
  type ChannelInfo,
  ChirpwaveError,
  Data,
  Detector,
  describeFile,
  type Source,
  type Span,
  type TaskOptions,
  type Warning,
} from "../index.js";
import { wrongKind } from "../io/identify.js";
import { labelOf, withInput } from "../io/source.js";
import { withStrainFile } from "../io/strain/read.js";
import { type Attributed, detectorOf, isDetector } from "./attribution.js";

/** A file of strain. Several of one detector are joined. */
export interface StrainInput extends Attributed {
  /** By default the only strain channel, or one for each detector. */
  readonly channel?: string | undefined;
  /** The GPS time of its first sample. A file whose content has a GPS time keeps its own. */
  readonly startTime?: number | undefined;
}

/** Files that may hold anything. Those with strain at the event are used, and the rest passed over. */
export interface StrainFolder extends Omit<StrainInput, "source"> {
  /** How messages name it. */
  readonly folder: string;
  readonly sources: readonly Source[];
}

/** The span that one file has of one detector's channel. */
export interface Holding extends Span {
  readonly file: StrainInput;
  readonly name: string;
  readonly deltaT: number;
  readonly isInFolder: boolean;
}

/** The channels that a file may be meant for: of each detector, or only of the one given. */
function channelsMeant(
  channels: readonly ChannelInfo[],
  { detector, channel }: StrainInput,
): readonly ChannelInfo[] {
  const chosen = channels.filter((one) =>
    channel === undefined ? one.isStrain : one.channel === channel,
  );
  const ofDetector = chosen.filter((one) => one.detector === detector);
  return ofDetector.length > 0 ? ofDetector : chosen;
}

/** Earlier times count from the data's own start. */
const LEAST_GPS = 1e7;

/** The file, with its `startTime` only if that is to take the place of what it has. */
async function withStartIfNeeded(file: StrainInput, task: TaskOptions): Promise<StrainInput> {
  if (file.startTime === undefined) return file;
  const given = finite("startTime", file.startTime);
  const isOther = (start = 0): boolean => start > LEAST_GPS && Math.abs(start - given) > 1e-6;
  const hasOwn = await withInput(file.source, task, (input) =>
    withStrainFile(input, async ({ channels }) =>
      channels.some(({ startTime }) => isOther(startTime)),
    ),
  );
  return hasOwn ? { ...file, startTime: undefined } : file;
}

async function holdingsOf(
  given: StrainInput,
  isInFolder: boolean,
  task: TaskOptions,
): Promise<Holding[]> {
  const info = await describeFile(given.source, task);
  // The kind of a table without headings is only guessed, so a channel that the user names
  // overrules it.
  const isGuess =
    ["noise", "frequency-domain strain"].includes(info.kind) && given.channel !== undefined;
  if (info.kind !== "strain" && isInFolder && info.kind !== "other") return [];
  if (info.kind !== "strain" && !isGuess) throw wrongKind(labelOf(given.source), info, "strain");
  const file = await withStartIfNeeded(given, task);
  const meant = channelsMeant(info.channels, file);
  const areDetectors =
    new Set(meant.map(({ detector }) => detector).filter(isDetector)).size === meant.length;
  const isClear = meant.length === 1 || (meant.length > 1 && areDetectors && !file.detector);
  if (isClear && meant.every(({ deltaT }) => deltaT !== undefined && deltaT > 0)) {
    return meant.map(({ channel, detector, startTime, deltaT = 0, length }) => {
      const start = file.startTime ?? startTime ?? 0;
      const name = detectorOf(file, detector);
      const channelFile = { ...file, channel: meant.length > 1 ? channel : file.channel };
      return { file: channelFile, name, start, end: start + length * deltaT, deltaT, isInFolder };
    });
  }
  if (isInFolder) return [];
  // Reading the file either resolves a loosely named channel, or throws an error that says what is
  // ambiguous.
  const data = await Data.fromFile(file.source, {
    ...task,
    channel: file.channel,
    name: file.detector,
    startTime: file.startTime,
  });
  const { startTime: start, endTime: end, deltaT } = data;
  return [{ file, name: detectorOf(file, data.name), start, end, deltaT, isInFolder }];
}

/**
 * The strain in a folder. Other files are skipped, and so are other detectors if the folder was
 * given for one.
 */
async function holdingsInFolder(
  folder: StrainFolder,
  task: TaskOptions,
  warnings: Warning[],
): Promise<Holding[]> {
  const known = ["folder", "sources", "detector", "channel", "startTime"] as const;
  const { sources, detector, channel, startTime } = knownOptions(
    "A folder of strain",
    folder,
    known,
  );
  const holdings: Holding[] = [];
  for (const source of items("sources", sources, "an array of files")) {
    const file = { source, detector, channel, startTime };
    try {
      const named = await holdingsOf({ ...file, detector: undefined }, true, task).catch(
        (error: unknown) => {
          if (detector) return holdingsOf(file, true, task);
          throw error;
        },
      );
      holdings.push(...named.filter(({ name }) => name === (detector ?? name)));
    } catch (error) {
      if (!(error instanceof ChirpwaveError) || error.code === "ABORTED") throw error;
      warnings.push({
        code: "FILE_PASSED_OVER",
        message: `A file is passed over: ${error.problem}`,
      });
    }
  }
  if (holdings.length > 0) return holdings;
  const whose = detector ? ` of ${detector}` : "";
  throw mistake(
    `The folder ${folder.folder} holds no strain${whose}.`,
    "Give the files of strain, or their folder.",
  );
}

/** What the inputs hold, without reading their samples where the format allows. */
export async function surveyStrain(
  inputs: readonly (StrainInput | StrainFolder)[],
  task: TaskOptions,
  warnings: Warning[],
): Promise<Holding[]> {
  const holdings: Holding[] = [];
  for (const input of inputs) {
    const found =
      "sources" in record("A strain file", input)
        ? holdingsInFolder(input as StrainFolder, task, warnings)
        : holdingsOf(
            knownOptions("A strain file", input as StrainInput, [
              "source",
              "detector",
              "channel",
              "startTime",
            ]),
            false,
            task,
          );
    holdings.push(...(await found));
  }
  const hasStart = ({ startTime }: { startTime?: number | undefined }): boolean =>
    startTime !== undefined;
  if (inputs.some(hasStart) && !holdings.some(({ file }) => hasStart(file)))
    throw mistake(
      "A start time is given, but each strain file has another of its own.",
      "Leave startTime out.",
    );
  return holdings;
}

const distanceOf = ({ start, end }: Span, gps: number): number =>
  Math.max(0, start - gps, gps - end);

/**
 * The files of one detector that continue the one at `gps` within `wanted`. From a folder, which
 * may have one event in several formats and rates, only those that add to it.
 */
function neededOf(
  holdings: readonly Holding[],
  gps: number,
  wanted: Span,
): { needed: Holding[]; span: Span } {
  const [nearest, ...others] = holdings.toSorted(
    (a, b) =>
      distanceOf(a, gps) - distanceOf(b, gps) ||
      b.deltaT - a.deltaT ||
      b.end - b.start - (a.end - a.start),
  ) as [Holding, ...Holding[]];
  const needed = [nearest];
  let { start, end } = nearest;
  for (const other of others.filter((one) => one.start < wanted.end && one.end > wanted.start)) {
    const adds = other.deltaT === nearest.deltaT && (other.start >= end || other.end <= start);
    if (other.isInFolder && !adds) continue;
    needed.push(other);
    [start, end] = [Math.min(start, other.start), Math.max(end, other.end)];
  }
  return { needed, span: { start, end } };
}

/** A file with no GPS time of its own starts at about 0, far from any real event. */
function requireStart({ file, start, end }: Holding, gps: number): void {
  if (Math.abs(start) > LEAST_GPS || gps < LEAST_GPS || gps <= end || file.startTime !== undefined)
    return;
  throw new ChirpwaveError("AMBIGUOUS_FILE", {
    problem: `${labelOf(file.source)} does not say at what GPS time it starts.`,
    remedy:
      "Give its startTime, or end its name with -GPS-DURATION, where the time may have a fraction.",
  });
}

/** For each detector, its span about `gps`, and the way to read up to `reach` seconds on either side. */
export function strainAbout(
  holdings: readonly Holding[],
  gps: number,
  reach: number,
): (Span & { name: string; sources: Source[]; read(task: TaskOptions): Promise<Detector> })[] {
  const wanted = { start: Math.floor(gps - reach), end: Math.ceil(gps + reach) };
  // A folder may have other events, which other detectors saw.
  const meant = holdings.filter((one) => !one.isInFolder || distanceOf(one, gps) === 0);
  const names = new Set((meant.length > 0 ? meant : holdings).map(({ name }) => name));
  return [...names].map((name) => {
    const { needed, span } = neededOf(
      holdings.filter((one) => one.name === name),
      gps,
      wanted,
    );
    const [channel, other] = new Set(needed.map(({ file }) => file.channel).filter(Boolean));
    if (other)
      throw mistake(`${name} is given with two channels, ${channel} and ${other}.`, "Give one.");
    for (const holding of needed) requireStart(holding, gps);
    const startTime = needed.map(({ file }) => file.startTime).find((time) => time !== undefined);
    if (startTime !== undefined && needed.length > 1)
      throw mistake(
        `${name} has ${needed.length} files for one start time.`,
        "Give one file, or end each name with -GPS-DURATION.",
      );
    const sources = needed.map(({ file }) => file.source);
    const read = async (task: TaskOptions): Promise<Detector> => {
      // Whole seconds are left out, so that the segment is the one that the whole file would give.
      const start = span.start + Math.max(0, Math.floor(wanted.start - span.start));
      const options = {
        ...task,
        name,
        channel,
        startTime,
        start,
        end: Math.min(span.end, wanted.end),
      };
      return Detector.preset(name, { data: await Data.fromFile(sources, options) });
    };
    return { name, ...span, sources, read };
  });
}
