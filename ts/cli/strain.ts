/** Strain from the files and folders that were named: for each detector, the stretch about one time. */

import {
  type ChannelInfo,
  ChirpwaveError,
  Data,
  Detector,
  describeFile,
  type Span,
  type TaskOptions,
} from "../index.js";
import {
  detectorOf,
  filesIn,
  inCommandWords,
  isDetector,
  type NamedFile,
  namedFile,
} from "./files.js";
import { mistake } from "./settings.js";
import { note } from "./terminal.js";

/** One detector's channel in one file. */
export interface Holding extends Span {
  readonly file: NamedFile;
  readonly name: string;
  readonly deltaT: number;
  readonly isInFolder: boolean;
}

/** The channels that a file may be meant for: of each detector, or only of the one given. */
function channelsMeant(
  channels: readonly ChannelInfo[],
  { detector, choice }: NamedFile,
): readonly ChannelInfo[] {
  const chosen = channels.filter((one) =>
    choice === undefined ? one.isStrain : one.channel === choice,
  );
  const own = chosen.filter((one) => one.detector === detector);
  return own.length > 0 ? own : chosen;
}

async function holdingsOf(
  file: NamedFile,
  isInFolder: boolean,
  task: TaskOptions,
): Promise<Holding[]> {
  const meant = channelsMeant((await describeFile(file.source, task)).channels, file);
  const areDetectors =
    new Set(meant.map(({ detector }) => detector).filter(isDetector)).size === meant.length;
  const isClear = meant.length === 1 || (meant.length > 1 && areDetectors && !file.detector);
  if (isClear && meant.every(({ deltaT }) => deltaT !== undefined && deltaT > 0)) {
    return meant.map(({ channel, detector, startTime: start = 0, deltaT = 0, length }) => {
      const name = detectorOf(file, detector);
      const own = { ...file, choice: meant.length > 1 ? channel : file.choice };
      return { file: own, name, start, end: start + length * deltaT, deltaT, isInFolder };
    });
  }
  if (isInFolder) return [];
  // Reading it settles a loosely named channel, or says what is unclear.
  const data = await Data.fromFile(file.source, {
    ...task,
    channel: file.choice,
    name: file.detector,
  });
  const { startTime: start, endTime: end, deltaT } = data;
  return [{ file, name: detectorOf(file, data.name), start, end, deltaT, isInFolder }];
}

/** A folder may hold anything. In one that is given as H1=FOLDER, other detectors are passed over. */
async function holdingsInFolder(
  folder: NamedFile,
  files: readonly NamedFile[],
  task: TaskOptions,
): Promise<Holding[]> {
  const holdings: Holding[] = [];
  for (const file of files) {
    try {
      const named = await holdingsOf({ ...file, detector: undefined }, true, task).catch(
        (error: unknown) => {
          if (folder.detector) return holdingsOf(file, true, task);
          throw error;
        },
      );
      holdings.push(...named.filter(({ name }) => name === (folder.detector ?? name)));
    } catch (error) {
      if (!(error instanceof ChirpwaveError) || error.code === "ABORTED") throw error;
      note(`passed over: ${error.problem}`);
    }
  }
  if (holdings.length > 0) return holdings;
  const whose = folder.detector ? ` of ${folder.detector}` : "";
  throw mistake(
    `The folder ${folder.path} holds no strain${whose}.`,
    "Give the files of strain, or their folder.",
  );
}

/** What the inputs hold, without reading their samples where the format allows. */
export async function surveyStrain(
  inputs: readonly string[],
  task: TaskOptions,
): Promise<Holding[]> {
  const holdings: Holding[] = [];
  for (const file of inputs.map(namedFile)) {
    const inside = filesIn(file);
    const found = inside ? holdingsInFolder(file, inside, task) : holdingsOf(file, false, task);
    holdings.push(...(await inCommandWords(found)));
  }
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

/** For each detector, its span about `gps`, and the way to read up to `reach` seconds on either side. */
export function strainAbout(
  holdings: readonly Holding[],
  gps: number,
  reach: number,
): (Span & { name: string; read(task: TaskOptions): Promise<Detector> })[] {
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
    const [channel, other] = new Set(needed.map(({ file }) => file.choice).filter(Boolean));
    if (other)
      throw mistake(`${name} is given with two channels, ${channel} and ${other}.`, "Give one.");
    const read = async (task: TaskOptions): Promise<Detector> => {
      // Whole seconds are left out, so that the segment is the one that the whole file would give.
      const start = span.start + Math.max(0, Math.floor(wanted.start - span.start));
      const options = { ...task, name, channel, start, end: Math.min(span.end, wanted.end) };
      const data = await inCommandWords(
        Data.fromFile(
          needed.map(({ file }) => file.source),
          options,
        ),
      );
      return Detector.preset(name, { data });
    };
    return { name, ...span, read };
  });
}
